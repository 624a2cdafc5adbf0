"""The frame of the three `precompute` commands."""

from argparse import ArgumentParser
from typing import Any

from doems import InputError
from doems.enumeration import Runner
from doems.wording import count_of
from equivclasses import planning
from equivclasses.building import Stage
from equivclasses.installation import load_first_annotations, migrate, only_one
from equivclasses.management.base import DoemsCommand
from equivclasses.management.chunked import (
    add_slice_arguments,
    add_worker_arguments,
    run_slices,
    workers_for,
)
from equivclasses.models import Slice


def chosen_slices(options: dict[str, Any]) -> list[Slice] | None:
    """The slices that -p, -n and -m name; None if they are left out."""
    p, n, m = (options[name] for name in "pnm")
    if p is None and n is None and m is None:
        return None
    if p is None or n is None:
        raise InputError("Give both -p and -n, or neither.")
    return planning.slices_of(p, n, m)


class BuildCommand(DoemsCommand):
    stages: tuple[Stage, ...]

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_slice_arguments(parser)
        add_worker_arguments(parser)
        parser.add_argument("--rebuild", action="store_true", help="redo slices already built")

    def handle(self, *args: Any, **options: Any) -> None:
        slices = chosen_slices(options) or planning.default_slices()
        self.rebuild, classes = options["rebuild"], planning.count_classes(slices)
        self.stdout.write(
            f"{count_of(len(slices), 'slice')}: "
            f"{count_of(sum(s.num_datasets for s in slices), 'data set')} in "
            f"{classes:,} class{'es' * (classes > 1)}."  # exact, which count_of is not past 10^24
        )
        migrate()
        load_first_annotations()
        if not (missing := self._missing(slices)):
            self.stdout.write("Already built. Use --rebuild to compute them again.")
            return
        cost = planning.check_fits(missing)
        self.stdout.write(f"This will take about {planning.size_text(cost.disk)} of disk space.")
        self.stdout.flush()
        tasks = sum(stage.tasks for stage in self.stages)
        with workers_for(options["workers"], options["scheduler"]) as executor, only_one("build"):
            missing = self._missing(missing)  # another build may have ended while we waited
            run_slices("build", missing, executor, self._build, tasks)
        self.stdout.write(f"Built {count_of(len(missing), 'slice')}.")

    def _due(self, slice_: Slice) -> list[Stage]:
        return [stage for stage in self.stages if self.rebuild or not stage.is_done(slice_)]

    def _missing(self, slices: list[Slice]) -> list[Slice]:
        return [slice_ for slice_ in slices if self._due(slice_)]

    def _build(self, slice_: Slice, runner: Runner) -> None:
        for stage in self._due(slice_):
            stage.build(slice_, runner)
