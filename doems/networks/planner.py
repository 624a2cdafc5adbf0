"""Choosing the batch that follows from a posterior."""

from collections.abc import Iterator, Sequence

import numpy as np

from doems._kernels.jit import Array
from doems.arguments import argument
from doems.budget import Meter
from doems.networks.constraints import Constraints, allowed_by, checked
from doems.networks.hold_notation import hold_words, named
from doems.networks.models.interface import FittedModel
from doems.networks.models.logic.weighted import highest
from doems.networks.nodes import InferredNode, forecasts, rounded
from doems.networks.plan import Plan, PlannedExperiment, setting, verdict_on
from doems.networks.planning.allowed import distinct
from doems.networks.planning.batch import choose_batch
from doems.networks.planning.interventions import allowed_holds, holds_at, observers, points_of
from doems.networks.planning.partition import Hypotheses
from doems.networks.planning.reasons import explained
from doems.networks.priors import PriorLike, focus_from
from doems.reading import MISSING, Experiments

# Of each output's rules, this many of the heaviest are told apart.
RULES = 300
# Steady experiments are simulated in this many sampled networks; in fewer, for a large batch.
NETWORKS, _FULL_BATCH = 8, 12
# In bits. If the whole batch tells less, none would help.
_WORTHWHILE = 0.1
# An open rule on which it tells less than this stays open.
_LITTLE = 0.5
_LIKELY = 0.1
# The odds against a lighter rule would overflow.
_NEGLIGIBLE = 1e-200


def plan_after(
    data: Experiments | None,
    found: FittedModel,
    nodes: Sequence[InferredNode],
    count: int,
    constraints: Constraints,
    focus: PriorLike | None,
    meter: Meter,
) -> Plan:
    """With no data, the table's one row is the baseline. A batch that is tied to it begins so."""
    evidence, table, names = found.evidence, found.evidence.table, found.evidence.names
    with argument("focus"):
        wanted = focus_from(focus, names, tuple(node.name for node in nodes))
    asked, steady = [nodes[k] for k in wanted], bool(table.steady.any())
    questions = [_question(found, k, sources) for k, sources in wanted.items()]
    starts, states = _tested(found)
    if steady:
        allowed = allowed_holds(evidence, *checked(constraints, names, table.p))
        done = points_of(evidence, evidence.holds[table.steady & _beyond_doubt(found, asked)])
        seen_by = observers(
            found, list(wanted), max(2, NETWORKS * _FULL_BATCH // max(count, _FULL_BATCH))
        )
    else:
        allowed = allowed_by(constraints, distinct(states), evidence.counts - 1, names, table.p)
        done = table.inputs[(table.inputs != MISSING).all(axis=1) & _beyond_doubt(found, asked)]
        seen_by = []
    first = (
        list(allowed.kept(allowed.states))
        if not data and (steady or allowed.is_tied_to_states)
        else []
    )
    points = list(choose_batch(questions, allowed, count, distinct(done), meter, first, seen_by))
    outputs = tuple(node.name for node in asked)
    reasons = list(explained(questions, points, outputs, names, seen_by))
    told = sum((bits for bits, _ in reasons), np.zeros(len(asked)))
    if told.sum() < _WORTHWHILE:
        experiments: tuple[PlannedExperiment, ...] = ()
    elif steady:
        experiments = tuple(_holding(found, nodes, points, reasons))
    else:
        origins = (setting(point, allowed, states, table.rows[starts], names) for point in points)
        experiments = tuple(
            PlannedExperiment(tuple(point.tolist()), reason, rounded(bits.sum()), outcomes, *origin)
            for point, (bits, reason), outcomes, origin in zip(
                points, reasons, forecasts(found, points), origins, strict=True
            )
        )
    left = tuple(n.name for n, b in zip(asked, told, strict=True) if n.is_open and b < _LITTLE)
    about = allowed.listed is not None, left, verdict_on(experiments, count, allowed, left)
    return Plan(table.p, names, experiments, *about, data, steady, table.treatments)


def _tested(found: FittedModel) -> tuple[Array, Array]:
    """The rows that a setting may start from, and their states."""
    table = found.evidence.table
    tested = (table.inputs != MISSING).all(axis=1) & (table.outputs != MISSING).any(axis=1)
    if tested.any():
        return np.flatnonzero(tested), table.inputs[tested]
    # With no complete row, each empty cell is taken at its node's commonest level.
    return np.arange(len(tested)), found.evidence.filled_inputs.astype(int)


def _holding(
    found: FittedModel,
    nodes: Sequence[InferredNode],
    points: Sequence[Array],
    reasons: Sequence[tuple[Array, str]],
) -> Iterator[PlannedExperiment]:
    evidence, names = found.evidence, found.evidence.names
    batch = holds_at(evidence, np.array(points))
    for holds, chances, (bits, reason) in zip(
        batch, found.settle(batch).chances, reasons, strict=True
    ):
        held, state = named(holds, names), np.where(holds < 0, evidence.control, holds)
        state[evidence.own] = chances.argmax(axis=1)
        predicted = {
            node.name: dict(enumerate(map(rounded, own.clip(0))))
            for node, own in zip(nodes, chances, strict=True)
            if node.name not in held
        }
        about = reason, rounded(bits.sum()), predicted, None, None, held
        yield PlannedExperiment(tuple(state.tolist()), *about, hold_words(holds, evidence, names))


def _beyond_doubt(found: FittedModel, nodes: Sequence[InferredNode]) -> Array:
    """The rows not worth a repeat: their outcomes are known, and no likely rule misses them."""
    table, outputs = found.evidence.table, [node._output for node in nodes]
    if not found.repeats_tell:
        return np.asarray(table.steady)
    likely = (rule for node in nodes for rule in node.rules if rule.probability > _LIKELY)
    missed = [row for rule in likely for row in rule.misses]
    known = table.outputs[:, outputs] != MISSING
    # A steady row lacks its held nodes, and those that never settled.
    is_whole = np.where(table.steady, known.any(axis=1), known.all(axis=1))
    return np.asarray(is_whole & ~np.isin(table.outcome_rows, missed))


def _question(found: FittedModel, output: int, sources: tuple[int, ...]) -> Hypotheses:
    rules, weights, parent_prior = found.rivals(output)
    kept = highest(weights, RULES)
    kept = kept[weights[kept] > _NEGLIGIBLE]
    return Hypotheses(rules.take(kept), weights[kept] / weights[kept].sum(), sources, parent_prior)
