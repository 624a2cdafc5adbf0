"""What an output's data leave open even when a single minimal model fits them."""

from collections.abc import Iterable
from itertools import product

from doems.algebra import Names, Polynomial, linear, variables_of
from doems.fitting.data import OutputData
from doems.reading import MISSING
from doems.wording import count_of, figure, listing, rows_text


def caution(polynomial: Polynomial, data: OutputData, names: Names) -> str | None:
    """Where the model goes beyond the rows that count for it, or against those that do not."""
    beyond = _untried(polynomial, data, names) if variables_of(polynomial) else _unchanging(data)
    return " ".join(filter(None, [beyond, _contradicted(polynomial, data)])) or None


def _unchanging(data: OutputData) -> str | None:
    inputs = data.distinct_inputs()
    if int((inputs != MISSING).all(axis=1).sum()) == data.p ** inputs.shape[1]:
        return None
    level = data.word(data.name, data.outcomes[data.kept][0])
    if data.kept.all():
        return f"It became {level} in every experiment, so the data do not show what controls it."
    settings = count_of(len(inputs), "setting")
    return f"It became {level} in the {settings} kept for it, which cannot show what controls it."


def _untried(polynomial: Polynomial, data: OutputData, names: Names) -> str | None:
    variables = variables_of(polynomial)
    settings = data.inputs[:, variables]
    seen = {tuple(point[i] for i in variables) for point in data.settings()}
    for levels in product(range(data.p), repeat=len(variables)):
        if levels not in seen:
            parts = [
                f"{names[i]} = {data.word(names[i], level)}"
                for i, level in zip(variables, levels, strict=True)
            ]
            setting = listing(parts, len(names))
            if rows := sorted(data.rows[(settings == levels).all(axis=1)].tolist()):
                return (
                    f"Only {rows_text(rows)}, left out for {data.name}, had {setting}. "
                    "Test that again to check the model."
                )
            return f"No experiment had {setting}. Test that to check the model."
    return None


def _contradicted(polynomial: Polynomial, data: OutputData) -> str | None:
    known = (data.inputs[:, variables_of(polynomial)] != MISSING).all(axis=1)
    left_out = ~data.kept & known & (data.outcomes != MISSING)
    inputs, outcomes = data.inputs[left_out].clip(0), data.outcomes[left_out]
    predicted = sum(c * linear.evaluate([term], inputs, data.p)[0] for term, c in polynomial.terms)
    wrong = outcomes != predicted % data.p
    if not wrong.any():
        return None
    levels = " or ".join(
        data.word(data.name, level) for level in sorted(set(outcomes[wrong].tolist()))
    )
    rows = sorted(data.rows[left_out][wrong].tolist())
    return (
        f"Against the model, {data.name} became {levels} after {rows_text(rows)}, "
        f"which {'were' if rows[1:] else 'was'} left out."
    )


def single_model_notices(outputs: Iterable[OutputData]) -> list[str]:
    """How much the outputs that have one model rest on, if that is less than every setting."""
    resting: dict[str, list[str]] = {}
    for data in outputs:
        tried, possible = len(data.levels()), data.p ** len(data.nodes)
        whose = "" if data.regulators is None else " of its regulators"
        if tried < possible:
            share = (
                f"{tried} of the {figure(possible)} possible settings{whose}"
                if data.kept.all()
                else f"the {count_of(tried, 'setting')}{whose} kept, of {figure(possible)} possible"
            )
            resting.setdefault(share, []).append(data.name)
    shares = [f"For {listing(names)}, it rests on {share}." for share, names in resting.items()]
    warning = "A single minimal model need not be the true rule: another setting can overturn it."
    return [" ".join([warning, *shares])] if shares else []
