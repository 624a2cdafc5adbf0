"""Notices for a table that can be read, but perhaps not as its author meant."""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches

from doems.errors import excerpt
from doems.limits import MAX_NAME
from doems.reading.advice import AS_STEADY, Advice, Remedy
from doems.reading.layout import headings
from doems.reading.layout.guesses import holds_words
from doems.reading.layout.headings import Meaning
from doems.reading.layout.long import could_be_long
from doems.reading.layout.roles import Roles
from doems.reading.layout.table import Column, Table
from doems.reading.layout.times import count_times
from doems.reading.levels.refusals import CUTTING, renumbering
from doems.reading.levels.scale import FEW_LEVELS, Scale
from doems.reading.options import HOLDS, TREATMENTS, Options, roles_text
from doems.reading.samples.holds import could_be_knockouts
from doems.reading.samples.shapes import misfit
from doems.reading.samples.treatments import role_of_words

_TIME_IN_NAME = re.compile(
    r"(?i)(?<![a-z\d.])(\d+(?:\.\d+)? ?(?:min|hr?|d)|(?:t|day)\d+)(?![a-z\d])"
)


def doubts(
    table: Table, roles: Roles, scales: Mapping[str, Scale], options: Options
) -> Iterator[str]:
    if len(table.row_numbers) == 1 and not table.has_header and table.row_word == "row":
        yield "The numbers were read as the levels of one experiment."
    yield from _about_labels(table, roles, options)
    if not (table.was_long or table.is_worksheet or options.over_reals or options.outputs):
        yield from _nodes_in_a_column(table, roles, options)
    yield from _runs_in_names(table, roles)
    yield from _misspelt_outputs(roles)
    plain = {name: scale for name, scale in scales.items() if not (scale.words or scale.cuts)}
    if not roles.series:
        yield from _counting_columns(table, roles)
    if len(plain) == len(scales) and table.row_word != "point":
        yield from _counted_from_one(roles, plain)
    if options.p is None:
        yield from _outlying_level(table, roles, plain)


def _about_labels(table: Table, roles: Roles, options: Options) -> Iterator[str]:
    """Labels that may say what was done to the samples, which is then missing from the result."""
    names = [column.name for column in roles.inputs]
    for column in roles.all_having("ignore"):
        if column.is_stated or options.over_reals:
            continue
        words = {word for cell in set(column.cells) for word in re.split(r"[\s_δ]+", cell.lower())}
        may_hold = not roles.having("knockout")
        if may_hold and not roles.outputs and role_of_words(column, names, steady=True):
            yield Advice(
                f"{table.describe(column)} says what was done to each sample. If they are settled "
                "states, use “steady”. Otherwise, to hold nodes off, call the column “knockout”.",
                AS_STEADY,
            )
        elif may_hold and (words & set(map(str.lower, names)) or could_be_knockouts(column, roles)):
            yield Advice(
                f"{table.describe(column)} names nodes. If they were knocked out, call the column "
                "“knockout”, or give it that role in “roles”.",
                roles.remedy("Read it as knockouts", column, "knockout"),
            )
        elif column.means(Meaning.CONDITION) and _adds_conditions(column, roles):
            yield Advice(
                f"{table.describe(column)} tells conditions apart, but was read as labels, so the "
                "result ignores them. If they are treatments, give it that role in “roles”.",
                roles.remedy("Read it as treatments", column, "treatment"),
            )


def _adds_conditions(column: Column, roles: Roles) -> bool:
    """Whether it differs between rows that have the same holds and treatments."""
    done = [other.cells for other in roles.all_having(*HOLDS, *TREATMENTS)]
    if not roles.has_states:
        done += (other.cells for other in roles.inputs)
    # Under “group” or “condition”, names that never repeat are those of samples.
    if column.means(Meaning.GROUP) and len(set(column.cells)) == len(column.cells):
        return False
    rows = set(zip(column.cells, *done, strict=True))
    return len(rows) > len({row[1:] for row in rows})


def _nodes_in_a_column(table: Table, roles: Roles, options: Options) -> Iterator[str]:
    last = roles.columns[-1]
    for column in roles.columns[:-1] if last.role == "input" else ():
        unsaid = column.role in ("input", "ignore") and not column.is_stated
        named = unsaid and holds_words(column, options) and not column.means(Meaning.KEY)
        if named and could_be_long(roles.columns, column):
            chosen = roles_text({column.title: "node", last.title: "value"})
            yield Advice(
                f"{table.describe(column)} may name the nodes of a long table, with their values "
                f"in {excerpt(last.title)}. If so, give “roles” as {chosen}.",
                Remedy(f"Read nodes from {excerpt(column.title)}", {"roles": chosen}),
            )


def _runs_in_names(table: Table, roles: Roles) -> Iterator[str]:
    """Names such as cond1_0h_rep1 hold a layout, which is lost if some do not fit it."""
    if roles.having("time") or roles.having("experiment") or (roles.outputs and not roles.series):
        return
    for column in (column for column in roles.columns if column.role == "ignore"):
        found = [_TIME_IN_NAME.search(cell[:MAX_NAME]) for cell in column.cells]
        times = [match[1] for match in found if match]
        if 2 * len(times) > len(found) and 1 < len(set(times)) < len(times):
            why = f", as {excerpt(odd)} is unlike them" if (odd := misfit(column.cells)) else ""
            yield (
                f"Names such as {excerpt(column.cells[0])} seem to hold several runs, but were "
                f"read as labels{why}. “series” would chain neighbouring {table.row_word}s into "
                "one run. Make the names alike, or give “samples”, such as {experiment}_{time}."
            )


def _misspelt_outputs(roles: Roles) -> Iterator[str]:
    inputs, outputs = ([c.name for c in columns] for columns in (roles.inputs, roles.outputs))
    unclaimed = {name.lower()[:MAX_NAME]: name for name in inputs if name not in outputs}
    for column in roles.outputs:
        if column.name not in inputs and headings.is_marked_output(column.title):
            for alike in get_close_matches(column.name.lower()[:MAX_NAME], unclaimed, 1, 0.8):
                yield (
                    f"The output {excerpt(column.title)} matches no input, so it is a node of its "
                    f"own. Did you mean {unclaimed[alike]}?"
                )


def _counting_columns(table: Table, roles: Roles) -> Iterator[str]:
    for column in roles.inputs if table.has_header and len(roles.nodes) > 1 else []:
        if not column.is_guessed:
            continue
        count = count_times(column.cells)
        named = column.means(Meaning.ANY_TIME)
        if (named and count > 2) or (count >= FEW_LEVELS and column is roles.inputs[0]):
            remedies = [roles.remedy("Read it as times", column, "time")] * (not roles.outputs)
            yield Advice(
                f"{table.describe(column)} counts upwards, but was read as a node. If it holds "
                "times or numbers the rows, say so in “roles”.",
                *remedies,
                roles.remedy("Ignore it", column, "ignore"),
            )


def _counted_from_one(roles: Roles, scales: Mapping[str, Scale]) -> Iterator[str]:
    measured = scales.keys() - {column.name for column in roles.treatments}
    levels = {level for name in measured for level in scales[name].levels.values()} - {None}
    if levels == set(range(1, len(levels) + 1)):
        for remedy in renumbering(roles):
            yield Advice(
                "No cell holds the level 0, yet it counts as a level. If yours start at 1, give "
                f"{remedy.options['levels']} as “levels”.",
                remedy,
            )


def _outlying_level(table: Table, roles: Roles, scales: Mapping[str, Scale]) -> Iterator[str]:
    columns = [column for column in roles.inputs + roles.outputs if column.name in scales]
    levels = {cell: level or 0 for scale in scales.values() for cell, level in scale.levels.items()}
    highest, used = max(sorted(levels), key=levels.__getitem__, default=""), set(levels.values())
    if levels and levels[highest] >= max(FEW_LEVELS, 2 * len(used)):
        column = next(column for column in columns if highest in column.cells)
        yield Advice(
            f"{table.place(column.cells.index(highest), column)} holds {excerpt(highest)}, but "
            "most lower levels never occur. Correct it if it is a slip; if these are "
            "measurements, use “discretise”.",
            *renumbering(roles),
            *CUTTING,
        )
