"""Static files: hashed, compressed and cached once collected, and served plainly until then."""

from hashlib import sha256

from django.conf import settings
from django.contrib.staticfiles import finders
from django.core.management import call_command
from whitenoise.storage import CompressedManifestStaticFilesStorage

# Of what plotly, the admin and the API page ship, these are never asked for.
_UNUSED = ["datasets", "widgetbundle.js", "*.map", "redoc*", "vendor/select2"]


class Storage(CompressedManifestStaticFilesStorage):
    # Only stylesheets name other files; searching plotly's megabytes for names is slow.
    patterns = (("*.css", CompressedManifestStaticFilesStorage.patterns[0][1][:2]),)

    def stored_name(self, name: str) -> str:
        return str(self.hashed_files.get(name, name))


def collect_if_stale() -> None:
    sources = sorted(
        (storage.path(name), storage.get_modified_time(name).timestamp())
        for finder in finders.get_finders()
        for name, storage in finder.list(_UNUSED)
    )
    stamp, fingerprint = settings.STATIC_ROOT / ".sources", sha256(str(sources).encode()).digest()
    if not stamp.exists() or stamp.read_bytes() != fingerprint:
        call_command(
            "collectstatic", interactive=False, clear=True, ignore_patterns=_UNUSED, verbosity=0
        )
        stamp.write_bytes(fingerprint)
