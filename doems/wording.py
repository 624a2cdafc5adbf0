"""Counts and lists in plain English."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from difflib import get_close_matches

_PLURALS = {"basis": "bases", "class": "classes", "model basis": "model bases"}


def figure(number: int) -> str:
    """A count of any size.

    >>> figure(66316), figure(2**100)
    ('66,316', '1.268e+30')
    """
    return f"{number:,}" if number < 10**24 else f"{Decimal(number):.3e}"


def count_of(count: int, noun: str, exact: bool = True) -> str:
    """A count with its noun.

    >>> count_of(1, "basis"), count_of(1200, "basis", exact=False)
    ('1 basis', 'at least 1,200 bases')
    """
    word = noun if count == 1 else _PLURALS.get(noun, noun + "s")
    return f"{'' if exact else 'at least '}{figure(count)} {word}"


def percent(share: float) -> str:
    """A probability, never rounded to certainty.

    >>> percent(0.874), percent(0.9991), percent(0.001), percent(1)
    ('87%', '>99%', '<1%', '>99%')
    """
    return ">99%" if share > 0.995 else "<1%" if share < 0.005 else f"{share:.0%}"


def listing(items: Sequence[object], most: int = 6) -> str:
    """The first few items, and how many more there are.

    >>> listing("abc"), listing("abcde", most=2)
    ('a, b and c', 'a, b and 3 more')
    """
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def rows_text(numbers: Sequence[int]) -> str:
    """Rows of a user's table.

    >>> rows_text([3]), rows_text([1, 11])
    ('row 3', 'rows 1 and 11')
    """
    return f"row{'s' * (len(numbers) > 1)} {listing(numbers)}"


def nearest(word: str, choices: Iterable[str]) -> str:
    """A sentence to append to a message about an unknown word, if a choice is like it.

    >>> nearest("pax", ["Emx2", "Pax6"]), nearest("Sox", ["Coup"])
    (' Did you mean Pax6?', '')
    """
    folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word[:200].casefold(), folded, n=1, cutoff=0.5)
    return f" Did you mean {folded[matches[0]]}?" if matches else ""
