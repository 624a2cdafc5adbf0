"""The data, with the fixed columns and the small effects integrated out."""

from dataclasses import dataclass

import numpy as np

from doems._kernels.jit import Array
from doems.regression.prior import SMALL_TOTALS


@dataclass(frozen=True)
class Reduced:
    """The columns and then the response, less what the fixed columns explain of them.

    Where rows outnumber columns, they are replaced by fewer rows with the same Gram matrix. The
    response is divided by `unit`, so that its sum of squares is 1.
    """

    rows: Array
    unit: float
    freedom: int
    on_fixed: Array  # [fixed, column]: the least-squares coefficients that were taken out
    fixed_root: Array  # times its transpose, the inverse Gram matrix of the fixed columns


def reduce_rows(columns: Array, response: Array, fixed: Array) -> Reduced:
    basis, values, directions = np.linalg.svd(fixed, full_matrices=False)
    rank = int((values > 1e-10 * values[0]).sum())
    basis, fixed_root = basis[:, :rank], directions[:rank].T / values[:rank]
    rows = np.column_stack([columns, response])
    explained = basis.T @ rows
    rows -= basis @ explained
    # A response that the fixed columns explain leaves only rounding errors, which must not be
    # mistaken for effects.
    unit = float(np.linalg.norm(rows[:, -1]))
    floor = 1e-12 * float(np.linalg.norm(response)) or 1e-12
    rows[:, -1] = rows[:, -1] / unit if unit > floor else 0.0
    if len(rows) > 2 * rows.shape[1]:
        squares, axes = np.linalg.eigh(rows.T @ rows)
        rows = (axes * np.sqrt(squares.clip(0))).T
    return Reduced(
        rows=rows,
        unit=max(unit, floor),
        freedom=max(len(response) - rank, 1),
        on_fixed=fixed_root @ explained,
        fixed_root=fixed_root,
    )


@dataclass(frozen=True)
class SmallEffects:
    """One amount of small effects. With the noise, they leave the rotated rows independent."""

    total: float  # of their variances, in units of the noise's
    variances: Array  # [column]
    rows: Array
    weights: Array  # [row]: the noise's share of that row's variance

    def gram(self, columns: Array) -> Array:
        """Of these columns and the response."""
        weighted = self.rows[:, np.append(columns, -1)] * np.sqrt(self.weights)[:, None]
        return weighted.T @ weighted

    @property
    def log_determinant(self) -> float:
        return -float(np.log(self.weights).sum())


def rival_small_effects(rows: Array, shapes: Array) -> list[SmallEffects]:
    """No small effects, and then each total amount in each of the shapes [shape, column]."""
    rivals = [SmallEffects(0.0, np.zeros(rows.shape[1] - 1), rows, np.ones(len(rows)))]
    for shape in shapes:
        shares = shape / shape.sum()
        scaled = rows[:, :-1] * np.sqrt(shares)
        squares, axes = np.linalg.eigh(scaled @ scaled.T)
        rotated = axes.T @ rows
        rivals += [
            SmallEffects(total, total * shares, rotated, 1 / (1 + total * squares.clip(0)))
            for total in SMALL_TOTALS
        ]
    return rivals
