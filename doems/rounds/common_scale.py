"""All rounds are cut at the same thresholds, so their values must be on one scale."""

from collections.abc import Iterator, Set
from dataclasses import replace

from doems.errors import InputError, excerpt
from doems.reading.levels.scale import FEW_LEVELS
from doems.reading.values import number_in, set_level_text
from doems.rounds.columns import (
    RESPONSE,
    Cells,
    Rows,
    is_node,
    is_treatment,
    node_in,
    values_by_node,
)
from doems.rounds.known import KnownRows
from doems.rounds.study import Study
from doems.rounds.uploads import Upload
from doems.wording import listing

# Fewer values of a node than this say nothing about its scale.
_ENOUGH_VALUES = 4
# The ratio of two rounds' largest values beyond which their units probably differ.
_OTHER_UNITS = 4


def scale_warnings(known: KnownRows, upload: Upload, added: list[Cells]) -> Iterator[str]:
    """Levels beside measurements are refused; measurements in other units can only be suspected."""
    if not known.study.has_outcomes or not added:
        return
    old, new, measured = known.values, values_by_node(added), _measured_nodes(known)
    # In a sheet of ours the study's levels stand beside the new values, and so are known as such.
    if upload.measured_nodes and not measured and not upload.identifiers:
        raise InputError(
            "The study holds levels, but this file holds measurements. Write them as levels "
            "too, or start another study."
        )
    shared = [name for name in measured if new.get(name)]
    look_like_levels = all(set(new[name]) <= {0, 1, 2} for name in shared)
    if look_like_levels and sum(len(new[name]) for name in shared) >= _ENOUGH_VALUES:
        raise InputError(
            f"The study holds measurements of {listing(shared, 3)}, but this file holds levels, "
            "which its thresholds would misread. Give the measured values, or write “on” and “off”."
        )
    if look_like_levels and shared:
        yield f"The values of {listing(shared, 3)} look like levels, but count as measurements."
    compared = [name for name in shared if min(len(old[name]), len(new[name])) >= _ENOUGH_VALUES]
    far_off = [name for name in compared if _is_far(old[name], new[name])]
    if 2 * len(far_off) > len(compared):
        yield (
            f"The values of {listing(far_off, 4)} lie far from those of earlier rounds. All rounds "
            "share their thresholds, so check the units and the normalisation."
        )


def check_responses(study: Study, upload: Upload) -> None:
    """Refuse a word among a response's numbers, while the user still has the file at hand."""
    for title in (title for title in upload.columns if title.endswith(RESPONSE)):
        cells = {row: cells[title] for row, cells in upload.rows.items() if title in cells}
        words = [row for row, cell in cells.items() if number_in(cell) is None]
        name = title.removesuffix(RESPONSE)
        if words and (len(words) < len(cells) or name in study.responses):
            raise InputError(
                f"In {upload.lines(words[:1])}, {name} holds {excerpt(cells[words[0]])}, which is "
                "not a number. Correct it, or leave the cell empty."
            )


def with_levels_stated(known: KnownRows, upload: Upload) -> Upload:
    """The file with “on” as a stated level, and not as the digit 1, in each measured node."""
    if not upload.stated_nodes or not (nodes := upload.stated_nodes & set(_measured_nodes(known))):
        return upload
    titles = _titles_of(nodes, upload.columns)
    return replace(upload, rows={row: _stated(cells, titles) for row, cells in upload.rows.items()})


def levels_restated(known: KnownRows, upload: Upload, changed: Rows) -> Rows:
    """The earlier rows of the nodes that this file is the first to measure, with stated levels.

    Their digits would otherwise be cut as if they were measurements too. `changed` has the rows
    that the file amends. In a study that has thresholds of its own, or beside results in a file
    that we did not write, the digits may be small measurements, and so they stay.
    """
    study = known.study
    if "thresholds" in study.settings or (study.has_outcomes and not upload.identifiers):
        return {}
    levels = set(range(int(upload.options.get("discretise", 2))))
    nodes = {name for name in upload.measured_nodes if set(known.values.get(name, ())) <= levels}
    if not (titles := _titles_of(nodes, study.columns)):
        return {}
    restated = {}
    for key, old in known.rows.items():
        cells = changed.get(key, old)
        stated = _stated(cells, [title for title in titles if cells.get(title) == old.get(title)])
        if stated != cells:
            restated[key] = stated
    return restated


def _titles_of(nodes: Set[str], columns: list[str]) -> list[str]:
    titles = (title for title in columns if is_node(title) and not is_treatment(title))
    return [title for title in titles if node_in(title)[0] in nodes]


def _stated(cells: Cells, titles: list[str]) -> Cells:
    digits = (title for title in titles if cells.get(title, "").isdecimal())
    return cells | {title: set_level_text(int(cells[title])) for title in digits}


def _measured_nodes(known: KnownRows) -> list[str]:
    if not {"discretise", "thresholds"} & known.study.settings.keys():
        return []
    return [name for name, values in known.values.items() if not _are_levels(values)]


def _are_levels(values: list[float]) -> bool:
    return set(values) <= set(range(FEW_LEVELS))


def _is_far(old: list[float], new: list[float]) -> bool:
    if min(new) > max(old) or max(new) < min(old):
        return True
    small, large = sorted(max(map(abs, values)) for values in (old, new))
    return large > _OTHER_UNITS * small
