"""Small integer helpers."""

from typing import Any

from numba import types
from numba.extending import intrinsic

from doems._kernels.jit import step

# Below this p, a sum of up to 2^22 products of two residues fits in 63 bits.
LAZY_REDUCTION_BELOW = 2**20
# Below this p, `small_residue` is exact for values up to p².
SMALL_PRIMES_BELOW = 2**10


@step
def residue(value: int, p: int) -> int:
    """`value` mod p, for a value that is not negative."""
    if p == 2:
        return value & 1
    if p == 3:  # a constant divisor compiles to a multiplication
        return types.int64(types.uint64(value) % types.uint64(3))
    return types.int64(types.uint64(value) % types.uint64(p))


@step
def small_residue(value: int, p: int, reciprocal: int) -> int:
    """`value` mod p, given 2^32 // p + 1. Unlike a division, this runs many to an instruction."""
    return value - types.int64((types.uint32(value) * types.uint32(reciprocal)) >> 32) * p


@step
def inverse(value: int, p: int) -> int:
    result, exponent = 1, p - 2
    while exponent:
        if exponent & 1:
            result = result * value % p
        value = value * value % p
        exponent >>= 1
    return result


@step
def gcd(a: int, b: int) -> int:
    while b:
        a, b = b, a % b
    return a


def _popcount(_typing_context: Any, _word: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), generate


popcount: Any = intrinsic(_popcount)
