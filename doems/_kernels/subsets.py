"""Markov chains over the subsets of a regression's terms.

The coefficients and the noise are integrated out, so a subset's likelihood needs only the Gram
matrix. A column enters or leaves the fit by one step of the sweep operator.
"""

from math import exp, log
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array, kernel, step

# A chain's settings: which Gram matrix (one for each amount of small effects), which size of the
# terms that matter, and which table of prior chances.
GRAM, SIZE, RATE = 0, 1, 2

# Proposals in one sweep, beside a flip of each term. A proposal of either kind takes at most four
# random numbers, and the exchange of two chains takes one.
SETTING_MOVES = 4
SWAP_MOVES = 16
EXTRA_UNIFORMS = 4 * (SETTING_MOVES + SWAP_MOVES) + 3


class Problem(NamedTuple):
    grams: Array  # [gram, column, column], with the response as the last column
    log_weights: Array  # [gram, size]: their prior, and the part of the likelihood they fix
    precisions: Array  # [size, column]: of a coefficient's prior, in units of the noise
    moments: Array  # [size, column]: the share of that prior which is a moment prior
    freedom: float  # the rows, less the rank of the fixed columns
    starts: Array  # a term's columns run from starts[term] to starts[term + 1]
    movable: Array  # [term]: False where the term is in every model
    log_chances: Array  # [rate, term, parents that are in, whether the term is in]
    log_rate_weights: Array  # [rate]
    child_starts: Array  # a term's children, likewise
    children: Array
    likeness: Array  # [term, term]: running totals of symmetric weights, for proposing swaps


class Chains(NamedTuple):
    included: Array  # [chain, term]
    parents_in: Array  # [chain, term]
    settings: Array  # [chain, 3]
    likelihoods: Array  # [chain], as logarithms
    ladder: Array  # the chains from the coldest to the hottest
    powers: Array  # of the likelihood, on each rung of the ladder; the first is 1


class Fits(NamedTuple):
    """The present fit in slot 0 and a proposed one in slot 1. Places are counted from 1."""

    swept: Array  # [slot, place, place]: an inverse; row 0 has the residual and the coefficients
    columns: Array  # [slot, place]; place 0 holds their number
    log_determinants: Array  # [slot]
    scratch: Array


@step
def _copy(fits: Fits, source: int, target: int) -> None:
    count = fits.columns[source, 0]
    for i in range(count + 1):
        fits.columns[target, i] = fits.columns[source, i]
        for j in range(count + 1):
            fits.swept[target, i, j] = fits.swept[source, i, j]
    fits.log_determinants[target] = fits.log_determinants[source]


@step
def _add(fits: Fits, gram: Array, column: int, precision: float) -> None:
    swept, columns, solved = fits.swept[1], fits.columns[1], fits.scratch
    new = columns[0] + 1
    pivot, cross = gram[column, column] + precision, gram[column, -1]
    for i in range(1, new):
        solved[i] = 0.0
    for i in range(1, new):
        entry = gram[column, columns[i]]
        cross -= entry * swept[0, i]
        for j in range(1, new):
            solved[j] += entry * swept[i, j]
    for i in range(1, new):
        pivot -= solved[i] * gram[column, columns[i]]
    # Only rounding can take the pivot below the precision.
    inverse = 1 / max(pivot, precision)
    for i in range(1, new):
        ratio = solved[i] * inverse
        for j in range(1, new):
            swept[i, j] += ratio * solved[j]
        swept[i, new] = swept[new, i] = -ratio
        swept[0, i] -= ratio * cross
    swept[new, new] = inverse
    swept[0, new] = cross * inverse
    swept[0, 0] -= cross * cross * inverse
    columns[new], columns[0] = column, new
    fits.log_determinants[1] -= log(inverse * precision)


@step
def _drop(fits: Fits, column: int, precision: float) -> None:
    swept, columns = fits.swept[1], fits.columns[1]
    last, place = columns[0], 1
    while columns[place] != column:
        place += 1
    pivot, coefficient = swept[place, place], swept[0, place]
    for i in range(1, last + 1):
        if i != place:
            ratio = swept[place, i] / pivot
            swept[0, i] -= ratio * coefficient
            for j in range(1, last + 1):
                swept[i, j] -= ratio * swept[place, j]
    swept[0, 0] += coefficient * coefficient / pivot
    for i in range(last + 1):
        swept[i, place] = swept[i, last]
    for j in range(1, last + 1):
        swept[place, j] = swept[last, j]
    columns[place], columns[0] = columns[last], last - 1
    fits.log_determinants[1] += log(pivot * precision)


@step
def _flip(problem: Problem, fits: Fits, gram: int, size: int, term: int, present: bool) -> bool:
    """Take a term out of the proposed fit or put it in. False if there is no room for it."""
    first, end = problem.starts[term], problem.starts[term + 1]
    if not present and fits.columns[1, 0] + end - first >= fits.columns.shape[1]:
        return False
    for column in range(first, end):
        if present:
            _drop(fits, column, problem.precisions[size, column])
        else:
            _add(fits, problem.grams[gram], column, problem.precisions[size, column])
    return True


@step
def _likelihood(problem: Problem, fits: Fits, size: int) -> float:
    """Of the proposed fit. A moment prior multiplies it by each coefficient's expected square."""
    swept = fits.swept[1]
    residual = max(swept[0, 0], 1e-14)
    total = -0.5 * (fits.log_determinants[1] + problem.freedom * log(residual))
    noise_precision, product = problem.freedom / residual, 1.0
    for place in range(1, fits.columns[1, 0] + 1):
        column = fits.columns[1, place]
        square = swept[0, place] ** 2 * noise_precision + swept[place, place]
        product *= 1 + problem.moments[size, column] * (
            square * problem.precisions[size, column] - 1
        )
        if not 1e-100 < product < 1e100:
            total, product = total + log(product), 1.0
    return total + log(product)


@step
def _refit(problem: Problem, fits: Fits, included: Array, gram: int, size: int) -> float:
    """Propose the same terms under other settings. Starting afresh also clears rounding errors."""
    fits.columns[1, 0], fits.log_determinants[1] = 0, 0.0
    fits.swept[1, 0, 0] = problem.grams[gram, -1, -1]
    for term in range(len(included)):
        if included[term]:
            _flip(problem, fits, gram, size, term, False)
    return _likelihood(problem, fits, size)


@step
def _toggle(problem: Problem, included: Array, parents_in: Array, rate: int, term: int) -> float:
    """Mark a term as in or out, and give the change in the logarithm of the prior."""
    chances, was = problem.log_chances[rate], included[term]
    change = chances[term, parents_in[term], 1 - was] - chances[term, parents_in[term], was]
    included[term] = 1 - was
    for link in range(problem.child_starts[term], problem.child_starts[term + 1]):
        child = problem.children[link]
        change -= chances[child, parents_in[child], included[child]]
        parents_in[child] += 1 - 2 * was
        change += chances[child, parents_in[child], included[child]]
    return change


@step
def _move_rate(problem: Problem, chains: Chains, chain: int, uniforms: Array) -> None:
    old, new = chains.settings[chain, RATE], int(uniforms[0] * len(problem.log_rate_weights))
    change = problem.log_rate_weights[new] - problem.log_rate_weights[old]
    for term in range(chains.included.shape[1]):
        parents, state = chains.parents_in[chain, term], chains.included[chain, term]
        change += problem.log_chances[new, term, parents, state]
        change -= problem.log_chances[old, term, parents, state]
    if uniforms[1] < exp(change):
        chains.settings[chain, RATE] = new


@step
def _move_settings(
    problem: Problem, chains: Chains, fits: Fits, rung: int, uniforms: Array
) -> float:
    """Propose another Gram matrix, another size, or both. Gives the likelihood that results."""
    chain, weights = chains.ladder[rung], problem.log_weights
    settings, likelihood = chains.settings[chain], -np.inf
    # The first round proposes no change and is always accepted: it fills the present fit.
    for move in range(SETTING_MOVES + 1):
        gram, size = settings[GRAM], settings[SIZE]
        drawn = uniforms[4 * max(move - 1, 0) :]
        if move and drawn[0] < 0.6:
            gram = int(drawn[1] * weights.shape[0])
        if move and drawn[0] > 0.3:
            size = int(drawn[2] * weights.shape[1])
        if weights[gram, size] == -np.inf:
            continue
        proposed = _refit(problem, fits, chains.included[chain], gram, size) + weights[gram, size]
        if drawn[3] < exp(chains.powers[rung] * (proposed - likelihood)):
            _copy(fits, 1, 0)
            settings[GRAM], settings[SIZE], likelihood = gram, size, proposed
    return likelihood - weights[settings[GRAM], settings[SIZE]]


@step
def _swap_partners(problem: Problem, included: Array, uniforms: Array) -> tuple[int, int]:
    """A term of the model, and a term like it. The first is −1 if they cannot change places."""
    count = 0
    for term in range(len(included)):
        count += included[term]
    if not count:
        return -1, -1
    leaving, skipped = -1, int(uniforms[0] * count)
    while skipped >= 0:
        leaving += 1
        skipped -= included[leaving]
    totals = problem.likeness[leaving]
    target, entering, end = uniforms[1] * totals[-1], 0, len(totals) - 1
    while entering < end:
        middle = (entering + end) // 2
        if totals[middle] > target:
            end = middle
        else:
            entering = middle + 1
    if included[entering] or not problem.movable[leaving]:
        return -1, -1
    return leaving, entering


@step
def _move_terms(
    problem: Problem,
    chains: Chains,
    fits: Fits,
    rung: int,
    likelihood: float,
    uniforms: Array,
    chances: Array,
) -> float:
    """Draw each term given the others, then try swaps, without which a chain keeps to one alias."""
    chain = chains.ladder[rung]
    included, parents_in = chains.included[chain], chains.parents_in[chain]
    settings = chains.settings[chain]
    gram, size, rate, terms = settings[GRAM], settings[SIZE], settings[RATE], len(included)
    for move in range(terms + SWAP_MOVES):
        if move < terms:
            first, second, uniform, change = move, -1, uniforms[move], 0.0
            if not problem.movable[first]:
                continue
        else:
            drawn = uniforms[terms + 4 * (move - terms) :]
            first, second = _swap_partners(problem, included, drawn)
            if first < 0:
                continue
            uniform = drawn[2]
            change = log(problem.likeness[first, -1] / problem.likeness[second, -1])
        _copy(fits, 0, 1)
        fitted = True
        for term in (first, second):
            if term >= 0:
                fitted &= _flip(problem, fits, gram, size, term, included[term] == 1)
                change += _toggle(problem, included, parents_in, rate, term)
        proposed = _likelihood(problem, fits, size)
        change += chains.powers[rung] * (proposed - likelihood)
        chance = 1 / (1 + exp(-change)) if fitted else 0.0
        if move < terms and rung == 0:
            chances[move] += chance if included[move] else 1 - chance
        if uniform < chance:
            _copy(fits, 1, 0)
            likelihood = proposed
        else:
            for term in (first, second):
                if term >= 0:
                    _toggle(problem, included, parents_in, rate, term)
    return likelihood


@kernel
def run_sweeps(
    problem: Problem,
    chains: Chains,
    fits: Fits,
    uniforms: Array,
    drawn_terms: Array,
    drawn_settings: Array,
    chances: Array,
) -> None:
    """Sweep every chain once for each row of `uniforms` [sweep, rung, terms + EXTRA_UNIFORMS].

    The coldest chain is recorded after each sweep. `chances` adds up each term's chance given the
    others, which estimates its probability with less noise than a count would.
    """
    ladder = chains.ladder
    for sweep in range(len(uniforms)):
        for rung in range(len(ladder)):
            chain, drawn = ladder[rung], uniforms[sweep, rung]
            _move_rate(problem, chains, chain, drawn[1:])
            likelihood = _move_settings(problem, chains, fits, rung, drawn[3:])
            rest = drawn[3 + 4 * SETTING_MOVES :]
            likelihood = _move_terms(problem, chains, fits, rung, likelihood, rest, chances)
            gram, size = chains.settings[chain, GRAM], chains.settings[chain, SIZE]
            chains.likelihoods[chain] = likelihood + problem.log_weights[gram, size]
        for rung in range(len(ladder) - 1, 0, -1):
            colder, hotter = ladder[rung - 1], ladder[rung]
            gain = chains.likelihoods[hotter] - chains.likelihoods[colder]
            gap = chains.powers[rung - 1] - chains.powers[rung]
            if uniforms[sweep, rung, 0] < exp(gain * gap):
                ladder[rung - 1], ladder[rung] = hotter, colder
        for term in range(drawn_terms.shape[1]):
            drawn_terms[sweep, term] = chains.included[ladder[0], term]
        for setting in range(3):
            drawn_settings[sweep, setting] = chains.settings[ladder[0], setting]
