import re

import doems
from doems.algebra import from_texts, write
from doems.designs import POINTS_NAMED, logical_p, modulo_note, up_to_text, wanting_advice
from doems.exports import ANALYSIS_FORMATS
from doems.fans import degree_of, polynomial_texts, quickly_written
from doems.wording import count_of, listing
from doems_site.management.regression import aliasing_lines
from doems_site.management.text import table_text
from doems_site.management.workbench import TEXT_LIMIT, CommandRequest, QuestionCommand
from doems_site.questions.analyze import ANALYZE, AboutTable

_HEADINGS = {
    "every": "In every basis",
    "some": "In some bases",
    "none": "In no basis, nor are their multiples",
    "found": "In every basis found, and perhaps in all",
}
_ANSWERS = {True: "yes", False: "no", None: "not known"}
_HOW_MANY = {"every": ": in every one", "some": ": in some only"}
_MOST_ADVICE, _SHORT_REMEDY = 8, 70


class Command(QuestionCommand[AboutTable[doems.Analysis]]):
    question = ANALYZE
    formats = list(ANALYSIS_FORMATS)
    items = "bases"

    def write(self, answer: AboutTable[doems.Analysis], request: CommandRequest) -> None:
        result = answer.result
        format, limit = request.format or "text", request.limit
        self.notify(result.notices)
        if format == "text":
            self._summary(result)
            self._checks(result)
            if lines := list(aliasing_lines(result)):
                self.stdout.write("\n" + "\n".join(lines))
            self._advice(result)
            self._bases(result, limit or min(TEXT_LIMIT, quickly_written(result.points)))
        elif format == "json" and limit:
            self.write_json(answer, request)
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
        if sizes := up_to_text(result.settled_up_to, result.points.n):
            self.stdout.write(
                f"These lists are whole for interactions{sizes}; of larger ones they hold only "
                "those met in a basis. --seconds and --megabytes allow more."
            )
        if found := result.equivalence_class:
            shift = re.sub(r"x(\d+)", lambda x: result.names[int(x[1]) - 1], str(result.shift))
            relation = f"The shift {shift} gives its representative, {found.representative}."
            if found.representative == result.points:
                relation = "This one is its representative."
            size = count_of(found.size, "data set")
            self.stdout.write(f"Class {found.classlabel} holds {size}. {relation}")

    def _checks(self, result: doems.Analysis) -> None:
        if result.checks:
            rows = (
                [
                    ", ".join(term.named(result.names) for term in check.monomials),
                    _ANSWERS[check.estimable],
                    _ANSWERS[check.full_rank_modulo_p],
                    _ANSWERS[check.in_a_basis] + _HOW_MANY.get(check.status or "", ""),
                ]
                for check in result.checks
            )
            header = ["Interactions", "Regression", "Logical model", "In a model basis"]
            self.stdout.write(table_text(header, rows) + modulo_note(logical_p(result.points)))
            for alias in result.checks[0].aliases:
                self.stdout.write(f"  {alias}.")

    def _advice(self, result: doems.Analysis) -> None:
        shown = result.advice[: len(result.checks) + _MOST_ADVICE]
        if shown:
            self.stdout.write("\nWhy not in every basis, and what to add:")
        for advice in shown:
            term = advice.monomial.named(result.names)
            remedy = advice.remedy_in(result.space)
            parting = "\n    " if len(remedy) > _SHORT_REMEDY else " "
            self.stdout.write(f"  {term}: {advice.reason}{parting}{remedy}")
        if len(shown) < len(wanting_advice(result)):
            self.stdout.write("  For any other, name it with --monomials.")
        if any(len(advice.add) > POINTS_NAMED for advice in shown):
            self.stdout.write("  --format json lists all the experiments to add.")

    def _bases(self, result: doems.Analysis, limit: int) -> None:
        def named(term: doems.Monomial) -> str:
            return term.named(result.names, "*")

        if result.space.coding:
            self.stdout.write(f"\n{result.space.coding}")
        for number, cone in enumerate(result.fan.by_degree[:limit], 1):
            written = from_texts(result.points.p, result.points.n, polynomial_texts(cone))
            polynomials = [write(f, named, plus=" + ") for f in written]
            if left_out := len(cone.leading_terms) - len(written):
                polynomials.append(f"({count_of(left_out, 'polynomial')} left out)")
            self.stdout.write(
                f"\nBasis {number}: {', '.join(map(named, cone.basis))}\n"
                f"  degree: {degree_of(cone.basis)}\n"
                f"  leading terms: {', '.join(map(named, cone.leading_terms))}\n"
                f"  Gröbner basis: {', '.join(polynomials)}\n"
                f"  weight: {cone.weight}"
            )
        self.say_if_more(limit, len(result.fan))
        models, complete = result.other_models
        if models:
            count = count_of(len(models), "full-rank model", complete)
            self.stdout.write(f"\nNo monomial order selects {count}:")
            for model in models[:limit]:
                self.stdout.write(f"  {', '.join(map(named, model))}")
            self.say_if_more(limit, len(models))
