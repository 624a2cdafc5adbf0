"""Drawing models: which terms matter, how large they are, and how much is left to small effects."""

from dataclasses import dataclass

import numpy as np

from doems._kernels import subsets
from doems._kernels.jit import Array
from doems.budget import Meter
from doems.regression.prior import Prior, Sizes, setting_weights
from doems.regression.reduction import SmallEffects

# A model has at most this many columns, since a sweep's work grows with their square.
MAX_MODEL_COLUMNS = 160

# That work is the terms times the squared columns of the model. Where it averages more than this,
# fewer sweeps are run than were asked for. Only many rows can support such large models, and they
# leave little to be unsure of.
WORK_PER_SWEEP = 300_000

# Cancel and the clock are looked at after this many sweeps.
_SWEEPS_AT_ONCE = 20

# Each further chain raises the likelihood to this much less of a power, so it moves more freely.
TEMPERING = 0.7

# Before the recorded sweeps, this share of their number is run and thrown away.
WARM_UP = 0.2

# A swap is proposed in proportion to the two terms' squared correlation plus this much, so that
# unlike terms change places too.
LEAST_LIKENESS = 0.01


@dataclass(frozen=True)
class Models:
    """A row for each recorded sweep."""

    included: Array  # [sweep, term]
    small: Array  # [sweep]: which of the rival small effects
    size: Array  # [sweep]: which of the rival sizes
    probability: Array  # [term]


def draw_models(
    prior: Prior,
    sizes: Sizes,
    small: list[SmallEffects],
    *,
    freedom: int,
    sweeps: int,
    chains: int,
    random: np.random.Generator,
    meter: Meter,
) -> Models:
    possible = prior.chance_tables().max(axis=(0, 2)) > 0
    problem = _pose(prior, sizes, small, possible=possible, freedom=freedom)
    terms, widths = len(problem.movable), np.diff(problem.starts)
    kept = int(widths[~problem.movable].sum())
    room = int(min(widths.sum(), kept + min(freedom, MAX_MODEL_COLUMNS)))
    fits = subsets.Fits(
        swept=np.zeros((2, room + 1, room + 1)),
        columns=np.zeros((2, room + 1), np.int64),
        log_determinants=np.zeros(2),
        scratch=np.zeros(room + 1),
    )
    state = _start(problem, chains)

    def run(count: int) -> tuple[Array, Array, Array]:
        """The terms and settings of up to `count` sweeps, and each term's mean chance."""
        included, settings = np.zeros((count, terms), bool), np.zeros((count, 3), np.int64)
        chances, done, work = np.zeros(terms), 0, 0.0
        while done < count and work < count * WORK_PER_SWEEP:
            meter.check("weighing the models")
            part = slice(done, min(done + _SWEEPS_AT_ONCE, count))
            uniforms = random.random((part.stop - done, chains, terms + subsets.EXTRA_UNIFORMS))
            subsets.run_sweeps(
                problem, state, fits, uniforms, included[part], settings[part], chances
            )
            work += chains * terms * float(((included[part] @ widths) ** 2).sum())
            done = part.stop
        return included[:done], settings[:done], chances / done

    run(max(10, int(WARM_UP * sweeps)))
    drawn, settings, chances = run(sweeps)
    included, probability = np.zeros((len(drawn), len(possible)), bool), np.zeros(len(possible))
    included[:, possible] = drawn
    probability[possible] = np.where(problem.movable, chances, 1.0)
    totals = np.array([rival.total for rival in small])[settings[:, subsets.GRAM]]
    allowed = drawn.any(axis=1) | (totals <= prior.most_small_alone)
    if allowed.any():
        # Leaving out the sweeps that the prior excludes conditions on it. They hold no term.
        included, settings = included[allowed], settings[allowed]
        probability = (probability / allowed.mean()).clip(max=1)
    return Models(
        included=included,
        small=settings[:, subsets.GRAM],
        size=settings[:, subsets.SIZE],
        probability=probability,
    )


def _pose(
    prior: Prior, sizes: Sizes, small: list[SmallEffects], *, possible: Array, freedom: int
) -> subsets.Problem:
    """The kernel's view of the problem, which holds only the terms that can matter."""
    widths, tables = prior.term_widths(), prior.chance_tables()[:, possible]
    columns = np.flatnonzero(np.repeat(possible, widths))
    starts = np.append(0, np.cumsum(widths[possible]))
    grams = np.array([rival.gram(columns) for rival in small])
    largest_small = np.sqrt([rival.variances.max(initial=0) for rival in small])
    with np.errstate(divide="ignore"):
        log_weights = np.log(setting_weights(sizes, largest_small))
    log_weights -= 0.5 * np.array([[rival.log_determinant] for rival in small])
    chances = tables.clip(1e-12, 1 - 1e-12)
    place = np.cumsum(possible) - 1
    links = sorted(
        (place[parent], place[child])
        for child, parents in enumerate(prior.parents)
        for parent in parents
        if possible[child] and possible[parent]
    )
    parents, children = np.array(links, np.int64).reshape(-1, 2).T
    # A moment prior has three times the variance of the normal density that it is made from.
    precisions = (1 + 2 * sizes.moments) / sizes.variances
    rate_weights = np.asarray([1] if prior.rate_weights is None else prior.rate_weights, float)
    return subsets.Problem(
        grams=grams,
        log_weights=log_weights,
        precisions=np.ascontiguousarray(precisions[:, columns]),
        moments=np.ascontiguousarray(sizes.moments[:, columns]),
        freedom=float(freedom),
        starts=starts,
        movable=tables.min(axis=(0, 2)) < 1,
        log_chances=np.ascontiguousarray(np.log(np.stack([1 - chances, chances], axis=-1))),
        log_rate_weights=np.log(rate_weights),
        child_starts=np.searchsorted(parents, np.arange(len(starts))),
        children=np.ascontiguousarray(children),
        likeness=_likeness(grams[0, :-1, :-1], starts[:-1]),
    )


def _likeness(gram: Array, starts: Array) -> Array:
    if not len(starts):
        return np.zeros((0, 0))
    squares = gram.diagonal().clip(1e-12)
    alike = gram**2 / np.outer(squares, squares)
    alike = np.maximum.reduceat(np.maximum.reduceat(alike, starts, axis=0), starts, axis=1)
    np.fill_diagonal(alike, 0)
    return np.ascontiguousarray(np.cumsum(alike + LEAST_LIKENESS, axis=1))


def _start(problem: subsets.Problem, chains: int) -> subsets.Chains:
    """Every chain starts from the smallest model, without small effects."""
    kept = ~problem.movable
    kept_children = problem.children[np.repeat(kept, np.diff(problem.child_starts))]
    settings = [0, problem.log_weights[0].argmax(), problem.log_rate_weights.argmax()]
    return subsets.Chains(
        included=np.tile(kept.astype(np.int64), (chains, 1)),
        parents_in=np.tile(np.bincount(kept_children, minlength=len(kept)), (chains, 1)),
        settings=np.tile(np.array(settings, np.int64), (chains, 1)),
        likelihoods=np.zeros(chains),
        ladder=np.arange(chains),
        powers=TEMPERING ** np.arange(chains),
    )
