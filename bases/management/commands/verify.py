from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from bases.index import held_slices
from bases.models import SearchIndex
from bases.verification import problems_in
from doems.wording import count_of, listing
from equivclasses.installation import migrate
from equivclasses.management.base import DoemsCommand
from equivclasses.management.build import chosen_slices
from equivclasses.management.chunked import add_slice_arguments


class Command(DoemsCommand):
    help = "Recheck stored slices by independent means. Without -p and -n: all of them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_slice_arguments(parser)
        parser.add_argument(
            "--sample",
            type=int,
            default=3,
            help="classes of each slice to recompute over galois (default: %(default)s)",
        )

    def handle(self, *args: Any, sample: int, **options: Any) -> None:
        chosen = chosen_slices(options)
        if sample < 0:
            raise CommandError("--sample cannot be negative.")
        migrate()
        held = [slice_ for slice_ in held_slices() if not chosen or slice_ in chosen]
        if not held:
            raise CommandError("There is nothing to verify: run `doems precompute` first.")
        failed = []
        for slice_ in held:
            problems = list(problems_in(SearchIndex.objects.get(pk=slice_.id), sample))
            self.stdout.write(f"{slice_}: {'; '.join(problems) or 'ok'}")
            failed += [slice_] if problems else []
        if failed:
            raise CommandError(f"Wrong: {listing(failed)}. Mend with `doems precompute --rebuild`.")
        if unbuilt := [s for s in chosen or () if s not in held]:
            self.stdout.write(f"Not built, so not checked: {listing(unbuilt)}.")
        self.stdout.write(
            f"Verified {count_of(len(held), 'slice')}: counts and stored rows in full, "
            f"the algebra on up to {count_of(sample, 'class')} of each."
        )
