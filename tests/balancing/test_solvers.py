"""Each solver and bound on its own, against trying every assignment."""

import itertools
import os
import signal

import numpy as np
import pytest

from linesim.balancing.anneal import anneal
from linesim.balancing.beam import beam_search
from linesim.balancing.cp_sat import CpSatProver
from linesim.balancing.cycle_bounds import lower_bound
from linesim.balancing.heuristic import EXHAUSTIVE
from linesim.balancing.incumbent import Incumbent
from linesim.balancing.integer_problem import CANNOT, Assignment, BalancingProblem
from linesim.balancing.shortest_cycle import shortest_cycle
from linesim.balancing.smoothing import smoothed
from linesim.common.budget import Budget


def random_problem(seed, tasks=None, workers=None):
    """With zero times, twins, missing skills, and tasks listed out of order."""
    rng = np.random.default_rng(seed)
    tasks, workers = tasks or rng.integers(1, 8), workers or rng.integers(1, 5)
    times = rng.integers(0, rng.choice([4, 30, 10**9]), (workers, tasks))
    times[:, 0] += 1
    unable = rng.random(times.shape) < rng.choice([0, 0.3, 0.8])
    unable[rng.integers(workers, size=tasks), np.arange(tasks)] = False
    if seed % 3:
        times[unable] = CANNOT
    else:
        times = times[rng.integers(1 + seed % 2 * (workers > 1), size=workers)]
    pairs = np.argwhere(np.triu(rng.random((tasks, tasks)) < rng.choice([0, 0.3, 0.7]), 1))
    return BalancingProblem(times, rng.permutation(tasks)[pairs].reshape(-1, 2))


def optimum(problem):
    places = np.array(list(itertools.product(range(problem.stations), repeat=problem.tasks)))
    for earlier, later in problem.precedence:
        places = places[places[:, earlier] <= places[:, later]]
    stations = range(problem.stations)
    loads = [[(places == station) @ row for row in problem.times] for station in stations]
    best = min(
        np.max([loads[station][worker] for station, worker in enumerate(staff)], axis=0).min()
        for staff in itertools.permutations(stations)
    )
    return int(best) if best < CANNOT else None


def checked_cycle(problem, assignment):
    station_of, worker_at = assignment
    assert sorted(worker_at) == list(range(problem.stations))
    assert all(station_of[earlier] <= station_of[later] for earlier, later in problem.precedence)
    return max(problem.times[worker, station_of == k].sum() for k, worker in enumerate(worker_at))


@pytest.fixture(scope="module")
def solved():
    pairs = [(problem, optimum(problem)) for problem in map(random_problem, range(150))]
    assert 3 <= sum(best is None for _, best in pairs) < 50
    return pairs


def test_the_bound_is_never_above_the_optimum(solved):
    assert all(lower_bound(problem) <= best for problem, best in solved if best)


@pytest.mark.parametrize(
    ("times", "pairs", "bound"),
    [([3, 3, 3, 3, 1], [], 7), ([5, 5, 5], [], 10), ([2, 6, 2], [[0, 1], [1, 2]], 8)],
    ids=["even share", "two of the longest meet", "work before and after"],
)
def test_each_bound_bites(times, pairs, bound):
    assert (
        lower_bound(BalancingProblem(np.array([times] * 2), np.array(pairs, dtype=int).reshape(-1, 2)))
        == bound
    )


def test_a_beam_that_drops_nothing_finds_the_optimum_and_refutes_less(solved):
    rng = np.random.default_rng(0)
    for problem, best in solved:
        for side in (problem, problem.mirrored):
            if best:
                found = beam_search(side, best, 2000, EXHAUSTIVE, rng, bool, 10**9)
                assert checked_cycle(side, found.assignment) == best
            if too_short := best - 1 if best else problem.longest_cycle:
                assert beam_search(side, too_short, 2000, EXHAUSTIVE, rng, bool, 10**9) == (None, True)


@pytest.mark.parametrize(("width", "steps"), [(1, 1000), (2, 1000), (2000, 1)])
def test_a_beam_that_drops_something_claims_no_proof(solved, width, steps):
    rng, preferences = np.random.default_rng(0), EXHAUSTIVE._replace(steps=steps, noise=3.0)
    findings = [beam_search(problem, best, width, preferences, rng, bool) for problem, best in solved if best]
    assert any(found.assignment is None for found in findings)
    assert not any(found.impossible for found in findings)


def test_cp_sat_alone_reaches_the_optimum_or_proves_that_there_is_none(solved):
    for number, (problem, best) in enumerate(solved):
        record = Incumbent(problem, lower_bound(problem))
        CpSatProver().attempt(record, 0, relax=number % 2)
        assert record.settled
        assert (record.best and checked_cycle(problem, record.best)) == best


@pytest.mark.parametrize("work", [0, 1e-5, 1e-4])
def test_cp_sat_cut_short_gives_a_true_bound(solved, work):
    left_open = 0
    for problem, best in [pair for pair in solved if pair[1]][:60]:
        record = Incumbent(problem, lower_bound(problem))
        CpSatProver().attempt(record, 0, work=work)
        assert record.bound <= best
        left_open += not record.settled
    assert left_open


def test_the_whole_search_is_exact(solved):
    for problem, best in solved[:60]:
        outcome = shortest_cycle(problem, Budget(60, None), 0, 2, lambda *_: None)
        assert outcome.settled
        assert (outcome.assignment and checked_cycle(problem, outcome.assignment)) == best


def test_annealing_improves_a_poor_start_within_the_rules(solved):
    rng, reached = np.random.default_rng(0), []
    for problem, best in solved:
        start = beam_search(problem, problem.longest_cycle, 1, EXHAUSTIVE, rng, bool).assignment
        if start and (cycle := problem.cycle(start)) > best:
            found = anneal(problem, start, cycle - 1, 20_000, 0.7, 0.05, rng, bool)
            assert found is None or checked_cycle(problem, found) < cycle
            reached.append(found is not None and problem.cycle(found) == best)
    assert len(reached) > 40
    assert np.mean(reached) > 0.8


def test_slack_is_shared_out():
    problem = BalancingProblem(np.array([[9, 2, 2, 2, 2]] * 3), np.array([[0, 1], [1, 2], [2, 3], [3, 4]]))
    crammed = Assignment(np.array([0, 1, 1, 1, 1]), np.arange(3))
    assert problem.loads(smoothed(problem, crammed)).tolist() == [9, 4, 4]


def hard_problem():
    rng = np.random.default_rng(1)
    return BalancingProblem(
        rng.integers(1, 1000, (18, 120)), np.argwhere(np.triu(rng.random((120, 120)) < 0.03, 1))
    )


def test_no_time_at_all_still_gives_an_assignment():
    outcome = shortest_cycle(problem := hard_problem(), Budget(0, None), 0, 2, lambda *_: None)
    assert not outcome.settled
    assert outcome.bound < checked_cycle(problem, outcome.assignment)


@pytest.mark.skipif(os.name == "nt", reason="signals")
def test_ctrl_c_keeps_the_best_so_far():
    seen = []

    def press(record):
        if record.best and not seen:
            seen.append(record.cycle)
            signal.raise_signal(signal.SIGINT)

    outcome = shortest_cycle(problem := hard_problem(), budget := Budget(600, None), 0, 2, press)
    assert budget.cancelled
    assert checked_cycle(problem, outcome.assignment) <= seen[0]
