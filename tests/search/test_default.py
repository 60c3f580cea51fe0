import _thread
import math
import random

import numpy as np
import pytest
from random_scenarios import random_line, with_random_rules
from small_scenarios import best_rank, every_order
from support import TIMING_POLICIES, line_of

import linesim
from linesim.evaluator.one_sequence import measure, policy_metrics
from linesim.scenario.policies import POLICIES
from linesim.scenario.sequence import level_sequence
from linesim.search import default, runs
from linesim.search.bounds.claimed import lower_bound
from linesim.search.enumeration import count_sequences
from linesim.study.generate.random_lines import generate_line


def small(rng, policy, rules=False):
    while True:
        mapping = random_line(rng, policy, most_demand=2)
        scenario = linesim.load(with_random_rules(rng, mapping) if rules else mapping)
        if 6 <= count_sequences(level_sequence(scenario)) <= 200:
            return scenario.document.data


WITHOUT_ENUMERATION = {"skip": "enumeration"}


@pytest.mark.parametrize("policy", TIMING_POLICIES)
def test_annealing_finds_the_enumerated_optimum_and_no_bound_is_above_it(policy):
    rng = random.Random(policy)
    for seed in range(10):
        scenario = linesim.load(small(rng, policy))
        best = best_rank(scenario)[1]
        result = linesim.optimize(
            scenario, evaluations=30_000, seed=seed, jobs=1, parameters=WITHOUT_ENUMERATION
        )
        assert result.objective == pytest.approx(best)
        assert result.lower_bound <= best + 1e-9


@pytest.mark.parametrize("policy", TIMING_POLICIES)
def test_bounds_hold_for_every_metric(policy):
    rng = random.Random(policy)
    metrics = [*POLICIES[policy].metrics, "mix_deviation", "spacing_excess", "purges"]
    reached = 0
    for _ in range(25):
        scenario = linesim.load({**small(rng, policy, rules=True), "objective": metrics})
        found = [measure(scenario, order) for order in every_order(scenario)]
        for metric, bound in zip(metrics, lower_bound(scenario), strict=True):
            values = [each.get(metric, 0) for each in found if metric != "purges" or not each["batch_excess"]]
            assert bound <= min(values, default=math.inf) + 1e-9, metric
            reached += bound > 0 and math.isclose(bound, min(values, default=0))
    assert reached > 25


def test_rules_ranks_and_constraints_together():
    rng = random.Random(1)
    objective = ["purges", {"stoppage": 2.3, "hires": 70}, "spacing_excess"]
    compared = 0
    for seed in range(30):
        scenario = linesim.load({**small(rng, "stop", rules=True), "objective": objective})
        broken, *best = best_rank(scenario)
        result = linesim.optimize(
            scenario, evaluations=60_000, seed=seed, jobs=1, parameters=WITHOUT_ENUMERATION
        )
        assert result.feasible == (broken == 0)
        if result.feasible:
            assert result.objective == pytest.approx(best)
            compared += 1
    assert 5 <= compared < 30


def test_few_sequences_are_all_scored_and_so_proved():
    result = linesim.optimize(linesim.load("example:seven-products"))
    assert (result.objective, result.status, result.evaluations, result.gap) == (168, "optimal", 5040, 0)


@pytest.mark.parametrize("jobs", [1, 2, 3])
def test_a_limit_on_evaluations_repeats_exactly(jobs):
    scenario = linesim.load(generate_line("type-1", seed=1))
    first, again, other = (
        linesim.optimize(scenario, evaluations=40_000, jobs=jobs, seed=s) for s in (3, 3, 4)
    )
    assert (first.sequence, first.evaluations) == (again.sequence, 40_000)
    assert first.sequence != other.sequence


def test_the_engine_line_keeps_its_mix_and_beats_the_published_value():
    result = linesim.optimize(linesim.load("example:engine-line"), evaluations=3_000_000, jobs=2)
    assert (result.metrics["mix_excess"], result.metrics["mix_deviation"]) == (0, 400)
    assert result.lower_bound <= result.objective < 98
    assert [value for _, value in result.history] == sorted(
        (value for _, value in result.history), reverse=True
    )


def test_a_metric_in_two_ranks_is_bounded_at_each_ranks_own_weight():
    times = [[13, 13, 12], [6, 9, 7], [9, 11, 13]]
    mapping = line_of(times, [4, 6, 7], layout="overlapping", policy="free", rules={"keep_mix": True})
    result = linesim.optimize(
        linesim.load(mapping), objective=[{"overload": 2}, "overload"], evaluations=9000
    )
    assert (result.objective, result.lower_bound) == ([80, 40], [80, 40])


def test_the_best_on_the_searched_draws_is_no_bound():
    result = linesim.optimize(linesim.load(line_of([[13], [8]], 2, variability={"cv": 0.2})), replications=5)
    assert (result.evaluations, result.lower_bound, result.status) == (6, 0, "feasible")


def test_one_possible_sequence_is_optimal_without_a_search():
    scenario = linesim.load(line_of([[13], [5]], [30, 0], objective="stops"))
    result = linesim.optimize(scenario, evaluations=100)
    assert (result.objective, result.status, result.evaluations, result.stages) == (30, "optimal", 0, [])


def test_slow_exact_scores_are_few_and_fit_the_time_limit(monkeypatch):
    clock, scored = [0.0], []

    def ticking():
        clock[0] += 0.001
        return clock[0]

    def slow(scenario, order):
        clock[0] += 1
        scored.append(order)
        return policy_metrics(scenario, order)

    monkeypatch.setattr("linesim.common.budget.now", ticking)
    monkeypatch.setattr("linesim.search.scoring.policy_metrics", slow)
    for module in (default, runs):
        monkeypatch.setattr(module, "full_score_work", lambda problem: 10**9)
    times = np.random.default_rng(0).integers(6, 15, (6, 5)).tolist()
    scenario = linesim.load(line_of(times, 8, window=14, layout="overlapping", policy="free"))
    result = linesim.optimize(scenario, time_limit=2.5, jobs=2)
    assert len(scored) == 2 and result.seconds < 2.6
    assert result.objective < result.history[0][1]


def test_it_stops_at_the_bound():
    result = linesim.optimize(linesim.load(line_of([[12], [8]], 200, sequence=["A"] * 200 + ["B"] * 200)))
    assert (result.objective, result.status, result.evaluations) == (0, "optimal", 0)


@pytest.mark.parametrize("policy", TIMING_POLICIES)
def test_never_worse_than_the_given_sequence(policy):
    scenario = linesim.load(random_line(random.Random(3), policy, most_demand=20))
    good = linesim.optimize(scenario, evaluations=2000)
    assert linesim.optimize(scenario, good.sequence, evaluations=50, seed=1).objective <= good.objective


def test_frozen_units_stay_and_positions_hold():
    mapping = line_of(
        [[14], [6], [10]], 10, sequence=list("A" * 10 + "B" * 10 + "C" * 10), rules={"frozen": 4}
    )
    mapping["models"][2].update(earliest=12, latest=25)
    result = linesim.optimize(linesim.load(mapping), evaluations=50_000)
    assert result.sequence[:4] == list("AAAA")
    assert result.feasible
    assert set(np.flatnonzero(np.array(result.sequence) == "C") + 1) <= set(range(12, 26))


def test_a_wholly_frozen_sequence_returns_at_once():
    result = linesim.optimize(
        linesim.load(line_of([[14], [6]], 2, sequence=list("AABB"), rules={"frozen": 4}))
    )
    assert (result.sequence, result.evaluations, result.status) == (list("AABB"), 0, "optimal")


def test_a_rule_that_frozen_units_break_is_named_once():
    rules = {"frozen": 3, "paint": {"batch_limit": 2}}
    models = [{"name": "A", "demand": 3, "color": "red"}]
    result = linesim.optimize(linesim.load({"models": models, "sequence": list("AAA"), "rules": rules}))
    (breach,) = result.inherited
    assert result.feasible and not result.reasons and "position 3" in breach


def test_where_paint_ranks_first_it_has_the_fewest_purges():
    models = [
        {"name": name, "color": name, "demand": demand} for name, demand in (("r", 400), ("b", 30), ("w", 25))
    ]
    scenario = linesim.load(
        {"models": models, "objective": "purges", "rules": {"paint": {"batch_limit": 10}}}
    )
    result = linesim.optimize(scenario, evaluations=1000)
    assert (result.objective, result.status) == (78, "optimal")


def test_the_search_runs_on_the_simulator(monkeypatch):
    monkeypatch.setattr("linesim.search.scoring.policy_metrics", None)
    scenario = linesim.load(generate_line("type-1", seed=1, units=12, models=12, stations=4))
    result = linesim.optimize(scenario, engine="simulator", evaluations=150)
    assert result.metrics == linesim.simulate(scenario, result.sequence).metrics
    assert result.objective < linesim.evaluate(scenario, level_sequence(scenario)).objective


def test_a_failure_inside_a_score_reaches_the_caller(monkeypatch):
    calls = iter(range(5))
    monkeypatch.setattr(
        "linesim.engines.single.simulated_metrics", lambda *_, **__: {"stoppage": 1e6 / (4 - next(calls))}
    )
    with pytest.raises((ZeroDivisionError, StopIteration)):
        linesim.optimize(linesim.load(generate_line("type-1", seed=1)), engine="simulator", evaluations=100)


def test_a_robust_search_reports_fresh_draws():
    scenario = linesim.load(
        {**generate_line("type-1", seed=1, units=12, models=12), "variability": {"cv": 0.1}}
    )
    result = linesim.optimize(scenario, replications=16, evaluations=500)
    searched_on = linesim.simulate(scenario, result.sequence, replications=16).objective
    assert result.history[-1][1] == pytest.approx(searched_on)
    assert result.objective != pytest.approx(searched_on)
    assert result.intervals["stoppage"][0] < result.objective < result.intervals["stoppage"][1]
    assert result.status == "feasible"


def test_andon_is_searched_by_the_evaluator_and_gives_the_simulators_numbers():
    mapping = line_of([[16, 16], [4, 4]], 6, policy="andon", utility_workers=1, sequence=list("AAAAAABBBBBB"))
    scenario = linesim.load(mapping)
    result = linesim.optimize(scenario, evaluations=30)
    assert result.metrics == linesim.simulate(scenario, result.sequence).metrics
    assert result.objective < linesim.simulate(scenario).objective


def test_a_nominal_start_that_is_scored_whole_gets_few_evaluations(monkeypatch):
    scored = []
    monkeypatch.setattr(
        "linesim.search.scoring.policy_metrics", lambda *given: scored.append(1) or policy_metrics(*given)
    )
    mapping = line_of([[16, 16], [4, 4], [9, 13]], 6, variability={"cv": 0.1}, objective="idle")
    linesim.optimize(linesim.load(mapping), evaluations=9, replications=4)
    assert 0 < len(scored) < 25 * 18


def test_ctrl_c_keeps_the_best_so_far():
    scenario = linesim.load(generate_line("type-1", seed=1))
    result = linesim.optimize(scenario, time_limit=60, progress=lambda *state: _thread.interrupt_main())
    assert result.interrupted
    assert result.objective < linesim.evaluate(scenario, level_sequence(scenario)).objective


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"method": "anealing"}, "Did you mean 'annealing'"),
        ({"engine": "fast"}, "evaluator, simulator"),
        ({"time_limit": math.nan}, "not a time limit"),
        ({"jobs": 0}, "jobs"),
        ({"replications": 5}, "do not vary"),
        ({"parameters": {"heat": 1}}, "no parameter 'heat'"),
        ({"objective": "overload"}, "Use the policy forced"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(linesim.ScenarioError, match=words):
        linesim.optimize(linesim.load(line_of([[5]])), **arguments)
