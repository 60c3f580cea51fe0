"""The fewest stations, zoning, prices and balancing for the sequence, against trying every assignment."""

import itertools
import threading

import numpy as np
import pytest

import linesim
from linesim.balancing.bin_packing import column_generation_bound, packing_bounds
from linesim.balancing.branch_bound_remember import PassParameters, fill_stations
from linesim.balancing.heuristic import Heuristic
from linesim.balancing.incumbent import Incumbent
from linesim.balancing.integer_problem import CANNOT, BalancingProblem
from linesim.balancing.lagrangian_bound import earnings, raise_lagrangian_bound
from linesim.balancing.load_tasks import load_tasks


def random_tasks(seed, workers=(), zoned=True):
    rng = np.random.default_rng(seed)
    names = [f"T{number}" for number in rng.permutation(rng.integers(2, 7))]
    tasks = [
        {"name": name, "times": int(rng.integers(not place, 10)), "predecessors": []}
        for place, name in enumerate(names)
    ]
    for place, task in enumerate(tasks):
        task["predecessors"] = [name for name in names[:place] if rng.random() < 0.3]
        task["by_worker"] = {worker: int(rng.integers(1, 12)) for worker in workers}
        for key, chance in (("together_with", 0.06), ("apart_from", 0.15)):
            task[key] = [name for name in names[:place] if zoned and rng.random() < chance]
        if zoned and rng.random() < 0.2:
            task["only_at"] = rng.integers(1, 4, 2).tolist()
    return {"tasks": sorted(tasks, key=lambda task: task["name"]), "workers": list(workers)}


def assignments(given, stations):
    tasks = given["tasks"]
    column = {task["name"]: index for index, task in enumerate(tasks)}
    rows = np.indices([stations] * len(tasks)).reshape(len(tasks), -1).T
    for index, task in enumerate(tasks):
        for key, holds in (
            ("predecessors", np.less_equal),
            ("together_with", np.equal),
            ("apart_from", np.not_equal),
        ):
            for name in task.get(key, ()):
                rows = rows[holds(rows[:, column[name]], rows[:, index])]
        if "only_at" in task:
            rows = rows[np.isin(rows[:, index] + 1, task["only_at"])]
    return rows


def least_cycle(given, stations):
    rows = assignments(given, stations)
    times = [[task["by_worker"][worker] for task in given["tasks"]] for worker in given["workers"]]
    staffs = (
        itertools.permutations(times) if times else [[[task["times"] for task in given["tasks"]]] * stations]
    )
    cycles = (np.max([(rows == k) @ own for k, own in enumerate(staff)], axis=0) for staff in staffs)
    return min(each.min(initial=999) for each in cycles)


def answer(given, possible, **keywords):
    """The balance, or None. Only an impossible problem may be refused, and only for its zoning."""
    try:
        found = linesim.balance(given, time_limit=60, jobs=1, **keywords)
    except linesim.ScenarioError as refusal:
        assert not possible
        assert any(key in str(refusal) for key in ("together_with", "only_at", "share a station"))
        return None
    assert found.status == ("optimal" if possible else "infeasible")
    return found


def test_the_fewest_stations_are_proved_or_none_are_enough():
    counts, proved_infeasible = set(), 0
    for seed in range(120):
        given, cycle = random_tasks(seed, zoned=seed % 3), 9 + seed % 5
        best = next((count for count in range(1, 9) if least_cycle(given, count) <= cycle), None)
        found = answer(given, best is not None, cycle_time=cycle)
        if best:
            assert (len(found.stations), found.lower_bound) == (best, best), seed
        elif found is not None:
            proved_infeasible += 1
        counts.add(best)
    assert {None, 1, 2, 3, 4} <= counts
    assert proved_infeasible


@pytest.mark.parametrize("workers", ["", "ABC"])
def test_the_least_cycle_time_keeps_the_zoning(workers):
    proved_infeasible = 0
    for seed in range(60):
        best = least_cycle(given := random_tasks(seed, workers), 3)
        found = answer(given, best < 999, stations=3)
        if best < 999:
            assert found.cycle_time == best, seed
        elif found is not None:
            proved_infeasible += 1
    assert proved_infeasible


def test_the_heuristic_proves_the_least_cycle_time_by_branch_bound_and_remember():
    for seed in range(40):
        given = random_tasks(seed, zoned=seed % 2)
        if (best := least_cycle(given, 3)) < 999:
            problem, time_step = load_tasks(given, stations=3).average
            incumbent = Incumbent(problem, 1)
            heuristic = Heuristic(incumbent, np.random.default_rng(seed), bool)
            heuristic.uses_remember = True
            heuristic.start()
            for _ in range(20):
                heuristic.advance()
            assert (incumbent.cycle * time_step, incumbent.settled) == (best, True), seed


def random_graph(rng, tasks, workers=1):
    pairs = np.argwhere(np.triu(rng.random((tasks, tasks)) < rng.choice([0.05, 0.3]), 1))
    return BalancingProblem(rng.integers(1, 13, (workers, tasks)), pairs)


def fewest_by_sets(problem, cycle):
    """Per set of placed tasks, the fewest stations and then the least load in the last."""
    before = [sum(1 << int(a) for a, b in problem.precedence if b == task) for task in range(problem.tasks)]
    best = {0: (1, 0)}
    for placed in range(2**problem.tasks):
        for task, time in enumerate(problem.times[0].tolist() if placed in best else ()):
            if not placed >> task & 1 and not before[task] & ~placed:
                count, load = best[placed]
                new = (count, load + time) if load + time <= cycle else (count + 1, time)
                best[placed | 1 << task] = min(new, best.get(placed | 1 << task, new))
    return best[2**problem.tasks - 1][0]


def test_a_run_that_drops_nothing_is_exact_and_no_other_claims_a_proof():
    rng, missed = np.random.default_rng(0), 0
    for _ in range(60):
        problem, cycle = random_graph(rng, 11), int(rng.integers(12, 22))
        best, parameters = fewest_by_sets(problem, cycle), PassParameters.drawn(rng)
        weights = [
            *packing_bounds(problem.fastest, cycle),
            column_generation_bound(problem.fastest, cycle, bool),
        ]
        assert all(each.stations <= best for each in weights)
        for side in (problem, problem.mirrored):
            assert fill_stations(
                side.with_stations(best), weights, parameters, 10**5, rng, bool, True
            ).assignment
            assert fill_stations(
                side.with_stations(best - 1), weights[:1], parameters, 10**5, rng, bool, True
            ).impossible
            hasty = fill_stations(
                side.with_stations(best), weights, parameters._replace(steps=2), 1, rng, bool
            )
            assert not hasty.impossible
            missed += hasty.assignment is None
    assert missed


@pytest.mark.parametrize(("finest", "steps"), [(255, 10**5), (5, 10**5), (255, 3)])
def test_no_worker_can_earn_more_than_the_prices_say(finest, steps):
    rng, loads = np.random.default_rng(0), np.indices([2] * 8).reshape(8, -1).T
    for _ in range(40):
        problem, pay, cycle = random_graph(rng, 8, 3), rng.normal(1, 1, 8), int(rng.integers(5, 30))
        problem.times[0, rng.integers(8)] = CANNOT
        between = (loads @ problem.leads_to > 0) & (loads @ problem.leads_to.T > 0)
        whole = loads[(between == loads).all(axis=1)]
        most = sum((whole[whole @ own <= cycle] @ pay).max() for own in problem.times)
        earned = earnings(problem, pay, cycle, whole[rng.integers(len(whole), size=3)] > 0, finest, steps)
        assert earned == pytest.approx(most) if steps > 3 else earned >= most - 1e-9


def test_prices_see_that_one_worker_cannot_be_the_fastest_at_everything():
    incumbent = Incumbent(BalancingProblem(np.array([[1] * 6, [5] * 6]), np.zeros((0, 2), dtype=int)), 3)
    raise_lagrangian_bound(incumbent, bool)
    assert incumbent.bound == 5


MIXED = {
    "models": [{"name": "A", "demand": 3}, {"name": "B", "demand": 3}],
    "allowance": 1,
    "tasks": [
        {"name": "a1", "times": [6, 0]},
        {"name": "a2", "times": [6, 0]},
        {"name": "b1", "times": [0, 6], "predecessors": "a1"},
        {"name": "b2", "times": [0, 6]},
    ],
}


@pytest.mark.parametrize("policy", ["forced", "free", "side-by-side", "stop", "takeover"])
def test_each_models_work_is_spread_over_the_stations(policy, tmp_path):
    out = tmp_path / "line.yaml"
    found = linesim.balance(MIXED, cycle_time=6, stations=2, policy=policy, out=out, time_limit=60)
    assert (found.objective, found.status, found.cycle_time) == (0, "optimal", 6)
    assert linesim.evaluate(out).metrics == found.metrics
    assert sorted(found.to_json()["sequence"]) == list("AAABBB")


def test_a_cost_that_zoning_forces_is_that_of_the_written_line():
    tasks = [MIXED["tasks"][0] | {"together_with": "a2"}, *MIXED["tasks"][1:]]
    found = linesim.balance(
        MIXED | {"tasks": tasks}, cycle_time=6, stations=2, policy="forced", time_limit=0.3
    )
    assert (found.objective, found.status) == (18, "feasible")
    assert linesim.evaluate(found.scenario).objective == 18


def test_a_stop_before_the_start_gives_no_false_proof():
    (stop := threading.Event()).set()
    for stations in (None, 2):
        found = linesim.balance(MIXED, cycle_time=6, stations=stations, stop=stop)
        assert found.interrupted and found.status != "infeasible"


def test_the_callers_numbers_say_what_is_asked(tmp_path):
    path = tmp_path / "line.alb"
    path.write_text("<number of tasks>\n3\n<cycle time>\n7,5\n<task times>\n1 4\n2 4\n3 3\n<end>\n")
    assert (len((own := linesim.balance(path)).stations), own.cycle_time) == (2, 7.5)
    assert len(linesim.balance(path, cycle_time=4).stations) == 3
    assert linesim.balance(path, stations=1).cycle_time == 11
    assert len(linesim.balance(MIXED | {"stations": 4}, cycle_time=12).stations) == 1


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"times": 11}, "C.* 11.* 10"),
        ({"together_with": "A"}, "A.*B.*C.* 12.* 10"),
        ({"together_with": "A", "apart_from": "B"}, "apart_from.*A.*B.*C"),
        ({"apart_from": "C"}, "apart_from.*itself"),
        ({"apart_from": "D"}, "apart_from.*'D'"),
        ({"together_with": "B", "only_at": 2}, "only_at.*B.*C"),
    ],
)
def test_what_cannot_be_is_named(keys, words):
    tasks = [{"name": "A", "times": 4}, {"name": "B", "times": 4, "predecessors": "A", "only_at": 1}]
    with pytest.raises(linesim.ScenarioError, match=words):
        linesim.balance(
            {"tasks": [*tasks, {"name": "C", "times": 4, "predecessors": "B"} | keys]}, cycle_time=10
        )


def test_a_cycle_time_that_is_not_used_is_named_and_makes_no_scenario():
    both = MIXED | {"stations": 2, "cycle_time": 9}
    found = linesim.balance(both)
    assert found.cycle_time == 6 and "cycle_time" in found.warnings[0]
    with pytest.raises(linesim.ScenarioError, match="task file"):
        linesim.load(both)
