"""Where the edges go: each takes the straightest curve that keeps clear of what is drawn."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from doems._kernels.jit import Array

HEAD = 9  # the length of an arrowhead, which the curve leaves free

_CELL = 3
_BORDER = 90 + 90j
_CLEARANCE = 4
_HALO = 11 + 11j
_BLOCKED = 1e5
_NEAR_A_NODE, _NEAR_AN_EDGE, _NEAR_A_HEAD = 2.0, 1.2, 14.0
_BEND = 22


@cache
def _shapes(degrees: tuple[int, ...], reaches: tuple[float, ...]) -> tuple[Array, ...]:
    """Each way to leave and to arrive: turns from the straight line, and how far each is held."""
    turns = np.radians(degrees)
    return tuple(axis.ravel() for axis in np.meshgrid(turns, turns, reaches, reaches))


_GENTLE = (0, -12, 12, -25, 25, -42, 42, -65, 65), (0.35,)
_DEVIOUS = tuple(range(-105, 106, 15)), (0.15, 0.35, 0.6)


class Router:
    """Keeps a map of what each spot costs an edge, and adds every edge to it."""

    def __init__(self, centres: Array, sizes: Array) -> None:
        self._centres, self._halves = centres, sizes / 2
        reach = complex(self._halves.real.max(), self._halves.imag.max()) + _BORDER
        self._corner = complex(centres.real.min(), centres.imag.min()) - reach
        extent = complex(centres.real.max(), centres.imag.max()) + reach - self._corner
        self._costs = np.zeros((int(extent.real / _CELL), int(extent.imag / _CELL)))
        self._costs[[0, -1], :] = self._costs[:, [0, -1]] = _NEAR_A_HEAD
        self._add_halos(range(len(centres)), _NEAR_A_NODE)
        for centre, half in zip(centres, self._halves, strict=True):
            self._mark(centre, half, _BLOCKED)

    def route(self, source: int, target: int, weight: float) -> Array:
        """The four points of a cubic Bézier curve, which later edges will avoid."""
        # An edge has to come near its own two nodes.
        self._add_halos({source, target}, -_NEAR_A_NODE)
        if source == target:
            curve, _ = self._cheapest(*self._loops(source))
        else:
            curve, cost = self._cheapest(*self._curves(source, target, *_shapes(*_GENTLE)))
            if cost >= _BLOCKED:
                curve, _ = self._cheapest(*self._curves(source, target, *_shapes(*_DEVIOUS)))
        self._add_halos({source, target}, _NEAR_A_NODE)
        x, y = self._cells(points_along(curve))
        around = np.arange(-2, 3)
        x = (x[:, None, None] + around[:, None]).clip(0, len(self._costs) - 1)
        y = (y[:, None, None] + around).clip(0, self._costs.shape[1] - 1)
        self._costs[x, y] += _NEAR_AN_EDGE * weight
        self._mark(curve[3], 12 + 12j, _NEAR_A_HEAD * (0.5 + weight / 2))
        return curve

    def _curves(
        self, source: int, target: int, out: Array, back: Array, first: Array, second: Array
    ) -> tuple[Array, Array]:
        span = self._centres[target] - self._centres[source]
        leaving, arriving = (
            np.exp(1j * (np.angle(span) + out)),
            -np.exp(1j * (np.angle(span) + back)),
        )
        start, end = self._rim(source, leaving, 0), self._rim(target, arriving, HEAD)
        length = abs(end - start)
        curves = [start, start + first * length * leaving, end + second * length * arriving, end]
        # An S is harder to follow than an arc.
        return np.stack(curves, axis=1), _BEND * (abs(out) + abs(back) + abs(out + back))

    def _loops(self, node: int) -> tuple[Array, Array]:
        """Loops on the top, on the bottom and at each end of a node."""
        half = self._halves[node]
        shift = max(half.real - 22, 0)
        rims = [x + side * 1j * half.imag for side in (-1, 1) for x in (shift, -shift, 0)]
        middle = self._centres[node] + np.array([*rims, half.real, -half.real])
        outward = np.array([-1j] * 3 + [1j] * 3 + [1, -1])[:, None]
        shape = np.array([_CLEARANCE - 7j, 34 - 20j, 38 + 14j, _CLEARANCE + HEAD + 8j])
        return middle[:, None] + outward * shape, np.zeros(len(middle))

    def _rim(self, node: int, directions: Array, beyond: float) -> Array:
        """Where rays from a node's centre come clear of it."""
        half = self._halves[node] + _CLEARANCE * (1 + 1j)
        inside = np.maximum(abs(directions.real) / half.real, abs(directions.imag) / half.imag)
        return np.asarray(self._centres[node] + directions * (1 / inside + beyond))

    def _cheapest(self, curves: Array, bends: Array) -> tuple[Array, float]:
        points = points_along(curves)
        lengths = abs(np.diff(points)).sum(axis=1)
        met = self._costs[self._cells(points)]
        # A head needs more room than a line.
        costs = (met.mean(axis=1) + 0.15) * lengths + 20 * met[:, -1] + bends
        best = costs.round(6).argmin()
        return curves[best].copy(), met[best].max()

    def _cells(self, points: Array) -> tuple[Array, Array]:
        spots, (width, height) = (points - self._corner) / _CELL, self._costs.shape
        return spots.real.astype(int).clip(0, width - 1), spots.imag.astype(int).clip(0, height - 1)

    def _add_halos(self, nodes: Iterable[int], cost: float) -> None:
        for node in nodes:
            self._mark(self._centres[node], self._halves[node] + _HALO, cost)

    def _mark(self, centre: complex, half: complex, cost: float) -> None:
        (left, right), (top, bottom) = self._cells(np.array([centre - half, centre + half]))
        self._costs[left : right + 1, top : bottom + 1] += cost


def points_along(curves: Array) -> Array:
    """Points a few pixels apart on each curve (the last axis)."""
    t = np.linspace(0, 1, 12 + int(abs(curves[..., 3] - curves[..., 0]).max() / 6))
    blend = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]
    return np.asarray(np.einsum("...k,kt->...t", curves, blend))
