"""The search for the fewest stations at a given cycle time (SALBP-1).

It runs ever wider passes of branch, bound and remember from both ends of the line, each for one station fewer
than the best so far.
"""

import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from linesim.balancing.bin_packing import column_generation_bound, packing_bounds
from linesim.balancing.branch_bound_remember import PassParameters, PassResult, fill_stations
from linesim.balancing.integer_problem import Assignment, BalancingProblem
from linesim.balancing.search_threads import run_watched
from linesim.balancing.shortest_cycle import SolveResult
from linesim.balancing.smoothing import smoothed
from linesim.common.budget import Budget

OPENING_ROUNDS = 4
WIDTH_GROWTH = 1.4
WIDENINGS_PER_PROOF = 2
MOST_TASKS_PER_STATION = 4
"""With more tasks a station than this, column generation bounds no better than the sum of the times."""


def fewest_stations(
    problem: BalancingProblem,
    cycle: int,
    budget: Budget,
    seed: int,
    jobs: int,
    watch: Callable[[int, int], None],
) -> SolveResult:
    """No task may be longer than `cycle`. `watch` is called with the best count and its lower bound."""
    search = _StationSearch(problem, min(cycle, int(problem.fastest.sum())), budget)
    first, *others = np.random.default_rng(seed).spawn(jobs + 1)

    def poll() -> None:
        if search.best:
            watch(search.count, search.bound)

    with budget.heeding_ctrl_c():
        search.run_opening(first)
    if not search.is_over():
        threads = [partial(search.run_thread, rng, job, jobs) for job, rng in enumerate(others)]
        run_watched(threads, budget, poll, search.abandoned.set)
    best = search.best and smoothed(problem.with_stations(search.count), search.best)
    return SolveResult(best, search.bound, search.bound >= search.count)


class _StationSearch:
    def __init__(self, problem: BalancingProblem, cycle: int, budget: Budget) -> None:
        self.problem, self.budget, self.abandoned = problem, budget, threading.Event()
        self.bounds = packing_bounds(problem.fastest, cycle)
        self.bound = 1
        self._update_bound()
        self.best: Assignment | None = None
        self.count = problem.tasks + max(map(max, problem.only_at.values()), default=0) + 1
        """The stations of the best assignment. Until there is one, more than any line needs."""
        self._lock, self._line = threading.Lock(), problem.with_stations(self.count - 1)

    def is_over(self) -> bool:
        return self.bound >= self.count or self.abandoned.is_set() or self.budget.exhausted

    def run_opening(self, rng: np.random.Generator) -> None:
        """A few narrow passes on one thread, so that a small line always gets the same answer.

        The first pass ignores the time limit.
        """
        self._run(False, PassParameters.drawn(rng), 1, rng, should_stop=lambda: self.budget.cancelled)
        for turn in range(2 * OPENING_ROUNDS):
            if not self.is_over():
                self._run(turn % 2 == 0, PassParameters.drawn(rng), 1 + turn, rng)

    def run_thread(self, rng: np.random.Generator, job: int, jobs: int) -> None:
        """Widen the passes whenever they fail, and now and then try for a proof.

        For each direction, it favours the parameters whose pass got through the largest share of the
        stations.
        """
        generates_columns = job == jobs - 1 and self.problem.tasks <= MOST_TASKS_PER_STATION * self.bound
        if generates_columns and (found := column_generation_bound(*self.bounds[0], self.is_over)):
            with self._lock:
                self.bounds = [*self.bounds, found]
                self._update_bound()
        favourites = [(0.0, PassParameters.drawn(rng)) for _ in range(2)]
        width, steps, turn = 4.0, 0, 0
        while not self.is_over():
            before = self.count
            for backward in (job % 2, 1 - job % 2):
                best_share, favourite = favourites[backward]
                parameters = favourite.varied(rng) if rng.random() < 0.6 else PassParameters.drawn(rng)
                stations = self.count
                run = self._run(bool(backward), parameters, width * 500 / parameters.steps, rng)
                steps, share = steps + run.steps, 1 if run.assignment else run.reached / stations
                favourites[backward] = (
                    (share, parameters) if share >= best_share else (0.99 * best_share, favourite)
                )
            if self.count == before:
                width, turn = width * WIDTH_GROWTH, turn + 1
                if turn % WIDENINGS_PER_PROOF == 0:
                    for backward in (job % 2, 1 - job % 2)[: 1 + (jobs == 1)]:
                        self._run(bool(backward), favourite, steps, rng, proving=True)
                    steps = 0

    def _update_bound(self) -> None:
        self.bound = max(self.bound, *(-(-int(weights.sum()) // most) for weights, most in self.bounds))

    def _run(
        self,
        backward: bool,
        parameters: PassParameters,
        effort: float,
        rng: np.random.Generator,
        proving: bool = False,
        should_stop: Callable[[], bool] | None = None,
    ) -> PassResult:
        """One pass for one station fewer than the best. It records any assignment or proof."""
        line = self._line

        def outdated() -> bool:
            return self.is_over() or (proving and line is not self._line)

        if not should_stop and self.is_over():
            return PassResult(None, False, 0, 0)
        side = line.mirrored if backward else line
        run = fill_stations(side, self.bounds, parameters, effort, rng, should_stop or outdated, proving)
        with self._lock:
            if run.impossible:
                self.bound = max(self.bound, line.stations + 1)
            if run.assignment:
                self._offer(run.assignment.mirrored() if backward else run.assignment)
        return run

    def _offer(self, assignment: Assignment) -> None:
        """Keep the assignment if it has fewer stations. Empty ones are dropped, unless `only_at` is used."""
        station_of = assignment.station_of
        if not self.problem.only_at:
            station_of = np.unique(station_of, return_inverse=True)[1]
        if (count := int(station_of.max()) + 1) < self.count:
            self.best, self.count = Assignment(station_of, np.arange(count)), count
            self._line = self.problem.with_stations(max(1, count - 1))
