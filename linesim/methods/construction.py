"""What the constructive methods share: filling positions in turn, and ending with a whole sequence."""

from collections.abc import Callable, Sequence

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.budget import Exhausted
from linesim.common.errors import ScenarioError
from linesim.scenario.copies import copy_numbers
from linesim.search.problem import Problem

POSITIONS_BETWEEN_CHECKS = 16
OPERATIONS_PER_SLICE = 10_000_000
"""Compiled loops return to Python after about this much work, so that the clock and Ctrl-C are checked."""
MOST_CELLS = 30_000_000

Chooser = Callable[[Indices, int, Ints], int]
"""From the sequence so far, a position and the models that are left, the model for that position."""


def pending(problem: Problem) -> Ints:
    """Per model, the units behind the frozen ones."""
    scenario = problem.scenario
    return np.bincount(problem.start[scenario.rules.frozen :], minlength=len(scenario.models))


def out_of_time(problem: Problem) -> bool:
    """Report progress, and say whether the time is up or the search was stopped."""
    problem.report()
    return problem.budget.cancelled or problem.budget.seconds_left == 0


def spread(left: Ints) -> Indices:
    """These units of each model, evenly mixed."""
    units = np.repeat(np.arange(len(left), dtype=np.int32), left)
    return units[np.argsort((copy_numbers(units) + 0.5) / left[units], kind="stable")]


def construct(problem: Problem, choose: Chooser, positions: Sequence[int] | None = None) -> Indices:
    """Fill the free positions, by default from the front. If time runs out, the rest is spread evenly."""
    sequence, left = problem.start.copy(), pending(problem)
    positions = positions or range(problem.scenario.rules.frozen, len(sequence))
    for step, position in enumerate(positions):
        if step and step % POSITIONS_BETWEEN_CHECKS == 0 and out_of_time(problem):
            sequence[np.sort(positions[step:])] = spread(left)
            break
        sequence[position] = model = choose(sequence, position, left.nonzero()[0])
        left[model] -= 1
    return sequence


def score_and_keep(problem: Problem, sequence: Indices) -> float:
    """Score a sequence that took work to build, and keep it even if the budget has just run out."""
    try:
        return problem.score(sequence)
    except Exhausted:
        problem.offer(sequence)
        raise


def affordable(problem: Problem) -> int:
    """The evaluations that are left, as a number that a compiled loop can take."""
    return int(min(problem.budget.evaluations_left, 2**62))


def check_memory(parameter: str, rows: int, cells_per_row: int) -> None:
    """Raise ScenarioError if the parameter asks for more rows than fit in memory."""
    if rows > (most := max(1, MOST_CELLS // cells_per_row)):
        problem = f"{rows:,} would take too much memory on this line"
        raise ScenarioError(problem, f"Keep it to {most:,}.", f"parameter {parameter}")
