"""Keeping a few nodes of a table that may have thousands, before any other work is done.

Only nodes are cut away. Whatever says which sample a row is, or what was done to it, stays.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from difflib import get_close_matches
from itertools import zip_longest
from operator import itemgetter

from doems.errors import InputError, excerpt
from doems.limits import MAX_COLUMNS, MAX_NAME
from doems.reading.cells.sheet import TITLE_ROWS, Sheet, row_of, with_corner
from doems.reading.layout import headings
from doems.reading.layout.headings import Meaning, means
from doems.reading.layout.spanning import JOINT
from doems.reading.layout.transposing import LEADING, SAMPLED, are_names, block_of
from doems.reading.options import Options
from doems.reading.patterns import REPLICATE
from doems.reading.values import unguarded
from doems.wording import listing

_MOST_COMPARED = 2000
_REPLICATE_SUFFIX = re.compile(rf"[ _.:-]+\(?(?:{REPLICATE})\)?$|\.\d$", re.IGNORECASE)
_NODE_TAGS = ("", "input", "output", "readout")


def narrowed(sheet: Sheet, options: Options, *, in_rows: bool = False) -> Sheet:
    """The sheet without the nodes that were not named, still the same way up."""
    if not options.nodes or _must_stay_whole(sheet, options, in_rows):
        return sheet
    return (_with_rows_kept if in_rows else _with_columns_kept)(sheet, options)


def _must_stay_whole(sheet: Sheet, options: Options, in_rows: bool) -> bool:
    """Perturbed nodes may be numbered among all the nodes, and a pattern may name the nodes."""
    if (len(sheet.rows) if in_rows else sheet.usual_width) > MAX_COLUMNS:
        return False
    titled = any("perturbed" in row.text.lower() for row in sheet.rows[:MAX_COLUMNS])
    return titled or "perturbed" in options.roles.values() or "{node}" in options.samples


def _test_of_titles(options: Options) -> Callable[[str], bool]:
    """A function that says whether a title is wanted. It is quick for the many that are not."""
    names = (*options.nodes, *options.outputs, *options.roles, *options.reference)
    named = tuple(map(str.lower, names))

    def is_wanted(title: str) -> bool:
        lowered = (unguarded(title) if title[:1] == "'" else title).lower()
        if lowered in named or lowered in headings.SHORT_HOLDS or lowered[:3] in ("da:", "tr:"):
            return True
        might_be_named = lowered.removeprefix("dv:").startswith(named) or JOINT in title
        if might_be_named and not set(named).isdisjoint(map(str.lower, _spellings(title))):
            return True
        return means(title, Meaning.KEY | Meaning.BLOCK) or headings.tag_of(title) not in _NODE_TAGS

    return is_wanted


def _with_rows_kept(sheet: Sheet, options: Options) -> Sheet:
    head, *body = block_of(sheet)
    is_wanted, sampled = _test_of_titles(options), (row.first(LEADING) for row in body[:TITLE_ROWS])
    # This is how many of the first columns hold names.
    depth = max((k for row in sampled for k, c in enumerate(row, 1) if c[:1].isalpha()), default=1)
    kept = [head, *(row for row in body if any(map(is_wanted, row.first(depth))))]
    _check_found(
        options,
        kept=(cell for row in kept for cell in row.first(depth)),
        titles=(cell for row in (head, *body) for cell in row.first(depth)),
    )
    return replace(sheet, rows=kept)


def _with_columns_kept(sheet: Sheet, options: Options) -> Sheet:
    is_wanted, wanted = _test_of_titles(options), {name.lower() for name in options.nodes}
    for index, row in enumerate(sheet.rows[:TITLE_ROWS]):
        if not any(name in row.text.lower() for name in wanted):
            continue
        titles = row.cells
        places = {k for k, title in enumerate(titles) if is_wanted(title)}
        if wanted & {name.lower() for k in places for name in _spellings(titles[k])}:
            _check_found(options, kept=(titles[k] for k in places), titles=titles)
            return _with_columns(sheet, index, places, options)
    if sheet.usual_width > 2 * LEADING and sheet.row_word == "row" and "x1" not in wanted:
        head, *body = block_of(sheet)
        _check_found(options, kept=[], titles=[*head.cells, *(row.first(1)[0] for row in body)])
    return sheet


def _with_columns(sheet: Sheet, header: int, wanted: set[int], options: Options) -> Sheet:
    """The first column stays too, and those of words: they may be keys under any title."""
    above, head, body = sheet.rows[:header], sheet.rows[header], sheet.rows[header + 1 :]
    if (whole := with_corner(head, body)) != head:
        head, wanted = whole, {k + 1 for k in wanted}
    columns = zip_longest(*(row.first(MAX_COLUMNS) for row in body[:SAMPLED]), fillvalue="")
    worded = {k for k, c in enumerate(columns) if are_names(list(filter(None, c)), options)}
    untitled = {k for k in range(LEADING) if not any(head.first(k + 1))}
    places = sorted({0, *wanted, *worded, *untitled})
    size = places[-1] + 2  # One cell more makes `pick` give a tuple even for a single place.
    pick = itemgetter(*places, size - 1)
    rows = [row_of(row.number, row.first(1)) for row in above]
    for row in (head, *body):
        cells = row.first(size)
        rows.append(row_of(row.number, pick(cells + [""] * (size - len(cells)))[:-1]))
    numbers = [sheet.column_numbers[k] for k in places]
    return replace(sheet, rows=[row for row in rows if row.text], column_numbers=numbers)


def _spellings(title: str) -> tuple[str, ...]:
    """The names of the node that a title may be about."""
    title = unguarded(title)
    return title, headings.bare_name(title), _REPLICATE_SUFFIX.sub("", title), *title.split(JOINT)


def _check_found(options: Options, *, kept: Iterable[str], titles: Iterable[str]) -> None:
    found = {name.lower() for title in kept for name in _spellings(title)}
    for name in options.nodes:
        if name.lower() not in found and not re.fullmatch(r"x\d+", name):
            raise unknown_name(name, titles, "nodes")


def unknown_name(name: str, titles: Iterable[str], option: str) -> InputError:
    """The error for a name that the table lacks, with what may have been meant."""
    titles = list(dict.fromkeys(filter(None, titles)))
    alike = {t.lower()[:MAX_NAME]: t for t in titles if t[:2].lower() == name[:2].lower()}
    hint = f"There are {listing([excerpt(title)[1:-1] for title in titles], 12)}." if titles else ""
    if len(titles) > 12:
        for title in get_close_matches(name.lower()[:MAX_NAME], list(alike)[:_MOST_COMPARED], 1):
            hint = f"Did you mean {excerpt(alike[title])}?"
    could_become_date = name.lower().startswith(("oct", "sep", "mar", "dec", "nov", "apr", "feb"))
    if could_become_date and (date := next(filter(headings.is_date, titles), None)):
        hint = headings.date_warning(date)
    what = "node" if option in ("nodes", "invert", "reference") else "column"
    return InputError(f"No {what} is called {excerpt(name)}. {hint}".strip(), option)
