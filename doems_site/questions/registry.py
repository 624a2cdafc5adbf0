"""Every question. Each one here gets its JSON route."""

from typing import Any

from doems_site.questions.analyze import ANALYZE, NEXT
from doems_site.questions.design import DESIGN
from doems_site.questions.fit import FIT
from doems_site.questions.infer import INFER
from doems_site.questions.question import Question
from doems_site.questions.screen import SCREEN
from doems_site.questions.select import SELECT

QUESTIONS: tuple[Question[Any], ...] = (ANALYZE, NEXT, DESIGN, SELECT, FIT, INFER, SCREEN)
