"""What each child of `doems serve` runs. They begin without Django, and so import ours late."""

import gc
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from math import inf
from multiprocessing import get_context, parent_process, resource_tracker
from multiprocessing.process import BaseProcess
from threading import Thread
from typing import Any

from django.core.management import CommandError, call_command
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connection

from doems_site.cli import set_up_django

_MOST_CONNECTIONS = 2000


@contextmanager
def deaf_to_ctrl_c() -> Iterator[None]:
    """Children started meanwhile never hear it. The parent hears it afterwards, and ends them."""
    if os.name != "posix":  # there each child ignores it once it has begun
        yield
        return
    resource_tracker.ensure_running()  # starting this helper would lift the block
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])


def start(target: Callable[..., None], *arguments: object) -> BaseProcess:
    process = get_context("spawn").Process(target=target, args=arguments, daemon=True)
    with deaf_to_ctrl_c():
        process.start()
    return process


def _begin() -> Thread:
    """The thread ends this process when its parent ends, even if that was killed."""

    def follow() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    if os.name != "posix":
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    following = Thread(target=follow, daemon=True)
    following.start()
    # An event loop, or a job's reports, would wait 5 ms for the interpreter at each of its steps.
    sys.setswitchinterval(0.001)
    set_up_django()
    return following


def precompute() -> None:
    """Apart, so that the parent does not keep the memory of compiling."""
    _begin()
    try:
        call_command("precompute")
    except CommandError as error:
        sys.exit(str(error))


def pages() -> Callable[..., Any]:
    _begin()
    from doems_site.serving import gateway, housekeeping, running

    running.take_jobs(at_once=0)
    housekeeping.start()
    if os.name == "posix":  # a stalled upload holds a socket and a file
        gateway.Connection.most = min(_MOST_CONNECTIONS, (allow_many_files() - 200) // 2)
    Thread(target=_warm_up_pages, daemon=True).start()
    return gateway.Gateway(get_internal_wsgi_application())


def compute(threads: int) -> None:
    following = _begin()
    from doems_site.serving import running

    if os.name == "posix":
        os.nice(10)  # pages come first
    running.take_jobs(at_once=threads)
    Thread(target=_warm_up_kernels, daemon=True).start()
    following.join()


def allow_many_files() -> int:
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = 3 * _MOST_CONNECTIONS
    if 0 <= soft < wanted:
        with suppress(ValueError, OSError):
            soft = min(wanted, hard) if hard >= 0 else wanted
            resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))
    soft = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    return soft if soft >= 0 else wanted


def _warm_up_pages() -> None:
    """So that the first visitor does not wait for indexes or kernels to load."""
    import doems
    from bases.index import held_slices, load_indexes

    load_indexes(held_slices())
    connection.close()
    doems.fan(doems.PointSet([(0, 0), (1, 1)], p=2))[0].groebner_basis  # noqa: B018
    # Each full collection would otherwise walk all of numba and Django, and stall every page.
    gc.freeze()


def _warm_up_kernels() -> None:
    import doems
    from doems_site.serving.slots import Slots
    from doems_site.workbench.examples import example_text

    with Slots("compiling", 1).take(patience=inf):  # the others then find them cached
        doems.analyze(doems.PointSet([(0, 0), (1, 1)], p=2)).to_dict()
        for name in ("simulated-measurements", "screen"):
            found = doems.infer(doems.parse_experiments(example_text(name), discretise=2))
            found.plan(1)
            found.to_dict()
    gc.freeze()
