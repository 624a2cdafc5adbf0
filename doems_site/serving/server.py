"""The parent process of `doems serve`, which starts the others and replaces any that dies."""

import os
import signal
import socket
from math import ceil
from multiprocessing.process import BaseProcess

from django.conf import settings
from uvicorn import Config
from uvicorn.supervisors import Multiprocess

from doems_site.serving import disk, running, slots, storage, workers
from doems_site.serving.gateway import HTTP_OPTIONS

_servers = slots.Slots("server", 64)


class _Supervisor(Multiprocess):
    """Uvicorn's, with the computing processes beside its own."""

    def __init__(self, config: Config, listener: socket.socket) -> None:
        hang_up = signal.getsignal(signal.SIGHUP) if os.name == "posix" else None
        super().__init__(config, [listener])
        if hang_up is not None:  # uvicorn would outlive its terminal
            signal.signal(signal.SIGHUP, hang_up)
        # Each costs as much memory as a page process, and its threads' kernels use every core.
        count = min(ceil(config.workers / 2), settings.COMPUTING_SLOTS)
        self._threads = [len(range(k, settings.COMPUTING_SLOTS, count)) for k in range(count)]
        self._computing: list[BaseProcess] = []

    def init_processes(self) -> None:
        self._computing = [workers.start(workers.compute, each) for each in self._threads]
        with workers.deaf_to_ctrl_c():
            super().init_processes()

    def keep_subprocess_alive(self) -> None:
        for worker in self.processes:  # or uvicorn waits out the ping of one that has just died
            worker.child_conn.close()
        super().keep_subprocess_alive()
        for place, process in enumerate(self._computing):
            if not (process.is_alive() or self.should_exit.is_set()):
                running.logger.warning("A computing process ended. Starting another.")
                self._computing[place] = workers.start(workers.compute, self._threads[place])

    def terminate_all(self) -> None:
        for process in self._computing:
            process.kill()
            process.join()
        _clear_if_last()  # and so those who wait get a message
        super().terminate_all()


def _clear_if_last() -> None:
    """Nothing would expire users' data while the site is down."""
    if _servers.taken() == 1:
        storage.remove_files()


def serve(listener: socket.socket, *, page_processes: int, proxies: list[str]) -> None:
    # glibc would keep each thread's freed arrays for that thread alone, and large ones for good.
    os.environ.setdefault("MALLOC_ARENA_MAX", "2")
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**22))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**23))
    config = Config(
        f"{workers.__name__}:pages",
        factory=True,
        workers=page_processes,
        timeout_worker_healthcheck=120,
        proxy_headers=bool(proxies),
        forwarded_allow_ips=proxies,
        **HTTP_OPTIONS,
    )
    disk.set_room_aside()
    with _servers.take():
        _Supervisor(config, listener).run()
        _clear_if_last()
