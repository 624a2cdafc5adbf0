"""A column of conditions in words becomes columns of holds, and one for each treatment."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from doems.errors import InputError, excerpt
from doems.limits import MAX_COLUMNS, MAX_N
from doems.reading.advice import Advice, routine
from doems.reading.layout.guesses import holds_words
from doems.reading.layout.headings import PERTURBATION, Meaning, means
from doems.reading.layout.table import Column, Table
from doems.reading.options import HOLDS, TREATMENTS, Options
from doems.reading.patterns import AS_LABELS
from doems.reading.samples.conditions import (
    Condition,
    condition_in,
    is_control,
    is_inhibitor,
    names_combinations,
    names_control,
    treatments_in,
)
from doems.reading.values import WITH_UNIT
from doems.wording import listing

_MOST_CONDITIONS = 2000
_HELD = {"knockout": "Held off", "overexpressed": "Held on"}


def with_conditions(table: Table, options: Options, notices: list[str], *, states: bool) -> Table:
    """Only a series or steady states have holds, unless a column is stated to be a treatment."""
    for column in table.having("treatment"):
        if holds_words(column, options):
            table = _expanded(table, column, notices)
    for column in _candidates(table, options):
        is_titled = column.means(Meaning.CONDITION)
        if not is_titled and table.having(*HOLDS, *TREATMENTS):
            continue  # Labels would only say it again.
        if not role_of_words(column, table.measured_names, steady=options.steady or not states):
            continue
        if states:
            table = _expanded(table, column, notices)
        elif is_titled and not (options.outputs or table.having("output")):
            # As labels, they let the table be read, and then be offered “steady”.
            table = table.with_roles({column: "ignore"})
    return table


def _candidates(table: Table, options: Options) -> list[Column]:
    """Columns of words, those with a title such as Treatment first."""
    labels = [column for column in table.labels if column.role != "sample"]
    if table.split and "node" in table.split.fields:
        labels += table.having("experiment")
    worded = [column for column in labels if holds_words(column, options)]
    titled = [column for column in worded if column.means(Meaning.CONDITION)]
    return titled + [c for c in worded if c not in titled and options.samples != AS_LABELS]


def role_of_words(column: Column, nodes: Sequence[str], *, steady: bool) -> str:
    """`knockout` or `treatment`, if the words clearly say what was done; else nothing."""
    cells = dict.fromkeys(column.cells)
    # In a series, a condition lasts for several rows.
    if len(cells) > (_MOST_CONDITIONS if steady else 2 * len(column.cells) / 3):
        return ""
    conditions = _conditions(column, nodes)
    roles = {role for condition in conditions.values() for _, role in condition.holds}
    if roles == {"knockout"} and not any(condition.words for condition in conditions.values()):
        return "knockout"
    if column.means(Meaning.TREATMENT) and len(cells) > 1:
        return "treatment"
    words = set(map(str.casefold, treatments_in(conditions)))
    if words and len(words) + len(nodes) > MAX_N:
        return ""
    # A node's bare name could have been knocked out as well as added.
    are_added = bool(words) and words.isdisjoint(map(str.casefold, nodes))
    are_groups = len(cells) < len(column.cells) or column.means(Meaning.CONDITION)
    is_screen = (are_groups and names_control(cells)) or names_combinations(list(cells))
    return "treatment" if roles or (steady and are_added and is_screen) else ""


def _conditions(column: Column, nodes: Sequence[str]) -> dict[str, Condition]:
    """Under a title such as Strain or siRNA, a node's bare name is its knockout."""
    lost = {node.casefold(): node for node in nodes} if column.means(Meaning.LOSS) else {}
    found = {}
    for cell in dict.fromkeys(column.cells):
        holds, words = condition_in(cell, nodes)
        bare = tuple((lost[w.casefold()], "knockout") for w in words if w.casefold() in lost)
        found[cell] = Condition(holds + bare, tuple(w for w in words if w.casefold() not in lost))
    return found


def _as_doses(column: Column) -> Column | None:
    """Cells such as “10 nM” are the doses of one treatment, if they share their unit."""
    doses = {cell: WITH_UNIT.fullmatch(cell) for cell in set(column.cells) if not is_control(cell)}
    if len({dose and dose[2] for dose in doses.values()}) != 1 or None in doses.values():
        return None
    cells = [dose[1] if (dose := doses.get(cell)) else "0" for cell in column.cells]
    return replace(column.having_role("treatment"), cells=cells)


def _expanded(table: Table, column: Column, notices: list[str]) -> Table:
    """The column stays as labels, and is followed by the holds and treatments that it names."""
    if doses := _as_doses(column):
        notices.append(routine(f"{table.describe(column)} was read as the doses of one treatment."))
        return table.replacing(column, [doses])
    nodes = table.measured_names
    conditions = _conditions(column, nodes)
    if len(treatments := treatments_in(conditions)) > MAX_COLUMNS // 2:
        many = f"{table.describe(column)} names {len(treatments):,} treatments"
        raise InputError(f"{many}, but the limit is {MAX_COLUMNS // 2}.")
    doubts = list(_doubts(table, column, conditions, treatments))
    controls = [cell for cell in conditions if cell and is_control(cell)]
    # Each sample must have one medium or one diet, so the first of those is the baseline. It need
    # not have a drug, so no drug becomes the control.
    naming = sorted(cell for cells in treatments.values() for cell in cells)
    are_alternatives = column.name and not means(column.name, Meaning.CONDITION | Meaning.CORNER)
    if are_alternatives and len(treatments) > 1 and naming == sorted(conditions):
        controls.append(next(iter(treatments)))
        del treatments[controls[-1]]
        doubts.append(
            f"Every row has one {column.name}, so {excerpt(controls[-1])} is the control."
        )
    given = _treatment_columns(column, treatments, nodes)
    undo = [table.remedy("Keep it as labels", column, "ignore")] * column.may_be_key
    notices += routine(_summary(table, column, conditions, given, controls), *undo), *doubts

    present = {other.name.lower() for other in table.having(*TREATMENTS) if other is not column}
    role = "experiment" if column.role == "experiment" else "sample"
    made = [
        replace(column.having_role(role), title=column.name),
        *_hold_columns(column, conditions),
    ]
    made += (treatment for treatment in given if treatment.name.lower() not in present)
    return table.replacing(column, made)


def _hold_columns(column: Column, conditions: Mapping[str, Condition]) -> Iterator[Column]:
    for role in _HELD:
        named = {c: [n for n, r in found.holds if r == role] for c, found in conditions.items()}
        if any(named.values()):
            yield column.derived(role, ["; ".join(named[cell]) for cell in column.cells], role)


def _treatment_columns(
    column: Column, treatments: Mapping[str, set[str]], nodes: Sequence[str]
) -> list[Column]:
    columns = []
    for word, naming in treatments.items():
        name = f"{word} added" if word.casefold() in map(str.casefold, nodes) else word
        cells = ["1" if cell in naming else "0" for cell in column.cells]
        columns.append(
            column.derived(name, cells, "inhibitor" if is_inhibitor(name) else "treatment")
        )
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


def _doubts(
    table: Table,
    column: Column,
    conditions: Mapping[str, Condition],
    treatments: Mapping[str, set[str]],
) -> Iterator[str]:
    is_genetic = column.means(Meaning.LOSS) and not column.means(Meaning.TREATMENT)
    if unknown := [excerpt(word) for word in treatments if is_genetic or PERTURBATION.search(word)]:
        yield f"Read as treatments, as they name no node: {listing(unknown)}."
    nodes = set(map(str.casefold, table.measured_names))
    if added := [excerpt(word) for word in treatments if word.casefold() in nodes]:
        yield Advice(
            f"{listing(added)} may mean added or knocked out, and was read as added.",
            table.remedy("Read it as knockouts", column, "knockout"),
        )
    spellings: dict[object, dict[frozenset[str], str]] = {}
    for cell, condition in conditions.items():
        given = frozenset(name for name, naming in treatments.items() if cell in naming)
        # Cells may differ in letter case, in their words' order and in a replicate's number.
        unnumbered = re.sub(r"[ _-]*(rep)?[ _]?\d$", "", cell.lower())
        if words := frozenset(re.findall(r"[^\W_]+", unnumbered)):
            spellings.setdefault((frozenset(condition.holds), given), {}).setdefault(words, cell)
    for cells in (list(found.values()) for found in spellings.values() if len(found) > 1):
        yield (
            f"{listing(list(map(excerpt, cells)))} were read as one condition. If they differ, "
            "give each difference a column of its own, with the role “treatment”."
        )
