from django.core.management.base import CommandError

import doems
from doems.exports import sheet_text
from doems.wording import count_of, listing
from doems_site.management.regression import aliasing_lines, runs_text
from doems_site.management.text import table_text
from doems_site.management.workbench import TEXT_LIMIT, CommandRequest, QuestionCommand
from doems_site.questions.design import DESIGN


class Command(QuestionCommand[doems.Designs]):
    question = DESIGN
    help = "--format csv gives the best one's sheet."
    formats = ["csv"]
    items = "designs"

    def write(self, result: doems.Designs, request: CommandRequest) -> None:
        self.notify(result.notices)
        if request.format == "json":
            self.write_json(result, request)
        elif request.format == "text":
            self._text(result, request.limit or TEXT_LIMIT)
        elif result.designs:
            self.notify([result.verdict])
            self.emit(sheet_text(*result.sheet()))
        else:
            raise CommandError(result.verdict)

    def _text(self, result: doems.Designs, limit: int) -> None:
        self.stdout.write(result.verdict)
        added = [term.named(result.names) for term in result.added]
        if added:
            self.stdout.write(
                f"Also needed, as the baseline (1) or as parts: {listing(added, 40)}."
            )
        if result.designs and not (result.p and result.space.reads_as_digits):
            self.stdout.write(runs_text(result.space, result.designs[0].runs))
            for line in aliasing_lines(result):
                self.stdout.write(line)
        if not (result.fewest_active and result.most_active):
            return
        self.stdout.write(f"Fewest active nodes: {result.fewest_active.points}")
        self.stdout.write(f"Most active nodes: {result.most_active.points}")
        rows = (
            [count_of(d.num_bases, "model basis", d.complete), d.active, d.points]
            for d in result.designs[:limit]
        )
        header = ["Leaves", "Active", f"Experiments ({', '.join(result.names)})"]
        self.stdout.write(table_text(header, rows))
        self.say_if_more(limit, len(result.designs))
