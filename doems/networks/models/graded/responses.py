"""What holds and treatments do to each node, beyond what the drawn networks say.

A sparse linear network misses weak effects, unmeasured paths and interactions. So its prediction
is only the prior mean of a Gaussian process on the holds, with main effects and interactions of
pairs. That gives one normal distribution, from which the value and the levels are both read.
"""

from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.networks.models.graded.regulators import Networks
from doems.networks.models.graded.settling import settled_values
from doems.networks.models.graded.values import Values

MAIN_EFFECTS = 3.0 ** np.arange(-2, 6)
INTERACTIONS = (0.0, 0.1, 0.3, 1.0)
SHARES = np.array([1.0])
POOLING = 0.0
RELEVANCE = 2
_MOST_EXPERIMENTS, _FEWEST_EXPERIMENTS = 256, 3


class _Process(NamedTuple):
    """For outputs that were measured in the same experiments."""

    outputs: Array
    experiments: Array
    interactions: float
    centring: Array  # [experiment]: its share of the rows
    axes: Array  # [experiment, axis]
    spectrum: Array  # [axis]
    observed: Array
    drawn: Array
    within: Array
    rows: Array


class Responses:
    def __init__(self, values: Values, networks: Networks) -> None:
        self._values, self._networks = values, networks
        evidence = values.evidence
        steady = np.flatnonzero(evidence.table.steady)
        self._processes: list[_Process] = []
        if not len(steady):
            return
        doses = evidence.table.measured_inputs[steady]
        features = self._features(evidence.holds[steady], doses)
        _, first, experiment, sizes = np.unique(
            features, axis=0, return_index=True, return_inverse=True, return_counts=True
        )
        kept = np.argsort(-sizes, kind="stable")[:_MOST_EXPERIMENTS]
        member = (experiment == kept[:, None]).astype(float)
        holds = evidence.holds[steady[first[kept]]]
        self._known = features[first[kept]]
        outcomes = values.outcomes[steady]
        counts = member @ np.isfinite(outcomes)
        means = member @ np.nan_to_num(outcomes) / counts.clip(1)
        within = (member @ np.nan_to_num(outcomes) ** 2 - counts * means**2).sum(axis=0).clip(0)
        draws = settled_values(values, networks, holds, doses[first[kept]])[0]
        self._relevance = np.ones(features.shape[1])
        self._data = counts, means, within, draws
        self._fit()
        for _ in range(RELEVANCE):
            self._relevance = self._learned_relevance()
            self._fit()

    def _fit(self):
        counts, means, within, draws = self._data
        self._processes = []
        logs = np.zeros((counts.shape[1], len(INTERACTIONS), len(MAIN_EFFECTS), len(SHARES)))
        self._noise = np.ones(logs.shape)
        patterns, group = np.unique(counts.T, axis=0, return_inverse=True)
        for number, pattern in enumerate(patterns):
            outputs, seen = np.flatnonzero(group == number), np.flatnonzero(pattern)
            if len(seen) < _FEWEST_EXPERIMENTS:
                continue
            w = pattern[seen]
            N = w.sum()
            c = w / N
            P = np.sqrt(w)[:, None] * (np.eye(len(seen)) - c)
            for i, inter in enumerate(INTERACTIONS):
                K = self._kernel(self._known[seen], self._known[seen], inter)
                spectrum, axes = np.linalg.eigh(P @ K @ P.T)
                spectrum = spectrum.clip(0)
                axes = P.T @ axes
                y, m = means[np.ix_(seen, outputs)], draws[:, seen][:, :, outputs]
                ry, rm = axes.T @ y, axes.T @ m
                inverse = 1 / (1 + MAIN_EFFECTS[:, None] * spectrum)
                res = ry[..., None] - SHARES * rm.mean(axis=0)[..., None]
                ss = np.einsum("sa,aoh->osh", inverse, res**2) + within[outputs, None, None] + 1e-4
                logs[outputs, i] = (np.log(inverse).sum(axis=1)[:, None] - (N - 1) * np.log(ss)) / 2
                self._noise[outputs, i] = ss / max(N - 3, 1)
                self._processes.append(
                    (outputs, seen, i, c, axes, inverse, ry, rm, c @ y, c @ m, K @ c, N)
                )
        logs -= logs.max(axis=(1, 2, 3), keepdims=True)
        like = np.exp(logs)
        prior = np.ones(like.shape[1:]) / like[0].size
        for _ in range(20 if POOLING else 0):
            w = like * prior
            w /= w.sum(axis=(1, 2, 3), keepdims=True)
            pi = w.sum(axis=(0, 2, 3)) + 1 / POOLING / len(INTERACTIONS)
            ps = w.sum(axis=(0, 1, 3)) + 1 / POOLING / len(MAIN_EFFECTS)
            ph = w.sum(axis=(0, 1, 2)) + 1 / POOLING / len(SHARES)
            prior = pi[:, None, None] * ps[:, None] * ph
        w = like * prior
        self._weights = w / w.sum(axis=(1, 2, 3), keepdims=True)

    def _learned_relevance(self):
        total = np.zeros(len(self._relevance))
        for outputs, seen, i, _, axes, inverse, ry, rm, *_ in self._processes:
            w = self._weights[outputs, i]
            X = axes.T @ (self._known[seen] * np.sqrt(self._relevance))
            res = ry[..., None] - SHARES * rm.mean(axis=0)[..., None]
            beta = (
                np.einsum("aj,sa,aoh->oshj", X, inverse, res)
                * np.sqrt(MAIN_EFFECTS[:, None] / self._noise[outputs, i])[..., None]
            )
            var = 1 - MAIN_EFFECTS[:, None] * (inverse @ X**2)
            total += np.einsum("osh,oshj->j", w, beta**2 + var[:, None])
        r = self._relevance * (total + 2) / (self._weights.shape[0] + 2)
        return r / r[self._known.any(axis=0)].mean()

    def _features(self, holds: Array, doses: Array | None) -> Array:
        evidence = self._values.evidence
        treated = (self._values.of_holds(holds, doses) - self._values.control)[
            :, evidence.treatments
        ] / 2
        flags = holds[:, ~evidence.treatments, None] == np.arange(evidence.levels)
        return np.hstack([treated, flags.reshape(len(holds), -1)])

    def _kernel(self, first: Array, second: Array, interactions: float) -> Array:
        shared = first * self._relevance @ second.T
        return np.asarray(
            shared + interactions * (shared**2 - first**2 * self._relevance**2 @ second.T**2) / 2
        )

    def given(self, draws: Array, holds: Array, doses: Array | None) -> tuple[Array, Array]:
        networks = self._networks
        noise = np.mean(networks.noise**2 / (1 - networks.persistence.clip(0, 0.9) ** 2), axis=0)
        centres, variances = draws.astype(float), np.tile(noise, (len(holds), 1))
        if self._processes:
            f = self._features(holds, doses)
            covered = np.unique(np.concatenate([p[0] for p in self._processes]))
            centres[..., covered], variances[:, covered] = 0, 0
        for outputs, seen, i, c, axes, inverse, ry, rm, my, mm, Kc, N in self._processes:
            w = self._weights[outputs, i]
            k = self._kernel(f, self._known[seen], INTERACTIONS[i])
            A = (k - Kc) @ axes
            g = f**2 * self._relevance
            kk = (
                g.sum(axis=1)
                + INTERACTIONS[i] * (g.sum(axis=1) ** 2 - (g**2).sum(axis=1)) / 2
                - 2 * k @ c
                + c @ Kc
            )
            gain = MAIN_EFFECTS[:, None] * inverse
            ws, wh = w.sum(axis=2), w @ SHARES
            centres[..., outputs] += (
                ws.sum(axis=1) * my
                + wh.sum(axis=1) * (draws[..., outputs] - mm[:, None])
                + A @ ((ws @ gain).T * ry - (wh @ gain).T * rm)
            )
            left = (
                1
                + 1 / N
                + (kk[:, None] * MAIN_EFFECTS - A**2 @ (MAIN_EFFECTS[:, None] * gain).T).clip(0)
            )
            variances[:, outputs] += left @ (w * self._noise[outputs, i]).sum(axis=2).T
        return centres.mean(axis=0), variances + centres.var(axis=0)
