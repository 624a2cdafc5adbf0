"""Fitting each output over the fan of its inputs."""

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import (
    Monomial,
    Names,
    Order,
    PointSet,
    as_array,
    from_array,
    misplaced_names,
    order_matrix,
)
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.fans import basis_table, basis_under, metered_fan
from doems.fitting.cautions import single_model_notices
from doems.fitting.data import OutputData, data_by_output, input_levels
from doems.fitting.disagreement import most_disputed
from doems.fitting.fit_result import Fit, NodeFit
from doems.fitting.models import fit_bases
from doems.fitting.regulators import Places, Regulators, regulators_by_output
from doems.fitting.responses import check_responses
from doems.limits import check_limits
from doems.reading import Experiments, Source, as_experiments, records_in, require_outputs


def fit(
    data: Experiments | Source,
    *,
    order: Order | None = None,
    drop_conflicts: bool = False,
    budget: Budget = DEFAULT_BUDGET,
    regulators: Regulators | None = None,
) -> Fit:
    r"""The minimal models of each output: its one interpolating polynomial on each model basis.

    `data` is what `read_experiments` returns, or anything that it reads. With `regulators`, each
    output is fitted over the fan of those nodes alone. They are one list for all outputs, or a list
    for each output to fit: a mapping, or text such as "Sp8: Fgf8, Emx2; Pax6: Sp8". A row then
    needs levels only for the regulators.

    >>> from doems import parse_experiments
    >>> found = fit(parse_experiments("A,B,A_next\n0,0,0\n1,1,1"))
    >>> [str(model.polynomial) for model in found.nodes[0].models]
    ['x2', 'x1']
    """
    meter = Meter.start(budget)
    experiments = as_experiments(data)
    about_responses = check_responses(experiments)
    require_outputs(experiments)
    check_limits(records_in(experiments).p, len(experiments.names))
    notices = [*experiments.notices, *about_responses, *misplaced_names(experiments.names)]
    if order is not None:
        order_matrix(order, len(experiments.names))
    wanted = regulators_by_output(regulators, experiments.names, experiments.outputs)
    by_output = data_by_output(experiments, wanted, drop_conflicts, notices)
    sharing: dict[tuple[PointSet, Places | None], list[OutputData]] = {}
    for output in by_output.values():
        sharing.setdefault((output.settings(), output.regulators), []).append(output)
    fitted: dict[str, NodeFit] = {}
    fitting = Meter(meter.share(0.75).deadline, meter.max_bytes / len(sharing))
    for place, ((settings, _), outputs) in enumerate(sharing.items()):
        share = fitting.share(1 / (len(sharing) - place))
        fitted |= _fit_together(settings, experiments.names, outputs, order, share)
    nodes = tuple(fitted[name] for name in by_output)
    notices += single_model_notices(by_output[node.name] for node in nodes if node.determined)
    models = {node.name: node.models for node in nodes}
    free = sorted({i for node in nodes if len(node.models) > 1 for i in by_output[node.name].nodes})
    table = next(iter(by_output.values()))
    suggestions, scored_all = most_disputed(table.inputs, table.p, free, models, meter.share(0.5))
    return Fit(
        p=table.p,
        variables=experiments.names,
        nodes=nodes,
        order=order,
        suggestions=suggestions,
        exhaustive=scored_all and all(node.complete for node in nodes),
        notices=tuple(notices),
        _levels=input_levels(experiments),
    )


def _fit_together(
    settings: PointSet,
    variables: Names,
    outputs: list[OutputData],
    order: Order | None,
    meter: Meter,
) -> dict[str, NodeFit]:
    if order is None:
        monomials, bases, whole = _fan_of(settings, outputs[0].nodes, meter.share(0.6))
    else:
        monomials, whole = list(basis_under(settings, order)), False
        bases = np.arange(settings.m)[None]
    levels = [data.levels() for data in outputs]
    models, used = fit_bases(settings, monomials, bases, np.array(levels), meter.share(0.5))
    complete = whole and used == len(bases)
    return {
        data.name: NodeFit(data.name, data.points(), found, used, complete, variables, data)
        for data, found in zip(outputs, models, strict=True)
    }


def _fan_of(
    settings: PointSet, nodes: list[int], meter: Meter
) -> tuple[list[Monomial], Array, bool]:
    """The bases of these nodes alone, as monomials in all the nodes, and whether they are all."""
    nodes = nodes or [0]  # a fan needs a node, and this one is 0 throughout
    fan = metered_fan(from_array(as_array(settings)[:, nodes], settings.p), meter)
    monomials, bases = basis_table(fan)
    exponents = np.zeros((len(monomials), settings.n), int)
    exponents[:, nodes] = monomials
    return list(map(Monomial, exponents.tolist())), bases, fan.complete
