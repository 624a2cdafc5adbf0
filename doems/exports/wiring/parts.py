"""Which of a network's nodes and edges a diagram shows: all, the strongest, or one node's."""

from typing import NamedTuple

from doems.algebra import Names
from doems.arguments import known_name
from doems.exports.network import Arrow, Network
from doems.limits import MAX_N

# Less probable edges are left out.
FAINTEST = 0.1
# A diagram opens on the edges that are likelier than not.
LIKELY = 0.5
# A fit can join every node to every other, and has no slider to thin that out.
MOST_FITTED_EDGES = 80
# With more likely edges than this, a reader cannot follow one of them across the page.
_TANGLED = 45
# A part has at most this many edges, so that it fits a screen with its names still readable.
_EDGES_IN_A_PART = 25


class Part(NamedTuple):
    """`caption` says what was left out, and is empty for a whole network."""

    nodes: Names
    arrows: list[Arrow]
    caption: str = ""


def drawn_edges(network: Network) -> list[Arrow]:
    """Heaviest first. A pair whose direction is unknown is one edge, in place of its two."""
    if network.weights == "probability":
        pairs = {frozenset(edge[:2]) for edge in network.undirected}
        directed = [edge for edge in network.edges if frozenset(edge[:2]) not in pairs]
        arrows = [edge for edge in (*directed, *network.undirected) if edge.weight >= FAINTEST]
    else:
        arrows = _heaviest(network)
    return sorted(arrows, key=lambda edge: -round(edge.weight, 6))


def whole(network: Network) -> Part:
    """All of it, but for the edges that would keep a large network from being laid out."""
    arrows = drawn_edges(network)
    if network.weights == "share_of_bases" and len(arrows) < len(network.edges):
        caption = f"only the {len(arrows)} heaviest of {len(network.edges):,} edges"
        return Part(network.nodes, arrows, caption)
    if len(network.nodes) > MAX_N:
        likely = [edge for edge in arrows if edge.weight >= LIKELY]
        return Part(network.nodes, likely, f"only the edges of {LIKELY:.0%} or more")
    return Part(network.nodes, arrows)


def opening_part(network: Network) -> Part:
    """What a page shows first: the whole network if that can be read, else its strongest edges."""
    arrows = drawn_edges(network)
    likely = [edge for edge in arrows if edge.weight >= LIKELY]
    is_readable = len(network.nodes) <= MAX_N and len(likely) <= _TANGLED
    if is_readable or not arrows or network.weights == "share_of_bases":
        return whole(network)
    # In a series nearly every node follows its own last value, which tells the least.
    between_nodes = [edge for edge in likely or arrows if edge.source != edge.target] or arrows
    strongest = between_nodes[:_EDGES_IN_A_PART]
    caption = f"only the {len(strongest)} strongest of {len(arrows):,} edges"
    return Part(_ends(strongest, network), strongest, caption)


def neighbourhood(network: Network, node: str) -> Part:
    """One node, with what acts on it and what it acts on."""
    node = known_name(node, network.nodes, "node", "around")
    touching = [edge for edge in drawn_edges(network) if node in edge[:2]]
    shown = touching[:_EDGES_IN_A_PART]
    caption = f"only the edges of {node}"
    if len(shown) < len(touching):
        caption = f"only the {len(shown)} strongest of the {len(touching)} edges of {node}"
    return Part(_ends(shown, network) or (node,), shown, caption)


def _ends(arrows: list[Arrow], network: Network) -> Names:
    ends = {name for edge in arrows for name in edge[:2]}
    return tuple(name for name in network.nodes if name in ends)


def _heaviest(network: Network) -> list[Arrow]:
    """Ties are shared out among the nodes, lest the first few in the table look like hubs."""
    if len(network.edges) <= MOST_FITTED_EDGES:
        return list(network.edges)
    places = {name: place for place, name in enumerate(network.nodes)}

    def rank(edge: Arrow) -> tuple[float, int]:
        return -edge.weight, (places[edge.target] - places[edge.source] - 1) % len(places)

    return sorted(network.edges, key=rank)[:MOST_FITTED_EDGES]
