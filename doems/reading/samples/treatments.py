"""A column of conditions in words becomes columns of holds, and one for each treatment."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from doems.errors import InputError, excerpt
from doems.limits import MAX_COLUMNS, MAX_N
from doems.reading.advice import Advice, Remedy, routine
from doems.reading.layout import headings
from doems.reading.layout.guesses import having, holds_words, labels_of, measured_names
from doems.reading.layout.table import Column, Table
from doems.reading.options import HOLDS, TREATMENTS, Options, roles_text
from doems.reading.patterns import AS_LABELS
from doems.reading.samples.conditions import (
    Condition,
    condition_in,
    is_control,
    is_inhibitor,
    names_control,
    treatments_in,
)
from doems.wording import listing

_MOST_CONDITIONS = 2000
_HELD = {"knockout": "Held off", "overexpressed": "Held on"}


def with_conditions(table: Table, options: Options, states: bool, notices: list[str]) -> Table:
    """Only a series or steady states have holds, unless a column is stated to be a treatment."""
    nodes = measured_names(table, options)
    for column in having(table, options, "treatment"):
        if holds_words(column, options):
            table = _expanded(table, column, options, [], notices)
    explained = options.outputs or any(headings.is_marked_output(c.title) for c in table.columns)
    for column in _candidates(table, options):
        titled = headings.CONDITION.fullmatch(column.title)
        if not titled and having(table, options, *HOLDS, *TREATMENTS):
            continue  # labels would only say it again
        if not role_of_words(column, nodes, options.steady or not states):
            continue
        if states:
            undo = Remedy("Keep it as labels", {"roles": roles_text({table.key(column): "ignore"})})
            table = _expanded(
                table, column, options, [undo] * (column.role != "experiment"), notices
            )
        elif titled and not explained:  # so that the table is read, and then offered “steady”
            table = table.replacing(column, [replace(column, role="ignore")])
    return table


def _candidates(table: Table, options: Options) -> list[Column]:
    """Columns of words, those with a title such as Treatment first."""
    labels = [column for column in labels_of(table, options) if column.role != "sample"]
    if table.split and "node" in table.split.fields:
        labels += (column for column in table.columns if column.role == "experiment")
    worded = [column for column in labels if holds_words(column, options)]
    titled = [column for column in worded if headings.CONDITION.fullmatch(column.title)]
    return titled + [c for c in worded if c not in titled and options.samples != AS_LABELS]


def role_of_words(column: Column, nodes: Sequence[str], steady: bool) -> str:
    """`knockout` or `treatment`, if the words clearly say what was done; else nothing."""
    cells = dict.fromkeys(column.cells)
    # In a series, a condition lasts for several rows.
    if len(cells) > (_MOST_CONDITIONS if steady else 2 * len(column.cells) / 3):
        return ""
    conditions = _conditions(column, nodes)
    roles = {role for condition in conditions.values() for _, role in condition.holds}
    if roles == {"knockout"} and not any(condition.words for condition in conditions.values()):
        return "knockout"
    if headings.TREATMENT.fullmatch(column.title) and len(cells) > 1:
        return "treatment"
    words = set(map(str.casefold, treatments_in(conditions)))
    if words and len(words) + len(nodes) > MAX_N:
        return ""
    # A node's bare name could have been knocked out as well as added.
    added = words and words.isdisjoint(map(str.casefold, nodes)) and names_control(cells)
    grouped = len(cells) < len(column.cells) or headings.CONDITION.fullmatch(column.title)
    return "treatment" if roles or (steady and grouped and added) else ""


def _conditions(column: Column, nodes: Sequence[str]) -> dict[str, Condition]:
    """Under a title such as Strain or siRNA, a node's bare name is its knockout."""
    lost = {node.casefold(): node for node in nodes if headings.LOSS.fullmatch(column.title)}
    found = {}
    for cell in dict.fromkeys(column.cells):
        holds, words = condition_in(cell, nodes)
        bare = tuple((lost[w.casefold()], "knockout") for w in words if w.casefold() in lost)
        found[cell] = Condition(holds + bare, tuple(w for w in words if w.casefold() not in lost))
    return found


def _expanded(
    table: Table, column: Column, options: Options, undo: Sequence[Remedy], notices: list[str]
) -> Table:
    """The column stays as labels, and is followed by the holds and treatments that it names."""
    nodes = measured_names(table, options)
    conditions = _conditions(column, nodes)
    if len(treatments := treatments_in(conditions)) > MAX_COLUMNS // 2:
        many = f"{table.describe(column)} names {len(treatments):,} treatments"
        raise InputError(f"{many}, but the limit is {MAX_N} nodes.")
    controls = [cell for cell in conditions if cell and is_control(cell)]
    # Where every sample had exactly one, as with two media, the first is the baseline.
    naming = sorted(cell for cells in treatments.values() for cell in cells)
    if len(treatments) > 1 and naming == sorted(conditions):
        controls.append(next(iter(treatments)))
        del treatments[controls[-1]]
    holds, given = _holds(column, conditions), _treatments(column, treatments, nodes)
    notices.append(routine(_summary(table, column, conditions, given, controls), *undo))
    notices += _doubts(table, column, list(treatments), nodes)

    others = (other for other in having(table, options, *TREATMENTS) if other is not column)
    present = {headings.bare_name(other.title).lower() for other in others}
    title = headings.bare_name(column.title)
    role = "experiment" if column.role == "experiment" else "sample"
    made = [replace(column, title=title, role=role), *holds]
    made += (treatment for treatment in given if treatment.name.lower() not in present)
    used = {k for k in options.roles if k.lower() in (table.key(column).lower(), title.lower())}
    return replace(table.replacing(column, made), settled=table.settled | used)


def _holds(column: Column, conditions: Mapping[str, Condition]) -> Iterator[Column]:
    for role in _HELD:
        named = {c: [n for n, r in found.holds if r == role] for c, found in conditions.items()}
        if any(named.values()):
            cells = ["; ".join(named[cell]) for cell in column.cells]
            yield replace(column, title=role, cells=cells, role=role, name="")


def _treatments(
    column: Column, treatments: Mapping[str, set[str]], nodes: Sequence[str]
) -> list[Column]:
    columns = []
    for word, naming in treatments.items():
        name = f"{word} added" if word.casefold() in map(str.casefold, nodes) else word
        role = "inhibitor" if is_inhibitor(name) else "treatment"
        cells = ["1" if cell in naming else "0" for cell in column.cells]
        columns.append(replace(column, title=name, cells=cells, role=role, name=name))
    return columns


def _summary(
    table: Table,
    column: Column,
    conditions: Mapping[str, Condition],
    treatments: list[Column],
    controls: list[str],
) -> str:
    holds = dict.fromkeys(hold for condition in conditions.values() for hold in condition.holds)
    kinds = {"Treatments": [treatment.name for treatment in treatments]}
    kinds |= {verb: [node for node, r in holds if r == role] for role, verb in _HELD.items()}
    kinds["Control"] = list(map(excerpt, controls))
    said = (f"{kind}: {listing(names, 12)}." for kind, names in kinds.items() if names)
    return " ".join([f"{table.describe(column)} says what was done.", *said])


def _doubts(table: Table, column: Column, words: list[str], nodes: Sequence[str]) -> Iterator[str]:
    genetic = headings.LOSS.fullmatch(column.title) and "inhibitor" not in column.title.lower()
    if unknown := [excerpt(w) for w in words if genetic or headings.PERTURBATION.search(w)]:
        yield f"Read as treatments, as they name no node: {listing(unknown)}."
    if added := [excerpt(word) for word in words if word.casefold() in map(str.casefold, nodes)]:
        yield Advice(
            f"{listing(added)} may mean added or knocked out, and was read as added.",
            Remedy("Read it as knockouts", {"roles": roles_text({table.key(column): "knockout"})}),
        )
