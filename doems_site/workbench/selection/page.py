"""The Select page."""

from typing import Any

from django.http import QueryDict
from django.http.response import HttpResponseBase

from doems import Selection
from doems.algebra import quoted
from doems.exports import SELECTION_FORMATS, r_formula, sheet_text
from doems.selection import (
    LIKELY,
    Prediction,
    details_of,
    interval_text,
    setting_text,
)
from doems.wording import listing
from doems_site.questions.select import PLAN_OPTIONS, SELECT, SelectAnswer
from doems_site.serving.downloads import download
from doems_site.workbench.forms.question import QuestionForm
from doems_site.workbench.frame import Context, chosen_format, workbench_page
from doems_site.workbench.selection.plots import (
    effects_plot,
    half_normal_plot,
    held_out_plot,
    interaction_plots,
)

# The first screen draws the terms from this probability on, but at least and at most so many.
_DRAWN_FROM, _FEWEST_DRAWN, _MOST_DRAWN = 0.1, 5, 10
_MOST_LISTED = 30

# What still holds for a filled-in sheet, whose layout is our own.
_CARRIED = ("response", "monomials", "logarithm", "levels", *(each.name for each in PLAN_OPTIONS))


@workbench_page(SELECT, "workbench/select.html")
def page(
    answer: SelectAnswer, form: QuestionForm[SelectAnswer], given: QueryDict
) -> Context | HttpResponseBase:
    found, details = answer.selection, details_of(answer.selection)
    if given.get("format") == "sheet":
        if answer.plan and not form.errors:
            return download(sheet_text(*answer.plan.sheet()), "next-round.csv")
    elif not form.errors and (chosen := chosen_format(SELECTION_FORMATS, given)):
        return download(chosen.render(found), f"selection.{chosen.extension}")
    model = details.model
    predictions = answer.predictions.predictions if answer.predictions else ()
    return {
        "result": found,
        "details": details,
        "modelled": model.sheet.modelled,
        "other_responses": [name for name in answer.responses if name != found.response],
        "in_doubt": not details.has_sure_term,
        "likely": LIKELY,
        "effects": leading_effects(found),
        "listed": [
            (effect, [(size.level, interval_text(*size[1:])) for size in effect.sizes])
            for effect in found.terms[:_MOST_LISTED]
        ],
        "aliases": [
            {
                "terms": listing(group.terms, _MOST_DRAWN),
                "probability": group.probability,
                "runs": [list(setting.values()) for setting in group.parting_runs],
            }
            for group in found.aliases
        ],
        "interactions": interaction_plots(details.figures.interactions),
        "held_out": held_out_plot(
            found.validation, model.sheet.rows[found.validation.places].tolist()
        ),
        "half_normal": half_normal_plot(details.figures.half_normal),
        "goals": (("", "Settle the model"), ("max", "Raise it"), ("min", "Lower it")),
        "plan": answer.plan,
        "planned": [
            {
                "parts": [setting_text({name: level}) for name, level in run.setting.items()],
                "reason": run.reason,
            }
            for run in (answer.plan.experiments if answer.plan else ())
        ],
        "best": {goal: _shown(best) for goal, best in answer.best.items()},
        "predictions": list(map(_shown, predictions)),
        "prediction_notices": answer.predictions.notices if answer.predictions else (),
        "menus": _menus(found, predictions[0] if predictions else answer.best.get("max")),
        "formats": SELECTION_FORMATS,
        "formula": r_formula(found),
        "next_round": {name: form.data[name] for name in _CARRIED if form.data.get(name)},
    }


def leading_effects(found: Selection) -> dict[str, Any]:
    """The plot of the likeliest terms, which a study's page shows too."""
    effects = [effect for effect in found.terms if effect.informed]
    drawn = max(_FEWEST_DRAWN, sum(effect.probability >= _DRAWN_FROM for effect in effects))
    return effects_plot(effects[: min(drawn, _MOST_DRAWN)], aliased=details_of(found).aliased)


def _shown(prediction: Prediction) -> dict[str, str]:
    return {"setting": setting_text(prediction.setting), "figures": interval_text(*prediction[1:])}


def _menus(found: Selection, start: Prediction | None) -> list[dict[str, Any]]:
    """A dose can be typed. A switch or a factor of words has a menu."""
    menus = []
    for coding in details_of(found).model.terms.codings:
        factor = coding.factor
        level = start.setting[factor.name] if start else factor.levels[0]
        options = list(zip(map(quoted, map(str, factor.levels)), factor.labels, strict=True))
        menus.append(
            {
                "name": factor.name,
                "is_typed": coding.has_numbers and factor.levels not in ((0, 1), (-1, 1)),
                "options": options,
                "chosen": quoted(str(level)),
            }
        )
    return menus
