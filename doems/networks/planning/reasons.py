"""Why an experiment is in a batch, in a biologist's words."""

from collections.abc import Iterator, Sequence

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.trees import MIXED, PLUS
from doems.algebra import VERBS, Names
from doems.networks.models.interface import Observer
from doems.networks.models.logic.phrasing import words_for
from doems.networks.models.logic.rule_set import SIGNS
from doems.networks.planning.allowed import Allowed
from doems.networks.planning.partition import Hypotheses, Partition, partitions
from doems.wording import count_of, listing

# A reason names at most this many outputs, those on which the experiment tells the most.
_MOST_REASONS = 3
# An experiment that adds fewer bits than this is said to check again, rather than to tell.
_INFORMATIVE = 0.02


def explained(
    questions: Sequence[Hypotheses],
    points: Sequence[Array],
    outputs: Names,
    names: Names,
    observers: Sequence[Observer],
) -> Iterator[tuple[Array, str]]:
    """For each experiment: the bits that it adds on each output, and what it tells."""
    turns = (_in_turn(partition, points) for partition in partitions(questions, observers))
    for by_network in zip(*turns, strict=True):
        each = np.array([np.bincount(own.owners, shares).clip(0) for own, _, shares in by_network])
        bits = each.mean(axis=0)
        # The words come from the sampled network that is most like the mean of them all.
        partition, levels, _ = by_network[(np.sqrt(each) @ bits).argmax()]
        is_informative = bits.sum() >= _INFORMATIVE
        groups = partition.groups if is_informative else partition.owners
        shares = partition.surprisals(groups, levels)
        by_output, topics = np.bincount(partition.owners, shares), []
        for k in np.argsort(-by_output, kind="stable")[:_MOST_REASONS]:
            if by_output[k] > by_output.max() / 4:
                group = np.bincount(groups, shares * (partition.owners == k)).argmax()
                rivals = np.flatnonzero(groups == group)
                topics.append(_topic(partition, rivals, levels, questions[k], outputs[k], names))
        yield (
            bits,
            f"{'tells' if is_informative else 'checks again'} {listing(topics) or 'the rules'}",
        )


def verdict_on(information: Sequence[float], count: int, allowed: Allowed, left: Names) -> str:
    """On a batch with these bits, when `count` were asked for. `left` are the rules left open."""
    if not information:
        which = "No allowed experiment" if allowed.listed is not None else "No experiment found"
        start = nothing_allowed(allowed) or f"{which} would tell the likely rules apart."
        return start + (f" The rule stays open for {listing(left, 12)}." if left else "")
    found = len(information)
    subject = "This experiment" if found == 1 else f"These {found} experiments"
    answers = count_of(max(1, round(sum(information))), "yes-or-no answer")
    text = f"{subject} should tell about as much as {answers}."
    if found < count:
        text += " No further allowed experiment would add to that."
    return text + (f" The rule will stay open for {listing(left, 12)}." if left else "")


def nothing_allowed(allowed: Allowed) -> str | None:
    """A sentence to say so, if that is the case."""
    some = (
        allowed.sample(200, np.random.default_rng(0)) if allowed.listed is None else allowed.listed
    )
    if len(some):
        return None
    found = "is allowed" if allowed.listed is not None else "was found that is allowed"
    return f"No experiment {found}: the constraints rule out all that can be set."


def added_bits(questions: Sequence[Hypotheses], points: Sequence[Array]) -> list[float]:
    """What each experiment adds on one output, on average."""
    return [
        shares.sum() / len(questions) for _, _, shares in _in_turn(Partition(questions), points)
    ]


def _in_turn(
    partition: Partition, points: Sequence[Array]
) -> Iterator[tuple[Partition, Array, Array]]:
    """For each point: the partition before it, and each rule's outcome and share of the bits."""
    for point in points:
        levels = partition.outcomes(point[None])[:, 0]
        yield partition, levels, partition.information(levels)
        partition.split_by(point)


def _topic(
    partition: Partition,
    rivals: Array,
    levels: Array,
    question: Hypotheses,
    output: str,
    names: Names,
) -> str:
    """The edge on which rules that predict differently differ most; else two such rules."""
    rules, weights = partition.rules.take(rivals), partition.weights[rivals]
    agrees = levels[rivals] == levels[rivals[weights.argmax()]]
    sides = [weights * side / (weights @ side) for side in (agrees, ~agrees)]
    supports = np.array([rules.support(side) for side in sides])
    contrast = abs(supports[0] - supports[1])
    if question.sources and (wanted := contrast[list(question.sources)]).max() > 0.05:
        contrast = np.zeros(contrast.shape)
        contrast[list(question.sources)] = wanted / wanted.max()
    edge = int(contrast.argmax())
    parent_prior = question.parent_prior
    if parent_prior and contrast.max() < 0.5 and supports.sum(axis=2).min(axis=0).max() > 0.5:
        first, second = (
            words_for(rules, int(side.argmax()), names, parent_prior) for side in sides
        )
        if len(first + second) < 90:
            return f"whether the rule for {output} is “{first}” or “{second}”"
    holders = rules.edges[0][rules.edges[1] == edge]
    if not len(holders):
        return f"the level of {output}"
    rule, source = int(holders[weights[holders].argmax()]), names[edge // 3]
    is_switch = (
        parent_prior
        and parent_prior.counts[edge // 3] == 2
        and source != output
        and edge % 3 != MIXED
    )
    if is_switch and not rules.tabled[rule] and _is_needed(rules.tree(rule), edge):
        return f"whether {output} needs {source} {'on' if edge % 3 == PLUS else 'off'}"
    return f"whether {source} {VERBS[SIGNS[edge % 3]]} {'itself' if source == output else output}"


def _is_needed(tree: Array, edge: int) -> bool:
    """Whether the input's test is among the first, which turn the output off."""
    for _, _, _, _, below, above, marked in tree.tolist():
        if 0 not in (below, above):
            return False
        if marked == edge:
            return True
    return False
