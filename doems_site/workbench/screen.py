"""The page of a first screen."""

from django.http import QueryDict
from django.http.response import HttpResponseBase

from doems import Plan
from doems.exports import Format, plan_sheet
from doems_site.questions.screen import SCREEN
from doems_site.serving.downloads import download
from doems_site.workbench.forms.question import QuestionForm
from doems_site.workbench.frame import Context, chosen_format, workbench_page
from doems_site.workbench.networks.batch import batch_context, constraint_lists, next_round
from doems_site.workbench.networks.levels import Levels

_SHEET = {"csv": Format("Sheet", "csv", plan_sheet)}


@workbench_page(SCREEN, "workbench/screen.html", steady=True)
def page(plan: Plan, form: QuestionForm[Plan], given: QueryDict) -> Context | HttpResponseBase:
    if chosen := chosen_format(_SHEET, given):
        return download(chosen.render(plan), "screen.csv")
    names = plan.variables
    levels = Levels(dict.fromkeys(names, plan.p))
    can_be_set = tuple(name for name in names if name not in (*plan.treatments, *plan.readouts))
    return {
        "result": plan,
        "names": names,
        **batch_context(plan, levels),
        "lists": constraint_lists(
            form.data, levels, can_be_set=can_be_set, treatments=plan.treatments
        ),
        "treatments": [(name, name in plan.treatments) for name in names],
        "readouts": [(name, name in plan.readouts) for name in names],
        "next_round": next_round(form.data),
    }
