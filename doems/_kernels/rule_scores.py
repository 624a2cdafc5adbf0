"""How well the rows suit each next test of a nested rule, and each small set of inputs.

These scores only steer the search: the rules that it keeps are weighed again exactly.
Test 2·(variable·(levels − 1) + cut − 1) asks whether a variable is under a cut, and the next
number asks the opposite.
"""

from typing import NamedTuple

from doems._kernels.arithmetic import popcount
from doems._kernels.jit import Array, kernel, step


class Bits(NamedTuple):
    """Rows as bits in machine words."""

    passing: Array  # for each test
    outcomes: Array  # [level, whether the node was at that level already]
    by_misses: Array  # the log likelihood of so many misses
    lag: tuple[float, float, float]  # of a slow node: log weight, cost of a stay, and of a move
    x_log_x: Array


class Children(NamedTuple):
    """Scores of one partial rule's next tests, with room to work them out."""

    finished: Array  # [test, its level, the level otherwise]
    bound: Array  # [test, its level]
    rest: Array
    counts: Array


@step
def _fit(bits: Bits, errors: int, stays: int) -> float:
    weight, stay, move = bits.lag
    slow = bits.by_misses[errors] + weight + stays * stay - errors * move
    return max(bits.by_misses[errors + stays], slow)


@step
def score_levels(bits: Bits, tests: Array, values: Array, depth: int, out: Children) -> None:
    levels, words = len(bits.outcomes), len(out.rest)
    left, taken = out.counts[0], out.counts[1]
    errors = stays = 0
    for level in range(levels):
        left[level, 0] = left[level, 1] = 0
    for word in range(words):
        rest = -1
        for j in range(depth):
            caught = rest & bits.passing[tests[j], word]
            rest ^= caught
            for level in range(levels):
                if level != values[j]:
                    errors += popcount(caught & bits.outcomes[level, 0, word])
                    stays += popcount(caught & bits.outcomes[level, 1, word])
        out.rest[word] = rest
        for level in range(levels):
            left[level, 0] += popcount(rest & bits.outcomes[level, 0, word])
            left[level, 1] += popcount(rest & bits.outcomes[level, 1, word])
    for test in range(len(bits.passing)):
        moved = stayed = remaining = 0
        entropy = 0.0
        for level in range(levels):
            a = b = 0
            if test & 1:
                a, b = left[level, 0] - taken[level, 0], left[level, 1] - taken[level, 1]
            else:
                for word in range(words):
                    caught = out.rest[word] & bits.passing[test, word]
                    a += popcount(caught & bits.outcomes[level, 0, word])
                    b += popcount(caught & bits.outcomes[level, 1, word])
            taken[level, 0], taken[level, 1] = a, b
            moved, stayed = moved + left[level, 0], stayed + left[level, 1]
            others = left[level, 0] + left[level, 1] - a - b
            remaining += others
            entropy -= bits.x_log_x[others]
        entropy += bits.x_log_x[remaining]
        for value in range(levels):
            a, b = errors + moved - taken[value, 0], stays + stayed - taken[value, 1]
            bound = bits.by_misses[a + b - remaining] - entropy
            for other in range(levels):
                if other != value:
                    fit = _fit(
                        bits,
                        a - left[other, 0] + taken[other, 0],
                        b - left[other, 1] + taken[other, 1],
                    )
                    out.finished[test, value, other] = fit
                    bound = max(bound, fit)
            out.bound[test, value] = bound


@step
def score_switches(bits: Bits, tests: Array, values: Array, depth: int, out: Children) -> None:
    """`score_levels` for two levels, with all counts in registers: three times as fast."""
    off, off_stayed = bits.outcomes[0, 0], bits.outcomes[0, 1]
    on, on_stayed = bits.outcomes[1, 0], bits.outcomes[1, 1]
    errors = stays = left0 = left1 = kept0 = kept1 = 0
    for word in range(len(out.rest)):
        rest = -1
        for j in range(depth):
            caught = rest & bits.passing[tests[j], word]
            rest ^= caught
            errors += popcount(caught & bits.outcomes[1 - values[j], 0, word])
            stays += popcount(caught & bits.outcomes[1 - values[j], 1, word])
        out.rest[word] = rest
        left0, kept0 = left0 + popcount(rest & off[word]), kept0 + popcount(rest & off_stayed[word])
        left1, kept1 = left1 + popcount(rest & on[word]), kept1 + popcount(rest & on_stayed[word])
    for test in range(0, len(bits.passing), 2):
        a0 = b0 = a1 = b1 = 0
        for word in range(len(out.rest)):
            caught = out.rest[word] & bits.passing[test, word]
            a0, b0 = a0 + popcount(caught & off[word]), b0 + popcount(caught & off_stayed[word])
            a1, b1 = a1 + popcount(caught & on[word]), b1 + popcount(caught & on_stayed[word])
        # A test that gives one level is the opposite test that gives the other.
        to_off = _fit(bits, errors + a1 + left0 - a0, stays + b1 + kept0 - b0)
        to_on = _fit(bits, errors + a0 + left1 - a1, stays + b0 + kept1 - b1)
        out.finished[test, 0, 1] = out.finished[test + 1, 1, 0] = to_off
        out.finished[test, 1, 0] = out.finished[test + 1, 0, 1] = to_on
        in0, in1 = a0 + b0, a1 + b1
        out0, out1, misses = left0 + kept0 - in0, left1 + kept1 - in1, errors + stays
        inside = bits.x_log_x[in0 + in1] - bits.x_log_x[in0] - bits.x_log_x[in1]
        outside = bits.x_log_x[out0 + out1] - bits.x_log_x[out0] - bits.x_log_x[out1]
        out.bound[test, 0] = max(to_off, bits.by_misses[misses + in1] - outside)
        out.bound[test, 1] = max(to_on, bits.by_misses[misses + in0] - outside)
        out.bound[test + 1, 0] = max(to_on, bits.by_misses[misses + out1] - inside)
        out.bound[test + 1, 1] = max(to_off, bits.by_misses[misses + out0] - inside)


@kernel
def table_fits(at_level: Array, outcomes: Array, subsets: Array, cells: Array, out: Array) -> None:
    """For each set of inputs: the rows that its best table gets right, and the settings seen."""
    _, levels, words = at_level.shape
    size = subsets.shape[1]
    for s in range(len(subsets)):
        count = 1
        for word in range(words):
            cells[0, word] = -1
        for j in range(size):
            for level in range(levels - 1, -1, -1):
                for cell in range(count):
                    for word in range(words):
                        rows = cells[cell, word] & at_level[subsets[s, j], level, word]
                        cells[level * count + cell, word] = rows
            count *= levels
        right = seen = 0
        for cell in range(count):
            most = 0
            for level in range(len(outcomes)):
                votes = 0
                for word in range(words):
                    votes += popcount(cells[cell, word] & outcomes[level, word])
                most = max(most, votes)
            right += most
            seen += most > 0
        out[s, 0], out[s, 1] = right, seen
