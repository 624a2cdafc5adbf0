"""Earlier releases kept results and uploads in these places, where nothing would expire them."""

import shutil
from typing import Any

from django.conf import settings
from django.db import migrations


def _remove(apps: Any, editor: Any) -> None:
    for name in ("kept", "jobs"):
        editor.execute(f"DROP TABLE IF EXISTS doems_{name}")
        shutil.rmtree(settings.DATA_DIR / name, ignore_errors=True)
    for file in settings.DATA_DIR.glob("queue.sqlite3*"):
        file.unlink()


class Migration(migrations.Migration):
    dependencies = [("doems_site", "0001_cache_tables")]
    operations = [migrations.RunPython(_remove, migrations.RunPython.noop)]
