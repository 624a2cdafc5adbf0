"""Running a user's whole model, with the nodes that nobody measures, to see what it predicts."""

from collections.abc import Mapping
from math import prod

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names
from doems.networks.evidence import FREE
from doems.networks.priors.model import MOST_SETTINGS, Model, evaluate, is_free, truth_table

# Each experiment is run so many times, since the order of updates can decide its outcome. That
# gives a chance to within about 0.05.
_RUNS = 100
# A sweep offers each node one update. A signal passes about two nodes in three sweeps, so this
# many for each node let it cross a model that is one long chain.
_SWEEPS_FOR_EACH_NODE, _FEWEST_SWEEPS = 2, 40
# A node that still changes in this last share of the sweeps is taken never to settle.
_WATCHED = 0.25


class Dynamics:
    """A model that is updated one node at a time, in random order, from a resting state.

    `names` are the nodes that experiments hold and measure, on `levels` levels. One that the model
    lacks keeps its level. `resting` gives levels by name; every other node starts at 0.

    >>> from doems.networks.priors.boolnet import parse_bnet
    >>> model = parse_bnet(["Hidden, Signal & !A", "B, Hidden"])
    >>> dynamics = Dynamics(model, ("A", "B"), levels=2, resting={"Signal": 1})
    >>> chances, unsettled = dynamics.settle(np.array([[0, FREE], [1, FREE]]))
    >>> chances[:, 1].tolist()
    [[0.0, 1.0], [1.0, 0.0]]
    """

    def __init__(self, model: Model, names: Names, levels: int, resting: Mapping[str, int]) -> None:
        self._model, self._levels = model, levels
        self._places = {word: place for place, word in enumerate(model)}
        every = list(dict.fromkeys([*(node.name for node in model.values()), *names]))
        self._named = np.array([every.index(name) for name in names])
        tops = {node.name: node.top for node in model.values()}
        self._tops = np.array([tops.get(name, levels - 1) for name in every])
        self._resting = np.array([resting.get(name, 0) for name in every]).clip(max=self._tops)
        self._ruled = [w for w, n in model.items() if n.rule is not None and not is_free(w, n)]
        self._inputs = {word: model[word].inputs for word in self._ruled}
        self._tables: dict[str, Array] = {}
        for word, inputs in self._inputs.items():
            rule, sizes = model[word].rule, [model[source].top + 1 for source in inputs]
            if rule is not None and prod(sizes) <= MOST_SETTINGS:
                self._tables[word] = truth_table(rule, inputs, sizes).clip(0, model[word].top)

    @property
    def nodes(self) -> Names:
        return tuple(node.name for node in self._model.values())

    @property
    def inputs(self) -> Names:
        """The model's nodes that nothing regulates."""
        return tuple(node.name for word, node in self._model.items() if is_free(word, node))

    @property
    def can_run(self) -> bool:
        """Whether there is a model, and it has a rule for every node that is regulated."""
        return bool(self._ruled) and len(self._ruled) + len(self.inputs) == len(self._model)

    def settle(self, holds: Array) -> tuple[Array, Array]:
        """For holds[experiment, name]: the chances [experiment, name, level] once the model has
        settled, and the chance that each node never does. Such a node's chances are shares of time.
        """
        states, is_held = self._start(np.repeat(holds, _RUNS, axis=0))
        unsettled, chances = self._run(states, is_held, self._enough_sweeps)
        return _mean_of_runs(chances), _mean_of_runs(unsettled)

    def settle_once(self, holds: Array) -> tuple[Array, Array]:
        """One short run each, for planning: levels [experiment, name], and which keep changing."""
        unsettled, chances = self._run(*self._start(holds), _FEWEST_SWEEPS)
        return chances.argmax(axis=2), unsettled

    def step(self, points: Array) -> Array:
        """The chances [experiment, name, level] one step after every named node was set.

        The nodes between them are taken to be quicker, and settle first.
        """
        states, is_held = self._start(np.repeat(points, _RUNS, axis=0))
        self._run(states, is_held, self._enough_sweeps)
        following = states.copy()
        for word in self._ruled:
            following[self._places[word]] = self._target(word, states)
        return _mean_of_runs(self._seen(following))

    @property
    def _enough_sweeps(self) -> int:
        return max(_FEWEST_SWEEPS, _SWEEPS_FOR_EACH_NODE * len(self._ruled))

    def _start(self, holds: Array) -> tuple[Array, Array]:
        """The states [node, run], and which of them are held."""
        states = np.repeat(self._resting[:, None], len(holds), axis=1).astype(np.int16)
        is_held, tops = np.zeros(states.shape, bool), self._tops[self._named]
        is_held[self._named] = holds.T != FREE
        # To overexpress a node is to hold it at its own highest level, whatever that is.
        levels = np.where(holds == self._levels - 1, tops, holds.clip(max=tops))
        states[self._named] = np.where(holds == FREE, self._resting[self._named], levels).T
        return states, is_held

    def _run(self, states: Array, is_held: Array, sweeps: int) -> tuple[Array, Array]:
        """Update the states in place. Return which named nodes keep changing [run, name], and
        the share of the last sweeps that each spends at each level [run, name, level].
        """
        random, watched = np.random.default_rng(0), round(_WATCHED * sweeps)
        changing, time_spent = np.zeros(states.shape, bool), np.zeros(self._seen(states).shape)
        for sweep in range(sweeps):
            is_watched, is_at_rest = sweep >= sweeps - watched, True
            # Each run skips its own half of the turns, so that no two update in the same order.
            has_turn = random.integers(2, size=states.shape, dtype=bool)
            for turn in random.permutation(len(self._ruled)).tolist():
                place = self._places[word := self._ruled[turn]]
                steps = np.sign(self._target(word, states) - states[place]) * ~is_held[place]
                if steps.any():
                    is_at_rest = False
                    states[place] += steps * has_turn[place]
                    if is_watched:
                        changing[place] |= steps != 0
            if is_at_rest:
                return np.zeros_like(changing[self._named].T), self._seen(states)
            if is_watched:
                time_spent += self._seen(states)
        return changing[self._named].T, time_spent / watched

    def _target(self, word: str, states: Array) -> Array:
        """The level that a node's rule calls for, in each run."""
        inputs = {source: states[self._places[source]] for source in self._inputs[word]}
        if word in self._tables:
            return np.asarray(self._tables[word][tuple(inputs.values())])
        node = self._model[word]
        assert node.rule is not None
        return evaluate(node.rule, inputs).clip(0, node.top)

    def _seen(self, states: Array) -> Array:
        """[run, name, level]: 1 at the level that would be measured, on the screen's own levels."""
        levels, tops = states[self._named].T, self._tops[self._named]
        measured = np.where(levels == tops, self._levels - 1, levels.clip(max=self._levels - 1))
        return np.asarray(measured[..., None] == np.arange(self._levels), float)


def _mean_of_runs(values: Array) -> Array:
    return np.asarray(values.reshape(-1, _RUNS, *values.shape[1:]).mean(axis=1))
