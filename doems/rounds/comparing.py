"""Whether two rows could be the same experiment."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from math import isclose

from doems.reading.values import number_in, stated_level
from doems.rounds.columns import RUN, Cells, is_label, names_held_nodes

# A number with fewer digits than this is taken as typed, and not as rounded by a spreadsheet.
_DIGITS_OF_A_ROUNDED_NUMBER = 3

Content = frozenset[tuple[str, str]]


def content_of(cells: Cells, *, without: str = "") -> Content:
    """What was done and measured, as a value that can be hashed. Names and labels are left out."""
    return frozenset(
        (title, _comparable(cell))
        for title, cell in cells.items()
        if title not in (RUN, without) and not is_label(title)
    )


def conflicts(old: Cells, new: Cells) -> list[str]:
    """The columns in which the two rows contradict each other. An empty cell contradicts none."""
    return list(_conflicts(old, new))


def agree(old: Cells, new: Cells, *, most_conflicts: int = 0) -> bool:
    return len(list(islice(_conflicts(old, new), most_conflicts + 1))) <= most_conflicts


def amended(old: Cells, new: Cells) -> Cells | None:
    """The earlier row with its empty cells filled and its changed ones replaced, if there are any.

    A cell that was emptied keeps its value, and a changed label alone amends nothing.
    """
    if new == old:
        return None
    changed = conflicts(old, new)
    labels = {title: cell for title, cell in new.items() if is_label(title)}
    if not changed and new.keys() <= old.keys() | labels.keys():
        return None
    return new | {title: cell for title, cell in old.items() if title not in changed} | labels


def _conflicts(old: Cells, new: Cells) -> Iterator[str]:
    for title in old | new:
        if old.get(title) == new.get(title) or title == RUN or is_label(title):
            continue
        is_stated_in_both = names_held_nodes(title) or (title in old and title in new)
        if is_stated_in_both and not same_value(old.get(title, ""), new.get(title, "")):
            yield title


def same_value(first: str, second: str) -> bool:
    """Numbers are compared at the shorter one's precision, as a spreadsheet may drop digits."""
    if _comparable(first) == _comparable(second):
        return True
    x, y = number_in(first), number_in(second)
    if x is None or y is None:
        return False
    _, digits, exponent = Decimal(repr(x if len(first) < len(second) else y)).as_tuple()
    may_be_rounded = len(digits) >= _DIGITS_OF_A_ROUNDED_NUMBER
    rounding = 0.51 * 10.0 ** int(exponent) if may_be_rounded else 0
    return isclose(x, y, rel_tol=1e-9, abs_tol=rounding)


def _comparable(cell: str) -> str:
    """A planned level comes with its bounds, as in “on (>4.2)”, and those move with each round."""
    level = stated_level(cell) if cell.endswith(")") else None
    return cell.casefold() if level is None else str(level)
