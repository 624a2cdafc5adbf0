"""A paragraph for the methods section of a paper, with the version and the settings."""

from collections import Counter
from collections.abc import Iterator, Sequence
from importlib import import_module

from doems.networks.edges import WELL_SUPPORTED
from doems.networks.evidence import Evidence
from doems.networks.given_edges import GivenEdge
from doems.networks.models.choosing import ModelChoice
from doems.networks.models.held_out import FOLDS
from doems.networks.validation import Validation
from doems.reading import Experiments, records_in
from doems.wording import count_of, listing, percent

# With more nodes than this, their cuts would swamp the paragraph.
_MOST_CUTS = 12


def methods_paragraph(
    *,
    experiments: Experiments,
    evidence: Evidence,
    model: ModelChoice,
    validation: Validation,
    given_edges: Sequence[GivenEdge],
    given_rules: int,
) -> str:
    sentences = [
        *_on_the_data(experiments, evidence),
        _on_the_prior(given_edges, given_rules),
        _on_the_model(model),
        model.method,
        f"An edge was called well supported if its posterior probability was at least "
        f"{WELL_SUPPORTED:g}, and it did not rest on the prior alone.",
        _on_validation(validation),
    ]
    return " ".join(filter(None, sentences))


def _on_the_data(experiments: Experiments, evidence: Evidence) -> Iterator[str]:
    # The package's own module imports this one, so it is not complete yet at import time.
    version = import_module("doems").__version__
    table, records = evidence.table, records_in(experiments)
    steady, others = int(table.steady.sum()), int((~table.steady).sum())
    kinds = {"steady state": steady, "time step" if table.series else "experiment": others}
    rows = listing([count_of(count, kind) for kind, count in kinds.items() if count])
    treated = f" under {count_of(len(table.treatments), 'treatment')}" if table.treatments else ""
    yield (
        f"The network was inferred with DoEMS {version} from {rows} of "
        f"{count_of(len(evidence.outputs), 'measured node')}{treated}."
    )
    if references := [name for name, _ in records.references]:
        yield f"Measurements were normalised to {listing(references, len(references))}."
    if table.inverted:
        every = set(table.inverted) >= set(evidence.outputs)
        which = "" if every else f" for {listing(table.inverted, len(table.inverted))}"
        yield f"A high value meant a low level{which}."
    if table.readouts:
        yield f"{listing(table.readouts, _MOST_CUTS)} could regulate no other node."
    cuts = {name: at for name, at in records.cuts if at and name not in table.treatments}
    if len(cuts) > _MOST_CUTS:
        levels = max(map(len, cuts.values())) + 1
        yield f"Where levels are reported, each node was cut into {levels} of them."
    elif cuts:
        each = [f"{name} at {listing([f'{x:.4g}' for x in at])}" for name, at in cuts.items()]
        yield f"Levels were obtained by cutting {'; '.join(each)}."


def _on_the_prior(edges: Sequence[GivenEdge], rules: int) -> str:
    if not edges and not rules:
        return "No prior knowledge of edges was used."
    modes = Counter("exclusively allowed" if edge.mode == "only" else edge.mode for edge in edges)
    parts = [count_of(count, f"{mode} edge") for mode, count in modes.items()]
    parts += [f"a model's rules for {count_of(rules, 'node')}"] if rules else []
    return f"Prior knowledge consisted of {listing(parts)}."


def _on_the_model(model: ModelChoice) -> str:
    text = f"The model “{model.name}” was used"
    if rivals := [f"“{name}”" for name in model.scores if name != model.name]:
        text += f", after comparing it with {listing(rivals)} on held-out rows"
    return f"{text}."


def _on_validation(scores: Validation) -> str:
    start = f"In {FOLDS}-fold cross-validation"
    if not scores.outcomes:
        return ""
    if scores.error is not None and scores.baseline_error is not None:
        return (
            f"{start}, the root-mean-square error was {scores.error:.3g}, against "
            f"{scores.baseline_error:.3g} for guessing {scores.baseline}."
        )
    return (
        f"{start}, {percent(scores.rules)} of {count_of(scores.outcomes, 'outcome')} were "
        f"predicted correctly, against {percent(scores.commonest_level)} for guessing the "
        "commonest level."
    )
