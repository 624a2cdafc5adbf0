"""Each study gains an outline. Its file and its links stay as they are."""

from contextlib import suppress
from typing import Any

from django.db import migrations, models

from doems import InputError
from doems_site.studies.outline import outline_of_file


def write_outlines(apps: Any, schema_editor: Any) -> None:
    studies = apps.get_model("studies", "StoredStudy").objects
    for pk in list(studies.values_list("pk", flat=True)):
        # A damaged file must not keep the site from starting. Its own page will say what is wrong.
        with suppress(InputError):
            studies.filter(pk=pk).update(outline=outline_of_file(studies.get(pk=pk).file))


class Migration(migrations.Migration):
    dependencies = [("studies", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="storedstudy",
            name="outline",
            field=models.TextField(db_default="", editable=False),
        ),
        migrations.RunPython(write_outlines, migrations.RunPython.noop),
    ]
