"""A Dask cluster as an Executor, which runs nothing on a worker of another release."""

import logging
import pickle
import socket
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager
from functools import partial
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from typing import Any

from doems.errors import InputError

_RESUME = "Finished chunks are saved: run the same command again to carry on."


def _digest_of_sources() -> str:
    package = Path(__file__).parent.parent
    texts = sorted(path.read_text(encoding="utf-8") for path in package.rglob("*.py"))
    return sha256("".join(texts).encode()).hexdigest()


# Two checkouts can differ under one version number.
SOURCES = _digest_of_sources()


def _guard() -> Callable[[bytes | None], Any]:
    ours = import_module("doems").__version__, SOURCES

    # Local, so that Dask sends its code: a worker with another DoEMS, or none, can still run it.
    def run_if_same_release(call: bytes | None) -> Any:
        try:
            version = import_module("doems").__version__
            theirs = version, import_module("doems.enumeration.cluster").SOURCES
        except ImportError:
            theirs = None
        if theirs != ours:
            raise ImportError(
                f"A worker on {socket.gethostname()} does not have this release of DoEMS. "
                "Install it on every worker, and restart them."
            )
        return call and pickle.loads(call)()

    return run_if_same_release


class _Guarded(Executor):
    """Each task checks its own worker, since workers may join at any time."""

    def __init__(self, inner: Executor) -> None:
        self._inner, self._guard = inner, _guard()

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        return self._inner.submit(self._guard, pickle.dumps(partial(task, *arguments, **options)))


@contextmanager
def cluster_at(scheduler: str) -> Iterator[Executor]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import CommClosedError
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install ".[cluster]"') from None
    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}: {error}") from None
    with _without_dasks_log(), client:
        try:
            _wait_for_a_worker(client, scheduler)
            client.run(_guard(), None)
            yield _Guarded(client.get_executor(pure=False))
        except ImportError as error:
            raise InputError(str(error)) from None
        except KilledWorker:
            raise InputError(
                f"Several workers died on one chunk, perhaps for lack of memory. {_RESUME}"
            ) from None
        except Exception as error:
            # Dask reports the loss in many ways, according to what it was doing.
            if client.status == "running" and not isinstance(
                error, CancelledError | CommClosedError
            ):
                raise
            raise InputError(f"The Dask scheduler at {scheduler} was lost. {_RESUME}") from None


def _wait_for_a_worker(client: Any, scheduler: str) -> None:
    try:
        client.wait_for_workers(1, timeout=60)
    except TimeoutError:
        raise InputError(f"No worker joined the scheduler at {scheduler}.") from None


@contextmanager
def _without_dasks_log() -> Iterator[None]:
    """It would bury our message under the tracebacks of its attempts to reconnect."""
    loggers = [logging.getLogger(f"distributed{part}") for part in ("", ".client")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
