import uuid

import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Annotation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                (
                    "classlabel",
                    models.CharField(
                        db_index=True,
                        help_text="Such as 2.3.5.6. Any member's number is corrected to this.",
                        max_length=2000,
                        verbose_name="class label",
                    ),
                ),
                ("title", models.CharField(max_length=200)),
                ("note", models.TextField(blank=True)),
                (
                    "reference",
                    models.CharField(
                        blank=True, help_text="A citation, or a web address.", max_length=500
                    ),
                ),
                (
                    "tags",
                    models.CharField(blank=True, help_text="Separated by commas.", max_length=200),
                ),
                ("edited_by", models.CharField(blank=True, editable=False, max_length=150)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="EquivalenceClass",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("classlabel", models.CharField(max_length=48, unique=True)),
                ("representative", models.TextField()),
                ("size", models.PositiveIntegerField()),
            ],
            options={
                "verbose_name": "class",
                "verbose_name_plural": "classes",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Slice",
            fields=[
                ("id", models.IntegerField(primary_key=True, serialize=False)),
                ("p", models.PositiveSmallIntegerField()),
                ("n", models.PositiveSmallIntegerField()),
                ("m", models.PositiveSmallIntegerField()),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="DataSet",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("points", models.TextField()),
                ("is_representative", models.BooleanField()),
                (
                    "equivalence_class",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="datasets",
                        to="equivclasses.equivalenceclass",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalAnnotation",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("uuid", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                (
                    "classlabel",
                    models.CharField(
                        db_index=True,
                        help_text="Such as 2.3.5.6. Any member's number is corrected to this.",
                        max_length=2000,
                        verbose_name="class label",
                    ),
                ),
                ("title", models.CharField(max_length=200)),
                ("note", models.TextField(blank=True)),
                (
                    "reference",
                    models.CharField(
                        blank=True, help_text="A citation, or a web address.", max_length=500
                    ),
                ),
                (
                    "tags",
                    models.CharField(blank=True, help_text="Separated by commas.", max_length=200),
                ),
                ("edited_by", models.CharField(blank=True, editable=False, max_length=150)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical annotation",
                "verbose_name_plural": "historical annotations",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="equivalenceclass",
            name="slice",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="classes",
                to="equivclasses.slice",
            ),
        ),
    ]
