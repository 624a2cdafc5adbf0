"""Labels `p.n.m.r`: r is a data set's place in the lexicographic list of m-subsets of Z_p^n."""

import re
from collections.abc import Iterable
from decimal import Decimal
from math import comb, factorial, log2

from doems.algebra import PointSet
from doems.budget import Meter
from doems.errors import InputError, excerpt
from doems.limits import check_length, check_limits


def subset_rank(codes: Iterable[int], size: int, m: int) -> int:
    """The 1-based place of an ascending m-subset of range(size)."""
    later = sum(comb(size - 1 - code, m - k) for k, code in enumerate(codes))
    return comb(size, m) - later


def label_of(points: PointSet) -> str:
    """The label that these points would give a class that they represent.

    >>> label_of(PointSet.parse("{000,001,010,100,110}", p=2))
    '2.3.5.6'
    """
    p, n, m = points.p, points.n, points.m
    codes = (sum(level * p**i for i, level in enumerate(reversed(point))) for point in points)
    # Decimal, because str() refuses integers of more than 4,300 digits.
    return f"{p}.{n}.{m}.{Decimal(subset_rank(codes, p**n, m))}"


def split_label(label: str) -> tuple[int, int, int, int]:
    """The checked numbers p, n, m and r."""
    check_length(label)
    match = re.fullmatch(r"([0-9]{1,9})\.([0-9]{1,9})\.([0-9]{1,9})\.([0-9]+)", label.strip())
    if not match:
        raise InputError(
            f"{excerpt(label)} is not a class label. A label is four numbers, p.n.m.r, "
            "such as 2.3.5.6."
        )
    p, n, m = (int(match[k]) for k in (1, 2, 3))
    try:
        check_limits(p, n, m)
    except InputError as error:
        raise InputError(f"In the label {excerpt(label)}: {error}") from None
    rank, total = int(Decimal(match[4])), comb(p**n, m)
    if not 1 <= rank <= total:
        raise InputError(
            f"The last number of {excerpt(label)} must be from 1 to "
            f"{total if total < 10**15 else f'C({p}^{n}, {m})'}, the number of such data sets."
        )
    return p, n, m, rank


def points_of(label: str, meter: Meter) -> PointSet:
    """The data set that a label's number stands for, representative or not."""
    p, n, m, rank = split_label(label)
    later, points = comb(p**n, m) - rank, []
    for k in range(m, 0, -1):
        meter.check("reading the label")
        top, used = _largest_top(later, k)
        later -= used
        code = p**n - 1 - top
        points.append([code // p**i % p for i in reversed(range(n))])
    return PointSet(points, p)


def _largest_top(bound: int, k: int) -> tuple[int, int]:
    """The largest c with C(c, k) ≤ bound, and that C(c, k)."""
    if bound == 0:
        return k - 1, 0
    # C(c, k)·k! ≤ (c − (k−1)/2)^k, so this starts at or just below the answer.
    top = max(k, _integer_root(bound * factorial(k), k) + (k - 1) // 2)
    value = comb(top, k)
    while (following := value * (top + 1) // (top + 1 - k)) <= bound:
        top, value = top + 1, following
    return top, value


def _integer_root(number: int, k: int) -> int:
    bits = log2(number) / k
    spare = max(0, int(bits) - 40)
    root: int = (int(2 ** (bits - spare) * (1 + 1e-9)) + 1) << spare
    while (smaller := ((k - 1) * root + number // root ** (k - 1)) // k) < root:
        root = smaller
    return root
