"""How kernels are compiled."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from doems._kernels.cache import KernelCache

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


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, caching it outside the installed package."""
    compiled: Any = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # nowhere to write: compile in each process
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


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
