import gc
import ipaddress
import os
import socket
import sys
from argparse import ArgumentParser
from threading import Thread
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import connection

import doems
from bases.index import held_slices, load_indexes
from doems.exports import inferred_network, wiring_svg
from doems_site.serving.allocator import limit_arenas
from doems_site.serving.server import server_on
from doems_site.serving.static_files import collect_if_stale
from doems_site.workbench.examples import example_text
from equivclasses.installation import load_first_annotations, migrate
from equivclasses.management.base import DoemsCommand
from equivclasses.planning import default_slices


class Command(DoemsCommand):
    help = "Run the site. The first start builds the default catalogue."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
        parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        # Before the first build, so that a port in use is reported at once.
        listener = _bound_socket(host, port)
        limit_arenas()
        migrate()
        load_first_annotations()
        if not set(default_slices()) <= set(held_slices()):
            self.stdout.write(
                "First start: compiling, then building the catalogue. Allow a minute."
            )
            call_command("precompute")
        connection.close()
        collect_if_stale()
        name = f"[{host}]" if ":" in host else host
        settings.ALLOWED_HOSTS.append(name)
        server = server_on(listener)
        Thread(target=_warm_up, daemon=True).start()
        self.stdout.write(f"Data is in {settings.DATA_DIR}.")
        if ipaddress.ip_address(listener.getsockname()[0]).is_unspecified:
            self.stdout.write(f"Answering to {', '.join(settings.ALLOWED_HOSTS)}: see DOEMS_HOSTS.")
        self.stdout.write(
            f"DoEMS is at http://{name}:{listener.getsockname()[1]}/ (Ctrl-C stops it)"
        )
        self.stdout.flush()
        # A page gives up the interpreter at each query, and would wait 5 ms to get it back.
        sys.setswitchinterval(0.001)
        server.run()


def _bound_socket(host: str, port: int) -> socket.socket:
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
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


def _warm_up() -> None:
    """So that the first visitor does not wait for indexes or kernels to load."""
    load_indexes(held_slices())
    connection.close()
    doems.analyze(doems.PointSet([(0, 0), (1, 1)], p=2)).to_dict()
    example = doems.parse_experiments(example_text("simulated-measurements"), discretise=2)
    found = doems.infer(example)
    found.plan(1)
    found.to_dict()
    wiring_svg(inferred_network(found))
    # Each full collection would otherwise walk all of numba and Django, and stall every page.
    gc.freeze()
