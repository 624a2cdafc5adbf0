"""What the data say of a rule in the user's model."""

from dataclasses import dataclass
from typing import Literal

from doems.wording import listing, percent, rows_text

# Before any row is seen, the model's rule has one half.
SUPPORTED, OVERTURNED = 0.7, 0.2


@dataclass(frozen=True)
class GivenRule:
    """`misses` are the rows that contradict it, and `rival` is the likeliest other rule.

    `untested` are its inputs that decide its level in no row.
    """

    rule: str
    probability: float
    misses: tuple[int, ...]
    untested: tuple[str, ...]
    rival: str | None

    @property
    def verdict(self) -> Literal["supported", "overturned", "untested"]:
        if self.misses and self.probability < OVERTURNED:
            return "overturned"
        return "supported" if self.probability >= SUPPORTED and not self.untested else "untested"

    def __str__(self) -> str:
        chance = percent(self.probability)
        against = f"It misses {rows_text(self.misses)}." if self.misses else ""
        if self.verdict == "overturned":
            rival = f"The likeliest rule is “{self.rival}”." if self.rival else ""
            return f"The data overturn “{self.rule}” ({chance}). {against} {rival}".strip()
        if self.verdict == "supported":
            return f"The data support “{self.rule}” ({chance}). {against}".strip()
        if self.untested:
            gap = f"No row tests the part of {listing(self.untested, 10)} in “{self.rule}”"
        else:
            gap = f"The data do not tell “{self.rule}” from its rivals"
        return f"{gap} ({chance}). {against}".strip()
