"""Classical designs, as starting points for a search: mostly orthogonal arrays of strength 2."""

from itertools import product

import numpy as np
from flint import fmpz, fq_default_ctx

from doems._kernels.jit import Array
from doems.algebra import all_points
from doems.limits import is_prime

# The shifts of this function on Z_2 × Z_6 are a difference scheme over Z_3. An exhaustive search
# finds 288 that start with 0, and this is the first.
_TWELVE = np.array([[0, 0, 0, 0, 1, 1], [2, 0, 1, 2, 1, 0]])


def orthogonal_arrays(runs: int, levels: int) -> list[Array]:
    """Those of this many runs that can be constructed. The last columns may have other levels.

    >>> [[array.shape for array in orthogonal_arrays(*size)] for size in [(12, 2), (36, 3)]]
    [[(12, 11)], [(36, 14), (36, 23)]]
    """
    if levels == 2 and runs & (runs - 1):
        return [] if (signs := _hadamard(runs)) is None else [_without_first_column(signs)]
    blocks, primes = runs // levels, fmpz(levels).factor()
    if not runs or runs % levels or len(primes) != 1:
        return []
    p, k = int(primes[0][0]), primes[0][1]
    if (scheme := _difference_scheme(blocks, p, k)) is None:
        return []
    # Each row of the scheme gives a block of runs, and any array on the blocks adds its columns.
    columns = (scheme[:, None] + all_points(p, k)[:, None]) % p @ p ** np.arange(k)
    factorial = np.column_stack(np.divmod(np.arange(blocks), levels))
    others = orthogonal_arrays(blocks, levels) or [factorial[:, factorial.any(axis=0)]]
    if p > 2 and blocks % 4 == 0:
        others += orthogonal_arrays(blocks, 2)
    return [np.hstack([columns.reshape(runs, -1), it.repeat(levels, axis=0)]) for it in others]


def two_circulants(runs: int) -> Array:
    """The best saturated design [A B; −Bᵀ Aᵀ] of circulants, for runs = 2 modulo 4 (Ehlich).

    Its determinant is the product of the sums of the two first rows' power spectra.
    """
    size = runs // 2
    rows = 2 * all_points(2, size) - 1
    spectra, first = np.unique((abs(np.fft.fft(rows)) ** 2).round(6), axis=0, return_index=True)
    best = np.argmax([(spectrum + spectra).prod(axis=1) for spectrum in spectra])
    places = np.arange(size)
    a, b = (rows[first[k]][places - places[:, None]] for k in divmod(best, len(spectra)))
    return _without_first_column(np.block([[a, b], [-b.T, a.T]]))


def _without_first_column(signs: Array) -> Array:
    return np.asarray(((signs * signs[:, :1])[:, 1:] + 1) // 2)


def _difference_scheme(size: int, p: int, k: int) -> Array | None:
    """A square of vectors in Z_p^k, where any two columns differ by each vector equally often."""
    for degree in range(k, size.bit_length()):
        if p**degree == size:
            return _products(p, degree)[:, :, :k]
    if size == 1:
        return np.zeros((1, 1, k), int)
    if k == 1 and size == 2 * p:
        return _addelman_kempthorne(p)[:, :, None]
    if (size, p, k) == (12, 3, 1):
        shifts = [np.roll(_TWELVE, by, (0, 1)).reshape(-1, 1) for by in np.ndindex(2, 6)]
        return np.array(shifts)
    if size % p**k or (inner := _difference_scheme(size // p**k, p, k)) is None:
        return None
    return np.asarray((inner[:, None, :, None] + _products(p, k)[:, None]) % p).reshape(size, -1, k)


def _products(p: int, degree: int) -> Array:
    """The multiplication table of the field of p^degree elements, as vectors (Bose and Bush)."""
    companion = np.eye(degree, k=1, dtype=int)
    companion[-1] = [-int(c) for c in fq_default_ctx(p, degree).modulus().coeffs()[:-1]]
    powers = np.array([np.linalg.matrix_power(companion, e) % p for e in range(degree)])
    elements = all_points(p, degree).astype(int)
    products = np.einsum("xi,ye,eij->xyj", elements, elements, powers, optimize=True)
    return np.asarray(products % p)


def _hadamard(order: int) -> Array | None:
    """By Paley's two constructions over prime fields, and Sylvester's doubling."""
    if order % 4:
        return None
    if is_prime(order - 1):
        return np.asarray(_conference(order - 1) + np.eye(order, dtype=int))
    if is_prime(q := order // 2 - 1) and q % 4 == 1:
        diagonal = np.kron(np.eye(q + 1, dtype=int), [[1, -1], [-1, -1]])
        return np.asarray(np.kron(_conference(q), [[1, 1], [1, -1]]) + diagonal)
    half = _hadamard(order // 2)
    return None if half is None else np.kron([[1, 1], [1, -1]], half)


def _characters(q: int) -> Array:
    """1 for the squares modulo q, −1 for the others, and 0 for 0."""
    characters = np.full(q, -1)
    characters[np.arange(q) ** 2 % q] = 1
    characters[0] = 0
    return characters


def _conference(q: int) -> Array:
    characters, places = _characters(q), np.arange(q)
    matrix = np.zeros((q + 1, q + 1), int)
    matrix[0, 1:], matrix[1:, 0] = 1, characters[-1]
    matrix[1:, 1:] = characters[(places[:, None] - places) % q]
    return matrix


def _addelman_kempthorne(q: int) -> Array:
    """A scheme of size 2q: quadratic forms in two halves, the second with a non-square."""
    k, quarter = int(_characters(q).argmin()), pow(4, -1, q)
    rows = []
    for scale, x in product((1, k), range(q)):
        shift = (scale - 1) * quarter
        linear = [c * x + c * c * shift * pow(scale, -1, q) for c in range(q)]
        rows.append(linear + [scale * x * x + scale * c * x + c * c * shift for c in range(q)])
    return np.array(rows) % q
