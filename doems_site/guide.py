"""Which page does a user need? The menu, the home page and the page for any table all say it."""

from typing import NamedTuple


class Destination(NamedTuple):
    """`route` names its address. `takes` and `gives` are the two halves of one line about it."""

    route: str
    title: str
    takes: str
    gives: str


class Stage(NamedTuple):
    title: str
    destinations: tuple[Destination, ...]


STAGES = (
    Stage(
        "Before measuring",
        (
            Destination(
                "design",
                "Design",
                takes="Your factors, and the interactions that matter",
                gives="the fewest experiments that identify them",
            ),
            Destination(
                "analyze",
                "Analyze",
                takes="A list of experiments",
                gives="the interactions that they identify, and those they confuse",
            ),
            Destination(
                "next",
                "Next",
                takes="A list of experiments",
                gives="the one to add, so that fewer rival models remain",
            ),
            Destination(
                "screen",
                "Screen",
                takes="Your genes, proteins or drugs",
                gives="a first batch of knockouts and treatments",
            ),
        ),
    ),
    Stage(
        "After measuring",
        (
            Destination(
                "select",
                "Select",
                takes="Runs with one measured response, such as a yield",
                gives="the terms that matter, and the next runs",
            ),
            Destination(
                "infer",
                "Infer",
                takes="Many measured nodes, from a screen or a time series",
                gives="the likely network, and what to run next",
            ),
            Destination(
                "fit",
                "Fit",
                takes="Outcomes at levels, such as off and on, without errors",
                gives="every minimal polynomial that fits exactly",
            ),
        ),
    ),
)
DESTINATIONS = {each.route: each for stage in STAGES for each in stage.destinations}
