"""The Lagrangian bound: against enumeration, against its linear program, and within the search."""

import threading
from collections import Counter, defaultdict
from random import Random

import numpy as np
import pytest
from ortools.linear_solver import pywraplp
from random_scenarios import random_line
from small_scenarios import small_line, small_plant, with_halts
from support import line_of

import linesim
from linesim.common.budget import Budget
from linesim.policies.shedding.stages import OVERLOAD
from linesim.policies.side_by_side.stages import UTILITY_TIME
from linesim.policies.stop.stages import STOPPAGE
from linesim.policies.takeover.stages import LAGRANGIAN_BOUNDS
from linesim.scenario.metrics import METRICS
from linesim.scenario.sequence import level_sequence
from linesim.search.bounds import lagrangian, multipliers
from linesim.search.bounds.claimed import lower_bound, metric_bound
from linesim.search.bounds.lagrangian import rising_bounds, states_for
from linesim.search.enumeration import all_sequences, count_sequences

ENDLESS = Budget(None, None)
BOUNDS = (OVERLOAD, UTILITY_TIME, STOPPAGE, *LAGRANGIAN_BOUNDS)
KINDS = [(bound, policy) for bound in BOUNDS for policy in bound.holds_for.policies]


def bound_of(scenario, bound=OVERLOAD):
    if not (states := states_for(scenario, bound, 1e6, ENDLESS)):
        return 0
    scale = scenario.line.scale if METRICS[bound.metric].is_time else 1
    return max(rising_bounds(states, bound.only_worst, 0, ENDLESS, ENDLESS)) / scale


def least(scenario, metric):
    return linesim.evaluate_many(scenario, all_sequences(level_sequence(scenario)), objective=metric).min()


def tiny_line(rng, policy):
    while True:
        layout = "separate" if policy == "takeover" else rng.choice(["separate", "overlapping"])
        kinds = small_plant(rng, policy, units=5), small_line(rng, policy, layout), random_line(rng, policy)
        crowded = busy_line(rng.randrange(10**6), 4, 12, 3, policy=policy, layout=layout)
        mapping = rng.choice([*kinds, crowded | {"end_at_start": rng.random() < 0.3}])
        if mapping is kinds[0] and policy != "stop" and rng.random() < 0.4:
            for station in mapping["stations"]:
                station |= {"turns": 1, "window": min(station["window"], 15)}
            mapping["end_at_start"] = True
        try:
            scenario = linesim.load(with_halts(rng, mapping) if rng.random() < 0.3 else mapping)
        except linesim.ScenarioError:
            continue
        if 2 <= count_sequences(level_sequence(scenario)) <= (60 if scenario.policy_facts.planned else 2000):
            return scenario


def against_enumeration(bound, policy, cases, monkeypatch):
    seen = Counter()
    for case in cases:
        # Also with so little room that lateness and prices are rounded, and the day is not walked to its end.
        monkeypatch.setattr(lagrangian, "LEVELS", [(128,), (128,), (3,), (5,)][case % 4])
        monkeypatch.setattr(lagrangian, "MOST_PRICES", 2 if case % 3 == 0 else 16)
        monkeypatch.setattr(multipliers, "STRETCH", 1 + case % 2 if case % 5 == 0 else 200)
        scenario = tiny_line(Random(case), policy)
        assert bound.holds_for.covers(scenario)
        value, best = bound_of(scenario, bound), least(scenario, bound.metric)
        assert value <= best * (1 + 1e-12), (case, value, best)
        seen["tight"] += int(0 < best * 0.999 <= value)
        seen["stronger"] += int(value > metric_bound(scenario, bound.metric) + 1e-9)
    return seen


@pytest.mark.parametrize(("bound", "policy"), KINDS, ids=[f"{b.metric}-{policy}" for b, policy in KINDS])
def test_no_sequence_beats_the_bound_and_often_one_meets_it(bound, policy, monkeypatch):
    seen = against_enumeration(bound, policy, range(24), monkeypatch)
    assert seen["tight"] and seen["stronger"]


def busy_line(seed, models=6, stations=8, copies=10, **keys):
    rng = np.random.default_rng(seed)
    times, demand = rng.choice([2, 4, 6, 12, 13, 14], (models, stations)), rng.integers(1, copies, models)
    return line_of(times.tolist(), demand.tolist(), window=14, **{"policy": "forced", **keys})


def linear_program(times, demand, cycle=10, window=14):
    """The least overload of flows through (station, last model, lateness) that agree on the pairs."""
    solver, models = pywraplp.Solver.CreateSolver("GLOP"), range(len(demand))
    lasts, lates, cost = [None, *models], range(window - cycle + 1), 0
    pairs = {(i, j): solver.NumVar(0, demand[j] - (i == j), "") for i in lasts for j in models}
    solver.Add(sum(pairs[None, j] for j in models) == 1)
    for j in models:
        solver.Add(sum(pairs[i, j] for i in lasts) == demand[j])
    for own in times.T.tolist():
        flow = {(i, late, j): solver.NumVar(0, sum(demand), "") for i, j in pairs for late in lates}
        surplus = defaultdict(int, {(None, 0): 1})
        for (i, late, j), units in flow.items():
            cost += units * max(0, late + own[j] - window)
            surplus[i, late] -= units
            surplus[j, max(0, min(late + own[j], window) - cycle)] += units
        for each in surplus.values():
            solver.Add(each >= 0)
        for (i, j), count in pairs.items():
            solver.Add(sum(flow[i, late, j] for late in lates) == count)
    solver.Minimize(cost)
    assert solver.Solve() == solver.OPTIMAL
    return solver.Objective().Value()


@pytest.mark.parametrize("seed", range(3))
def test_it_reaches_the_value_of_its_linear_program(seed):
    scenario = linesim.load(busy_line(seed, stations=14))
    value = linear_program(scenario.line.times, scenario.demand.tolist())
    assert bound_of(scenario) >= 0.99 * value > lower_bound(scenario)[0]


def test_any_multipliers_give_a_bound():
    scenario, rng = linesim.load(busy_line(3, 3, 12, 4)), np.random.default_rng(0)
    states, best = states_for(scenario, OVERLOAD, 1e6, ENDLESS), least(scenario, "overload")
    shape, weights = (states.workers, *states.most_pairs.shape), np.ones(states.workers)
    sizes = [0, 0.1, 1, 1e15] * 20
    values = [
        multipliers.bound_from(states, size * rng.normal(size=shape), weights, ENDLESS) for size in sizes
    ]
    huge = multipliers.bound_from(states, np.full(shape, 1e17) / 3, weights, ENDLESS)
    assert min(values) == huge == 0 < max(values) <= best


def test_a_long_day_loses_little_by_not_being_walked_to_its_end(monkeypatch):
    scenario = linesim.load(busy_line(0, copies=600))
    assert scenario.units > 5 * multipliers.STRETCH
    shortened = bound_of(scenario)
    monkeypatch.setattr(multipliers, "STRETCH", scenario.units)
    assert 0 < shortened == pytest.approx(bound_of(scenario), rel=0.005)


def test_models_with_the_same_times_count_as_one():
    mapping = busy_line(0)
    twins = [model | {"name": model["name"] + end} for model in mapping["models"] for end in "12"]
    states = states_for(linesim.load(mapping | {"models": twins}), OVERLOAD, 1e6, ENDLESS)
    assert states.demand.tolist() == [2 * model["demand"] for model in mapping["models"]]


def test_the_search_adds_it_to_the_other_bounds_of_a_weighted_level_and_repeats():
    scenario = linesim.load(
        busy_line(0, objective=[{"overload": 2.5, "mix_deviation": 0.1}, "mix_deviation"])
    )
    first, second = (linesim.optimize(scenario, evaluations=400_000, jobs=1) for _ in range(2))
    mix = metric_bound(scenario, "mix_deviation")
    assert first.lower_bound == pytest.approx([2.5 * bound_of(scenario) + 0.1 * mix, mix])
    assert first.lower_bound[0] > lower_bound(scenario)[0]
    assert (first.sequence, first.lower_bound) == (second.sequence, second.lower_bound)


def test_it_proves_an_optimum_and_ends_the_search():
    """Two heavy units in a row shed, and there are too few light ones to part them."""
    scenario = linesim.load(line_of([[12], [8], [13]], [30, 20, 30], window=13, policy="forced"))
    result = linesim.optimize(scenario, evaluations=10_000_000, jobs=1)
    assert result.status == "optimal" and result.evaluations < 1_000_000


def test_random_times_and_a_small_budget_go_without():
    scenario = linesim.load(busy_line(0))
    brief = linesim.optimize(scenario, evaluations=5_000, jobs=1)
    varied = linesim.optimize(scenario.replace(variability={"cv": 0.1}), evaluations=400_000, replications=4)
    assert (brief.lower_bound, varied.lower_bound) == (lower_bound(scenario)[0], 0)
    assert "lagrangian-bound" not in [stage.name for stage in brief.stages + varied.stages]


def test_it_ends_within_a_slice_when_told_to():
    states, stop = states_for(linesim.load(busy_line(0)), OVERLOAD, 1e6, ENDLESS), threading.Event()
    budget = Budget(None, None, stop)
    values = rising_bounds(states, False, 0, budget, budget)
    next(values)
    stop.set()
    spent = budget.spent
    assert max(values, default=0) == 0 and budget.spent == spent
