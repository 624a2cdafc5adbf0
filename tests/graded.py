"""Networks whose nodes vary by degrees, for tests and benchmarks.

None of them is linear, as the graded model is: responses saturate, and some nodes go unmeasured.
"""

from dataclasses import dataclass

import numpy as np

from tests.networks import as_text


def sigmoid(x):
    return 1 / (1 + np.exp(-x))


@dataclass
class Genes:
    """Each gene relaxes towards a sigmoid of its regulators. weights[target, source]."""

    weights: np.ndarray
    biases: np.ndarray
    rates: np.ndarray
    random: np.random.Generator

    @classmethod
    def drawn(cls, n, seed, strength=5):
        random = np.random.default_rng(seed)
        popularity = random.exponential(size=n) * 0.85 ** np.arange(n) ** 0.7
        weights = np.zeros((n, n))
        for target in range(n):
            odds = popularity * np.where(np.arange(n) < target, 1, 0.2) * (np.arange(n) != target)
            count = random.choice([0, 1, 1, 1, 2, 2, 2, 3, 4])
            sources = random.choice(n, min(count, n - 1), replace=False, p=odds / odds.sum())
            signs = random.choice([1, 1, 1, -1, -1], len(sources))
            weights[target, sources] = signs * strength * random.uniform(0.5, 1.5, len(sources))
        return cls(weights, random.normal(0, 0.8, n), random.uniform(0.2, 0.6, n), random)

    @property
    def names(self):
        return [f"g{j}" for j in range(len(self.weights))]

    def advance(self, states, steps=1, push=0.0, free=1.0, noise=0.04):
        for _ in range(5 * steps):
            goals = free * sigmoid((states - 0.5) @ self.weights.T + self.biases + push)
            shaken = (
                noise * np.sqrt(states * self.rates / 5) * self.random.normal(size=states.shape)
            )
            states = (states + self.rates / 5 * (goals - states) + 2 * shaken).clip(0)
        return states

    def measured(self, states):
        errors = self.random.normal(size=(2, *states.shape))
        return (states * (1 + 0.07 * errors[0]) + 0.015 * errors[1]).round(4)

    def rest(self, count):
        return np.tile(self.advance(np.full((1, len(self.weights)), 0.5), 30, noise=0), (count, 1))

    def pushed_runs(self, count=5, length=21):
        """[run, time, gene]: a third of the genes are pushed, unseen, for half of each run."""
        states = [self.rest(count)]
        shape = states[0].shape
        push = (self.random.random(shape) < 1 / 3) * self.random.normal(0, 3, shape)
        for time in range(length - 1):
            states.append(self.advance(states[-1], push=push * (2 * time < length)))
        return self.measured(np.stack(states, axis=1))

    def developing_runs(self, count=2, length=20, cells=30):
        """Smooth means of cells that start from nearly nothing, as along a pseudotime."""
        n = len(self.weights)
        starts = 0.02 + (self.random.random((count, 1, n)) < 0.15)
        states = [np.repeat(starts, cells, axis=1)]
        for _ in range(length - 1):
            states.append(self.advance(states[-1]))
        return self.measured(np.stack(states, axis=2)).mean(axis=1).round(4)

    def knockouts(self, replicates=1):
        """The wild type and each single knockout, as rows of the gene's name and the values."""
        n = len(self.weights)
        free = np.tile(1 - np.eye(n + 1, n, -1), (replicates, 1))
        states = self.measured(self.advance(self.rest(len(free)) * free, 20, free=free)) * free
        return [
            [name, *row] for name, row in zip(["", *self.names] * replicates, states, strict=True)
        ]

    def table(self, runs=(), knockouts=()):
        rows = [[r, t, "", *row] for r, run in enumerate(runs, 1) for t, row in enumerate(run)]
        rows += [["", "steady", *row] for row in knockouts]
        return as_text(["experiment", "time", "knockout", *self.names], rows)


@dataclass
class Pathway:
    """Ligands start a cascade, and each drug stops the action of one node, measured or not."""

    weights: np.ndarray  # [node, node], from earlier nodes to later ones
    ligands: np.ndarray  # [node, ligand]
    targets: np.ndarray  # for each drug
    seen: np.ndarray  # the nodes that are measured
    biases: np.ndarray
    noise: np.ndarray
    random: np.random.Generator

    @classmethod
    def drawn(cls, n, seed, *, ligands=0, drugs=8, hidden=8, strength=3, noise=0.1):
        random, total = np.random.default_rng(seed), n + hidden
        weights, roots = np.zeros((total, total)), max(ligands, total // 6)
        for target in range(roots, total):
            sources = random.choice(target, min(target, random.choice([1, 1, 2, 2, 3])), False)
            signs = random.choice([1, 1, 1, 1, -1] if ligands else [1, 1, -1], len(sources))
            weights[target, sources] = signs * strength * random.uniform(0.6, 1.4, len(sources))
        receptors = 2.0 * strength * (random.random((total, ligands)) < 0.15) + 0.0
        receptors[:ligands] += 2 * strength * np.eye(ligands)
        receptors[roots:] = 0
        resting = -0.5 * strength if ligands else -weights.sum(axis=1) / 2
        return cls(
            weights=weights,
            ligands=receptors,
            targets=random.permutation(max(drugs, total // 2))[:drugs],
            seen=np.sort(random.permutation(np.arange(ligands, total))[:n]),
            biases=resting + random.normal(0, 0.5, total),
            noise=noise * np.exp(random.normal(0, 0.4, n)),
            random=random,
        )

    @property
    def names(self):
        return [f"g{j}" for j in self.seen]

    @property
    def treatments(self):
        """A drug whose target is measured is named for it."""
        drugs = [f"g{j}i" if j in self.seen else f"drug{j}" for j in self.targets]
        return [*(f"L{k}" for k in range(self.ligands.shape[1])), *drugs]

    def activities(self, treated):
        given, doses = np.hsplit(np.asarray(treated, float), [self.ligands.shape[1]])
        acting = np.ones((len(treated), len(self.weights)))
        acting[:, self.targets] = 1 / (1 + 6 * doses)
        states = np.zeros(acting.shape)
        for node, weights in enumerate(self.weights):
            drive = (states * acting) @ weights + given @ self.ligands[node] + self.biases[node]
            states[:, node] = sigmoid(drive)
        return states[:, self.seen]

    def run(self, treated, *, logs=True):
        """Log fold changes from the untreated state, or else activities from 0 to 1."""
        values = self.activities(treated)
        if logs:
            values = np.log2((values + 0.1) / (self.activities(0 * treated[:1]) + 0.1))
        shared = self.random.normal(size=(len(values), 1)) / 2
        return (values + self.noise * (self.random.normal(size=values.shape) + shared)).round(3)

    def pairs(self):
        """The control, each treatment alone, and each pair that has a drug."""
        alone, ligands = np.eye(len(self.treatments), dtype=int), self.ligands.shape[1]
        pairs = [
            alone[a] + alone[b] for b in range(ligands, len(alone)) for a in range(ligands or b)
        ]
        return np.array([0 * alone[0], *alone, *pairs])

    def table(self, treated, values):
        titles = [f"{name} [treatment]" for name in self.treatments]
        rows = ([*doses, *row] for doses, row in zip(treated.tolist(), values, strict=True))
        return as_text([*titles, *self.names], rows)

    def edges(self):
        """Each (source, target) that is joined directly, or only through unmeasured nodes."""
        passed = (self.weights != 0) * 1.0
        is_hidden = ~np.isin(np.arange(len(passed)), self.seen)
        paths = np.linalg.inv(np.eye(len(passed)) - passed * is_hidden)
        drugs = np.eye(len(passed))[:, self.targets] * is_hidden[self.targets]
        sources = np.hstack([self.ligands, drugs, passed[:, self.seen]])
        names = [*self.treatments, *self.names]
        return {
            (names[j], self.names[k]) for k, j in np.argwhere((paths @ sources)[self.seen] > 1e-9)
        }
