"""A prior's file as text, which a form or a study can hold beside typed edges."""

import csv
import io
from collections.abc import Mapping

from doems.algebra import VERBS, Names
from doems.arguments import argument
from doems.limits import MAX_TEXT
from doems.networks.priors.boolnet import bnet_lines
from doems.networks.priors.files import FILE_END, FILE_START, NOTE, PriorFile, documents_in
from doems.networks.priors.known_edges import Contents, model_in
from doems.networks.priors.paths import Graph, known_edges


def embedded(
    file: PriorFile,
    mode: str = "favoured",
    names: Names = (),
    outputs: Names = (),
    inhibitors: Mapping[str, str] | None = None,
) -> str | None:
    """Lines that read as the file does. A long model is written briefly.

    A long list is cut to its edges between these nodes. Without them, there is None.
    """
    with argument("prior_file"):
        lines = [str(line) for document in documents_in(file) for line in document.lines]
        if sum(map(len, lines)) + len(lines) > MAX_TEXT // 2:
            contents = Contents(file, tuple(dict.fromkeys([*names, *outputs])))
            if contents.model:
                lines = bnet_lines(model_in(file, ())) or [line.strip() for line in lines]
            elif not names:
                return None
            else:
                graph = Graph(contents.edges, mode, names, outputs)
                graph.add_inhibitors(inhibitors or {})
                lines = _between_nodes(graph)
    title = " ".join(file.name.split())
    return "\n".join([FILE_START + title, "\n".join(lines).rstrip(), FILE_END])


def _between_nodes(graph: Graph) -> list[str]:
    edges, _, notices = known_edges(graph)
    rows = (
        (
            edge.source,
            VERBS[edge.sign],
            edge.target,
            "" if edge.mode == graph.mode else edge.mode,
            "no" if edge.kind == "undirected" else "yes",
        )
        for edge in edges
    )
    text = io.StringIO()
    titles = "source", "effect", "target", "mode", "is_directed"
    csv.writer(text).writerows([titles, *dict.fromkeys(rows)])
    return [*(NOTE + notice for notice in notices), *text.getvalue().splitlines()]
