"""The best assignment and the best bound so far, shared between threads."""

import threading

from linesim.balancing.integer_problem import Assignment, BalancingProblem


class Incumbent:
    def __init__(self, problem: BalancingProblem, bound: int, parent: "Incumbent | None" = None) -> None:
        """A parent hears of all that this record does, and not the other way round."""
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
