"""The search on lines that halt in segments or under andon, and under random times."""

from random import Random

import numpy as np
import pytest
from random_scenarios import random_line
from small_scenarios import best_rank, small_line, small_plant, with_halts
from support import line_of

import linesim
from linesim.common.budget import Budget
from linesim.engines.replicate import replicate
from linesim.engines.statistics import paired_difference
from linesim.policies.halting import terms as halts
from linesim.scenario.policies import POLICIES
from linesim.scenario.sequence import level_sequence
from linesim.search import robust
from linesim.search.bounds.claimed import lower_bound
from linesim.search.chain import Chain
from linesim.search.checked import check_terms
from linesim.search.costs import Scoring, costs_of
from linesim.search.problem import Problem
from linesim.search.terms import policy_terms
from linesim.search.terms.term import ScoredTerm


def stages_run(result):
    return [stage.name for stage in result.stages]


def busy_line(policy, seed=0, models=8, demand=3, stations=4, **keys):
    rng = Random(seed)
    times = [[rng.randint(60, 130) for _ in range(stations)] for _ in range(models)]
    return line_of(times, demand, cycle=100, window=135, policy=policy, utility_workers=1, **keys)


@pytest.mark.parametrize("policy", ["stop", "andon"])
def test_predictions_are_exact_with_buffers_outages_and_teams(policy):
    rng = Random(policy)
    for seed in range(60):
        line = small_plant(rng, policy, units=30) if seed % 2 else random_line(rng, "stop", most_demand=20)
        scenario = linesim.load(with_halts(rng, line | {"policy": policy, "utility_workers": 1}))
        priced = [name for name in scenario.policy_facts.metrics if name not in ("idle", "downtime")]
        scenario = scenario.replace(objective={name: rng.choice([1, 2.5]) for name in priced})
        assert check_terms(scenario, level_sequence(scenario), 30, seed) in (0, 2)


@pytest.mark.parametrize("policy", ["stop", "andon"])
def test_no_bound_or_proof_is_false_with_buffers_and_outages(policy):
    rng = Random(policy)
    for case in range(16):
        mapping = with_halts(rng, small_line(rng, policy, "separate", units=5) | {"utility_workers": 1})
        scenario = linesim.load(mapping | {"objective": "stops" if case % 4 == 0 else "stoppage"})
        best = best_rank(scenario)[1]
        assert lower_bound(scenario)[0] <= best
        result = linesim.optimize(scenario, method="exact", parameters={"hint": False}, time_limit=30)
        assert (result.status, result.objective) == ("optimal", best)


def test_exact_has_no_model_of_segments():
    mapping = busy_line("stop", seed=2, stations=8)
    mapping["stations"][0] = mapping["stations"][0] | {"buffer": {"capacity": 2}}
    with pytest.raises(linesim.ScenarioError, match="buffer on a line that halts"):
        linesim.optimize(mapping, method="exact")


def test_an_outage_that_nothing_adds_to_is_proved():
    outages = [{"station": "S1", "position": 3, "lasts": 40}]
    result = linesim.optimize(line_of([[9], [8], [7]], 9, outages=outages), evaluations=10)
    assert (result.objective, result.status) == (40, "optimal")


def test_a_long_line_with_outages_where_all_work_fits():
    outages = [{"station": f"S{k}", "position": 3, "lasts": 40} for k in (1, 2)]
    mapping = line_of([[9, 9], [8, 8]], 100, outages=outages, objective="starved")
    mapping["stations"][0] = mapping["stations"][0] | {"buffer": {"capacity": 1}}
    assert linesim.optimize(mapping, evaluations=10).objective == 40


def test_breakdowns_do_not_slow_the_nominal_search():
    mapping = busy_line("stop", demand=25, stations=8)
    sound = linesim.load(mapping)
    mapping["stations"][1] = mapping["stations"][1] | {"breakdowns": {"every": 900, "lasts": 50}}
    failing = linesim.load(mapping)
    assert stages_run(linesim.optimize(failing, evaluations=100))[-1] == "annealing"
    (cost,), (usual,) = (costs_of(each, Scoring(dict, 1, False)) for each in (failing, sound))
    assert cost.term.change is usual.term.change


def test_no_more_utility_workers_are_kept_than_operations_can_call():
    scenario = linesim.load(busy_line("andon") | {"utility_workers": [{"count": 99_000, "response": 10**7}]})
    assert halts.numbers_per_launch(scenario) < 1_000


def test_what_is_too_large_to_store_is_scored_whole(monkeypatch):
    scenario = linesim.load(busy_line("andon", variability={"cv": 0.1}))
    assert not robust.is_too_large(Problem(scenario, Budget(None, None)))
    monkeypatch.setattr(policy_terms, "MOST_STORED", 100)
    assert robust.is_too_large(Problem(scenario, Budget(None, None)))
    assert [type(cost.term) for cost in costs_of(scenario, Scoring(dict, 1, False))] == [ScoredTerm]


def test_a_long_line_stops_less_than_with_the_best_for_shedding():
    mapping = busy_line("stop", models=40, stations=48)
    mapping["stations"][23] = mapping["stations"][23] | {"buffer": {"capacity": 4}}
    scenario = linesim.load(mapping)
    shedding, stopping = (
        linesim.optimize(scenario, policy=policy, evaluations=150_000, jobs=1)
        for policy in ("forced", "stop")
    )
    assert stages_run(stopping)[-1] == "overload-surrogate"
    assert stopping.objective < 0.95 * linesim.evaluate(scenario, shedding).objective


@pytest.mark.parametrize("policy", ["stop", "forced", "takeover", "andon"])
def test_the_sampled_cost_is_the_mean_over_its_draws(policy):
    mapping = busy_line(policy, variability={"cv": 0.2})
    mapping["stations"][1] = mapping["stations"][1] | {"breakdowns": {"every": 900, "lasts": 50}}
    scenario, budget = linesim.load(mapping), Budget(None, 10)
    costs = costs_of(
        scenario, lambda weights: robust.mean_terms(Problem(scenario, budget), range(3, 9), budget, weights)
    )
    chain = Chain(scenario, costs, level_sequence(scenario), 0)
    chain.sweep(10.0, 200, 10**12)
    chain.jump(chain.sequence)  # which gives equal models their draws in order again
    mean = replicate(scenario, chain.sequence, 6, first=3).means[scenario.policy_facts.objective]
    assert chain.state.value[0] == pytest.approx(mean)


@pytest.mark.parametrize("policy", POLICIES)
def test_a_search_for_random_times_beats_the_nominal_best_on_fresh_draws(policy):
    scenario = linesim.load(busy_line(policy, seed=1, stations=2, variability={"cv": 0.12}))
    scenario = scenario.replace(cycle_time=75, window=105) if policy == "andon" else scenario
    nominal = linesim.optimize(scenario, evaluations=20_000, jobs=1)
    sturdy = linesim.optimize(scenario, evaluations=16_000, jobs=1, replications=40)
    before, after = (
        replicate(scenario, each.order, 150, seed=7).objective_samples for each in (nominal, sturdy)
    )
    assert paired_difference(after, before).high < 0


def test_a_line_too_large_for_draws_gets_a_margin(monkeypatch):
    monkeypatch.setattr(robust, "MOST_OPERATIONS", 10)
    scenario = linesim.load(busy_line("forced", variability={"cv": 0.1}))
    spare = (scenario.line.window - robust.with_margin(scenario, 1.3).line.window) / scenario.line.scale
    assert np.allclose(spare, 0.13 * scenario.line.times.mean(axis=0) / scenario.line.scale, atol=0.5)
    result = linesim.optimize(scenario, evaluations=5_000, jobs=1, replications=50)
    level = linesim.simulate(scenario, level_sequence(scenario), replications=50)
    assert stages_run(result)[-1] == "safety-margin"
    assert result.objective < level.objective and result.evaluations == 5_000


def test_a_margin_under_stop_keeps_the_deadlines_and_acts_as_a_shorter_window():
    scenario = linesim.load(busy_line("stop", stations=1, variability={"cv": 0.1}))
    tighter = robust.with_margin(scenario, 1.3)
    spare = (tighter.line.times - scenario.line.times).max() / scenario.line.scale
    assert spare > 0 and np.array_equal(tighter.line.window, scenario.line.window)
    shorter, order = scenario.replace(window=135 - spare), level_sequence(scenario)
    assert linesim.evaluate(tighter, order).objective == linesim.evaluate(shorter, order).objective > 0
