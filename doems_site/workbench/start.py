"""The page for any table. It says what the table holds, and leads to the questions that suit it."""

from dataclasses import replace
from typing import Any, NamedTuple

from django.http import QueryDict

from doems import Experiments, InputError
from doems.networks import lists_edges
from doems.reading import advice_in, is_routine, measured_responses, records_in
from doems.wording import count_of, listing
from doems_site.guide import DESTINATIONS, Destination
from doems_site.questions.options import MEASUREMENTS, OUTPUTS
from doems_site.questions.question import Question
from doems_site.workbench.forms.making import form_for
from doems_site.workbench.forms.table import TableForm
from doems_site.workbench.frame import Context, workbench_page
from doems_site.workbench.reading.tables import Table, read_table

START: Question[Experiments] = Question(
    name="start",
    summary="What does this table hold?",
    table=replace(
        MEASUREMENTS,
        label="Or paste it",
        help="From a spreadsheet, with its header.",
        example="",
        rows=4,
    ),
    options=(OUTPUTS,),
    run=lambda request: request.table(),
    as_json=lambda experiments, window: {},
)
# So many rows show whether a table lists edges.
_SAMPLED = 200
_EDGES = (
    "This is a list of edges between nodes, and holds no experiments. Give it as the “prior” in "
    "Infer, beside a table of measurements."
)


class _AnyTableForm(TableForm[Experiments]):
    def _read_or_cut(self, content: bytes | str, options: dict[str, Any]) -> Table:
        """Nobody has said whether the columns are factors or nodes, so both readings are tried."""
        as_factors = read_table(content, options | {"over": "reals"})
        as_nodes = super()._read_or_cut(content, options)
        rows = [row.cells for row in as_nodes.sheet.rows[:_SAMPLED]] if as_nodes.sheet else []
        may_be_sif = as_nodes.reading is None
        if not _has_nodes_down_a_column(as_nodes) and lists_edges(rows, may_be_sif=may_be_sif):
            return Table(as_nodes.sheet, fault=InputError(_EDGES))
        if _is_a_design(as_factors, as_nodes, was_cut=self._cut_unasked):
            self._cut_unasked = False
            return as_factors
        return as_nodes


def _has_nodes_down_a_column(table: Table) -> bool:
    return bool(table.reading and (table.reading.table.was_long or table.reading.table.transposed))


def _is_a_design(as_factors: Table, as_nodes: Table, *, was_cut: bool) -> bool:
    if not (as_factors.reading and as_factors.experiments and as_factors.reading.is_design):
        return False
    # A long table has columns of a few words and then one of values, just as a worksheet does.
    if _has_nodes_down_a_column(as_nodes) and not as_factors.reading.table.is_worksheet:
        return False
    return bool(measured_responses(as_factors.experiments) or as_nodes.fault or was_cut)


class Way(NamedTuple):
    """A button that takes the table to a page. It may add one option, as a name and a value."""

    page: Destination
    question: str
    option: tuple[str, str] | None = None


def _what_it_holds(experiments: Experiments) -> tuple[str, list[Way]]:
    """One sentence, and the ways on from it, the likeliest first."""
    records, names = records_in(experiments), experiments.names
    rows = len(records.rows)
    select, infer, fit = (DESTINATIONS[route] for route in ("select", "infer", "fit"))
    over = ("over", "reals") if records.over_reals else None
    about_the_design = [
        Way(DESTINATIONS["analyze"], "Which interactions can these runs identify?", over),
        Way(DESTINATIONS["next"], "Which run should be added?", over),
    ]

    def named(kind: str) -> str:
        return f"{count_of(len(names), kind)} ({listing(names)})"

    # The last of several measured nodes is no response, however few values the others have.
    responses = measured_responses(experiments)
    if responses and not (records.cuts and responses[0] in names):
        names = tuple(name for name in names if name not in responses)
        measured = f"the measured response{'s' if responses[1:] else ''} {listing(responses)}"
        ways = [Way(select, f"Which factors and interactions move {responses[0]}?")]
        sentence = f"A worksheet of {count_of(rows, 'run')} on {named('factor')}, with {measured}."
        return sentence, [*ways, about_the_design[0]]

    if experiments.outputs:
        kinds = ["a time series"] * records.series + ["steady states"] * records.steady
        kind = listing(kinds) or f"settings with their outcomes for {listing(experiments.outputs)}"
        ways = [Way(infer, "Which network gave these data, and what should be run next?")]
        if not (records.cuts or records.steady):
            ways.append(Way(fit, "Which polynomials fit them exactly?"))
        return f"{count_of(rows, 'row')} on {named('node')}: {kind}.", ways

    as_measured = [
        Way(infer, "Is each row a settled state, such as a cell or a sample?", ("steady", "true")),
        Way(infer, "Are the rows consecutive steps in time?", ("series", "true")),
    ]
    if records.cuts:
        sentence = f"Measurements of {named('node')}, in {count_of(rows, 'row')} without times."
        return sentence, as_measured
    if records.over_reals:
        sentence = f"A design of {count_of(rows, 'run')} on {named('factor')}, not yet measured."
        return sentence, about_the_design
    sentence = (
        f"Levels of {named('node')}, in {count_of(rows, 'row')} without outcomes or times. "
        "They may be settings that you chose, or states that you measured."
    )
    return sentence, about_the_design + as_measured


@workbench_page(START, "workbench/start.html", form_class=form_for(START, _AnyTableForm))
def page(experiments: Experiments, form: _AnyTableForm, given: QueryDict) -> Context:
    verdict, ways = _what_it_holds(experiments)
    table = form.state()
    if form.panel["cut_unasked"]:  # The next page decides that for itself, and says so.
        del table["discretise"]
    # The usual assumptions differ from question to question, so only the warnings are shown here.
    warnings = [notice for notice in advice_in(experiments) if not is_routine(notice)]
    result = {"verdict": verdict, "notices": warnings}
    return {"result": result, "ways": ways, "table": table}
