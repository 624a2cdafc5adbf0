import re
from argparse import ArgumentParser
from typing import Any

import doems
from doems.algebra import write
from doems.exports import ANALYSIS_FORMATS, json_text
from doems.fans import quickly_written
from doems.wording import count_of, listing
from doems_site.management.workbench import (
    TEXT_LIMIT,
    WorkbenchCommand,
    add_data_arguments,
    budget_of,
    data_of,
    table_text,
)

_HEADINGS = {
    "every": "In every basis",
    "some": "In some bases",
    "none": "In no basis, nor are their multiples",
    "found": "In a basis found",
}
_ANSWERS = {True: "yes", False: "no", None: "not known"}


class Command(WorkbenchCommand):
    help = "Which interactions do these experiments identify?"
    formats = list(ANALYSIS_FORMATS)
    items = "bases"

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_data_arguments(parser)
        parser.add_argument("--monomials", default="", help='interactions to check: "x1*x2,x3"')
        super().add_arguments(parser)

    def handle(self, *args: Any, format: str, limit: int | None, **options: Any) -> None:
        result = doems.analyze(
            data_of(options),
            monomials=options["monomials"],
            names=options["names"],
            budget=budget_of(options),
        )
        self.notify(result.notices)
        if format == "text":
            self._summary(result)
            self._bases(result, limit or min(TEXT_LIMIT, quickly_written(result.points)))
        elif format == "json" and limit:
            self.emit([json_text(result.to_dict(limit=limit))])
        else:
            self.notify([] if result.complete else [f"{result.verdict} Only some are written."])
            self.emit(ANALYSIS_FORMATS[format].render(result))

    def _summary(self, result: doems.Analysis) -> None:
        self.stdout.write(f"{result.verdict}\n\n")
        for status, heading in _HEADINGS.items():
            terms = [
                i.monomial.named(result.names) for i in result.interactions if i.status == status
            ]
            if terms:
                self.stdout.write(f"{heading}: {listing(terms, 40)}")
        if found := result.equivalence_class:
            shift = re.sub(r"x(\d+)", lambda x: result.names[int(x[1]) - 1], str(result.shift))
            relation = f"The shift {shift} gives its representative, {found.representative}."
            if found.representative == result.points:
                relation = "This one is its representative."
            size = count_of(found.size, "data set")
            self.stdout.write(f"Class {found.classlabel} holds {size}. {relation}")
        if result.checks:
            rows = (
                [
                    ", ".join(term.named(result.names) for term in check.monomials),
                    _ANSWERS[check.identifiable],
                    _ANSWERS[check.in_a_basis],
                ]
                for check in result.checks
            )
            header = ["Interactions", "Identifiable (full rank)", "In a model basis"]
            self.stdout.write(table_text(header, rows))

    def _bases(self, result: doems.Analysis, limit: int) -> None:
        def named(term: doems.Monomial) -> str:
            return term.named(result.names, "*")

        for number, cone in enumerate(result.fan[:limit], 1):
            polynomials = (write(f, named, plus=" + ") for f in cone.groebner_basis)
            self.stdout.write(
                f"\nBasis {number}: {', '.join(map(named, cone.basis))}\n"
                f"  leading terms: {', '.join(map(named, cone.leading_terms))}\n"
                f"  Gröbner basis: {', '.join(polynomials)}\n"
                f"  weight: {cone.weight}"
            )
        self.say_if_more(limit, len(result.fan))
