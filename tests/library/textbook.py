"""Published experiments with a measured response, rebuilt from their designs and results."""

from itertools import product

import numpy as np

import doems


def worksheet(runs, response, names="ABCDEFGHJKLM", blocks=None, **options):
    titles = [*names[: len(runs[0])], *["Block"] * (blocks is not None), "y [response]"]
    others = zip(response) if blocks is None else zip(blocks, response, strict=True)
    rows = ([*run, *cells] for run, cells in zip(np.asarray(runs).tolist(), others, strict=True))
    text = "\n".join(",".join(map(str, row)) for row in [titles, *rows])
    return doems.parse_experiments(text, over="reals", **options)


def factorial(factors):
    """In standard order, where the first factor changes fastest."""
    return np.array(list(product((-1, 1), repeat=factors)))[:, ::-1]


def signs(*words):
    return np.array([[1 if sign == "+" else -1 for sign in word] for word in words])


def plackett_burman(first):
    return np.vstack(
        [signs(*(first[k:] + first[:k] for k in range(len(first)))), [-1] * len(first)]
    )


# Percent reacted, from Box, Hunter and Hunter, Statistics for Experimenters (1978).
_REACTED = [
    *(61, 53, 63, 61, 53, 56, 54, 61, 69, 61, 94, 93, 66, 60, 95, 98),
    *(56, 63, 70, 65, 59, 55, 67, 65, 44, 45, 78, 77, 49, 42, 81, 82),
]
REACTOR_FULL = factorial(5)
REACTOR_HALF = REACTOR_FULL[REACTOR_FULL.prod(axis=1) == 1]
REACTOR_EIGHT = np.array([(a, b, c, a * b, a * c) for a, b, c in factorial(3)])
REACTOR_TWELVE = signs(
    *("+-+--", "++-+-", "-++-+", "+-++-", "++-++", "+++-+"),
    *("-+++-", "--+++", "---++", "+---+", "-+---", "-----"),
)


def reactor(runs, blocks=None):
    places = (np.asarray(runs) > 0) @ 2 ** np.arange(5)
    return worksheet(runs, [_REACTED[place] for place in places], blocks=blocks)


def cast_fatigue():
    """The logarithm of the life of castings, from Hunter, Hodi and Eagar (1982)."""
    life = [6.058, 4.733, 4.625, 5.899, 7, 5.752, 5.682, 6.607, 5.818, 5.917, 5.863, 4.809]
    return worksheet(plackett_burman("++-+++---+-")[:, :7], life)


def injection(count):
    """Shrinkage in injection moulding, from Box and Meyer (1993): 16 runs, then 4 more."""
    half = np.array([(a, b, c, a * b, a * c, b * c, a * b * c, 1) for a, b, c in factorial(3)])
    runs = np.vstack([half, -half, signs("-+++---+", "-+---+++", "++--+--+", "++++++++")])
    shrinkage = [14, 16.8, 15, 15.4, 27.6, 24, 27.4, 22.6, 22.3, 17.1, 21.5, 17.5, 15.9, 21.9]
    shrinkage += [16.7, 20.3, 29.4, 19.7, 13.6, 24.7]
    return worksheet(runs[:count], shrinkage[:count], blocks=([1] * 16 + [2] * 4)[:count])


def chemical_reaction():
    """A central composite design in two blocks, from Myers and Montgomery."""
    runs = [*product((80, 90), (170, 180)), *[(85, 175)] * 6]
    runs += [(92.07, 175), (77.93, 175), (85, 182.07), (85, 167.93)]
    yields = [80.5, 81.5, 82, 83.5, 83.9, 84.3, 84, 79.7, 79.8, 79.5, 78.4, 75.6, 78.5, 77]
    return worksheet(runs, yields, names=["Time", "Temp"], blocks=["B1"] * 7 + ["B2"] * 7)
