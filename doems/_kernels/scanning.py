"""Loops over the million families of a large catalogue. Points and monomials are their numbers.

Indices are made unsigned where a loop is hot, which spares numba its test for negative ones.
"""

from numpy import uint64

from doems._kernels.jit import Array, kernel, step


@step
def _comes_first(points: Array, renaming: Array, image: Array, best: Array) -> bool:
    """Whether the renamed points precede `best`, which they then replace. Both are sets of bits.

    Of two sets of one size, the first holds the least point that they do not share.
    """
    for word in range(len(image)):
        image[word] = 0
    for point in points:
        renamed = uint64(renaming[point])
        image[renamed >> uint64(6)] |= uint64(1) << (renamed & uint64(63))
    first = 0
    while first + 1 < len(image) and image[first] == best[first]:
        first += 1
    unshared = image[first] ^ best[first]
    least_unshared = unshared & (~unshared + uint64(1))
    precedes = image[first] & least_unshared != 0
    if precedes:
        for word in range(first, len(image)):
            best[word] = image[word]
    return precedes


@kernel
def first_images(
    datasets: Array, bounds: Array, renamings: Array, image: Array, best: Array, found: Array
) -> None:
    """For each run of data sets, which of them under which renaming is lexicographically first."""
    for run in range(len(bounds) - 1):
        for word in range(len(best)):
            best[word] = 0
        for row in range(bounds[run], bounds[run + 1]):
            for number in range(len(renamings)):
                if _comes_first(datasets[row], renamings[number], image, best):
                    found[run, 0], found[run, 1] = row, number


@kernel
def unite(bits: Array, items: Array, starts: Array, ends: Array, out: Array) -> None:
    """out[word, run] is the union of bits[word, item] over the items of the run."""
    for word in range(len(bits)):
        row = bits[word]
        for run in range(len(starts)):
            united = uint64(0)
            for place in range(uint64(starts[run]), uint64(ends[run])):
                united |= row[items[place]]
            out[word, run] = united


@kernel
def tally(items: Array, starts: Array, ends: Array, weights: Array, totals: Array) -> None:
    """Add each run's row of weights to the row of totals of each of its items."""
    for run in range(len(starts)):
        for place in range(uint64(starts[run]), uint64(ends[run])):
            item = items[place]
            for column in range(uint64(weights.shape[1])):
                totals[item, column] += weights[run, column]


@step
def _count_bits(word: uint64) -> uint64:
    """The compiler knows this sum by halves, and makes one instruction of it."""
    word -= (word >> uint64(1)) & uint64(0x5555555555555555)
    word = (word & uint64(0x3333333333333333)) + ((word >> uint64(2)) & uint64(0x3333333333333333))
    word = (word + (word >> uint64(4))) & uint64(0x0F0F0F0F0F0F0F0F)
    return (word * uint64(0x0101010101010101)) >> uint64(56)


@kernel
def count_holders(bits: Array, datasets: Array, common: Array, out: Array) -> None:
    """Add to out[row, column] the number of bits that all of a data set's points have there."""
    columns = uint64(len(common))
    for row in range(len(datasets)):
        for word in range(len(bits)):
            for column in range(columns):
                common[column] = ~uint64(0)
            for point in datasets[row]:
                for column in range(columns):
                    common[column] &= bits[word, point, column]
            for column in range(columns):
                out[row, column] += _count_bits(common[column])


@kernel
def independent_modulo_2(
    terms: Array, shared: Array, datasets: Array, reduced: Array, alive: Array, out: Array
) -> None:
    """Whether each row of terms is independent on each data set. Both are sets of points, as bits.

    Many data sets are eliminated side by side, a lane each, with no branch: adding an earlier
    vector makes a later one smaller exactly when it clears the earlier one's highest bit.
    A row takes over the work on the `shared` terms with which the row before it begins.
    """
    length = terms.shape[1]
    vector = reduced[length]
    for start in range(0, len(datasets), len(vector)):
        some = datasets[start : start + len(vector)]
        lanes = uint64(len(some))
        for row in range(len(terms)):
            for depth in range(shared[row], length):
                term = terms[row, depth]
                for lane in range(lanes):
                    vector[lane] = term & some[lane]
                for earlier in range(depth):
                    for lane in range(lanes):
                        vector[lane] = min(vector[lane], vector[lane] ^ reduced[earlier, lane])
                for lane in range(lanes):
                    reduced[depth, lane] = vector[lane]
                for lane in range(lanes):
                    alive[depth + 1, lane] = alive[depth, lane] & (vector[lane] != 0)
            answers = out[row, start : start + len(vector)]
            for lane in range(lanes):
                answers[lane] = alive[length, lane]
