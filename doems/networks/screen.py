"""A first batch, before there are any data."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names, node_names, split_names
from doems.arguments import NamesLike, argument, known_name
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.errors import InputError, expect
from doems.limits import MAX_N, check_limits
from doems.networks.baseline import BaselineLike, resting_levels
from doems.networks.constraints import Constraints, PatternsLike, check_count
from doems.networks.evidence import FREE, Evidence, evidence_in
from doems.networks.models.logic.prior import MOST_INPUTS
from doems.networks.models.rules.model import RulesModel
from doems.networks.nodes import inferred_nodes, rounded
from doems.networks.plan import Plan, PlannedExperiment
from doems.networks.planner import Planner
from doems.networks.planning.batch import choose_batch
from doems.networks.planning.own_model import OwnModel
from doems.networks.planning.reasons import added_bits, nothing_allowed
from doems.networks.planning.screening import prior_hypotheses
from doems.networks.planning.settings import FullSettings
from doems.networks.priors import Dynamics, Prior, PriorLike, model_in, read_prior
from doems.reading import MISSING, Transitions, is_routine, routine
from doems.wording import count_of, listing


def screen(
    names: str | Sequence[str],
    count: int,
    settable: NamesLike = None,
    max_changes: int | None = None,
    forbidden: PatternsLike | None = None,
    *,
    p: int = 2,
    baseline: BaselineLike | None = None,
    prior: PriorLike | None = None,
    prior_mode: str = "favoured",
    steady: bool = False,
    treatments: NamesLike = None,
    readouts: NamesLike = None,
    max_treatments: int | None = None,
    budget: Budget = DEFAULT_BUDGET,
) -> Plan:
    """Up to `count` experiments that best tell apart the rules that are common in biology.

    The constraints are those of `Inference.plan`, counted from `baseline`: the state in which the
    system rests, all off by default. If they tie the batch to it, it comes first, as the control.
    With `steady`, or any `treatments` or `readouts`, the experiments hold a few nodes and let the
    rest settle.

    With a `prior`, they tell its edges or rules from their rivals. A model also gives the
    predictions, and its free inputs are treatments. It may have many more nodes than `names`: its
    other inputs then stay off, unless `baseline` names them, as in "EGF=1".

    >>> [row.changes for row in screen("A B", 3, max_changes=1, baseline="11").experiments][:1]
    [{}]
    """
    check_count(count)
    constraints = Constraints(settable, max_changes, forbidden, max_treatments)
    constraints.check_limits()
    nodes, meter = _checked_names(names, p, has_prior=bool(prior)), Meter.start(budget)
    treated = _among(nodes, treatments, "treatments")
    only_measured = _among(nodes, readouts, "readouts")
    steady = steady or bool(treated or only_measured)
    model = model_in(prior, nodes)
    resting = resting_levels(baseline, nodes, model, p)
    if not prior and not steady:
        return _without_a_prior(_at_baseline(nodes, resting, p), count, constraints, meter)

    dynamics = Dynamics(model, nodes, levels=p, resting=resting)
    if steady:
        inputs = set(dynamics.inputs) - set(only_measured)
        treated = tuple(name for name in nodes if name in treated or name in inputs)
    evidence = _at_baseline(
        nodes, resting, p, steady=steady, treatments=treated, readouts=only_measured
    )
    known = read_prior(prior, prior_mode, nodes, evidence.outputs, p, resting=resting)
    fitted = RulesModel(evidence, known.knowledge, meter).fit()
    own_model = OwnModel(dynamics, fitted) if dynamics.can_run else None
    plan = Planner(
        fitted=fitted,
        predictor=own_model or fitted,
        nodes=inferred_nodes(fitted, known),
        data=None,
        constraints=constraints,
        meter=meter,
    ).plan(count)
    notices = _on_the_model(plan, known, dynamics, resting) if own_model else known.notices
    return replace(plan, notices=tuple(notices))


def _checked_names(names: str | Sequence[str], p: int, *, has_prior: bool) -> Names:
    expect(names, str | Sequence, "the names of the nodes")
    count = len(split_names(names) if isinstance(names, str) else names)
    if not count:
        raise InputError("Name the nodes.", "names")
    if count > MAX_N and has_prior:
        raise InputError(
            f"{count} nodes are too many: the limit is {MAX_N}. Name those that you can set or "
            "measure, and the rest of the prior is still used.",
            "names",
        )
    check_limits(p, count)
    if p > max(MOST_INPUTS):
        raise InputError(f"p is too large: the limit is {max(MOST_INPUTS)} for a screen.", "p")
    return node_names(names, count)


def _among(nodes: Names, chosen: NamesLike, field: str) -> Names:
    with argument(field):
        words = split_names(chosen) if isinstance(chosen, str) else chosen or ()
        meant = {known_name(word, nodes, "node") for word in words}
    return tuple(name for name in nodes if name in meant)


def _at_baseline(
    names: Names,
    resting: dict[str, int],
    p: int,
    *,
    steady: bool = False,
    treatments: Names = (),
    readouts: Names = (),
) -> Evidence:
    """A table of one row, the baseline, whose outcome is not known yet."""
    if both := [name for name in readouts if name in treatments]:
        raise InputError(f"{both[0]} cannot be both a treatment and a readout.", "readouts")
    if not (outputs := tuple(name for name in names if name not in treatments)):
        raise InputError("Every node is a treatment, so none is left to measure.", "treatments")
    state = np.array([[resting.get(name, 0) for name in names]])
    table = Transitions(
        rows=np.zeros(1, int),
        outcome_rows=np.zeros(1, int),
        inputs=state,
        outputs=np.full((1, len(outputs)), MISSING),
        measured_inputs=np.full(state.shape, np.nan),
        measured_outputs=np.full((1, len(outputs)), np.nan),
        cuts={},
        series=False,
        p=p,
        steady=np.full(1, steady),
        held=np.zeros(state.shape, bool),
        treatments=treatments,
        readouts=readouts,
    )
    return evidence_in(table, names, outputs, fewest=p)


def _on_the_model(
    plan: Plan, known: Prior, dynamics: Dynamics, resting: dict[str, int]
) -> list[str]:
    # The routine notices count the edges that were not used, but the whole model is.
    notices = [notice for notice in known.notices if not is_routine(notice)]
    text = "The predictions are your model's own"
    if others := [name for name in dynamics.nodes if name not in plan.variables]:
        text += f", with its {count_of(len(others), 'other node')} simulated too"
    notices.append(routine(f"{text}."))
    if absent := [name for name in plan.variables if name not in dynamics.nodes]:
        notices.append(
            f"Your model does not have {listing(absent, 12)}, and predicts nothing there."
        )
    if off := [name for name in dynamics.inputs if name in others and not resting.get(name)]:
        notices.append(
            routine(
                f"The model's inputs that you did not name stay off: {listing(off, 12)}. To turn "
                f"one on, give a baseline such as {off[0]}=1."
            )
        )
    if plan.steady and plan.experiments:
        holds = [
            [plan.levels_set(row).get(name, FREE) for name in plan.variables]
            for row in plan.experiments
        ]
        restless = dynamics.settle_once(np.array(holds))[1].any(axis=0)
        if names := np.array(plan.variables)[restless].tolist():
            notices.append(
                f"In some of these experiments your model never settles: {listing(names, 12)} "
                "would keep changing, and the predictions are then shares of the time."
            )
    return notices


def _without_a_prior(
    evidence: Evidence, count: int, constraints: Constraints, meter: Meter
) -> Plan:
    """No node differs from another yet, so a few imaginary outputs stand for all of them."""
    kind, names, p = FullSettings(evidence, constraints), evidence.names, evidence.table.p
    allowed, questions = kind.allowed, prior_hypotheses(len(names), p)
    control = list(allowed.kept(allowed.states)) if allowed.is_tied_to_states else []
    points = list(
        choose_batch(
            questions, allowed, count=count, done=allowed.states[:0], meter=meter, first=control
        )
    )
    experiments = tuple(
        PlannedExperiment(
            reason=_reason(point, allowed.states[0], names, p),
            information=rounded(bits),
            predicted={},
            **kind.instructions(point)._asdict(),
        )
        for point, bits in zip(points, added_bits(questions, points), strict=True)
    )
    varies = np.ptp(np.array(points or allowed.states), axis=0) > 0
    fixed = tuple(np.array(names)[~varies].tolist())
    return Plan(
        p=p,
        variables=names,
        experiments=experiments,
        exhaustive=allowed.listed is not None,
        still_open=(),
        verdict=nothing_allowed(allowed) or _verdict(len(points), count, fixed),
        _data=None,
    )


def _reason(point: Array, baseline: Array, names: Names, p: int) -> str:
    changed = [
        f"{name} {('off', 'on')[level] if p == 2 else f'at {level}'}"
        for name, level, usual in zip(names, point.tolist(), baseline.tolist(), strict=True)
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
