"""Fitting each output over the fan of its inputs."""

from os import PathLike

import numpy as np

from doems.algebra import Names, Order, PointSet, misplaced_names, order_matrix
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.fans import basis_table, basis_under, metered_fan
from doems.reading import Experiments, read_experiments
from doems.wording import figure
from doems.workbench.fitting.data import data_by_output
from doems.workbench.fitting.disagreement import most_disputed
from doems.workbench.fitting.models import fit_bases
from doems.workbench.fitting.result import Fit, NodeFit


def fit(
    data: Experiments | str | PathLike[str],
    *,
    order: Order | None = None,
    drop_conflicts: bool = False,
    budget: Budget = DEFAULT_BUDGET,
) -> Fit:
    r"""The minimal models of each output: its one interpolating polynomial on each model basis.

    `data` is what `read_experiments` returns, or a path for it to read.

    >>> from doems import parse_experiments
    >>> found = fit(parse_experiments("A,B,A_next\n0,0,0\n1,1,1"))
    >>> [str(model.polynomial) for model in found.nodes[0].models]
    ['x2', 'x1']
    """
    experiments = data if isinstance(data, Experiments) else read_experiments(data)
    p, notices = experiments.points.p, [*experiments.notices, *misplaced_names(experiments.names)]
    if order is not None:
        order_matrix(order, experiments.points.n)
    by_output = data_by_output(experiments, drop_conflicts, notices)
    sharing: dict[PointSet, list[str]] = {}
    for name, levels in by_output.items():
        sharing.setdefault(PointSet(levels, p), []).append(name)
    meter, nodes = Meter.start(budget), dict[str, NodeFit]()
    fitting = Meter(meter.share(0.75).deadline, meter.max_bytes / len(sharing))
    for place, (points, names) in enumerate(sharing.items()):
        targets = {name: [by_output[name][point] for point in points] for name in names}
        share = fitting.share(1 / (len(sharing) - place))
        nodes |= _fit_together(points, experiments.names, targets, order, share)
    tested, settings = experiments.points.m, p**experiments.points.n
    if tested < settings and any(node.determined for node in nodes.values()):
        notices.append(
            f"“Determined” rests on {tested} of the {figure(settings)} possible settings. "
            "No other minimal model fits those, but an untried one can still overturn it."
        )
    models = {name: nodes[name].models for name in by_output}
    suggestions, scored_all = most_disputed(experiments.points, models, meter.share(0.5))
    return Fit(
        p=p,
        variables=experiments.names,
        nodes=tuple(nodes[name] for name in by_output),
        order=order,
        suggestions=suggestions,
        exhaustive=scored_all and all(node.complete for node in nodes.values()),
        notices=tuple(notices),
    )


def _fit_together(
    points: PointSet,
    variables: Names,
    targets: dict[str, list[int]],
    order: Order | None,
    meter: Meter,
) -> dict[str, NodeFit]:
    if order is None:
        fan = metered_fan(points, meter.share(0.6))
        (monomials, bases), whole = basis_table(fan), fan.complete
    else:
        monomials, bases, whole = list(basis_under(points, order)), np.arange(points.m)[None], False
    levels = np.array(list(targets.values()))
    models, used = fit_bases(points, monomials, bases, levels, meter.share(0.5))
    return {
        name: NodeFit(name, points, found, used, whole and used == len(bases), variables)
        for name, found in zip(targets, models, strict=True)
    }
