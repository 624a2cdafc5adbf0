"""A model's rules and edges in the table's nodes, with the unmeasured ones substituted away."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from math import prod

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import WORDS, Names, boxes_of, spell
from doems.networks.models.logic.phrasing import table_words
from doems.networks.models.logic.prior import MOST_INPUTS
from doems.networks.priors.edge_lists import ListedEdge
from doems.networks.priors.matching import folded_names
from doems.networks.priors.model import (
    MOST_SETTINGS,
    Model,
    ModelNode,
    evaluate,
    is_free,
    truth_table,
)
from doems.reading import routine
from doems.wording import listing


@dataclass(frozen=True, eq=False)
class ModelRule:
    """`table` has an axis for each of `inputs`, which are places among the names and all matter."""

    inputs: tuple[int, ...]
    table: Array
    text: str


class _NoRuleError(Exception):
    """Says why a rule cannot be put in the table's terms."""


def name_as_in_table(model: Model, nodes: Names) -> None:
    """Give each node the table's spelling of its name, or else of its identifier."""
    folded, left = folded_names(nodes), dict(model)
    taken: set[str] = set()
    for match in (
        lambda word, name: name if name in nodes else None,
        lambda word, name: word if word in nodes else None,
        lambda word, name: folded.get(name.casefold()),
        lambda word, name: folded.get(word.casefold()),
        # Prefixes that bioLQM and AEON add to make an identifier.
        lambda word, name: folded.get(word.casefold().removeprefix("s_").removeprefix("v_")),
    ):
        for word, node in list(left.items()):
            if (name := match(word, node.name)) and name not in taken:
                taken.add(name)
                left.pop(word).name = name
    spellings = {name.casefold() for name in nodes} | set(folded)
    for node in left.values():
        while node.name.casefold() in spellings:
            node.name += "′"
        spellings.add(node.name.casefold())


def with_inputs_fixed(model: Model, names: Names, resting: Mapping[str, int]) -> Model:
    """The model with each input that is not among `names` constant at its resting level."""
    return {
        word: replace(node, rule=resting.get(node.name, 0))
        if is_free(word, node) and node.name not in names
        else node
        for word, node in model.items()
    }


def model_edges(model: Model) -> Iterator[ListedEdge]:
    for word, node in model.items():
        if is_free(word, node):
            continue
        signs, sizes = node.regulators, [model[source].top + 1 for source in node.inputs]
        if node.rule is not None and prod(sizes) > MOST_SETTINGS:
            signs = {source: signs.get(source, "?") for source in node.inputs}
        elif node.rule is not None:
            table, signs = truth_table(node.rule, node.inputs, sizes), {}
            for axis, source in enumerate(node.inputs):
                if (steps := np.diff(table, axis=axis)).any():
                    signs[source] = "+" if steps.min() >= 0 else "-" if steps.max() <= 0 else "?"
        for source, sign in signs.items():
            yield model[source].name, node.name, sign, "", 0


def model_rules(
    model: Model, names: Names, outputs: Names, levels: int, inhibitors: Mapping[str, str]
) -> tuple[dict[str, ModelRule], list[str]]:
    """The rule of each output that has one, and notices on those that cannot be used."""
    words = {node.name: word for word, node in model.items()}
    tops = [model[words[name]].top for name in (*names, *outputs) if name in words]
    if tops and max(tops) + 1 < levels:
        return {}, [
            f"The model has {max(tops) + 1} levels and the table {levels}, so only its edges are "
            f"used. To test its rules, cut the measurements into {max(tops) + 1} levels."
        ]
    rules, reasons = {}, defaultdict(list)
    for name in outputs:
        if name in words and not is_free(words[name], model[words[name]]):
            try:
                rules[name] = _reduced(model, words[name], names, levels, inhibitors)
            except _NoRuleError as reason:
                reasons[str(reason)].append(name)
    notices = [
        f"Only the model's edges are used for {listing(left_out, 12)}: {reason}."
        for reason, left_out in reasons.items()
    ]
    if absent := [name for name in outputs if name not in words]:
        notices.append(routine(f"The model does not have {listing(absent, 12)}."))
    return rules, notices


def _unmeasured_behind(model: Model, word: str, names: Names) -> list[str]:
    """Those that the node's rule depends on, each after its own inputs."""
    needs: dict[str, list[str]] = {}
    waiting = [source for source in model[word].inputs if model[source].name not in names]
    while waiting:
        if (source := waiting.pop()) not in needs:
            node = model[source]
            if node.rule is None or is_free(source, node):
                raise _NoRuleError(f"the rule depends on {node.name}, which the table lacks")
            needs[source] = [other for other in node.inputs if model[other].name not in names]
            waiting += needs[source]
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        loop = listing(sorted({model[source].name for source in error.args[1]}))
        raise _NoRuleError(f"the rule depends on a loop of unmeasured nodes ({loop})") from None


def _reduced(
    model: Model, word: str, names: Names, levels: int, inhibitors: Mapping[str, str]
) -> ModelRule:
    if model[word].rule is None:
        raise _NoRuleError("the model gives no rule")
    hidden = _unmeasured_behind(model, word, names)
    measured = {s: model[s] for w in (*hidden, word) for s in model[w].inputs if s not in hidden}
    blocked = [
        (column, source)
        for column, target in inhibitors.items()
        for source in hidden
        if target.casefold() in (source.casefold(), model[source].name.casefold())
    ]
    inputs = sorted({*(n.name for n in measured.values()), *dict(blocked)}, key=names.index)
    if any(node.top >= levels for node in (model[word], *measured.values())):
        raise _NoRuleError(f"the rule has more levels than the table's {levels}")
    too_many = _NoRuleError(f"the rule has more than {MOST_INPUTS[levels]} inputs")
    sizes = [levels] * len(inputs)
    if prod(sizes) > MOST_SETTINGS:
        raise too_many
    axes = dict(zip(inputs, np.indices(sizes, np.int16, sparse=True), strict=True))
    values = {source: axes[node.name].clip(max=node.top) for source, node in measured.items()}
    for source in hidden:
        values[source] = _level_of(model[source], values)
        for column in (column for column, target in blocked if target == source):
            values[source] = values[source] * (axes[column] == 0)
    table = np.broadcast_to(_level_of(model[word], values), sizes)
    matters = [np.diff(table, axis=axis).any() for axis in range(len(inputs))]
    table = np.array(table[tuple(slice(None) if kept else 0 for kept in matters)], np.int64)
    inputs = [name for name, kept in zip(inputs, matters, strict=True) if kept]
    if len(inputs) > MOST_INPUTS[levels]:
        raise too_many
    return ModelRule(tuple(map(names.index, inputs)), table, _words(table, inputs, levels))


def _level_of(node: ModelNode, values: Mapping[str, Array]) -> Array:
    assert node.rule is not None
    return evaluate(node.rule, values).clip(max=node.top)


def _words(table: Array, inputs: list[str], levels: int) -> str:
    if not inputs:
        return WORDS.constants[int(table)] if levels == 2 else f"always {table}"
    if levels > 2:
        is_copy = table.tolist() == list(range(levels))
        return f"the level of {inputs[0]}" if is_copy else table_words(table, inputs)
    clauses = [
        tuple((k, span.start == 1) for k, span in enumerate(box) if span != slice(0, 2))
        for box in boxes_of(table == 1)
    ]
    return spell(sorted(clauses, key=lambda clause: (len(clause), clause)), inputs, WORDS)
