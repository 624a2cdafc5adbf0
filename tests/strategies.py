import random

from hypothesis import strategies as st

from doems import LinearShift, PointSet

SPACES = [(2, 1), (2, 3), (2, 4), (2, 6), (3, 2), (3, 3), (5, 2), (7, 1), (11, 2)]


@st.composite
def point_sets(draw, spaces=SPACES, most=9):
    p, n = draw(st.sampled_from(spaces))
    point = st.tuples(*[st.integers(0, p - 1)] * n)
    return PointSet(draw(st.sets(point, min_size=1, max_size=most)), p)


def shifts_of(points):
    p, n = points.p, points.n
    scales, offsets = (st.tuples(*[st.integers(low, p - 1)] * n) for low in (1, 0))
    return st.builds(LinearShift, scales, offsets, st.just(p))


def random_points(p, n, m, seed=1):
    generator, points = random.Random(seed), set()
    while len(points) < m:
        points.add(tuple(generator.randrange(p) for _ in range(n)))
    return PointSet(points, p)


_PIECES = [
    *"0123 ,;{}()[]*^+-.\n\t\"'=<>_\\",
    *("x1", "x2", "x_3", "X1", "x₁", "²", "01", "110", "A", "B", "time", "on", "A'", "1.5", "2.3."),
]
# Near enough to real notation to get past a reader's first check, or else anything at all.
typed_text = st.lists(st.sampled_from(_PIECES), max_size=16).map("".join) | st.text(max_size=20)
