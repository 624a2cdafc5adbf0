"""How kernels are compiled and cached."""

import hashlib
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core import config, event
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# One element of a structured array: a mutable struct shared by a kernel and its driver.
Record: TypeAlias = Any
Function = TypeVar("Function", bound=Callable[..., Any])

# Elementary operations between two looks at the clock: about 10 ms.
FUEL = 10_000_000

# Kernels allocate nothing, so reference counting (_nrt) would be pure overhead.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


def struct(names: str, dtype: type = np.int64) -> np.dtype:
    return np.dtype([(name, dtype) for name in names.split()], align=True)


def _cache_directory() -> str:
    # Keyed by all kernel sources: numba alone misses a change to a callee in another file.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    root = vars(config)["CACHE_DIR"] or platformdirs.user_cache_dir("doems")
    return str(Path(root, "kernels-" + hashlib.sha256(sources).hexdigest()[:12]))


_CACHE_DIRECTORY = _cache_directory()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, caching it outside the installed package."""
    settings = vars(config)
    previous, settings["CACHE_DIR"] = settings["CACHE_DIR"], _CACHE_DIRECTORY
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # nowhere to write: compile in each process
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        settings["CACHE_DIR"] = previous


def step(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(
        Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    )


class _CompileTimer(event.Listener):
    def __init__(self) -> None:
        self.total = 0.0
        self.starts: list[float] = []

    def on_start(self, event: event.Event) -> None:
        self.starts.append(time.monotonic())

    def on_end(self, event: event.Event) -> None:
        started = self.starts.pop()
        if not self.starts:
            self.total += time.monotonic() - started


_compiling = _CompileTimer()
event.register("numba:compiler_lock", _compiling)


def clock() -> float:
    """Seconds on a clock that stops while kernels compile or load, which no budget pays for."""
    return time.monotonic() - _compiling.total
