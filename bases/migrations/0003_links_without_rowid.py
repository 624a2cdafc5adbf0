"""On SQLite, hold the links from classes to bases in their key alone, which halves their size."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

# Copying takes a second for each million links, and room for both copies. A larger table is left
# as it is, and works as well.
MOST_LINKS_COPIED = 10**7


def drop_rowid(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    if schema_editor.connection.vendor != "sqlite":
        return
    if apps.get_model("bases", "ClassBasis").objects.all()[MOST_LINKS_COPIED:].exists():
        return
    for statement in (
        """CREATE TABLE new_links (
            "equivalence_class_id" bigint NOT NULL,
            "basis_id" bigint NOT NULL,
            PRIMARY KEY ("equivalence_class_id", "basis_id")
        ) WITHOUT ROWID""",
        "INSERT INTO new_links SELECT equivalence_class_id, basis_id FROM bases_classbasis",
        "DROP TABLE bases_classbasis",
        "ALTER TABLE new_links RENAME TO bases_classbasis",
    ):
        schema_editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("bases", "0002_index_piece")]
    operations = [migrations.RunPython(drop_rowid, migrations.RunPython.noop)]
