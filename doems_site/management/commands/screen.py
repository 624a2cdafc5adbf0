import doems
from doems.exports import plan_sheet
from doems_site.management.planning import plan_lines
from doems_site.management.workbench import CommandRequest, QuestionCommand
from doems_site.questions.screen import SCREEN
from doems_site.workbench.networks.levels import Levels


class Command(QuestionCommand[doems.Plan]):
    question = SCREEN
    help = "--format csv gives its sheet."
    formats = ["csv"]

    def write(self, plan: doems.Plan, request: CommandRequest) -> None:
        self.notify(plan.notices)
        if request.format == "text":
            levels = Levels(dict.fromkeys(plan.variables, plan.p))
            self.stdout.write("\n".join(plan_lines(plan, levels)))
        elif request.format == "json":
            self.write_json(plan, request)
        else:
            self.notify([plan.verdict])
            self.emit(plan_sheet(plan))
