"""Which column of a table is the response."""

from dataclasses import replace
from typing import Any

from doems.arguments import known_name
from doems.errors import InputError, excerpt
from doems.reading import Experiments, Records, measured_responses, records_in
from doems.wording import listing


def with_response(experiments: Experiments, response: str | None) -> tuple[Experiments, str]:
    """The table with the chosen column in the role of a response, and that column's name."""
    records = records_in(experiments)
    if records.has_states:
        raise InputError(
            "The table was read as a time series or as steady states, which Infer takes. Select "
            "needs a row for each run. If time is one of its factors, give it the role “input”."
        )
    while records.outputs:
        records = _moved(records, records.outputs[0], is_output=True)
    name = _chosen(experiments, records, response)
    if name not in records.responses:
        records = _moved(records, name, is_output=False)
    if records.label_titles.count(name) > 1:
        raise InputError(f"Two columns are called {excerpt(name)}. Rename one.")
    if not records.names:
        raise InputError(f"The table needs a column for each factor, beside {excerpt(name)}.")
    return replace(experiments, names=records.names, outputs=(), _records=records), name


def _chosen(experiments: Experiments, records: Records, response: str | None) -> str:
    if response:
        return known_name(response, (*records.responses, *records.names), "column", "response")
    filled = [name for name, cells in records.responses.items() if any(cells)]
    names = filled or list(records.responses) or measured_responses(experiments)
    # The reader takes a y of few values for a factor, as it may be. Here a response is expected.
    names = names or [name for name in records.names[-1:] if name.lower() == "y"]
    if len(names) == 1:
        return names[0]
    if names:
        message = f"The table has several responses: {listing(names, 12)}. Name one."
    else:
        message = f"No column is marked as the response. Name it, such as {records.names[-1]}."
    raise InputError(message, "response")


def _moved(records: Records, name: str, *, is_output: bool) -> Records:
    """A column that was read as levels, written back as the cells of a response."""
    side = "outputs" if is_output else "inputs"
    names_field, levels_field = ("outputs", "output_levels") if is_output else ("names", "levels")
    place = getattr(records, names_field).index(name)
    labels = getattr(records, levels_field)[place]

    def without(owner: object, *fields: str) -> dict[str, Any]:
        return {f: getattr(owner, f)[:place] + getattr(owner, f)[place + 1 :] for f in fields}

    rows = []
    for row in records.rows:
        level, value = getattr(row, side)[place], getattr(row, f"measured_{side}")[place]
        cell = repr(value) if value is not None else "" if level is None else labels[level]
        rows.append(
            row._replace(labels=(*row.labels, cell), **without(row, side, f"measured_{side}"))
        )
    title = f"{name}_next" if is_output and name in records.names else name
    return replace(
        records,
        rows=tuple(rows),
        label_titles=(*records.label_titles, title),
        label_roles=(*records.label_roles, "response"),
        **without(records, names_field, levels_field),
    )
