"""The fewest stations for a cycle time: ever wider runs from both ends of the line, for one station less."""

import threading
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from linesim.balancing.bin_packing import by_patterns, weighings
from linesim.balancing.integer_problem import Assignment, BalancingProblem
from linesim.balancing.level import levelled
from linesim.balancing.remember import PassResult, Tastes, fill
from linesim.balancing.search_threads import run_watched
from linesim.common.budget import Budget

OPENING_ROUNDS, GROWTH, PROOF_EVERY = 4, 1.4, 2
MOST_TASKS_PER_STATION = 4
"""Beyond that, the linear program knows no more than the times do."""


class Fewest(NamedTuple):
    assignment: Assignment | None
    bound: int
    settled: bool


def fewest_stations(
    problem: BalancingProblem,
    cycle: int,
    budget: Budget,
    seed: int,
    jobs: int,
    watch: Callable[[int, int], None],
) -> Fewest:
    """No task may be longer than the cycle time. `watch` is shown the best number and the bound."""
    search = _Search(problem, min(cycle, int(problem.fastest.sum())), budget)
    first, *others = np.random.default_rng(seed).spawn(jobs + 1)

    def look() -> None:
        if search.best:
            watch(search.count, search.bound)

    with budget.heeding_ctrl_c():
        search.open(first)
    if not search.is_over():
        threads = [partial(search.deepen, rng, job, jobs) for job, rng in enumerate(others)]
        run_watched(threads, budget, look, search.abandoned.set)
    best = search.best and levelled(problem.with_stations(search.count), search.best)
    return Fewest(best, search.bound, search.bound >= search.count)


class _Search:
    def __init__(self, problem: BalancingProblem, cycle: int, budget: Budget) -> None:
        self.problem, self.budget, self.abandoned = problem, budget, threading.Event()
        self.weighings = weighings(problem.fastest, cycle)
        self.bound = 1
        self._weigh()
        self.best: Assignment | None = None
        self.count = problem.tasks + max(map(max, problem.only_at.values()), default=0) + 1
        """More than any line needs, until there is one."""
        self._lock, self._line = threading.Lock(), problem.with_stations(self.count - 1)

    def is_over(self) -> bool:
        return self.bound >= self.count or self.abandoned.is_set() or self.budget.exhausted

    def open(self, rng: np.random.Generator) -> None:
        """On one thread, so that a small line's answer repeats. The first run ignores the time limit."""
        self._run(False, Tastes.drawn(rng), 1, rng, halt=lambda: self.budget.cancelled)
        for turn in range(2 * OPENING_ROUNDS):
            if not self.is_over():
                self._run(turn % 2 == 0, Tastes.drawn(rng), 1 + turn, rng)

    def deepen(self, rng: np.random.Generator, job: int, jobs: int) -> None:
        packs = job == jobs - 1 and self.problem.tasks <= MOST_TASKS_PER_STATION * self.bound
        if packs and (found := by_patterns(*self.weighings[0], self.is_over)):
            with self._lock:
                self.weighings = [*self.weighings, found]
                self._weigh()
        favourites = [(0.0, Tastes.drawn(rng)) for _ in range(2)]
        width, steps, turn = 4.0, 0, 0
        while not self.is_over():
            before = self.count
            for backward in (job % 2, 1 - job % 2):
                record, favourite = favourites[backward]
                tastes = favourite.varied(rng) if rng.random() < 0.6 else Tastes.drawn(rng)
                stations, run = self.count, self._run(bool(backward), tastes, width * 500 / tastes.steps, rng)
                steps, share = steps + run.steps, 1 if run.assignment else run.reached / stations
                favourites[backward] = (share, tastes) if share >= record else (0.99 * record, favourite)
            if self.count == before:
                width, turn = width * GROWTH, turn + 1
                if turn % PROOF_EVERY == 0:
                    for backward in (job % 2, 1 - job % 2)[: 1 + (jobs == 1)]:
                        self._run(bool(backward), favourite, steps, rng, proving=True)
                    steps = 0

    def _weigh(self) -> None:
        self.bound = max(self.bound, *(-(-int(weights.sum()) // most) for weights, most in self.weighings))

    def _run(
        self,
        backward: bool,
        tastes: Tastes,
        effort: float,
        rng: np.random.Generator,
        proving: bool = False,
        halt: Callable[[], bool] | None = None,
    ) -> PassResult:
        line = self._line

        def outdated() -> bool:
            return self.is_over() or (proving and line is not self._line)

        if not halt and self.is_over():
            return PassResult(None, False, 0, 0)
        side = line.mirrored if backward else line
        run = fill(side, self.weighings, tastes, effort, rng, halt or outdated, proving)
        with self._lock:
            if run.impossible:
                self.bound = max(self.bound, line.stations + 1)
            if run.assignment:
                self._offer(run.assignment.mirrored() if backward else run.assignment)
        return run

    def _offer(self, assignment: Assignment) -> None:
        """Empty stations go, unless a task's station number depends on them."""
        station_of = assignment.station_of
        if not self.problem.only_at:
            station_of = np.unique(station_of, return_inverse=True)[1]
        if (count := int(station_of.max()) + 1) < self.count:
            self.best, self.count = Assignment(station_of, np.arange(count)), count
            self._line = self.problem.with_stations(max(1, count - 1))
