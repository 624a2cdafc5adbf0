"""Select: which terms explain a measured response?"""

from doems.arguments import MonomialsLike, monomials_from
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.errors import InputError, expect
from doems.reading import Experiments, Source, advice_in, read_experiments
from doems.selection.aliases import alias_groups, notable_aliases, replaceable_terms
from doems.selection.checks import check_assumptions
from doems.selection.coding import codings_of
from doems.selection.effects import effects_of, likeliest_models
from doems.selection.model import fit_model
from doems.selection.response import with_response
from doems.selection.result import Details, Selection
from doems.selection.terms import terms_of
from doems.selection.validation import validate
from doems.selection.verdict import about_aliases, about_factors, about_validation, verdict_of
from doems.selection.worksheet import worksheet_of


def select(
    table: Experiments | Source,
    response: str | None = None,
    monomials: MonomialsLike | None = None,
    *,
    logarithm: bool = False,
    budget: Budget = DEFAULT_BUDGET,
) -> Selection:
    r"""Find the probability and the size of each term behind a measured response.

    The terms are main effects, interactions, and powers of doses. Every subset of them is a model,
    and the answer averages over the models by their posterior probability. Blocks are always in.

    `table` has a row for each run, and a file is read over the reals. `response` names a column,
    and may be left out if only one is a response. `monomials` are terms to keep in every model.
    With `logarithm`, the model is of log10 of the response, while predictions keep its units.

    >>> from doems import parse_experiments
    >>> rows = "0,0,10.2\n1,0,19.9\n0,1,9.8\n1,1,20.3\n0,0,9.9\n1,0,20.1\n0,1,10.1\n1,1,19.8"
    >>> found = select(parse_experiments("Heat,Salt,Yield\n" + rows, over="reals"))
    >>> found.verdict
    'Yield depends on Heat.'
    >>> round(found.predict("Heat=1, Salt=0").predictions[0].value)
    20
    """
    expect(response, str | None, "the response's name as text")
    meter = Meter.start(budget)
    given = table if isinstance(table, Experiments) else _read(table, response)
    experiments, name = with_response(given, response)
    sheet, gaps = worksheet_of(experiments, name, logarithm=bool(logarithm))
    kept = [m for m in monomials_from(monomials or (), sheet.space.names) if m.degree]
    terms, left_out = terms_of(sheet, codings_of(sheet), kept)
    model = fit_model(sheet, terms, kept, meter)
    groups = alias_groups(model)
    validation = validate(sheet, terms, model.prior, meter)
    warnings, wants_logarithm = check_assumptions(model, validation, meter)
    verdict, has_sure_term = verdict_of(model, groups)
    return Selection(
        response=name,
        verdict=verdict,
        terms=effects_of(model, groups),
        models=likeliest_models(model),
        aliases=notable_aliases(model, groups),
        validation=validation,
        notices=(
            *advice_in(given),
            *gaps,
            *about_factors(model, left_out),
            *about_aliases(model, groups),
            *warnings,
            *about_validation(model, validation),
        ),
        _details=Details(
            model,
            aliased=replaceable_terms(model, groups),
            has_sure_term=has_sure_term,
            wants_logarithm=wants_logarithm,
        ),
        _table=experiments,
    )


def _read(source: Source, response: str | None) -> Experiments:
    roles = {response: "response"} if response else {}
    try:
        return read_experiments(source, over="reals", roles=roles)
    except InputError as error:
        error.field = "response" if error.field == "roles" else error.field
        raise
