"""A design as a worksheet, in which not every column is a factor."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from doems.errors import excerpt
from doems.limits import MAX_P
from doems.reading.advice import Advice, routine
from doems.reading.layout.headings import Meaning, title_pattern
from doems.reading.layout.table import Column, Table
from doems.reading.options import Options
from doems.reading.values import is_missing, number_in, word_in
from doems.wording import listing

# These titles are compared without their spaces, punctuation and units.
_NUMBERING = title_pattern(
    r"(run|std|trial)(no|nr|number|id)?|[rs]o|order|name|exp(eriment)?(no|name)"
    r"|rep(licate|etition)?s?"
)
_BLOCK = title_pattern(r"bl(oc)?ks?|randomblock|wholeplots?|wp")
_RESPONSE = title_pattern(r"(y|responses?|resp|results?|outcome|yield)\d*")
_CODING = title_pattern(r"(.+?)[ _.]*[(\[]?(coded|uncoded|actual|natural|real)( units?)?[)\]]?")
# A factor seldom has more levels than the five of a central composite design.
FACTOR_LEVELS = 5
# More different numbers than this are a continuum, unless they repeat.
_MOST_LEVELS = 12
# Of measurements, at least this share are different from each other.
_DIFFERENT = 0.8


@lru_cache(maxsize=4096)
def squeezed(title: str) -> str:
    """The title in lower case, without its spaces, its punctuation and any unit in brackets."""
    return re.sub(r"(?<=..)[(\[].*|[\W_]", "", title).lower()


def with_worksheet_roles(table: Table, options: Options, notices: list[str]) -> Table:
    """Columns that number the runs become labels, and blocks and responses get those roles.

    The table comes marked as a worksheet if a known package wrote it.
    """
    is_plain = not (options.outputs or table.having("output") or options.series or options.steady)
    is_worksheet = table.is_worksheet or (is_plain and _ends_in_response(table, options))
    if not (is_worksheet or (is_plain and options.over_reals)):
        return table
    found = {column: "ignore" for column in table.having("ignore") if not column.is_stated}
    blocks = [column for column in table.having("") if _BLOCK.fullmatch(squeezed(column.title))]
    found |= dict.fromkeys(blocks, "block")
    for column in table.having(""):
        # Runs may be numbered anew in each block.
        runs = set(zip(column.cells, *(block.cells for block in blocks), strict=True))
        are_distinct = len(runs) == len(column.cells) > 2
        if _NUMBERING.fullmatch(squeezed(column.title)) and (is_worksheet or are_distinct):
            found[column] = "ignore"
    if is_plain:
        rest = [column for column in table.having("", "input") if column not in found]
        found |= dict.fromkeys(_row_numbers(table, rest, notices), "ignore")
        rest = [column for column in rest if column not in found]
        responses = _responses(
            rest,
            is_worksheet=is_worksheet,
            is_numbered="ignore" in found.values(),
            has_response=bool(table.having("response")),
            may_guess=not options.expects_measurements,
        )
        found |= dict.fromkeys(responses, "response")
        found |= {c: "input" for c in rest if c not in found and _is_factor_of_time(c, table)}
        notices += _doubtful_responses(table, responses)
    notices += _about(found)
    table = replace(table.with_roles(found), is_worksheet=is_worksheet and is_plain)
    return _without_coded_twins(table, notices)


def _ends_in_response(table: Table, options: Options) -> bool:
    """Whether a measured “Yield” follows columns of a few settings each."""
    *factors, last = table.columns
    if options.expects_measurements or not factors or not _is_called_response(last):
        return False
    numbers = {x for x in map(number_in, set(last.cells)) if x is not None}
    # Whole numbers could be the levels of a node, unless they leave most of those out.
    are_sparse = max(numbers, default=0) > max(_MOST_LEVELS, 2 * len(numbers))
    are_sparse &= all(len(set(column.cells)) <= FACTOR_LEVELS for column in factors[1:] or factors)
    measured = numbers if are_sparse else {x for x in numbers if x % 1 or x >= MAX_P}
    is_timed = any(c.means(Meaning.ANY_TIME) and not _is_factor_of_time(c, table) for c in factors)
    has_continuum = any(is_continuum(column.cells) for column in factors[1:])
    return len(measured) > 3 and not is_timed and not has_continuum


def _row_numbers(table: Table, columns: list[Column], notices: list[str]) -> list[Column]:
    """Columns that hold each number from 1 to the count of rows, or from 0, in any order.

    Before the factors, the numbers may start anywhere, and a few runs may have been deleted.
    """
    # In a Latin hypercube the factors themselves are such columns, and no other has few levels.
    first_factor = next((k for k, c in enumerate(columns) if _has_few_levels(c)), None)
    if first_factor is None:
        return []
    found, count = [], len(table.row_numbers)
    for place, column in enumerate(columns):
        is_other = column.means(Meaning.ANY_TIME) or _is_called_response(column)
        numbers = {int(cell) for cell in column.cells if re.fullmatch("[0-9]{1,9}", cell)}
        if is_other or column.role or not column.title or not len(numbers) == count > 3:
            continue
        span = max(numbers) - min(numbers) + 1
        if span == count and min(numbers) <= 1:
            found.append(column)
        elif place < first_factor and count > FACTOR_LEVELS and span <= 1.25 * count:
            found.append(column)
            notice = f"{table.describe(column)} seems to number the runs, and so is no factor."
            notices.append(Advice(notice, table.remedy("Read it as a factor", column, "input")))
    return found


def _has_few_levels(column: Column) -> bool:
    return 1 < len(set(column.cells)) <= min(FACTOR_LEVELS, len(column.cells) - 1)


def _is_called_response(column: Column) -> bool:
    return bool(_RESPONSE.fullmatch(squeezed(column.title)))


def _is_factor_of_time(column: Column, table: Table) -> bool:
    """A design's “Time” takes each of a few values many times, and no column names its runs."""
    if column.role or not column.means(Meaning.ANY_TIME):
        return False
    names_runs = any(other.means(Meaning.EXPERIMENT) for other in table.columns)
    return not names_runs and len(set(column.cells)) <= min(FACTOR_LEVELS, len(column.cells) - 1)


def _responses(
    columns: list[Column],
    *,
    is_worksheet: bool,
    is_numbered: bool,
    has_response: bool,
    may_guess: bool,
) -> list[Column]:
    """Responses follow the factors. In a package's worksheet, the last column is nearly always one.

    Elsewhere, and for a second response, the values must seldom repeat and follow real factors.
    """
    titled = [column for column in columns[1:] if _is_titled_response(column, columns)]
    found = set(titled if is_worksheet else ())
    for place, column in reversed(list(enumerate(columns))[1:]):
        filled, factors = _filled(column.cells), columns[:place]
        numbers = [cell for cell in filled if number_in(cell) is not None]
        if 2 * len(numbers) <= len(filled):
            is_measured = False
        elif is_worksheet and not (found or has_response):
            is_measured = looks_measured(column.cells, [factor.cells for factor in factors])
        else:
            is_expected = is_worksheet or has_response or bool(found)
            fewest_values = 4 if is_expected or is_numbered else FACTOR_LEVELS + 1
            fewest_factors = 1 if is_expected else 2
            seldom_repeat = len(set(numbers)) >= max(fewest_values, _DIFFERENT * len(numbers))
            seldom_repeat |= len(set(numbers)) > max(FACTOR_LEVELS, len(numbers) / 2)
            follows_factors = sum(map(_has_few_levels, factors)) >= fewest_factors
            is_measured = (seldom_repeat or is_continuum(numbers)) and follows_factors
            is_measured &= is_worksheet or may_guess
        if is_measured or not filled or column in titled:
            found.add(column)
        elif len(numbers) == len(filled):
            break
    return [column for column in columns if column in found and not column.role]


def _is_titled_response(column: Column, columns: list[Column]) -> bool:
    """Y may be a factor too: beside x, or with a few levels."""
    if squeezed(column.title).rstrip("0123456789") != "y":
        return _is_called_response(column)
    return len(set(column.cells)) > 3 and not any(c.title.lower() == "x" for c in columns)


def _filled(cells: list[str]) -> list[str]:
    """“None” is a level of many a factor, and no gap."""
    return [cell for cell in cells if cell.lower() == "none" or not is_missing(cell)]


def looks_measured(cells: list[str], factors: list[list[str]]) -> bool:
    """A factor has few levels, each about as often as the others, and is filled in."""
    filled = _filled(cells)
    counts = Counter(filled)
    most_levels = max([3, *(len(set(factor)) for factor in factors)])
    is_uneven = len(set(counts.values())) > 1 and len(counts) > most_levels
    is_varied = len(counts) > max(FACTOR_LEVELS, len(filled) // 2) or len(counts) == len(filled) > 3
    return is_varied or is_uneven or 2 * len(filled) <= len(cells)


def holds_results(cells: list[str]) -> bool:
    """Whether a response was filled in. Up to three whole numbers could be a node's levels."""
    numbers = {number for cell in set(cells) if (number := number_in(cell)) is not None}
    return len(numbers) > 3 or any(number % 1 for number in numbers)


def is_continuum(cells: list[str]) -> bool:
    """Whether these look like measurements: many different numbers, seldom repeated."""
    filled = [cell for cell in cells if not is_missing(cell)]
    numbers = {number_in(cell) for cell in set(filled)} - {None}
    if len(numbers) > _MOST_LEVELS:
        return len(numbers) > MAX_P or 2 * len(numbers) > len(filled)
    precise = sum(not x.is_integer() and x != float(f"{x:.2g}") for x in numbers if x)
    return len(numbers) >= max(8, _DIFFERENT * len(filled)) and 2 * precise > len(numbers)


def _doubtful_responses(table: Table, responses: list[Column]) -> Iterator[str]:
    for column in responses:
        filled = _filled(column.cells)
        count = len(set(filled))
        repeats = count < len(filled) and count <= max(FACTOR_LEVELS + 1, len(filled) / 2)
        if repeats and count <= _MOST_LEVELS and not _is_called_response(column):
            notice = (
                f"{table.describe(column)} was read as a response, though it has only a few "
                "values, which repeat. If it is a factor, give it the role “input”."
            )
            yield Advice(notice, table.remedy("Read it as a factor", column, "input"))


def _about(found: dict[Column, str]) -> list[str]:
    parts = []
    for role, meaning in (("ignore", "labels"), ("block", "blocks"), ("response", "response")):
        if titles := [excerpt(column.title) for column in found if found[column] == role]:
            parts.append(f"{listing(titles, 12)} ({meaning})")
    notice = f"Read as a worksheet, in which these are not factors: {'; '.join(parts)}."
    return [routine(notice)] if parts else []


def _without_coded_twins(table: Table, notices: list[str]) -> Table:
    """A factor may stand twice, in its own units and coded as −1 to 1. Its own units are kept."""
    factors = [c for c in table.having("", "input") if 1 < len(set(c.cells)) <= _MOST_LEVELS]
    coded = [column for column in factors if _is_coded(column) and not column.is_stated]
    twins = {
        column: other
        for column in coded
        for other in factors
        if other not in coded and _go_together(column.cells, other.cells)
    }
    # One such pair may be two factors that were confounded, unless a title says otherwise.
    if not 1 < len(set(twins.values())) == len(coded):
        twins = {copy: kept for copy, kept in twins.items() if _CODING.fullmatch(copy.title)}
    if twins:
        pairs = [f"{excerpt(copy.title)} of {excerpt(kept.title)}" for copy, kept in twins.items()]
        notices.append(routine(f"Not factors, but coded copies: {listing(pairs, 12)}."))
    for kept in set(twins.values()):
        if marked := _CODING.fullmatch(kept.title):
            table = table.replacing(kept, [replace(kept, name=marked[1], role="input")])
    return table.with_roles(dict.fromkeys(twins, "ignore"))


def _is_coded(column: Column) -> bool:
    levels = set(map(word_in, set(column.cells)))
    is_titled = (marked := _CODING.fullmatch(column.title)) and marked[2].lower() == "coded"
    return bool(is_titled) or {"-1", "1"} <= levels or {"-", "+"} <= levels


def _go_together(ours: list[str], theirs: list[str]) -> bool:
    """Whether each level of one stands for one level of the other, on whatever scale."""
    pairs = {(word_in(a), word_in(b)) for a, b in set(zip(ours, theirs, strict=True))}
    return len(pairs) == len({a for a, _ in pairs}) == len({b for _, b in pairs})
