"""How much an experiment would tell rules apart that earlier ones left together."""

from math import log2

from doems._kernels.jit import Array, kernel


@kernel
def split_entropy(
    levels: Array,
    members: Array,
    weights: Array,
    starts: Array,
    factors: Array,
    masses: Array,
    gains: Array,
) -> None:
    """Add to gains[point] each group's factor × weight × entropy of levels[member, point]."""
    for group in range(len(factors)):
        for level in range(len(masses)):
            for point in range(len(gains)):
                masses[level, point] = 0
        total = 0.0
        for k in range(starts[group], starts[group + 1]):
            given, weight = levels[members[k]], weights[k]
            total += weight
            for level in range(len(masses)):
                mass = masses[level]
                for point in range(len(gains)):
                    mass[point] += weight if given[point] == level else 0.0
        for level in range(len(masses)):
            for point in range(len(gains)):
                share = masses[level, point]
                if 0 < share < total:
                    gains[point] += factors[group] * share * log2(total / share)
