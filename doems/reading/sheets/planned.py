"""Experiments as a clean table, which reads back with no option but the cuts."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count, pairwise
from typing import Any

from doems.algebra import Names, check_point
from doems.errors import InputError, excerpt
from doems.limits import prime_above
from doems.reading.experiments import Experiments, records_in
from doems.reading.layout import headings
from doems.reading.layout.times import STEADY, is_steady, time_in
from doems.reading.layout.worksheets import squeezed
from doems.reading.levels.measurements import level_text
from doems.reading.options import HOLDS
from doems.reading.records import Levels, Record, Records, Values
from doems.reading.samples.holds import Hold, Holds
from doems.reading.sheets.identifiers import CleanTable, identifiers_of, with_identifiers
from doems.reading.values import GRADES, UNDETERMINED, is_missing, looks_like_value, number_in

Cell = str | int | float


def clean_sheet(experiments: Experiments) -> CleanTable:
    """The header and rows of the table as it was understood, in levels."""
    return _written(records_in(experiments), measured=False)


def continued_sheet(
    experiments: Experiments, points: Iterable[Sequence[int]], *, identified: bool = False
) -> CleanTable:
    """The clean table in its measured values, then these experiments with outcomes to fill in.

    In a series each is a run of two rows. A node that was cut reads “on (>4.2)”. Columns of
    labels come last, so that rows can be traced to the lab book. A sheet for the bench is
    `identified`: each of its rows has an identifier.
    """
    records = records_in(experiments)
    blank, taken = _blank(records), {row.run for row in records.rows}
    names = (name for k in count(1) if (name := f"new{k}") not in taken)
    start, end = _usual_times(records)
    added = []
    for place, given in enumerate(points, 1):
        point = tuple(map(int, given))
        check_point(point, records.p, len(records.names), place)
        _check_levels(records, point)
        row = blank._replace(inputs=point)
        if records.has_states:
            name = next(names)
            added += [row._replace(run=name, time=start), blank._replace(run=name, time=end)]
        else:
            added.append(row)
    series = records.series or (records.steady and bool(added))
    return _written(
        replace(records, rows=(*records.rows, *added), series=series),
        measured=True,
        identified=identified,
    )


def steady_sheet(
    experiments: Experiments | None,
    holds: Iterable[Mapping[str, int]],
    names: Names = (),
    treatments: Names = (),
    *,
    readouts: Names = (),
    identified: bool = False,
) -> CleanTable:
    """The table so far, then a steady state to fill in for each mapping of held nodes to levels.

    `names`, `treatments` and `readouts` are for a first sheet. A treatment that is not named is at
    level 0.
    """
    holds = list(holds)
    if experiments is None:
        measured_nodes = tuple(name for name in names if name not in treatments)
        highest = max([1, *(level for held in holds for level in held.values())])
        records = Records(prime_above(highest), names, measured_nodes, (), (), False)
        records = replace(records, highest=highest, treatments=treatments, readouts=readouts)
    elif not (records := records_in(experiments)).has_states:
        raise InputError("Steady states cannot be added to a table of inputs and outputs.")
    roles = {0: "knockout", records.highest: "overexpressed"}
    blank, added = _blank(records)._replace(time=STEADY), []
    for given in holds:
        for name in given.keys() - set(records.names):
            raise InputError(f"No node is called {excerpt(name)}.")
        levels = dict.fromkeys(records.treatments, 0) | {n: int(k) for n, k in given.items()}
        held = {n: roles.get(k, "perturbed") for n, k in levels.items()}
        row = blank._replace(
            holds=Holds(Hold(*item) for item in held.items() if item[0] not in records.treatments),
            inputs=tuple(map(levels.get, records.names)),
        )
        _check_levels(
            records,
            tuple(None if held.get(n) == "overexpressed" else levels.get(n) for n in records.names),
        )
        added.append(row)
    return _written(
        replace(records, rows=(*records.rows, *added), steady=True),
        measured=True,
        identified=identified,
    )


def _blank(records: Records) -> Record:
    no_outputs, no_inputs = (None,) * len(records.outputs), (None,) * len(records.names)
    return Record(0, "", "", Holds(), no_inputs, no_outputs, no_inputs, no_outputs)


def _usual_times(records: Records) -> tuple[str, str]:
    """The first two consecutive times that are the commonest interval apart."""
    pairs = [(a.time, b.time) for run in records.runs() for a, b in pairwise(run)]
    gaps = [f"{(time_in(b)[0] or 0) - (time_in(a)[0] or 0):.9g}" for a, b in pairs]
    return pairs[gaps.index(Counter(gaps).most_common(1)[0][0])] if pairs else ("0", "1")


def _check_levels(records: Records, levels: Levels) -> None:
    for name, level, labels in zip(records.names, levels, records.levels, strict=False):
        if name in records.settings and level is not None and level >= len(labels):
            raise InputError(f"{name} has the levels 0 to {len(labels) - 1}, not {level}.")
    for name, cuts in records.cuts:
        level = levels[records.names.index(name)] if name in records.names else None
        if level is not None and level > len(cuts):
            raise InputError(f"{name} was cut into levels 0 to {len(cuts)}, not {level}.")


def _written(records: Records, *, measured: bool, identified: bool = False) -> CleanTable:
    cell = _cell_writer(records, measured)

    def cells(row: Record, names: Names, levels: Levels, values: Values) -> list[Cell]:
        # That a node was knocked out is no measurement, so its cell stays empty among those.
        held = {node for node, role in row.holds if role != "perturbed"}
        return [cell(*each, each[0] in held) for each in zip(names, levels, values, strict=True)]

    # A screen leads with what was done, and has room for the holds of its next round.
    screen = records.steady and not records.series
    used = {hold.role for row in records.rows for hold in row.holds}
    holds = [role for role in HOLDS if role in used or (screen and role != "perturbed")]
    named = screen and any(row.run for row in records.rows)
    keys = ["time", *["experiment"] * (records.series or named)] * records.has_states
    tagged = zip(records.label_titles, records.label_roles, strict=True)
    labels = [f"{title} [{role}]" for title, role in tagged if measured]
    references = dict(records.references if measured else ())
    rows, earlier = [], []
    identifiers = iter(identifiers_of(records) if identified else ())
    for row in records.rows:
        identifier = next(identifiers, "")
        time = row.time if (number := number_in(row.time)) is None else _number(number)
        levels = cells(row, records.names, row.inputs, row.measured_inputs)
        if not records.has_states:
            levels += cells(row, records.outputs, row.outputs, row.measured_outputs)
        # Earlier rows are normalised already. Planned ones await their own references.
        levels += references.values() if row.number else [""] * len(references)
        held: list[Cell] = ["; ".join(sorted(row.held(role))) for role in holds]
        line = [time, row.run][: len(keys)] + (held + levels if screen else levels + held)
        if set(line) != {""}:
            rows.append([*line, *(row.labels or [""] * len(labels))[: len(labels)]])
            if row.number:
                earlier.append(identifier)
    nodes = _node_titles(records, measured)
    for name, neutral in references.items():
        unsaid = not (neutral or records.inverted or headings.CYCLES_IN_TEXT.search(name))
        nodes.append(f"{name}{' Ct' * unsaid} [reference]")
    header = keys + (holds + nodes if screen else nodes + holds) + labels
    return with_identifiers(header, rows, earlier) if identified else (header, rows)


def _cell_writer(
    records: Records, measured: bool
) -> Callable[[str, int | None, float | None, bool], Cell]:
    """A function of a node, its level, its measurement, and whether it was held."""
    cuts, undetected = dict(records.cuts if measured else ()), dict(records.undetected)
    own = zip(
        (*records.names, *records.outputs), (*records.levels, *records.output_levels), strict=False
    )
    words = {
        n: labels
        for n, labels in own
        if records.over_reals or (measured and n in (*records.inverted, *records.settings))
    }

    doses = {name: _usual_doses(records, name) for name in records.treatments if name in cuts}

    def cell(name: str, level: int | None, value: float | None, held: bool) -> Cell:
        if name not in cuts and (level is None or name not in words):
            return "" if level is None else level
        if name not in cuts and level is not None:
            # A held node may be at a level for which it has no word.
            return words[name][level] if level < len(words[name]) else ""
        if value is None and name in records.treatments and level in doses[name]:
            value = doses[name][level]
        if value is not None:
            return UNDETERMINED if value == undetected.get(name) else _number(value)
        return (
            "" if level is None or held else level_text(level, cuts[name], name in records.inverted)
        )

    return cell


def _usual_doses(records: Records, name: str) -> dict[int | None, float]:
    """The dose to plan for each level: the lowest tested for level 0, and else the highest."""
    place = records.names.index(name)
    tested: dict[int | None, list[float]] = {}
    for row in records.rows:
        if (dose := row.measured_inputs[place]) is not None:
            tested.setdefault(row.inputs[place], []).append(dose)
    return {level: max(doses) if level else min(doses) for level, doses in tested.items()}


def _number(value: float) -> int | float:
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def sheet_header(inputs: Names, outputs: Names) -> list[str]:
    """Titles that read back as these inputs and outputs, even of a node called “time”."""
    titles = [name if _is_plain(name) else f"{name} [input]" for name in inputs]
    return titles + [f"{name}_next" for name in outputs]


def blank_sheet(
    names: Names, settings: Iterable[Sequence[Any]], *, identified: bool = False
) -> CleanTable:
    """One row an experiment, with an empty output for each node."""
    header, rows = (
        sheet_header(names, names),
        [[*levels, *[""] * len(names)] for levels in settings],
    )
    return with_identifiers(header, rows) if identified else (header, rows)


def _node_titles(records: Records, measured: bool) -> list[str]:
    tags = dict.fromkeys(records.treatments, "treatment")
    if records.has_states and {*records.outputs, *tags} != set(records.names):
        tags |= dict.fromkeys(records.outputs, "output")
    tags |= dict.fromkeys(records.readouts, "readout")
    tags |= {name: "inhibitor" for name, _ in records.inhibitors}
    titles = sheet_header(records.names, () if records.has_states else records.outputs)
    for place, name in enumerate(records.names):
        titles[place] = f"{name} [{tags[name]}]" if name in tags else titles[place]
    names = (*records.names, *records.outputs)
    inverted = records.inverted if measured else ()
    return [
        title + " [inverted]" * (name in inverted)
        for title, name in zip(titles, names, strict=False)
    ]


def _is_plain(name: str) -> bool:
    """Whether a column of this title would surely be read as this input."""
    doubtful = headings.means(name, ~headings.Meaning.NODES) or squeezed(name) in (
        "stdorder",
        "runorder",
    )
    value = looks_like_value(name, GRADES) or is_missing(name) or is_steady(name)
    return not (doubtful or value or name.startswith("#")) and headings.bare_name(name) == name
