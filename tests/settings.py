"""The real settings, kept away from the user's own data directory."""

import atexit
import os
import shutil
import tempfile

os.environ["DOEMS_DATA_DIR"] = tempfile.mkdtemp(prefix="doems-tests-")
atexit.register(shutil.rmtree, os.environ["DOEMS_DATA_DIR"], ignore_errors=True)

from doems_site.settings import *  # noqa: E402, F403

# A store of its own even on PostgreSQL, or parallel tests would take up each other's jobs.
STORE_IN_DATABASE = False
WAIT_SECONDS = 120
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
