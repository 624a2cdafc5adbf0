"""Everything that a host may change comes from the environment: see docs/hosting.md."""

import os
from datetime import timedelta
from importlib.resources import files
from math import ceil
from pathlib import Path

from doems.limits import MAX_FILE_BYTES
from doems_site import environment

DATA_DIR = environment.data_directory()
# A wheel carries templates, static files, fixtures and examples inside this package.
_PACKAGE = Path(__file__).resolve().parent
RESOURCES = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

BUDGET_SECONDS = environment.positive("DOEMS_SECONDS", 10)
BUDGET_MEGABYTES = environment.positive("DOEMS_MEGABYTES", 256)
LONG_SECONDS = environment.positive("DOEMS_LONG_SECONDS", 6 * BUDGET_SECONDS)
WAIT_SECONDS = environment.positive("DOEMS_WAIT_SECONDS", 3)
COMPUTING_SLOTS = ceil(environment.positive("DOEMS_SLOTS", 4))
DOWNLOAD_SLOTS = ceil(COMPUTING_SLOTS / 2)
KEPT_MINUTES = environment.positive("DOEMS_KEPT_MINUTES", 60)
KEPT_MEGABYTES = environment.positive("DOEMS_KEPT_MEGABYTES", BUDGET_MEGABYTES)
BUILD_MEGABYTES = environment.positive("DOEMS_BUILD_MEGABYTES", 500, or_zero=True)
STUDY_MEGABYTES = environment.positive("DOEMS_STUDY_MEGABYTES", 20)
ALL_STUDIES_MEGABYTES = environment.positive("DOEMS_ALL_STUDIES_MEGABYTES", 1024)
STUDIES_PER_HOUR = ceil(environment.positive("DOEMS_STUDIES_PER_HOUR", 60))

DEBUG = environment.flag("DOEMS_DEBUG")
SECRET_KEY = os.environ.get("DOEMS_SECRET_KEY") or environment.secret_key(DATA_DIR)
DATABASES = {"default": environment.database(DATA_DIR)}
# Several machines can share PostgreSQL, and so they share their jobs and results through it.
STORE_IN_DATABASE = DATABASES["default"]["ENGINE"].endswith("postgresql")
ALLOWED_HOSTS = [
    *os.environ.get("DOEMS_HOSTS", "").replace(",", " ").split(),
    *("127.0.0.1", "localhost", "[::1]"),
]

HTTPS = environment.flag("DOEMS_HTTPS")
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if HTTPS else 0
SECURE_REDIRECT_EXEMPT = ["^health/?$"]
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],  # plotly writes style attributes
        "img-src": ["'self'", "data:", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
# The largest table, pasted and percent-encoded, beside the other fields.
MAX_REQUEST_BYTES = DATA_UPLOAD_MAX_MEMORY_SIZE = 4 * MAX_FILE_BYTES

INSTALLED_APPS = [
    "doems_site",
    "doems_site.builds",
    "doems_site.studies",
    "bases",
    "equivclasses",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "csp",
    "django_tables2",
    "ninja",
    "simple_history",
]
MIDDLEWARE = [
    "doems_site.serving.middleware.explain_untrusted_proxy",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "doems_site.serving.middleware.log_requests",
    "doems_site.studies.privacy.keep_links_private",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "doems_site.serving.middleware.RefusalMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
]
WSGI_APPLICATION = "doems_site.wsgi.application"
ROOT_URLCONF = "doems_site.urls"
CSRF_FAILURE_VIEW = "doems_site.views.expired_form"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TIME_ZONE = "UTC"
USE_I18N = False

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [RESOURCES / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["doems_site.templatetags.site"],
        },
    }
]

STATIC_URL = "/static/"
STATIC_ROOT = DATA_DIR / "static"
STATICFILES_DIRS = [RESOURCES / "static", ("plotly", str(files("plotly") / "package_data"))]
STORAGES = {"staticfiles": {"BACKEND": "doems_site.serving.static_files.Storage"}}
WHITENOISE_USE_FINDERS = True

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "UserAttributeSimilarity")
]
AXES_ENABLE_ADMIN = False
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "errors/locked.html"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "doems_site.studies.privacy.KeylessFormatter",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "doems": {"level": "INFO"},
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},  # our own line already gives the status
    },
}
