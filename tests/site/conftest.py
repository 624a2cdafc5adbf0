import io

import pytest
from django.core.management import call_command


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """The default catalogue, and one slice too large to store its members."""
    with django_db_blocker.unblock():
        call_command("precompute", stdout=io.StringIO())
        call_command("precompute", "-p", 3, "-n", 3, "-m", "5-6", stdout=io.StringIO())


@pytest.fixture(autouse=True)
def _database(db):
    pass


@pytest.fixture
def curator(client, django_user_model):
    client.force_login(django_user_model.objects.create_superuser("curator"))
    return client
