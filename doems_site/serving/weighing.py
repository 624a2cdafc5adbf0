"""How much memory a result holds."""

import gc
import sys
from types import FunctionType, ModuleType

import numpy as np

# What the allocator rounds each object up to.
_ALIGNMENT = 16


def weight_of(result: object) -> int:
    """The bytes of all that it keeps alive, including what it shares with other results."""
    total, seen, unweighed = 0, set[int](), [result]
    while unweighed:
        whole = unweighed.pop()
        if id(whole) in seen or isinstance(whole, type | ModuleType):
            continue
        seen.add(id(whole))
        parts, size = _parts(whole), sys.getsizeof(whole)
        if type(whole).__dictoffset__:  # getsizeof leaves out the table of its attributes
            size += 8 * (len(parts) + 4)
        total += -(-size // _ALIGNMENT) * _ALIGNMENT
        unweighed += parts
    return total


def _parts(whole: object) -> list[object]:
    if isinstance(whole, np.ndarray):  # a view holds the whole of its base
        return [whole.base, *(whole.flat if whole.dtype == object else ())]
    if isinstance(whole, FunctionType):  # its globals are there in any case
        return [whole.__closure__, whole.__defaults__]
    return gc.get_referents(whole)
