"""The search for the shortest cycle time on a given number of stations (SALBP-2 and ALWABP).

Every thread runs the heuristic. The first also computes the Lagrangian bound and takes turns with CP-SAT.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from linesim.balancing.anneal import anneal
from linesim.balancing.beam import beam_search
from linesim.balancing.cp_sat import CpSatProver
from linesim.balancing.cycle_bounds import lower_bound
from linesim.balancing.heuristic import EXHAUSTIVE, SMALL_PROBLEM, Heuristic
from linesim.balancing.incumbent import Incumbent
from linesim.balancing.integer_problem import Assignment, BalancingProblem
from linesim.balancing.lagrangian_bound import raise_lagrangian_bound
from linesim.balancing.search_threads import run_watched
from linesim.balancing.smoothing import smoothed
from linesim.common.budget import Budget

LARGEST_FOR_CP_SAT = 20_000
"""In tasks × stations. A larger problem gets CP-SAT only while it has no assignment."""
OPENING_EFFORT = 10
"""On a small problem, the heuristic runs up to this effort before CP-SAT's first attempt."""
OPENING_WORK = 1.0
"""The limit on that attempt, in CP-SAT's deterministic seconds."""
LAGRANGIAN_TIME_SHARE = 0.35


class SolveResult(NamedTuple):
    assignment: Assignment | None
    bound: int
    """A lower bound on what was minimized: the cycle time or the number of stations."""
    settled: bool
    """Whether the assignment is proved optimal, or it is proved that there is none."""


def shortest_cycle(
    problem: BalancingProblem, budget: Budget, seed: int, jobs: int, watch: Callable[[Incumbent], None]
) -> SolveResult:
    """`watch` is called with the incumbent at intervals. Ctrl-C ends the search and keeps its best."""
    search = _CycleSearch(problem, budget)
    first, *others = np.random.default_rng(seed).spawn(jobs)

    def poll() -> None:
        watch(search.shared)
        if search.is_over():
            search.prover.stop()

    def stop_all() -> None:
        search.abandoned = True
        search.prover.stop()

    run_watched(
        [partial(search.run_first_thread, first), *(partial(search.run_other_thread, rng) for rng in others)],
        budget,
        poll,
        stop_all,
    )
    incumbent = search.opening if search.opening.settled else search.shared
    best = incumbent.best and smoothed(problem, incumbent.best)
    if best:
        incumbent.offer(best)
    return SolveResult(best, incumbent.bound, incumbent.settled)


class _CycleSearch:
    def __init__(self, problem: BalancingProblem, budget: Budget) -> None:
        self.budget, self.abandoned = budget, False
        self.size = problem.tasks * problem.stations
        self.shared = Incumbent(problem, lower_bound(problem))
        self.opening = Incumbent(problem, self.shared.bound, self.shared)
        """The first thread starts with an incumbent of its own, so that a quick proof gives the same
        assignment on every run.
        """
        self.in_opening = True
        self.prover = CpSatProver()

    def is_over(self) -> bool:
        settled = self.shared.settled and not self.in_opening
        return self.abandoned or settled or self.budget.exhausted

    def run_first_thread(self, rng: np.random.Generator) -> None:
        # The first assignment is made whatever the time limit.
        Heuristic(self.opening, rng, lambda: self.abandoned or self.budget.cancelled).start()
        heuristic = Heuristic(self.opening, rng, self.is_over)
        if self.size <= SMALL_PROBLEM:
            while heuristic.effort < OPENING_EFFORT and not self.opening.settled:
                heuristic.advance()
            if not self.is_over():
                self.prover.attempt(self.opening, int(rng.integers(2**31)), work=OPENING_WORK)
        heuristic.incumbent, self.in_opening = self.shared, False
        if not self.shared.problem.alike:
            bound_budget = self.budget.round().part(LAGRANGIAN_TIME_SHARE)
            raise_lagrangian_bound(self.shared, lambda: self.is_over() or bound_budget.exhausted)
        turn, relax = 1.0, True
        while not self.is_over():
            due = self.budget.seconds + turn
            while self.budget.seconds < due and not self.is_over():
                heuristic.advance()
            if not self.is_over() and (self.size <= LARGEST_FOR_CP_SAT or self.shared.best is None):
                self.prover.attempt(self.shared, int(rng.integers(2**31)), seconds=turn / 2, relax=relax)
            turn, relax = 3 * turn, not relax

    def run_other_thread(self, rng: np.random.Generator) -> None:
        heuristic = Heuristic(self.shared, rng, self.is_over)
        heuristic.start()
        while not self.is_over() and not self.shared.settled:
            heuristic.advance()


@cache
def compile_kernels() -> None:
    """Compile on the calling thread, where Ctrl-C works, before the search threads start."""
    problem = BalancingProblem(np.ones((2, 3), dtype=np.int64), np.array([[0, 1], [1, 2]]))
    rng = np.random.default_rng(0)
    start = beam_search(problem, 3, 1, EXHAUSTIVE, rng, bool).assignment
    assert start
    anneal(problem, start, 2, 1, 1.0, 0.0, rng, bool)
