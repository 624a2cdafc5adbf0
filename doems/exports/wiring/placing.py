"""Where the nodes go: on a grid laid like bricks, with room between them for the edges."""

from collections.abc import Sequence
from math import ceil, sqrt

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.placement import anneal

_GAP = 52 + 50j
_SLOTS_FOR_A_NODE = 1.9
_WIDEST = 1050
_MOST_EDGES = 100
_MOVES_FOR_A_NODE = 1000
_HOT, _COLD = 3.0, 0.03


def place(sizes: Array, edges: Sequence[tuple[int, int, float]]) -> Array:
    """The centres of boxes of these sizes. Edges are (source, target, weight), heaviest first."""
    largest = complex(sizes.real.max(), sizes.imag.max())
    links = [edge for edge in edges if edge[0] != edge[1]][:_MOST_EDGES]
    # The more edges a node has, the more room they need.
    pitch = largest + _GAP * np.clip(len(links) / len(sizes) / 2.2, 1, 1.4)
    grid = _grid(len(sizes), pitch)
    ends = np.array([link[:2] for link in links], np.int64).reshape(-1, 2)
    # Faint edges are mostly hidden, and should bend to the strong ones.
    weights = np.array([link[2] for link in links], float) ** 1.5
    weights /= weights.max(initial=1e-9)
    spans = grid[None, :] - grid[:, None]
    unit = abs(pitch) * 0.75
    # Signals read best from top to bottom.
    lengths = 0.6 * (abs(spans) / unit) ** 1.5 + 0.25 * (spans.imag <= 0)
    remoteness = 0.03 * abs(grid - grid.mean()) / unit
    generator, count = np.random.default_rng(0), _MOVES_FOR_A_NODE * len(sizes)
    moves = generator.integers(0, [len(sizes), len(grid)], (count, 2))
    allowances = np.geomspace(_HOT, _COLD, count) * generator.exponential(size=count)
    slots, sight = np.arange(len(sizes)), _lines_of_sight(spans, sizes.mean())
    anneal(slots, moves, allowances, ends, weights, lengths, *sight, remoteness)
    return np.asarray(grid[slots])


def _grid(nodes: int, pitch: complex) -> Array:
    count = ceil(_SLOTS_FOR_A_NODE * nodes)
    # A small network stays narrow enough for a phone.
    wanted = sqrt(count * pitch.imag / pitch.real * (1.5 if nodes > 8 else 0.8))
    columns = max(2, min(round(wanted), int(_WIDEST / pitch.real - 0.5)))
    row, column = np.divmod(np.arange(ceil(count / columns) * columns), columns)
    return np.asarray((column + row % 2 / 2) * pitch.real + 1j * row * pitch.imag)


def _lines_of_sight(spans: Array, size: complex) -> tuple[Array, Array]:
    """The tables `sides` and `covers` of the annealing kernel."""
    # Stretched, so that a node with its margin is a circle of radius 1.
    spans = spans.real / (size.real / 2 + 14) + 1j * spans.imag / (size.imag / 2 + 12)
    lengths = abs(spans)[:, :, None]
    turned = (spans[:, None, :] * spans.conj()[:, :, None] / np.maximum(lengths, 1e-9)).round(6)
    covers = (abs(turned.imag) < 1) & (turned.real > 0.5) & (turned.real < lengths - 0.5)
    return np.sign(turned.imag).astype(np.int8), covers.astype(np.int8)
