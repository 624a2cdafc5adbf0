"""A file's columns under the titles that they have in the study."""

from dataclasses import replace

from doems.algebra import default_names
from doems.errors import InputError
from doems.rounds.columns import (
    BLOCK,
    INVERTED,
    REFERENCE,
    RESPONSE,
    TIME,
    is_label,
    is_node,
    is_outcome,
    is_treatment,
    node_in,
    shown_name,
)
from doems.rounds.common_scale import with_levels_stated
from doems.rounds.known import KnownRows
from doems.rounds.study import Study
from doems.rounds.uploads import Upload
from doems.rounds.words import in_earlier_words
from doems.wording import listing

_ASSUMED = "there a node counts as not measured, and a treatment as not given"


def fitted_to(known: KnownRows, upload: Upload) -> Upload:
    """The file under the study's titles and on its scale. One that cannot fit is refused.

    Columns go by their names, in any order and letter case.
    """
    study = known.study
    if not study.rounds:
        return upload
    _check_same_kind(upload.columns, study.columns)
    titles = _same_nodes(upload.columns, study.columns)
    titles |= _same_references(upload.columns, study.columns)
    titles |= _same_block(upload.columns, study.columns)
    _check_same_direction(titles)
    columns = [titles.get(title, title) for title in upload.columns]
    warnings = _about_other_nodes(columns, study)
    rows = {
        number: {titles.get(title, title): cell for title, cell in cells.items()}
        for number, cells in upload.rows.items()
    }
    used = {title for cells in rows.values() for title in cells}
    columns = [title for title in columns if title in used or not is_label(title)]
    names = {node_in(old)[0]: node_in(new)[0] for old, new in titles.items()}
    words = {names.get(name, name): found for name, found in upload.words.items()}
    words, rows = in_earlier_words(study, words, rows)
    fitted = replace(
        upload,
        columns=columns,
        rows=rows,
        words=words,
        warnings=(*warnings, *_about_other_responses(used, study)),
        measured_nodes=frozenset(names.get(name, name) for name in upload.measured_nodes),
        stated_nodes=frozenset(names.get(name, name) for name in upload.stated_nodes),
    )
    return with_levels_stated(known, fitted)


def _check_same_kind(in_file: list[str], in_study: list[str]) -> None:
    states, pairs = "time series or steady states", "rows that each hold their own outcome, if any"
    if TIME in in_file and TIME not in in_study:
        raise InputError(f"This file holds {states}, but the study holds {pairs}.")
    if TIME in in_study and TIME not in in_file:
        raise InputError(
            f"This file holds {pairs}, but the study holds {states}. Add times, or use “steady” "
            "or “series”."
        )


def _same_nodes(in_file: list[str], in_study: list[str]) -> dict[str, str]:
    """From the titles of the file's nodes and responses to the study's."""
    file_nodes = [title for title in in_file if is_node(title)]
    inputs = [title for title in in_study if is_node(title) and not is_outcome(title)]
    if tuple(file_nodes) == default_names(len(inputs)):
        # A table without a header lists the study's nodes in their order.
        return {} if set(file_nodes) == set(inputs) else dict(zip(file_nodes, inputs, strict=True))
    titles: dict[str, str] = {}
    # Exact names go first, since two nodes may differ only in their letter case.
    for fold in (str, str.casefold):
        free = {
            (fold(node_in(title)[0]), is_node(title), is_outcome(title)): title
            for title in in_study
            if (is_node(title) or is_outcome(title)) and title not in titles.values()
        }
        for title in (title for title in in_file if title not in titles):
            if found := free.pop((fold(node_in(title)[0]), is_node(title), is_outcome(title)), ""):
                titles[title] = found
    return titles


def _same_references(in_file: list[str], in_study: list[str]) -> dict[str, str]:
    new, old = (
        {title.casefold(): title for title in titles if title.endswith(REFERENCE)}
        for titles in (in_file, in_study)
    )
    if new.keys() != old.keys():
        used, wanted = (_listed(list(some.values())) if some else "nothing" for some in (new, old))
        raise InputError(
            f"This file is normalised by {used}, but the study by {wanted}, so their values "
            "cannot be compared. Give it the same “reference”."
        )
    return {title: old[name] for name, title in new.items()}


def _same_block(in_file: list[str], in_study: list[str]) -> dict[str, str]:
    """One column of blocks continues another, whether it is called Block, Blocks or Day."""
    new, old = (
        [title for title in titles if title.endswith(BLOCK)] for titles in (in_file, in_study)
    )
    return {new[0]: old[0]} if len(new) == len(old) == 1 else {}


def _check_same_direction(titles: dict[str, str]) -> None:
    differing = [
        old for old, new in titles.items() if old.endswith(INVERTED) != new.endswith(INVERTED)
    ]
    if differing:
        raise InputError(
            f"High values of {_listed(differing)} mean off in this file or in the study, but not "
            "in both. Give the same kind of measurement, or set “invert”."
        )


def _about_other_nodes(columns: list[str], study: Study) -> list[str]:
    """Warnings about the nodes that only the file has, or only the study."""
    nodes = [title for title in study.columns if is_node(title)]
    lacking = [title for title in nodes if title not in columns]
    added = [title for title in columns if is_node(title) and title not in nodes]
    if not study.has_outcomes:  # a design meets its first results, which may be of any node
        added = [title for title in added if not is_outcome(title)]
        lacking = [title for title in lacking if not is_outcome(title)]
    # A new measured node beside a missing one is probably the same node, misspelt.
    if not (all(map(is_treatment, added)) or all(map(is_treatment, lacking))):
        raise InputError(
            f"This file has {_listed(added)}, which the study has not, and lacks "
            f"{_listed(lacking)}. Give its columns the study's names."
        )
    warnings = []
    if lacking:
        warnings.append(f"The file lacks {_listed(lacking)}: {_ASSUMED}.")
    if added:
        warnings.append(f"Earlier rounds lack {_listed(added)}: {_ASSUMED}.")
    return warnings


def _about_other_responses(filled_titles: set[str], study: Study) -> list[str]:
    measured = [f"{name}{RESPONSE}" for name in study.responses]
    others = sorted(title for title in filled_titles if title.endswith(RESPONSE))
    if not measured or not others or filled_titles.intersection(measured):
        return []
    return [
        f"The file has the response {_listed(others)}, but earlier rounds have "
        f"{_listed(measured)}. If they are one quantity, remove this round and give it that title."
    ]


def _listed(titles: list[str]) -> str:
    return listing(list(map(shown_name, titles)))
