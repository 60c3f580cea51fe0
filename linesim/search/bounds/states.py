"""Each worker's day as a walk through states: the model that he has just built, and how late he is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Indices, Ints
from linesim.compiled.lanes import LANES
from linesim.search.bounds.steps import Steps


class States(NamedTuple):
    """The states of all workers, numbered in one series."""

    demand: Ints
    first_state: Ints
    """Per worker and model, and one past the end. An extra last model, "none", holds the worker's start."""
    first_level: Ints
    """Per worker, and one past the end."""
    level: Indices
    """Each state's level of lateness."""
    closing: Floats
    """What it costs to end the day in each state."""
    cost: Floats
    """The cost of a step: levels × next models, padded to whole rows of vector lanes."""
    target: Indices
    """In the same layout, the state that the step leads to."""

    @property
    def workers(self) -> int:
        return len(self.first_level) - 1

    @property
    def starts(self) -> Ints:
        return self.first_state[len(self.demand) :: len(self.demand) + 1]

    @property
    def highest_cost(self) -> float:
        return float(max(self.cost.max(), self.closing.max()))

    @property
    def work(self) -> int:
        """About the nanoseconds for one pass over all steps."""
        return len(self.level) * int(self.cost.shape[1]) + 2 * self.cost.size

    @property
    def most_pairs(self) -> Floats:
        """How often each model (columns) can follow each model or the start (rows)."""
        demand, models = self.demand, len(self.demand)
        most = np.zeros((models + 1, self.cost.shape[1]))
        most[:, :models] = np.minimum.outer(np.append(demand, 1), demand) - np.eye(models + 1, models)
        return most

    def per_worker(self, per_state: Floats) -> Floats:
        return np.add.reduceat(per_state, self.first_state[: -1 : len(self.demand) + 1])


def lanes_of(models: int) -> int:
    """The number of models, rounded up to whole rows of vector lanes."""
    return -(-models // LANES) * LANES


def states_of(demand: Ints, workers: Sequence[Steps]) -> States:
    """The states that some step leads to. A light model has one, since it puts the worker back on time."""
    models, first_level = len(demand), np.cumsum([0, *(len(steps.cost) for steps in workers)])
    cost = np.zeros((first_level[-1], lanes_of(models)))
    target = np.zeros(cost.shape, dtype=np.int32)
    counts, levels, closings, states = [], [], [], 0
    for steps, begin, end in zip(workers, first_level, first_level[1:], strict=False):
        reached = np.zeros((models, end - begin), dtype=np.bool_)
        reached[np.arange(models), steps.after] = True
        number = states + np.cumsum(reached).reshape(reached.shape) - 1
        cost[begin:end, :models] = steps.cost
        target[begin:end, :models] = number[np.arange(models), steps.after]
        model, level = np.nonzero(reached)
        counts.append(np.append(reached.sum(axis=1), 1))
        levels.append(begin + np.append(level, 0))
        closings.append(np.append(steps.closing[level, model], 0))
        states += len(level) + 1
    return States(
        demand.astype(np.int64),
        np.append(0, np.cumsum(np.concatenate(counts))).astype(np.int64),
        first_level.astype(np.int64),
        np.concatenate(levels).astype(np.int32),
        np.concatenate(closings),
        cost,
        target,
    )
