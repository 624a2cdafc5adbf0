"""Reading settings from the environment, with a clear message for a wrong one."""

import os
import secrets
import socket
from importlib.util import find_spec
from ipaddress import ip_network
from pathlib import Path
from typing import Any

import dj_database_url
import platformdirs
from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock

_ON, _OFF = ("1", "yes", "on", "true"), ("", "0", "no", "off", "false")
# The `doems` command clears this for the commands that store nothing.
needs_data_directory = True


def switch(text: str) -> bool | None:
    """Whether a setting or a parameter says on or off; None if it says neither."""
    word = text.strip().lower()
    return word in _ON if word in _ON + _OFF else None


def flag(name: str) -> bool:
    text = os.environ.get(name, "")
    if (value := switch(text)) is None:
        raise ImproperlyConfigured(f"{name} must be 1 or 0, not {text!r}.")
    return value


def positive(name: str, default: float, *, or_zero: bool = False) -> float:
    text = os.environ.get(name) or str(default)
    if not text.replace(".", "", 1).isdecimal() or not (float(text) or or_zero):
        least = "from 0 up" if or_zero else "above 0"
        raise ImproperlyConfigured(f"{name} must be a number {least}, not {text!r}.")
    return float(text)


def data_directory() -> Path:
    path = Path(os.environ.get("DOEMS_DATA_DIR") or platformdirs.user_data_dir("doems"))
    path = path.expanduser().resolve()
    try:
        if needs_data_directory:
            (path / "static").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _unusable(path, error) from None
    return path


def secret_key(directory: Path) -> str:
    if not needs_data_directory:
        return secrets.token_urlsafe(50)
    path = directory / "secret_key"
    try:
        with FileLock(directory / "secret_key.lock"):
            if not path.exists() or not path.stat().st_size:
                path.touch(0o600)
                path.write_text(secrets.token_urlsafe(50))
            return path.read_text().strip()
    except OSError as error:
        raise _unusable(directory, error) from None


def _unusable(directory: Path, error: OSError) -> ImproperlyConfigured:
    return ImproperlyConfigured(
        f"Cannot keep data in {directory}: {error.strerror}. Set DOEMS_DATA_DIR to another folder."
    )


def database(directory: Path) -> dict[str, Any]:
    config: dict[str, Any] = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": directory / "doems.sqlite3",
    }
    if url := os.environ.get("DATABASE_URL"):
        try:
            config = dict(dj_database_url.parse(url))
        except ValueError:
            config = {"ENGINE": ""}
    if config["ENGINE"].endswith("sqlite3"):
        # WAL lets pages be read during a build; IMMEDIATE makes writers queue instead of failing.
        # Without temporary files, a large study can be read, and so deleted, on a full disk.
        config["OPTIONS"] = {
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA journal_size_limit=16000000; "
            "PRAGMA temp_store=MEMORY",
            "transaction_mode": "IMMEDIATE",
            "timeout": 120,
        }
        # Not for PostgreSQL, which allows fewer connections than our processes have threads.
        config["CONN_MAX_AGE"] = 600
    elif not config["ENGINE"].endswith("postgresql"):
        raise ImproperlyConfigured("DATABASE_URL must read postgres://user:password@host/name.")
    elif not find_spec("psycopg"):
        raise ImproperlyConfigured('PostgreSQL needs its driver: pip install ".[postgres]"')
    return config


def plain_address(address: str) -> str:
    """A server that listens on :: sees the IPv4 address 192.0.2.7 as ::ffff:192.0.2.7."""
    return address.removeprefix("::ffff:") if "." in address else address


def trusted_proxies() -> list[str]:
    """Addresses and networks. A proxy is known by its address, so a host name is looked up."""
    trusted = []
    for name in (os.environ.get("DOEMS_PROXY") or "127.0.0.1, ::1").replace(",", " ").split():
        try:
            if name == "*" or "/" in name:
                trusted.append(name if name == "*" else str(ip_network(name, strict=False)))
            else:
                found = socket.getaddrinfo(name.strip("[]"), None)
                trusted += sorted({plain_address(str(address[0])) for *_, address in found})
        except (OSError, ValueError):
            raise ImproperlyConfigured(
                f"DOEMS_PROXY must list addresses, networks or known host names, not {name!r}."
            ) from None
    return trusted
