from argparse import ArgumentParser
from typing import Any

from doems import InputError
from doems.enumeration import Runner, SliceCensus, slice_census, symmetry
from doems.exports import json_text
from doems.wording import figure
from doems_site.management.text import table_text
from equivclasses.installation import only_one
from equivclasses.management.base import DoemsCommand
from equivclasses.management.chunked import (
    add_slice_arguments,
    add_worker_arguments,
    run_slices,
    workers_for,
)
from equivclasses.models import Slice
from equivclasses.planning import count_classes, slices_of

# Two million chunks, which is as many as one process can keep track of.
_MOST_FANS = 10**10


class Command(DoemsCommand):
    help = "Count classes and data sets by their number of bases, for each m, storing no classes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_slice_arguments(parser, required=True)
        add_worker_arguments(parser)
        parser.add_argument("--format", choices=["text", "json"], default="text")

    def handle(self, *args: Any, p: int, n: int, m: str | None, **options: Any) -> None:
        slices = slices_of(p, n, m)
        for s in slices:
            if (fans := s.num_datasets // symmetry(p, n).order) > _MOST_FANS:
                raise InputError(
                    f"m = {s.m} needs at least {figure(fans)} fans: the limit is {_MOST_FANS:,}."
                )
        self.stderr.write(f"Counting {figure(count_classes(slices))} classes.", style_func=str)
        found: list[SliceCensus] = []

        def count(slice_: Slice, runner: Runner) -> None:
            found.append(slice_census(p, n, slice_.m, runner))

        executor = workers_for(options["workers"], options["scheduler"])
        with executor as workers, only_one(f"census-{p}.{n}"):
            run_slices("census", slices, workers, count)
        if options["format"] == "json":
            self.stdout.write(json_text({"p": p, "n": n, "slices": found}))
            return
        header = ["m", "Classes", "Data sets", "With one basis", "Most bases", "Such as"]
        self.stdout.write(table_text(header, map(_row, found)))


def _row(census: SliceCensus) -> list[object]:
    single = census["datasets_by_num_bases"].get("1", 0)
    counts = map(figure, (census["classes"], census["datasets"], single))
    return [census["m"], *counts, census["max_bases"], census["witness"]["classlabel"]]
