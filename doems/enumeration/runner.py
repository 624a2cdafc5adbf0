"""Running chunks on an Executor, and keeping each result on disk so that a run can resume."""

import os
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias
from zipfile import BadZipFile

import numpy as np

from doems._kernels.jit import Array
from doems.enumeration.cluster import cluster_at
from doems.enumeration.orbits import Chunk

Columns: TypeAlias = Mapping[str, Array]

# Raise this when a task's result or the way of chunking changes, so that old files are not used.
_CHUNK_FORMAT = 1


@contextmanager
def open_executor(workers: int | None = None, scheduler: str | None = None) -> Iterator[Executor]:
    """Threads on all local cores (the kernels release the GIL), or a Dask cluster."""
    if scheduler is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        pool = ThreadPoolExecutor(workers or cores)
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)
        return
    with cluster_at(scheduler) as executor:
        yield executor


@dataclass(frozen=True)
class Runner:
    executor: Executor
    directory: Path
    # Told the share of a task that each finished chunk stands for.
    on_progress: Callable[[float], None] = lambda share: None

    def run(self, task: Callable[[Chunk], Columns], chunks: list[Chunk]) -> list[Columns]:
        """Each chunk's result, in order. Only those not already on disk are computed."""
        folder = self.directory / f"{task.__name__}-{_CHUNK_FORMAT}"
        folder.mkdir(parents=True, exist_ok=True)
        results = {chunk.name: _load(folder / f"{chunk.name}.npz") for chunk in chunks}
        missing = [chunk for chunk in chunks if not results[chunk.name]]
        self.on_progress(1 - len(missing) / len(chunks))
        futures = {self.executor.submit(task, chunk): chunk.name for chunk in missing}
        for future in as_completed(futures):
            name = futures[future]
            results[name] = future.result()
            _save(folder / f"{name}.npz", results[name])
            self.on_progress(1 / len(chunks))
        return list(results.values())


def _load(path: Path) -> Columns:
    """A chunk's saved result; nothing if it is missing, or fails the archive's checksums."""
    try:
        with path.open("rb") as file:
            return dict(np.load(file))
    except (OSError, ValueError, EOFError, BadZipFile):
        return {}


def _save(path: Path, result: Columns) -> None:
    partial = path.with_suffix(".partial")
    with partial.open("wb") as file:
        np.savez(file, allow_pickle=False, **result)
    partial.replace(path)
