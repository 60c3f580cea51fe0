"""Algorithm 2 of the unlike-workers paper: swaps beside overloaded positions, each scored exactly."""

import numpy as np

from linesim.common.arrays import Floats, Indices, Ints
from linesim.evaluator.one_sequence import timing_of
from linesim.methods.ls_approximate import improved_starts
from linesim.policies.shedding import recurrence as forced
from linesim.search.problem import Problem


def search(problem: Problem, *, start: str | None) -> None:
    for sequence in improved_starts(problem, start):
        improve(problem, sequence)


def improve(problem: Problem, sequence: Indices) -> None:
    cost: float | None = problem.score(sequence)
    while cost is not None:
        cost = _first_gain(problem, sequence, cost)


def roulette(weights: Floats, rng: np.random.Generator) -> Ints:
    """Every position with a weight, in the order in which a roulette wheel draws them."""
    positions = np.flatnonzero(weights)
    return positions[np.argsort(rng.exponential(size=len(positions)) / weights[positions])]


def _first_gain(problem: Problem, sequence: Indices, cost: float) -> float | None:
    """Make the first swap that gains, and give the new cost."""
    free = range(problem.scenario.rules.frozen, len(sequence))
    pivots = roulette(_overloads(problem, sequence), problem.rng).tolist()
    for here in dict.fromkeys(pivot + side for pivot in pivots for side in (-1, 1) if pivot + side in free):
        for there in free:
            if sequence[here] != sequence[there]:
                sequence[here], sequence[there] = sequence[there], sequence[here]
                if (new_cost := problem.score(sequence)) < cost:
                    return new_cost
                sequence[here], sequence[there] = sequence[there], sequence[here]
    return None


def _overloads(problem: Problem, sequence: Indices) -> Floats:
    """The overload at each position. On a line that halts, it is what `forced` would shed."""
    line = problem.scenario.checked_line
    if problem.scenario.policy_facts.halts:
        timing = forced.timing(line.timetable, line.times[sequence], line.utility_times[sequence])
    else:
        timing = timing_of(problem.scenario, sequence)
    return (timing.utility @ line.workers).astype(np.float64)
