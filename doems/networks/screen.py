"""A first batch, before there are any data."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names, node_names, split_names
from doems.arguments import NamesLike, argument, known_name, points_from
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.errors import InputError, expect
from doems.limits import check_limits
from doems.networks.constraints import Constraints, PatternsLike, allowed_by, check_count
from doems.networks.evidence import evidence_in
from doems.networks.infer import knowledge_in
from doems.networks.models.logic.prior import MOST_INPUTS
from doems.networks.models.rules.model import RulesModel
from doems.networks.nodes import inferred_nodes, rounded
from doems.networks.plan import Plan, PlannedExperiment, nothing_allowed, setting
from doems.networks.planner import plan_after
from doems.networks.planning.batch import choose_batch
from doems.networks.planning.reasons import added_bits
from doems.networks.planning.screening import prior_hypotheses
from doems.networks.priors import PriorLike, read_prior
from doems.reading import MISSING, Transitions
from doems.wording import count_of, listing


def screen(
    names: str | Sequence[str],
    count: int,
    settable: NamesLike = None,
    max_changes: int | None = None,
    forbidden: PatternsLike | None = None,
    *,
    p: int = 2,
    baseline: str | Sequence[int] | None = None,
    prior: PriorLike | None = None,
    prior_mode: str = "favoured",
    steady: bool = False,
    treatments: NamesLike = None,
    budget: Budget = DEFAULT_BUDGET,
) -> Plan:
    """Up to `count` experiments that best tell apart the rules that are common in biology.

    The constraints are those of `Inference.plan`, counted from `baseline`: the state in which the
    system rests, all off by default. If they tie the batch to it, it comes first, as the control.
    With a `prior`, they tell its rules from their rivals. With `steady`, or any `treatments`, they
    hold a few nodes and let the rest settle; a model's free inputs are then treatments too.

    >>> [row.changes for row in screen("A B", 3, max_changes=1, baseline="11").experiments][:1]
    [{}]
    """
    check_count(count)
    expect(names, str | Sequence, "the names of the nodes")
    n = len(split_names(names) if isinstance(names, str) else names)
    if not n:
        raise InputError("Name the nodes.", "names")
    check_limits(p, n)
    if p > max(MOST_INPUTS):
        raise InputError(f"p is too large: the limit is {max(MOST_INPUTS)} for a screen.", "p")
    named, resting = node_names(names, n), []
    if baseline is not None:
        resting = points_from(
            baseline if isinstance(baseline, str) else [baseline], p, n, "baseline"
        )
    if len(resting) > 1:
        raise InputError("Give one level for each node, once.", "baseline")
    states, constraints = np.array(resting or [(0,) * n]), (settable, max_changes, forbidden)
    with argument("treatments"):
        given = split_names(treatments) if isinstance(treatments, str) else treatments or ()
        treated = tuple(known_name(word, named, "node") for word in given)
    if prior or steady or treated:
        kind = steady or bool(treated), treated
        asked = count, constraints, Meter.start(budget)
        return _from_the_prior(named, states, p, (prior, prior_mode), kind, *asked)
    allowed = allowed_by(constraints, states, np.full(n, p - 1), named, p)
    control = list(allowed.kept(states)) if allowed.is_tied_to_states else []
    questions = prior_hypotheses(n, p)
    points = list(choose_batch(questions, allowed, count, states[:0], Meter.start(budget), control))
    experiments = tuple(
        PlannedExperiment(
            tuple(point.tolist()),
            _reason(point.tolist(), states[0].tolist(), named, p),
            rounded(bits),
            {},
            *setting(point, allowed, states, np.zeros(1), named),
        )
        for point, bits in zip(points, added_bits(questions, points), strict=True)
    )
    seen = np.array(points or states)
    fixed = tuple(
        name for name, varies in zip(named, np.ptp(seen, axis=0), strict=True) if not varies
    )
    verdict = nothing_allowed(allowed) or _verdict(len(points), count, fixed)
    return Plan(p, named, experiments, allowed.listed is not None, (), verdict, None)


def _from_the_prior(
    names: Names,
    baseline: Array,
    p: int,
    prior: tuple[PriorLike | None, str],
    kind: tuple[bool, Names],
    count: int,
    constraints: Constraints,
    meter: Meter,
) -> Plan:
    """The plan after a table of one row, the baseline, whose outcome is not known yet."""
    steady, treatments = kind
    if steady:
        free = read_prior(*prior, names, names, p).free_inputs
        treatments = tuple(name for name in names if name in (*treatments, *free))
    if not (outputs := tuple(name for name in names if name not in treatments)):
        raise InputError("Every node is a treatment, so none is left to measure.", "treatments")
    row, unknown = np.zeros(1, int), np.full((1, len(outputs)), MISSING)
    table = Transitions(
        row, row, baseline, unknown, baseline * np.nan, unknown * np.nan, {}, False, p
    )
    table = table._replace(steady=np.full(1, steady), held=baseline < 0, treatments=treatments)
    known = read_prior(*prior, names, outputs, p)
    evidence = evidence_in(table, names, outputs, p)
    found = RulesModel(evidence, knowledge_in(known, outputs), meter).fit()
    nodes = inferred_nodes(found, known)
    plan = plan_after(None, found, nodes, count, constraints, None, meter)
    return replace(plan, notices=known.notices)


def _reason(point: list[int], baseline: list[int], names: Names, p: int) -> str:
    changed = [
        f"{name} {('off', 'on')[level] if p == 2 else f'at {level}'}"
        for name, level, usual in zip(names, point, baseline, strict=True)
        if level != usual
    ]
    return f"shows what follows from {listing(changed, 4)}" if changed else "shows the baseline"


def _verdict(found: int, count: int, fixed: Names) -> str:
    text = f"A first screen of {count_of(found, 'experiment')}."
    if found < count:
        text += " No further allowed experiment would add to it."
    if fixed:
        text += f" It never varies {listing(fixed, 12)}, so it cannot show what that would do."
    return text
