"""What is picked from a page's lists, as the text that could have been typed."""

import json
import re

from django.http import QueryDict

from doems.algebra import join_names
from doems.fitting import regulators_text


def with_picks_joined(data: QueryDict) -> QueryDict:
    """A page's lists come with a hidden `picked`; other data are left as they are."""
    if "picked" not in data:
        return data
    joined = data.copy()

    def picks(name: str) -> list[str]:
        return [value for value in data.getlist(name) if value]

    for field in str(data["picked"]).split():
        if field in ("settable", "treatments", "readouts"):
            joined[field] = join_names(tuple(picks(field)))
        elif field == "focus":
            joined[field] = "\n".join(picks(field))
        elif field == "forbidden":
            settings = filter(None, [*picks(field), ", ".join(dict.fromkeys(picks("forbid")))])
            joined[field] = "; ".join(dict.fromkeys(settings))
        elif field == "regulators":
            lists = {name: picks(f"regulators of {name}") for name in picks("fitted")}
            chosen = {name: nodes for name, nodes in lists.items() if nodes}
            joined[field] = regulators_text(chosen) if chosen else ""
        elif field == "hold":
            joined[field] = _holds_text(picks(field))
        elif field == "predict":
            joined[field] = f"({','.join(picks(field))})"
    return joined


def _holds_text(picks: list[str]) -> str:
    """As JSON if there is none, or a name has punctuation."""
    if picks and all(re.fullmatch(r"[\w-]+=\d", pick) for pick in picks):
        return ", ".join(picks)
    pairs = (pick.rpartition("=") for pick in picks)
    return json.dumps({name: int(k) if k in list("01234") else k for name, _, k in pairs})
