"""What the commands analyze, next and design share."""

from collections.abc import Iterable, Iterator

from doems import Analysis, Designs
from doems.algebra import Point
from doems.designs import Space
from doems_site.management.text import table_text

_MOST_CHAINS, _MOST_LETTERS = 40, 300


def spoken(space: Space, point: Point) -> str:
    return space.text(point) if space.reads_as_digits else space.describe(point)


def runs_text(space: Space, runs: Iterable[Point]) -> str:
    return table_text(
        ["Run", *space.names], ([k, *space.setting(x)] for k, x in enumerate(runs, 1))
    )


def aliasing_lines(result: Analysis | Designs) -> Iterator[str]:
    if fraction := result.fraction:
        yield fraction.summary
        yield f"Generators: {', '.join(fraction.generators)}"
        yield f"Defining relation: {_shortened(fraction.defining_relation)}"
        if fraction.alias_chains:
            yield f"Alias chains, with effects of up to {fraction.chains_up_to} factors:"
        yield from (f"  {_shortened(chain)}" for chain in fraction.alias_chains[:_MOST_CHAINS])
        if fraction.alias_chains[_MOST_CHAINS:]:
            yield "  --format json has the rest."
    elif result.correlations and not result.space.p:
        yield result.correlations.summary(result.names)


def _shortened(chain: str) -> str:
    return (
        chain if len(chain) <= _MOST_LETTERS else chain[:_MOST_LETTERS].rpartition("=")[0] + "= …"
    )
