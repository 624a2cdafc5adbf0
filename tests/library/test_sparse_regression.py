"""The sparse regression, against enumeration, least squares and its own stated probabilities."""

from itertools import product

import numpy as np
import pytest

from doems.regression import Prior, regress
from doems.regression.prior import SMALL_TOTALS, rival_sizes, setting_weights


def enumerated(x, y, prior):
    """Each term's probability, by summing over every model with dense matrices in the rows."""
    rows, widths, tables = len(y), prior.term_widths(), prior.chance_tables()
    basis = np.linalg.svd(np.ones((rows, 1)))[0][:, 1:]
    x, y, sizes = basis.T @ x, basis.T @ y, rival_sizes(prior, rows - 1)
    smalls = [total * prior.small / prior.small.sum() for total in (0, *SMALL_TOTALS)]
    weights = setting_weights(sizes, np.sqrt(np.max(smalls, axis=1)))
    models, masses = np.array(list(product((0, 1), repeat=len(widths)))), []
    for model in models:
        chances = tables[:, range(len(model)), [model[list(p)].sum() for p in prior.parents]]
        before = np.where(model, chances, 1 - chances).prod(axis=1) @ prior.rate_weights
        inside, mass = np.repeat(model, widths) > 0, 0
        for small, size in zip(*np.nonzero(weights), strict=True):
            moment = sizes.moments[size] * inside
            large = sizes.variances[size] * inside / (1 + 2 * moment)
            inverse = np.linalg.inv(np.eye(rows - 1) + x * (smalls[small] + large) @ x.T)
            residual = y @ inverse @ y
            square = large * (x.T @ inverse @ y) ** 2 * (rows - 1) / residual
            square += 1 - large * np.diag(x.T @ inverse @ x)
            likelihood = np.linalg.det(inverse) ** 0.5 * residual ** (-(rows - 1) / 2)
            mass += weights[small, size] * likelihood * square[moment > 0].prod()
        masses.append(before * mass)
    return np.array(masses) @ models / sum(masses)


@pytest.mark.parametrize("chains", [1, 3])
def test_the_sampler_agrees_with_enumeration(chains):
    random = np.random.default_rng(1)
    x = random.normal(size=(12, 6))
    x[:, 2] = x[:, 0] + 0.2 * x[:, 2]
    y = 1.5 * x[:, 0] + x[:, 3] + random.normal(size=12)
    table = np.array([[0.4] * 3, [0.3] * 3, [0.05, 0.3, 0.6], [0.3] * 3, [0.1, 0.5, 0.5]])
    prior = Prior(
        chances=[table, table / 3],
        parents=[(), (), (0, 1), (), (3,)],
        rate_weights=[0.3, 0.7],
        widths=[1, 1, 1, 2, 1],
        small=np.array([1, 1, 0.3, 1, 1, 0.3]),
    )
    found = regress(x, y, prior, sweeps=20_000, chains=chains)
    assert found.probability == pytest.approx(enumerated(x, y, prior), abs=0.02)
    assert found.models.mean(axis=0) == pytest.approx(found.probability, abs=0.02)


@pytest.mark.parametrize("small", [None, np.ones(3)])
def test_many_rows_give_the_estimates_and_errors_of_least_squares(small):
    random = np.random.default_rng(2)
    x, block = random.normal(size=(400, 3)) + 1, random.integers(2, size=(400, 1))
    y = 7 + x @ [2, -1, 3] + 5 * block[:, 0] + 0.5 * random.normal(size=400)
    found = regress(x, y, Prior(chances=[1] * 3, small=small), fixed=block, draws=4000)
    matrix = np.column_stack([x, np.ones(400), block])
    estimates, residual = np.linalg.lstsq(matrix, y)[:2]
    errors = np.sqrt(np.diag(np.linalg.inv(matrix.T @ matrix)) * residual / 395)
    drawn = np.hstack([found.coefficients, found.fixed_coefficients])
    assert drawn.mean(axis=0) == pytest.approx(estimates, abs=0.005)
    assert drawn.std(axis=0) == pytest.approx(errors, rel=0.06)
    assert found.positive.round().tolist() == [1, 0, 1]


def test_equal_columns_share_their_probability():
    random = np.random.default_rng(3)
    x = random.normal(size=(30, 4))
    x[:, 3] = x[:, 0]
    y = 4 * x[:, 0] + random.normal(size=30)
    chances = regress(x, y, Prior(chances=[0.05] * 4), sweeps=2000).probability
    assert chances[[0, 3]] == pytest.approx([0.51, 0.51], abs=0.05)


def test_intervals_hold_nine_in_ten_new_measurements():
    inside = []
    for seed in range(40):
        random = np.random.default_rng(seed)
        x = random.normal(size=(75, 10))
        effects = random.normal(size=10) * np.where(random.random(10) < 0.3, 2, 0.2)
        trend = np.arange(75.0)
        y = trend + x @ effects + random.normal(size=75)
        prior = Prior(chances=[0.3] * 10, small=np.ones(10))
        found = regress(x[:25], y[:25], prior, prior_mean=trend[:25])
        said = found.predict(x[25:], prior_mean=trend[25:])
        low, high = said.interval()
        assert said.cdf(high) == pytest.approx(0.95, abs=1e-3)
        inside += list((low < y[25:]) & (y[25:] < high))
    assert np.mean(inside) == pytest.approx(0.9, abs=0.03)


@pytest.mark.parametrize("columns", [0, 3])
def test_a_constant_response_is_predicted_and_selects_nothing(columns):
    x = np.random.default_rng(4).normal(size=(8, columns))
    found = regress(x, [2.5] * 8, Prior(chances=[0.3] * columns, small=np.ones(columns)))
    assert (found.probability < 0.3).all()
    assert found.predict(x).mean == pytest.approx(2.5)
    assert np.isfinite(found.predict(x).log_density(2.5)).all()
