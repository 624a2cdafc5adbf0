"""Each file numbers its own words, so “high” may be level 1 in one round and 2 in another."""

from typing import TypeAlias

from doems.errors import InputError, excerpt
from doems.reading import Reading, Records
from doems.reading.values import number_in
from doems.rounds.columns import Rows, is_node, node_in
from doems.rounds.study import Study
from doems.wording import listing

# For each node whose cells were words or codes: those words, from level 0 up.
Words: TypeAlias = dict[str, tuple[str, ...]]


def words_in(reading: Reading, records: Records) -> Words:
    """The words that a sheet writes as levels. It keeps those of factors and of inverted nodes."""
    numbered = () if records.over_reals else reading.scales.keys() - set(records.inverted)
    scales = reading.scales.items()
    return {name: scale.words for name, scale in scales if scale.words and name in numbered}


def words_of(study: Study) -> Words:
    """A later round may add words above the earlier ones, so the longest list holds for all."""
    names = {name for each in study.rounds for name in each.words}
    return {
        name: max((each.words.get(name, ()) for each in study.rounds), key=len) for name in names
    }


def in_earlier_words(study: Study, words: Words, rows: Rows) -> tuple[Words, Rows]:
    """A file's words and rows, with each word at the level that it had in earlier rounds."""
    earlier_words, words = words_of(study), dict(words)
    new_levels: dict[tuple[str, str], str] = {}
    for name, in_file in words.items():
        earlier = earlier_words.get(name, ())
        if set(in_file) <= set(earlier):
            for level, word in enumerate(in_file):
                new_levels[name, str(level)] = str(earlier.index(word))
            words[name] = earlier
        elif earlier != in_file[: len(earlier)] and _are_one_scale(earlier, in_file):
            raise InputError(
                f"Earlier rounds numbered the levels of {excerpt(name)} as {listing(earlier)}, but "
                f"this file has {listing(in_file)}. Start a study whose “levels” list them all, "
                "or one over the reals."
            )
    if all(old == new for (_, old), new in new_levels.items()):
        return words, rows

    def renumbered(title: str, cell: str) -> str:
        return new_levels.get((node_in(title)[0], cell), cell) if is_node(title) else cell

    return words, {
        number: {title: renumbered(title, cell) for title, cell in cells.items()}
        for number, cells in rows.items()
    }


def _are_one_scale(first: tuple[str, ...], second: tuple[str, ...]) -> bool:
    """Lists that share a word, or are numbers, are. Off and on may well mean no and yes."""
    are_numbers = all(number_in(word) is not None for word in first + second)
    return are_numbers or bool(set(first) & set(second))
