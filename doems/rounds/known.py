"""The rows that a study holds, worked out once for all the steps that add a file to it."""

import re
from collections import Counter
from collections.abc import Iterable, Set
from functools import cached_property
from itertools import repeat

from doems.rounds.columns import Cells, is_node, is_outcome, values_by_node
from doems.rounds.study import Study

# Two experiments agree in this many measured digits by chance about once in 10^8.
_DIGITS_THAT_IDENTIFY = 8
# About so many rows of a round are enough to show the range of its values.
_SAMPLED = 1000


class KnownRows:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.rows = study.rows()
        self.keys_by_round = study.new_rows()
        # From each identifier to the key of its row.
        self.keys = {identifier: key for key, identifier in study.identifiers().items()}

    def last_round_with(self, keys: Set[int]) -> int:
        """The number of the last round that brought one of these rows, or 0."""
        rounds = enumerate(self.keys_by_round, 1)
        return max((number for number, own in rounds if not keys.isdisjoint(own)), default=0)

    @cached_property
    def values(self) -> dict[str, list[float]]:
        """Each node's numbers, from a sample of every round."""
        sample = (key for keys in self.keys_by_round for key in keys[:: 1 + len(keys) // _SAMPLED])
        return values_by_node(self.rows[key] for key in sample)

    @cached_property
    def _cell_counts(self) -> dict[str, Counter[str | None]]:
        measured = (title for title in self.study.columns if is_node(title) or is_outcome(title))
        rows = list(self.rows.values())
        return {title: Counter(map(dict.get, rows, repeat(title))) for title in measured}

    def is_unique(self, title: str, cell: str) -> bool:
        """Whether this is a measurement that the study holds exactly once."""
        # Cells of one or two characters are levels.
        return len(cell) > 2 and title in self._cell_counts and self._cell_counts[title][cell] == 1

    def are_unmistakable(self, rows: Iterable[Cells]) -> bool:
        """Whether these rows' measurements have so many digits that no replicate would match."""
        digits = 0
        for cells in rows:
            for title, cell in cells.items():
                if self.is_unique(title, cell):
                    digits += len(re.sub(r"e.*|\D", "", cell).strip("0"))
            if digits >= _DIGITS_THAT_IDENTIFY:
                return True
        return False
