"""The Lagrangian bound for given multipliers. It is valid for any multipliers, however they were found.

Charge each worker a multiplier of his own whenever model j follows model i, and refund all those charges to
the line. That changes no sequence's cost. Now let each worker take his cheapest walk of as many steps as
there are units, and let the line pair the units for the highest refund. No sequence can cost less than that.
"""

import math

import numpy as np

from linesim.common.arrays import Floats
from linesim.common.budget import Budget
from linesim.compiled.jit import kernel
from linesim.compiled.lanes import LANES, largest, load, maximum
from linesim.search.bounds.states import States

STRETCH = 200
"""A long day is walked for two to three times so many steps. The last stretch bounds the rest."""
MARGIN = 1e-11
"""The fraction of the largest possible sum that is taken off for rounding. 1,000 additions lose far less."""


def bound_from(states: States, multipliers: Floats, weights: Floats, budget: Budget) -> float:
    """A bound on the weighted sum of the workers' costs, or 0 if the budget ends first.

    `multipliers` is workers × (models and the start) × next models.
    """
    units, walks = int(states.demand.sum()), []
    possible = states.most_pairs > 0
    for worker, weight in enumerate(weights.tolist()):
        if budget.exhausted:
            return 0.0
        walks.append(
            _cheapest_walk(states, worker, np.where(possible, multipliers[worker], np.inf), weight, units)
        )
    costliest_step = 2 * weights.sum() * states.highest_cost
    margin = MARGIN * units * (costliest_step + np.abs(multipliers).max(axis=(1, 2)).sum())
    bound = math.fsum(walks) - _highest_refund(states, multipliers.sum(axis=0)) - margin
    return float(bound) if 0 < bound < math.inf else 0.0


def walked_steps(units: int) -> int:
    """How many steps of a day are computed one by one."""
    return min(units, 2 * STRETCH + units % STRETCH)


def _highest_refund(states: States, refunds: Floats) -> float:
    """Each model takes the predecessors that pay most, each as often as it can have them."""
    models = len(states.demand)
    order = np.argsort(-refunds[:, :models], axis=0)
    most = np.take_along_axis(states.most_pairs[:, :models], order, axis=0)
    taken = np.diff(np.minimum(most.cumsum(axis=0), states.demand), axis=0, prepend=0)
    return math.fsum((taken * np.take_along_axis(refunds[:, :models], order, axis=0)).flat)


def _cheapest_walk(states: States, worker: int, multipliers: Floats, weight: float, units: int) -> float:
    """A bound on the worker's cheapest walk.

    If one more stretch raises the cost from every state by some amount, each further stretch does so too.
    """
    own = slice(states.first_state[worker * len(multipliers)], states.starts[worker] + 1)
    ahead, gains = weight * states.closing, np.full(states.cost.shape, -np.inf)
    steps, start = walked_steps(units), states.starts[worker]
    last_stretch = min(steps, STRETCH)
    _step_back(states, worker, multipliers, weight, steps - last_stretch, ahead, gains)
    before = ahead[own].copy()
    _step_back(states, worker, multipliers, weight, last_stretch, ahead, gains)
    return float(ahead[start] + (units - steps) // STRETCH * (ahead[own] - before).min())


@kernel
def _step_back(
    states: States, worker: int, multipliers: Floats, weight: float, steps: int, ahead: Floats, gains: Floats
) -> None:
    """Extend `ahead`, the least cost from each state to the day's end, by so many steps."""
    demand, first_state, first_level, level, _, cost, target = states
    models, blocks = len(demand), cost.shape[1] // LANES
    for _ in range(steps):
        for late in range(first_level[worker], first_level[worker + 1]):
            for model in range(models):
                gains[late, model] = -weight * cost[late, model] - ahead[target[late, model]]
        for last in range(models + 1):
            group = worker * (models + 1) + last
            for state in range(first_state[group], first_state[group + 1]):
                row = level[state] * blocks
                best = load(gains, row) - load(multipliers, last * blocks)
                for block in range(1, blocks):
                    best = maximum(best, load(gains, row + block) - load(multipliers, last * blocks + block))
                ahead[state] = -largest(best)
