"""How large a slice will be, before it is computed."""

from functools import lru_cache

import numpy as np

from doems.algebra import decode
from doems.budget import Budget, Meter
from doems.enumeration.orbits import smaller_side
from doems.fans import walk

_SAMPLE = 40
_SAMPLING = Budget(seconds=0.3)


@lru_cache(maxsize=1024)
def mean_num_bases(p: int, n: int, m: int) -> float:
    """The mean over a seeded sample of data sets; too low if even the sample is out of reach."""
    generator = np.random.default_rng(0)
    size = smaller_side(p, n, m)
    subsets = np.array([generator.choice(p**n, size, replace=False) for _ in range(_SAMPLE)])
    walked = walk(decode(subsets, p, n), p, Meter.start(_SAMPLING))
    return max(1.0, len(walked.bases) / max(1, len(walked.ends)))
