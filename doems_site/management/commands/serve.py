import ipaddress
import os
import socket
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError

from bases.index import held_slices
from doems_site.environment import trusted_proxies
from doems_site.serving import disk
from doems_site.serving import workers as children
from doems_site.serving.server import serve
from doems_site.serving.static_files import collect_if_stale
from equivclasses.installation import load_first_annotations, migrate
from equivclasses.management.base import DoemsCommand
from equivclasses.planning import default_slices

_USUAL_WORKERS, _MOST_WORKERS = 4, 64


class Command(DoemsCommand):
    help = "Run the site. The first start builds the default catalogue."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
        parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
        parser.add_argument(
            "--workers",
            type=int,
            help=f"processes that serve pages (default: one for each core, up to {_USUAL_WORKERS})",
        )

    def handle(self, *args: Any, host: str, port: int, workers: int | None, **options: Any) -> None:
        if workers is not None and not 1 <= workers <= _MOST_WORKERS:
            raise CommandError(f"--workers must be from 1 to {_MOST_WORKERS}.")
        if disk.is_full():
            raise CommandError(
                f"The disk that holds {settings.DATA_DIR} is full. "
                "Make room on it, or set DOEMS_DATA_DIR to another folder."
            )
        proxies = trusted_proxies() if settings.HTTPS else []
        # Before the first build, so that a port in use is reported at once.
        listener = _bound_socket(host, port)
        # This connection stays open, since on a full disk SQLite could not make its journals again.
        migrate()
        load_first_annotations()
        if not set(default_slices()) <= set(held_slices()):
            self._build_catalogue()
        collect_if_stale()
        name = f"[{host}]" if ":" in host else host
        os.environ["DOEMS_HOSTS"] = f"{os.environ.get('DOEMS_HOSTS', '')},{name}"  # for children
        listener.listen(2048)
        self.stdout.write(f"Data is in {settings.DATA_DIR}.")
        if ipaddress.ip_address(listener.getsockname()[0]).is_unspecified:
            names = ", ".join([*settings.ALLOWED_HOSTS, name])
            self.stdout.write(f"Answering to {names}: see DOEMS_HOSTS.")
        self.stdout.write(
            f"DoEMS is at http://{name}:{listener.getsockname()[1]}/ (Ctrl-C stops it)"
        )
        self.stdout.flush()
        serve(listener, page_processes=workers or min(_cores(), _USUAL_WORKERS), proxies=proxies)

    def _build_catalogue(self) -> None:
        self.stdout.write("First start: compiling, then building the catalogue. Allow a minute.")
        self.stdout.flush()
        build = children.start(children.precompute)
        build.join()
        if build.exitcode:
            raise CommandError("The catalogue was not built. Start again to carry on.")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _bound_socket(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    # asyncio sends small packets at once only if the protocol is named.
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    if os.name == "posix":  # on Windows it would let two servers share a port
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
    except (OSError, OverflowError) as error:
        listener.close()
        raise CommandError(
            f"Cannot listen on {host}, port {port}: {getattr(error, 'strerror', None) or error}. "
            "Choose another with --host or --port."
        ) from None
    return listener
