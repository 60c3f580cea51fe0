"""The best assignment and the best bound so far, shared between threads."""

import threading

from linesim.balancing.integer_problem import Assignment, BalancingProblem


class Incumbent:
    """The best assignment, its `cycle` time, and a lower `bound` on the cycle time."""

    def __init__(self, problem: BalancingProblem, bound: int, parent: "Incumbent | None" = None) -> None:
        """Assignments and bounds are passed on to `parent`, but none come back from it."""
        self.problem, self.bound, self.parent = problem, bound, parent
        self.best: Assignment | None = None
        self.cycle = problem.longest_cycle + 1
        """Above every possible cycle time until there is an assignment."""
        self._lock = threading.Lock()

    @property
    def settled(self) -> bool:
        """Whether the best is proved optimal, or it is proved that there is no assignment."""
        return self.bound >= self.cycle

    def offer(self, assignment: Assignment) -> None:
        """Keep the assignment if it shortens the cycle time."""
        cycle = self.problem.cycle(assignment)
        with self._lock:
            if cycle < self.cycle:
                self.best, self.cycle = assignment, cycle
        if self.parent:
            self.parent.offer(assignment)

    def raise_bound(self, bound: int) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)
        if self.parent:
            self.parent.raise_bound(bound)
