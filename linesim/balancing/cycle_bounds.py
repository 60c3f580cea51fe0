"""Lower bounds on the cycle time, from each task's fastest time."""

from bisect import bisect_left

import numpy as np

from linesim.balancing.integer_problem import BalancingProblem
from linesim.common.arrays import Ints


def lower_bound(problem: BalancingProblem) -> int:
    """The shortest cycle time that the mean load, the longest tasks and `station_range` all allow."""
    work = int(problem.fastest.sum())
    least = max(-(-work // problem.stations), _pigeonhole_bound(problem))

    def has_room(cycle: int) -> bool:
        first, last = station_range(problem, cycle)
        return bool((first <= last).all())

    return least + bisect_left(range(least, work), True, key=has_room)


def station_range(problem: BalancingProblem, cycle: int) -> tuple[Ints, Ints]:
    """Per task, the first and last station that leave room for the work before it and after it."""
    before, after = (np.maximum(-(-side.tail // cycle), 1) for side in (problem.mirrored, problem))
    return before - 1, problem.stations - after


def _pigeonhole_bound(problem: BalancingProblem) -> int:
    """Of the n·stations + 1 longest tasks, some station gets n + 1."""
    longest = np.sort(problem.fastest)[::-1]
    ends = range(0, problem.tasks, problem.stations)
    return max(int(longest[end - shared : end + 1].sum()) for shared, end in enumerate(ends))
