from typing import Any

from django.contrib.auth.management.commands import createsuperuser

from equivclasses.installation import migrate


class Command(createsuperuser.Command):
    """Django's own, made to work before the first start too."""

    def execute(self, *args: Any, **options: Any) -> Any:
        migrate()
        return super().execute(*args, **options)
