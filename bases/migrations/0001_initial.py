import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("equivclasses", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="SearchIndex",
            fields=[
                (
                    "slice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="index",
                        serialize=False,
                        to="equivclasses.slice",
                    ),
                ),
                ("digest", models.CharField(max_length=64)),
                ("arrays", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="ModelBasis",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("monomials", models.TextField()),
                (
                    "slice",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="bases",
                        to="equivclasses.slice",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "model bases",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="ClassBasis",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "equivalence_class",
                        "basis",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                (
                    "equivalence_class",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="links",
                        to="equivclasses.equivalenceclass",
                    ),
                ),
                (
                    "basis",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="links",
                        to="bases.modelbasis",
                    ),
                ),
            ],
        ),
    ]
