"""Edges between the table's nodes: those listed, and paths through nodes that the table lacks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names
from doems.networks.priors.edge_lists import ListedEdge
from doems.networks.priors.matching import folded_names
from doems.networks.priors.relations import UNDIRECTED
from doems.reading import routine
from doems.wording import count_of, listing

# No path of more steps than this is followed.
_LONGEST = 32
# With up to the first number of edges on paths, the list is a map of pathways, and every path
# counts. With more than the second it is a database, where everything reaches everything, and no
# path counts. Between the two, only the shorter paths count.
_PATHWAY_MAP, _DATABASE = 300, 3000
# The distance to a node that cannot be reached.
_FAR = 10_000


class KnownEdge(NamedTuple):
    """An edge between the table's nodes, as it was listed, or as a path through other nodes.

    `origin` is the place of the listed edge, or of the first on the path. An undirected edge is
    there twice, once in each direction.
    """

    source: str
    target: str
    sign: str
    mode: str
    origin: int
    kind: Literal["listed", "undirected", "path"] = "listed"


class _Path(NamedTuple):
    """`nodes` are those after the start, and `origin` is the place of the first edge."""

    nodes: tuple[int, ...]
    sign: str
    mode: str
    origin: int


class Graph:
    """The listed edges. Nodes are numbered: the inputs, the other outputs, then the unmeasured.

    `joins` says whether a path may use each edge, which it may not if that is forbidden or has no
    direction.
    """

    def __init__(self, listed: list[ListedEdge], mode: str, names: Names, outputs: Names) -> None:
        self.listed, self.mode, self.inputs = listed, mode, len(names)
        self.measured = tuple(dict.fromkeys([*names, *outputs]))
        self._exact = {name: k for k, name in enumerate(self.measured)}
        self._folded = {s: self._exact[name] for s, name in folded_names(self.measured).items()}
        self._first = len(self.measured)
        self.sources = self._numbers([edge[0] for edge in listed])
        self.targets = self._numbers([edge[1] for edge in listed])
        self.size = self._first + len(self._folded)
        self.joins = np.array(
            [e[2] != UNDIRECTED and (e[3] or mode) != "forbidden" for e in listed], bool
        )

    def _numbers(self, names: list[str]) -> Array:
        exact, folded, first = self._exact, self._folded, self._first
        numbers = dict.fromkeys(names, 0)
        for name in numbers:
            plain = name.strip()
            numbers[name] = (
                exact[plain]
                if plain in exact
                else folded.setdefault(plain.casefold(), first + len(folded))
            )
        return np.fromiter(map(numbers.__getitem__, names), np.int32, len(names))

    def add_inhibitors(self, inhibitors: Mapping[str, str]) -> None:
        """An edge from each to its target, where that is an unmeasured node of the list."""
        for column, target in inhibitors.items():
            number = self._exact.get(target, self._folded.get(target.casefold(), -1))
            if number >= self.inputs and self.mode != "forbidden":
                self.listed = [*self.listed, (column, target, "-", "", 0)]
                self.sources = np.append(self.sources, self._exact[column])
                self.targets = np.append(self.targets, number)
                self.joins = np.append(self.joins, True)

    def path_lengths(self) -> Array:
        """For each edge, the shortest path from an input to a measured node that it is on."""
        sources, targets = self.sources[self.joins], self.targets[self.joins]
        before = self._distances(sources, targets, self.inputs)
        after = self._distances(targets, sources, len(self.measured))
        lengths = np.where(self.joins, before[self.sources] + 1 + after[self.targets], _FAR)
        lengths[(self.sources < self.inputs) & (self.targets < len(self.measured))] = 1
        return lengths

    def _distances(self, tails: Array, heads: Array, starts: int) -> Array:
        distances = np.full(self.size, _FAR, np.int32)
        distances[:starts] = 0
        for step in range(_LONGEST):
            reached = heads[distances[tails] == step]
            if not len(reached):
                break
            distances[reached] = distances[reached].clip(max=step + 1)
        return distances

    def direct_edges(self, lengths: Array) -> Iterator[KnownEdge]:
        for place in np.flatnonzero(lengths == 1).tolist():
            source, target = self.sources[place], self.targets[place]
            _, _, sign, mode, _ = self.listed[place]
            ends = self.measured[source], self.measured[target]
            if sign == UNDIRECTED:
                yield KnownEdge(*ends, "?", mode or self.mode, place, kind="undirected")
            else:
                yield KnownEdge(*ends, sign, mode or self.mode, place)
        backward = (self.targets < self.inputs) & (self.sources < len(self.measured))
        for place in np.flatnonzero(backward & ~self.joins).tolist():
            _, _, sign, mode, _ = self.listed[place]
            if sign == UNDIRECTED:
                ends = self.measured[self.targets[place]], self.measured[self.sources[place]]
                lengths[place] = 1
                yield KnownEdge(*ends, "?", mode or self.mode, place, kind="undirected")

    def paths(self, usable: Array) -> dict[KnownEdge, int]:
        """The edge that each path of two steps or more amounts to, with its fewest steps."""
        leaving = defaultdict(list)
        for place in np.flatnonzero(usable & self.joins).tolist():
            _, _, sign, mode, _ = self.listed[place]
            step = _Path((int(self.targets[place]),), sign, mode or self.mode, origin=place)
            leaving[int(self.sources[place])].append(step)
        found: dict[KnownEdge, int] = {}
        for start, name in enumerate(self.measured[: self.inputs]):
            for path in self._paths_from(start, leaving):
                if (end := path.nodes[-1]) < len(self.measured):
                    ends = name, self.measured[end]
                    edge = KnownEdge(*ends, path.sign, path.mode, path.origin, kind="path")
                    found[edge] = len(path.nodes)
        return found

    def _paths_from(self, start: int, leaving: Mapping[int, list[_Path]]) -> Iterator[_Path]:
        """The shortest path to each node with each sign and mode, through no input of the table.

        No path visits a node twice. Going round a negative loop would give every path that touches
        it both signs, though feedback only damps an effect.
        """
        front = [step for step in leaving[start] if step.nodes[-1] >= self.inputs]
        seen = {(path.nodes[-1], path.sign, path.mode) for path in front}
        for _ in range(_LONGEST - 1):
            shorter, front = front, []
            for path in shorter:
                for step in leaving[path.nodes[-1]]:
                    end = step.nodes[-1]
                    sign, mode = _product(path.sign, step.sign), _weaker(path.mode, step.mode)
                    if (end, sign, mode) in seen or end in path.nodes:
                        continue
                    seen.add((end, sign, mode))
                    yield (longer := _Path((*path.nodes, end), sign, mode, path.origin))
                    if end >= self.inputs:
                        front.append(longer)

    def unmeasured(self, edges: Array, most: int = 4) -> str:
        """Some of the names on these edges that the table lacks."""
        names = {}
        for place in islice(np.flatnonzero(edges), 1000):
            for end, numbers in enumerate((self.sources, self.targets)):
                if numbers[place] >= self.inputs + end * (len(self.measured) - self.inputs):
                    names[int(numbers[place])] = str(self.listed[place][end]).strip()[:40]
        shown = list(names.values())
        return listing(shown) if len(shown) <= most else f"{', '.join(shown[:most])} and others"


def _product(first: str, second: str) -> str:
    """The sign of two edges in a row."""
    return "?" if "?" in (first, second) else "+" if first == second else "-"


def _weaker(first: str, second: str) -> str:
    """The mode of two edges in a row: a path is only as certain as its least certain edge."""
    return min(first, second, key=("favoured", "only", "required").index)


def known_edges(graph: Graph) -> tuple[list[KnownEdge], Array, list[str]]:
    """The edges between measured nodes, which listed edges lead nowhere, and notices."""
    lengths = graph.path_lengths()
    notices: list[str] = []
    edges = list(graph.direct_edges(lengths))
    longest, paths = _telling_paths(graph, lengths, edges)
    on_paths = (lengths > 1) & (lengths <= longest)
    if paths:
        pairs = count_of(len({path[:2] for path in paths}), "edge")
        through = graph.unmeasured(on_paths)
        notices.append(f"Paths through {through}, which the table lacks, give {pairs}.")
    if ((lengths > longest) & (lengths <= _LONGEST)).any():
        which = f"Paths of more than {longest} steps" if longest > 1 else "Paths"
        notices.append(
            f"{which} through other nodes are not followed: in so large a list they join "
            "nearly everything."
        )
    if unused := int((lengths > longest).sum()):
        names = graph.unmeasured(lengths > longest)
        share = f"{unused:,} of {count_of(len(lengths), 'listed edge')}"
        if unused == len(lengths):
            share = f"the whole prior, {count_of(unused, 'edge')}"
        notices.append(f"Not used: {share}, on nodes that the table lacks ({names}).")
    # A prior that gives nothing was probably meant to.
    return edges + paths, lengths > _LONGEST, [*map(routine if edges + paths else str, notices)]


def _telling_paths(
    graph: Graph, lengths: Array, direct: list[KnownEdge]
) -> tuple[int, list[KnownEdge]]:
    """The most steps to follow, and the paths of at most so many.

    In a list that is larger than a map of pathways, paths may join no more than half of all pairs.
    """
    count = ((lengths > 1) & (lengths <= _LONGEST)).sum()
    if count > _DATABASE:
        return 1, []
    paths, half = graph.paths(lengths <= _LONGEST), graph.inputs * len(graph.measured) / 2
    for steps in range(_LONGEST, 1, -1):
        kept = [path for path, length in paths.items() if length <= steps]
        if count <= _PATHWAY_MAP or len({edge[:2] for edge in (*direct, *kept)}) <= half:
            return steps, kept
    return 1, []
