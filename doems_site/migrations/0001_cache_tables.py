"""Databases record this migration by its name. The next one removes the tables that it made."""

from django.db import migrations


class Migration(migrations.Migration):
    pass
