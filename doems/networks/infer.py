"""Inferring each output's rule."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from doems.algebra import Names, misplaced_names
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.errors import InputError
from doems.networks.evidence import evidence_in
from doems.networks.infer_result import Inference, SuspectCell
from doems.networks.models.expectation import Expectation
from doems.networks.models.logic.phrasing import words_for
from doems.networks.models.logic.prior import MOST_INPUTS, Knowledge
from doems.networks.models.rules.conflicts import prior_conflicts
from doems.networks.models.rules.model import NetworkPosterior, network_posterior
from doems.networks.nodes import inferred_nodes, rounded
from doems.networks.priors import Prior, PriorLike, read_prior
from doems.networks.validation import cross_validate
from doems.reading import (
    MISSING,
    Experiments,
    Source,
    advice_in,
    as_experiments,
    require_outputs,
    routine,
    transitions_of,
)
from doems.wording import listing

_SUSPECT = 0.8


def infer(
    experiments: Experiments | Source,
    prior: PriorLike | None = None,
    *,
    prior_mode: str = "favoured",
    budget: Budget = DEFAULT_BUDGET,
) -> Inference:
    r"""The probable rules of each output, and the probability of each regulation.

    `experiments` is what `read_experiments` returns, or something for it to read. `prior` lists
    known edges, which are "favoured", "required", "forbidden" or the "only" ones allowed: as each
    line says, or else as `prior_mode` does. It may be a whole model, as .bnet or SBML-qual. The
    effort depends on the data and never on the clock, so the answer repeats; if the budget ends
    first, there is none.

    >>> from doems import parse_experiments
    >>> found = infer(parse_experiments("A,B,C_next\n" + "0,0,0\n0,1,0\n1,0,1\n1,1,0\n" * 3))
    >>> found.nodes[0].rules[0].rule, [str(edge) for edge in found.edges]
    ('A and not B', ['A activates C', 'B inhibits C'])
    """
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
    knowledge = knowledge_in(known, outputs)
    found = network_posterior(evidence, knowledge, meter)
    notices += known.notices
    for k, free in prior_conflicts(found, knowledge):
        rule = words_for(free.rules, free.likeliest(1)[0], names, free.parent_prior)
        notices.append(
            f"The data speak against the edges that you gave for {outputs[k]}: "
            f"“{rule}” fits far better."
        )
    notices += _remarks(found, outputs)
    validation, held_out = cross_validate(found, knowledge, meter)
    nodes = inferred_nodes(found, known, names, outputs)
    errors = np.zeros((0, 0)) if found.error_chances is None else found.error_chances
    suspects = sorted(
        SuspectCell(int(table.rows[t]), names[j], rounded(errors[t, j]))
        for t, j in zip(*np.nonzero(errors >= _SUSPECT), strict=True)
    )
    about = nodes, validation, tuple(suspects), tuple(notices), data
    return Inference(
        table.p, evidence.levels, names, *about, found, Expectation(evidence, held_out)
    )


def knowledge_in(prior: Prior, outputs: Names) -> Knowledge:
    rules = {outputs.index(name): rule for name, rule in prior.rules.items()}
    return replace(prior.knowledge, rules=rules)


def _remarks(found: NetworkPosterior, outputs: Names) -> Iterator[str]:
    table = found.evidence.table
    levels = (set(np.unique(column).tolist()) - {MISSING} for column in table.outputs.T)
    if fixed := [name for name, seen in zip(outputs, levels, strict=True) if len(seen) == 1]:
        text = f"Outcomes all have the same level for {listing(fixed)}: that shows no regulator."
        yield routine(text)
    used = (table.outputs != MISSING).any(axis=1)
    whole = int((table.inputs[used] != MISSING).all(axis=1).sum())
    if 4 * whole < 3 * used.sum():
        text = f"The min-sets rest on only {whole} of {used.sum()} rows: those with no empty input."
        yield routine(text)
    if found.literal:
        yield routine(
            f"Every setting was tested, so the table's own rule is listed first for "
            f"{listing([outputs[k] for k in found.literal])}. Only replicates can rule out a slip."
        )
    if found.notice:
        yield routine(found.notice)
    if table.steady.all() and (found.evidence.holds == found.evidence.holds[0]).all():
        yield "Every row has the same holds and treatments, so most directions are guesses."
