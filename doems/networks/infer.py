"""Inferring each output's rule."""

from collections.abc import Iterator

import numpy as np

from doems.algebra import misplaced_names
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.errors import InputError
from doems.networks.evidence import Evidence, evidence_in
from doems.networks.given_edges import given_edges, overturned_notices
from doems.networks.infer_result import Inference, SuspectCell
from doems.networks.models.choosing import check_model, choose_model, fit_again
from doems.networks.models.interface import FittedModel
from doems.networks.models.logic.prior import MOST_INPUTS, Knowledge
from doems.networks.nodes import has_minimal_sets, inferred_nodes, rounded
from doems.networks.priors import PriorLike, read_prior
from doems.networks.validation import held_out_values, validation_of
from doems.reading import (
    MISSING,
    UNCLEAR_SPLIT,
    Experiments,
    Source,
    advice_in,
    as_experiments,
    require_outputs,
    routine,
    transitions_of,
)
from doems.wording import listing

# A cell is called probably misread if it is wrong with this probability.
_SUSPECT = 0.8


def infer(
    experiments: Experiments | Source,
    prior: PriorLike | None = None,
    *,
    prior_mode: str = "favoured",
    model: str = "auto",
    budget: Budget = DEFAULT_BUDGET,
) -> Inference:
    r"""The probable rules of each output, and the probability of each regulation.

    `experiments` is what `read_experiments` returns, or something for it to read. `prior` lists
    known edges, which are "favoured", "required", "forbidden" or the "only" ones allowed: as each
    line says, or else as `prior_mode` does. It may be a whole model, as .bnet or SBML-qual.

    The whole answer is read from one `model`: "rules" for nodes that are clearly at levels,
    "tables" for many cells that follow no rule, or "graded" for measurements that vary by degrees.
    With "auto", held-out rows help to choose.

    The effort depends on the data and never on the clock, so the answer repeats; if the budget
    ends first, there is none.

    >>> from doems import parse_experiments
    >>> found = infer(parse_experiments("A,B,C_next\n" + "0,0,0\n0,1,0\n1,0,1\n1,1,0\n" * 3))
    >>> found.nodes[0].rules[0].rule, [str(edge) for edge in found.edges]
    ('A and not B', ['A activates C', 'B inhibits C'])
    """
    check_model(model)
    data = as_experiments(experiments)
    require_outputs(data)
    table, names, meter = transitions_of(data), data.names, Meter.start(budget)
    notices = [*advice_in(data), *misplaced_names(names)]
    usable = (table.outputs != MISSING).any(axis=0)
    if not usable.any():
        raise InputError("No output is left to infer: every output cell is empty.")
    outputs = tuple(name for name, kept in zip(data.outputs, usable, strict=True) if kept)
    if unused := [name for name in data.outputs if name not in outputs]:
        notices.append(f"Not inferred, for lack of any usable outcome: {listing(unused, 32)}.")
    table = table._replace(
        outputs=table.outputs[:, usable], measured_outputs=table.measured_outputs[:, usable]
    )
    if (top := max(table.inputs.max(), table.outputs.max())) >= max(MOST_INPUTS):
        raise InputError(
            f"The table has levels up to {top}, but the limit is {max(MOST_INPUTS)} levels for "
            "inference (0 to 4). If these are measurements, use “discretise”."
        )
    evidence = evidence_in(table, names, outputs)
    known = read_prior(prior, prior_mode, names, outputs, evidence.levels, table.inhibitors)
    knowledge = known.knowledge
    _check_readouts(evidence, knowledge)
    choice, fitted, folds, forecast = choose_model(evidence, knowledge, model, meter)
    if not fitted.rests_on_cuts:
        notices = [routine(text) if text.startswith(UNCLEAR_SPLIT) else text for text in notices]
    nodes, judge = inferred_nodes(fitted, known), fitted
    if known.as_favoured:
        judge = fit_again(choice, evidence, known.as_favoured, meter)
    judged = given_edges(known.edges, judge, nodes)
    notices += [*overturned_notices(judged), *known.notices, *_remarks(evidence), *fitted.remarks()]
    return Inference(
        p=table.p,
        levels=evidence.levels,
        variables=names,
        nodes=nodes,
        given_edges=judged,
        model=choice,
        validation=validation_of(evidence, folds, forecast),
        held_out=held_out_values(evidence, folds, forecast),
        suspect_cells=_suspect_cells(fitted),
        notices=tuple(notices),
        _experiments=data,
        _fitted=fitted,
        _folds=folds,
    )


def _check_readouts(evidence: Evidence, knowledge: Knowledge) -> None:
    for output, column in np.argwhere(knowledge.required & evidence.readouts):
        source, target = evidence.names[column], evidence.outputs[output]
        message = (
            f"The edge from {source} to {target} is required, but a readout regulates nothing."
        )
        raise InputError(message, "prior")


def _suspect_cells(fitted: FittedModel) -> tuple[SuspectCell, ...]:
    evidence, chances = fitted.evidence, fitted.misread_chances
    if chances is None or not evidence.at_levels:
        return ()
    suspects = (
        SuspectCell(
            int(evidence.table.rows[row]), evidence.names[column], rounded(chances[row, column])
        )
        for row, column in np.argwhere(chances >= _SUSPECT)
    )
    return tuple(sorted(suspects))


def _remarks(evidence: Evidence) -> Iterator[str]:
    table, seen = evidence.table, evidence.has_outcome
    lowest = np.where(seen, table.outputs, evidence.levels).min(axis=0)
    fixed = [evidence.outputs[k] for k in np.flatnonzero(lowest == table.outputs.max(axis=0))]
    if fixed and evidence.at_levels:
        text = f"Outcomes all have the same level for {listing(fixed)}: that shows no regulator."
        yield routine(text)
    used = seen.any(axis=1)
    whole = int(evidence.is_complete[used].sum())
    if 4 * whole < 3 * used.sum() and has_minimal_sets(evidence):
        text = f"The min-sets rest on only {whole} of {used.sum()} rows: those with no empty input."
        yield routine(text)
    if table.steady.all() and len(evidence.experiments[0]) == 1:
        yield "Every row has the same holds and treatments, so most directions are guesses."
