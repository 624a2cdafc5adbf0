"""Among equally efficient designs, those with the least aliasing.

The measure is the generalised word-length pattern of Xu and Wu (2001). A_k says how much the
effects of k factors are aliased with the mean, and counts the words of length k in a regular
fraction. A design has less aberration if its pattern (A_1, A_2, …) comes first as in a dictionary.

For two runs, let s be q − 1 for each factor of q levels on which they agree, and −1 for any other.
A_k is the mean, over all pairs of runs, of the k-th elementary symmetric polynomial in the s.
"""

from collections.abc import Iterator

import numpy as np

from doems._kernels.jit import Array
from doems.budget import Meter
from doems.designs.searches.d_optimal import TIE, Exchange
from doems.designs.searches.orthogonal_arrays import orthogonal_arrays

# Longer words would only part designs whose resolution is above this.
_LONGEST_WORD = 10
# The search starts afresh this often in each array, unless it has done this many multiplications,
# which take about half a second. That finds the tabulated patterns in `test_aberration.py`.
_RESTARTS = 6
_OPERATIONS = 3_000_000_000
# Python's own time for one step, as a number of multiplications.
_OPERATIONS_IN_A_CALL = 1_500_000
# A wider array offers each factor a random sample of its columns.
_MOST_COLUMNS = 128


def word_length_pattern(runs: Array, counts: list[int]) -> tuple[float, ...]:
    """A_1, A_2, … for factors with these numbers of levels.

    >>> word_length_pattern(np.array([(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)]), [2, 2, 2])
    (0.0, 0.0, 1.0)
    """
    means = _symmetric_polynomials(runs, counts)[1:].mean(axis=(1, 2))
    return tuple((means.round(6) + 0.0).tolist())


def _symmetric_polynomials(runs: Array, counts: list[int]) -> Array:
    """[degree, run, run]"""
    polynomials = np.zeros((min(len(counts), _LONGEST_WORD) + 1, len(runs), len(runs)))
    polynomials[0] = 1
    for column, count in zip(runs.T, counts, strict=True):
        _multiply(polynomials, _agreement(column, count))
    return polynomials


def _agreement(column: Array, count: int) -> Array:
    # A factor that is in no term has one level in use, and no part in any word.
    return np.where(column[:, None] == column, count - 1.0, -1.0 * (count > 1))


def _multiply(polynomials: Array, agreement: Array) -> None:
    polynomials[1:] += agreement * polynomials[:-1]


def _divide(polynomials: Array, agreement: Array) -> None:
    for degree in range(1, len(polynomials)):
        polynomials[degree] -= agreement * polynomials[degree - 1]


class ColumnExchange:
    """Gives each factor in turn that column of an orthogonal array which has least aberration."""

    def __init__(self, exchange: Exchange, log_det: float, meter: Meter) -> None:
        self._exchange, self._log_det, self._meter = exchange, log_det, meter
        self._counts = list(map(len, exchange.levels))
        self._operations = 0

    def designs(self) -> Iterator[Array]:
        """Designs whose log det is at least that given."""
        exchange, done = self._exchange, self._exchange.problem.done
        wanted = exchange.m - exchange.fixed
        if max(self._counts) < 2:
            return
        if wanted == len(done):
            mirrored = np.concatenate([done, np.array(exchange.problem.space.counts) - 1 - done])
            if self._is_as_good(mirrored):
                yield mirrored
        arrays = _arrays(wanted, self._counts)
        for array in arrays * _RESTARTS:
            if self._is_spent():
                return
            before = exchange.operations
            runs = np.concatenate([done, exchange.assigned(array, self._meter)])
            self._operations += 10 * (exchange.operations - before)
            if self._is_as_good(runs):
                yield self._improved(runs, array)

    def _is_spent(self) -> bool:
        return self._operations > _OPERATIONS or self._meter.expired

    def _is_as_good(self, runs: Array) -> bool:
        exchange = self._exchange
        self._operations += len(runs) * exchange.size**2 + _OPERATIONS_IN_A_CALL // 3
        is_allowed = not exchange.problem.forbidden(runs[exchange.fixed :]).any()
        return is_allowed and exchange.log_det(runs) > self._log_det - 10 * TIE

    def _improved(self, runs: Array, array: Array) -> Array:
        polynomials = _symmetric_polynomials(runs, self._counts)
        varying = [factor for factor, count in enumerate(self._counts) if count > 1]
        unchanged, turn = 0, 0
        while unchanged < len(varying) and not self._is_spent():
            factor = varying[turn % len(varying)]
            count, turn = self._counts[factor], turn + 1
            _divide(polynomials, _agreement(runs[:, factor], count))
            unchanged = (
                0 if self._exchange_column(runs, factor, array, polynomials) else unchanged + 1
            )
            _multiply(polynomials, _agreement(runs[:, factor], count))
        return runs

    def _exchange_column(self, runs: Array, factor: int, array: Array, others: Array) -> bool:
        """Whether a better column was put in. `others` are the other factors' polynomials."""
        exchange, levels = self._exchange, np.array(self._exchange.levels[factor])
        some = exchange.random.permutation(array.T)[:_MOST_COLUMNS] % len(levels)
        if exchange.fixed:  # Beside the runs done, a column and its reverse differ.
            some = np.concatenate([some, len(levels) - 1 - some])
        columns = np.tile(runs[:, factor], (1 + len(some), 1))
        columns[1:, exchange.fixed :] = levels[some]
        # What a column adds to A_k grows with the sum of polynomial k − 1 over pairs that agree.
        flags = [(columns == level).astype(float) for level in np.unique(columns)]
        added = sum(((flag @ others[:-1]) * flag).sum(axis=2) for flag in flags)
        self._operations += len(flags) * len(columns) * others.size + _OPERATIONS_IN_A_CALL
        for best in np.lexsort(np.round(added, 3)[::-1]):
            if best == 0:  # The present column comes first among equals.
                break
            runs[:, factor] = columns[best]
            if self._is_as_good(runs):
                return True
        runs[:, factor] = columns[0]
        return False


def _arrays(runs: int, counts: list[int]) -> list[Array]:
    """The orthogonal arrays of this size, and before them any of strength 3 that is wide enough."""
    arrays = orthogonal_arrays(runs, max(counts)) if runs > 1 else []
    if max(counts) == 2 and runs % 8 == 0 and counts.count(2) <= runs // 2:
        for half in orthogonal_arrays(runs // 2, 2):
            # Runs followed by their mirror images have no word of odd length.
            wider = np.column_stack([half, np.zeros(len(half), int)])
            arrays.insert(0, np.concatenate([wider, 1 - wider]))
    return arrays
