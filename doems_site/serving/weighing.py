"""How much memory a result holds."""

import gc
import sys
from types import FunctionType, ModuleType

import numpy as np

# What the allocator rounds each object up to.
_ALIGNMENT = 16


def weight_of(result: object) -> int:
    """The bytes of all that it keeps alive, including what it shares with other results."""
    total, seen, level = 0, set[int](), [result]
    while level:
        fresh = []
        for part in level:
            if id(part) not in seen and not isinstance(part, type | ModuleType):
                seen.add(id(part))
                fresh.append(part)
        total += sum(-(-sys.getsizeof(part) // _ALIGNMENT) * _ALIGNMENT for part in fresh)
        level = [inner for part in fresh for inner in _parts(part)]
    return total


def _parts(whole: object) -> list[object]:
    if isinstance(whole, np.ndarray):  # a view holds the whole of its base
        return [whole.base, *(whole.flat if whole.dtype == object else ())]
    if isinstance(whole, FunctionType):  # its globals are there in any case
        return [whole.__closure__, whole.__defaults__]
    return gc.get_referents(whole)
