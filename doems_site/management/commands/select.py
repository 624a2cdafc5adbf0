from collections.abc import Sequence

import doems
from doems.exports import SELECTION_FORMATS, sheet_text
from doems.selection import Prediction, RunPlan, interval_text, setting_text
from doems.wording import listing, percent
from doems_site.management.workbench import TEXT_LIMIT, CommandRequest, QuestionCommand
from doems_site.questions.select import SELECT, SelectAnswer

_MODELS_SHOWN = 3


class Command(QuestionCommand[SelectAnswer]):
    help = "--format sheet writes the table so far with the planned runs, to fill in."
    question = SELECT
    formats = [*SELECTION_FORMATS, "sheet"]
    items = "terms"

    def write(self, answer: SelectAnswer, request: CommandRequest) -> None:
        found, format = answer.selection, request.format or "text"
        for part in filter(None, [found, answer.predictions, answer.plan]):
            self.notify(part.notices)
        if format == "json":
            self.write_json(answer, request)
        elif format == "text":
            self.stdout.write(found.verdict)
            self._terms(found, request.limit or TEXT_LIMIT)
            self._models(found)
            for goal, best in answer.best.items():
                self._predictions("Highest" if goal == "max" else "Lowest", [best])
            if answer.predictions:
                self._predictions("Predicted", answer.predictions.predictions)
            if answer.plan:
                self._plan(answer.plan)
        elif format == "sheet" and answer.plan:
            self.notify([found.verdict])
            self.emit(sheet_text(*answer.plan.sheet()))
        else:
            self.notify([found.verdict])
            self.emit(SELECTION_FORMATS[format].render(found))

    def _terms(self, found: doems.Selection, limit: int) -> None:
        width = max(len(name) for name in ["Term", *(e.term for e in found.terms[:limit])])
        self.stdout.write(f"\n{'Term':<{width}}  Probability  Coefficient (90% interval)")
        for effect in found.terms[:limit]:
            start = f"{effect.term:<{width}}  {percent(effect.probability):>11}"
            aliases = f"  aliased with {listing(effect.aliases, 3)}" if effect.aliases else ""
            for level, *figures in effect.sizes:
                at = f"{level}: " if level else ""
                self.stdout.write(f"{start}  {at}{interval_text(*figures)}{aliases}")
                start, aliases = " " * len(start), ""
        self.say_if_more(limit, len(found.terms))

    def _models(self, found: doems.Selection) -> None:
        self.stdout.write("\nThe likeliest models:")
        for rival in found.models[:_MODELS_SHOWN]:
            terms = " + ".join(rival.terms) or "no term"
            self.stdout.write(f"  {percent(rival.probability):>4}  {terms}")
        self.stdout.write(f"\n{found.validation.summary}")

    def _predictions(self, title: str, predictions: Sequence[Prediction]) -> None:
        for setting, *figures in predictions:
            self.stdout.write(f"{title}: {interval_text(*figures)} at {setting_text(setting)}")

    def _plan(self, plan: RunPlan) -> None:
        self.stdout.write("\nRun next:")
        for number, run in enumerate(plan.experiments, 1):
            self.stdout.write(f"  {number}. {setting_text(run.setting)}\n     {run.reason}")
