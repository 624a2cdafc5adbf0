"""Known networks to simulate, for tests and benchmarks."""

import re
from dataclasses import dataclass

import numpy as np


@dataclass
class KnownNetwork:
    """Each node's inputs, and its table with an axis for each."""

    inputs: list
    tables: list
    levels: int = 2

    @property
    def n(self):
        return len(self.inputs)

    @property
    def names(self):
        return [f"g{i}" for i in range(self.n)]

    def step(self, states):
        columns = zip(self.inputs, self.tables, strict=True)
        return np.column_stack([table[tuple(states[:, own].T)] for own, table in columns])

    def misread(self, states, noise, random):
        slips = (random.random(states.shape) < noise) * random.integers(
            1, self.levels, states.shape
        )
        return (states + slips) % self.levels

    def runs(self, steps, random, length=4, lag=0.0):
        """[run, time, node], from random states. A node stays put with the chance `lag`."""
        times = [random.integers(0, self.levels, (steps // length, self.n))]
        for _ in range(length):
            stays = random.random(times[-1].shape) < lag
            times.append(np.where(stays, times[-1], self.step(times[-1])))
        return np.stack(times, axis=1)

    def series(self, runs):
        rows = ([run, t, *row] for run, own in enumerate(runs, 1) for t, row in enumerate(own))
        return as_text(["experiment", "time", *self.names], rows)

    def sheet(self, states, outcomes=None):
        outcomes = self.step(states) if outcomes is None else outcomes
        header = [*self.names, *(f"{name}_next" for name in self.names)]
        return as_text(header, np.hstack([states, outcomes]))

    def is_rule(self, node, polynomial):
        own = self.inputs[node]
        if {i for term, _ in polynomial.terms for i in np.flatnonzero(term)} != set(own):
            return False
        point = np.zeros(self.n, int)
        for setting in np.ndindex(self.tables[node].shape):
            point[own] = setting
            if polynomial(point) != self.tables[node][setting]:
                return False
        return True


def as_text(header, rows):
    return "".join(",".join(map(str, row)) + "\n" for row in [header, *rows])


def random_network(n, seed, levels=2, most=5):
    """Nested rules on 1 to `most` inputs, with nothing of our prior's signs, layers or hubs."""
    random, inputs, tables = np.random.default_rng(seed), [], []
    odds = np.array([3, 3, 2, 1, 1][:most], float)
    for _ in range(n):
        k = min(n, 1 + random.choice(most, p=odds / odds.sum()))
        settings = np.indices([levels] * k)
        table = np.zeros([levels] * k, int) + (last := random.integers(levels))
        for j in range(k):
            value = (
                (last + random.integers(1, levels)) % levels if j == 0 else random.integers(levels)
            )
            holds = (settings[j] >= random.integers(1, levels)) == random.integers(2)
            table = np.where(holds, value, table)
        inputs.append(sorted(random.choice(n, k, replace=False).tolist()))
        tables.append(table)
    return KnownNetwork(inputs, tables, levels)


def bnet_network(text):
    """A node with no rule, or one that never changes, keeps its level."""
    lines = [line.partition("#")[0].split(",", 1) for line in text.splitlines()]
    rules = {line[0].strip(): line[1] for line in lines if len(line) == 2}
    rules.pop("targets", None)
    word = re.compile(r"\b(?!true\b|false\b)[A-Za-z_]\w*")
    names = list(dict.fromkeys([*rules, *word.findall(" ".join(rules.values()))]))
    inputs, tables = [], []
    for name in names:
        tokens = re.findall(r"\w+|\S", rules.get(name, name))
        own = sorted({names.index(token) for token in tokens if token in names})
        values = dict(zip((names[j] for j in own), np.indices([2] * len(own)) > 0, strict=True))
        table = (_either(tokens[::-1], values) + np.zeros([2] * len(own), int)).astype(int)
        used = [j for j in range(len(own)) if np.diff(table, axis=j).any()]
        table = table[tuple(slice(None) if j in used else 0 for j in range(len(own)))]
        inputs.append([own[j] for j in used] or [names.index(name)])
        tables.append(table if used else np.arange(2))
    return KnownNetwork(inputs, tables)


def _either(tokens, values, operator="|"):
    def part():
        return _either(tokens, values, "&") if operator == "|" else _factor(tokens, values)

    result = part()
    while tokens and tokens[-1] == operator:
        tokens.pop()
        result = result | part() if operator == "|" else result & part()
    return result


def _factor(tokens, values):
    token = tokens.pop()
    if token == "!":
        return ~_factor(tokens, values)
    if token != "(":
        return values[token] if token in values else np.bool_(token in ("1", "true"))
    inner = _either(tokens, values)
    tokens.pop()
    return inner
