"""The heuristic on every core, with CP-SAT taking turns on one of them."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from linesim.balancing.anneal import anneal
from linesim.balancing.beam import beam_search
from linesim.balancing.bounds import lower_bound
from linesim.balancing.exact import Prover
from linesim.balancing.heuristic import EXHAUSTIVE, SMALL, Heuristic
from linesim.balancing.incumbent import Incumbent
from linesim.balancing.integer_problem import Assignment, BalancingProblem
from linesim.balancing.lagrangian_bound import raise_by_prices
from linesim.balancing.level import levelled
from linesim.balancing.search_threads import run_watched
from linesim.common.budget import Budget

LARGEST_FOR_PROOF = 20_000
OPENING_EFFORT = 10
OPENING_WORK = 1.0
PRICING_SHARE = 0.35


class SolveResult(NamedTuple):
    assignment: Assignment | None
    bound: int
    settled: bool


def solve(
    problem: BalancingProblem, budget: Budget, seed: int, jobs: int, watch: Callable[[Incumbent], None]
) -> SolveResult:
    """`watch` is shown the record now and then. Ctrl-C ends the search and keeps its best."""
    search = _Search(problem, budget)
    first, *others = np.random.default_rng(seed).spawn(jobs)

    def look() -> None:
        watch(search.shared)
        if search.is_over():
            search.prover.stop()

    def end() -> None:
        search.abandoned = True
        search.prover.stop()

    run_watched(
        [partial(search.lead, first), *(partial(search.follow, rng) for rng in others)], budget, look, end
    )
    record = search.opening if search.opening.settled else search.shared
    best = record.best and levelled(problem, record.best)
    if best:
        record.offer(best)
    return SolveResult(best, record.bound, record.settled)


class _Search:
    def __init__(self, problem: BalancingProblem, budget: Budget) -> None:
        self.budget, self.abandoned = budget, False
        self.size = problem.tasks * problem.stations
        self.shared = Incumbent(problem, lower_bound(problem))
        self.opening = Incumbent(problem, self.shared.bound, self.shared)
        """The first thread starts on its own, so that what it settles is the same on every run."""
        self.in_opening = True
        self.prover = Prover()

    def is_over(self) -> bool:
        settled = self.shared.settled and not self.in_opening
        return self.abandoned or settled or self.budget.exhausted

    def lead(self, rng: np.random.Generator) -> None:
        # The first assignment is made whatever the time limit.
        Heuristic(self.opening, rng, lambda: self.abandoned or self.budget.cancelled).start()
        heuristic = Heuristic(self.opening, rng, self.is_over)
        if self.size <= SMALL:
            while heuristic.effort < OPENING_EFFORT and not self.opening.settled:
                heuristic.advance()
            if not self.is_over():
                self.prover.attempt(self.opening, int(rng.integers(2**31)), work=OPENING_WORK)
        heuristic.record, self.in_opening = self.shared, False
        if not self.shared.problem.alike:
            pricing = self.budget.part(PRICING_SHARE)
            raise_by_prices(self.shared, lambda: self.is_over() or pricing.exhausted)
        turn, relax = 1.0, True
        while not self.is_over():
            due = self.budget.seconds + turn
            while self.budget.seconds < due and not self.is_over():
                heuristic.advance()
            if not self.is_over() and (self.size <= LARGEST_FOR_PROOF or self.shared.best is None):
                self.prover.attempt(self.shared, int(rng.integers(2**31)), seconds=turn / 2, relax=relax)
            turn, relax = 3 * turn, not relax

    def follow(self, rng: np.random.Generator) -> None:
        heuristic = Heuristic(self.shared, rng, self.is_over)
        heuristic.start()
        while not self.is_over() and not self.shared.settled:
            heuristic.advance()


@cache
def compile_kernels() -> None:
    """Ahead of the threads, where Ctrl-C can reach it."""
    problem = BalancingProblem(np.ones((2, 3), dtype=np.int64), np.array([[0, 1], [1, 2]]))
    rng = np.random.default_rng(0)
    start = beam_search(problem, 3, 1, EXHAUSTIVE, rng, bool).assignment
    assert start
    anneal(problem, start, 2, 1, 1.0, 0.0, rng, bool)
