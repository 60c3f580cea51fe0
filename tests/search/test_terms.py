"""Every term's predictions against full evaluations, on small random scenarios."""

import random

import pytest
from random_scenarios import random_line, with_random_rules
from small_scenarios import small_plant, with_order_rules
from support import ROOT, TIMING_POLICIES, cases

import linesim
from linesim.scenario.policies import POLICIES
from linesim.scenario.sequence import level_sequence
from linesim.search import checked
from linesim.search.checked import check_terms
from linesim.search.terms.policy_terms import policy_terms


def ranks_checked(mapping, steps=60, seed=0):
    scenario = linesim.load(mapping)
    return check_terms(scenario, level_sequence(scenario), steps, seed)


@pytest.mark.parametrize("policy", TIMING_POLICIES)
def test_each_policys_predictions_are_exact(policy):
    rng = random.Random(policy)
    for seed in range(60):
        mapping = random_line(rng, policy, most_demand=14)
        # Only a plan for coupled stations may get a surrogate, which is not checked.
        mapping |= {"layout": "separate"} if POLICIES[policy].planned and seed % 2 else {}
        scenario = linesim.load(mapping)
        may_be_inexact = scenario.policy_facts.planned and scenario.line.timetable.coupled
        can_move = scenario.units > 1 and policy_terms(scenario, scenario.objective.levels[0], 0)
        if (ranks := ranks_checked(mapping, seed=seed)) != 2:
            assert (ranks == 1 and may_be_inexact) or (ranks == 0 and not can_move), seed


@pytest.mark.parametrize("policy", TIMING_POLICIES)
def test_weighted_and_ranked_objectives(policy):
    rng = random.Random(policy)
    objective = [dict.fromkeys(POLICIES[policy].metrics, 1.5), {"load_deviation": 1, "mix_deviation": 7}]
    for seed in range(8):
        assert ranks_checked({**random_line(rng, policy), "objective": objective}, seed=seed) >= 2


def test_every_rule():
    rng = random.Random(0)
    objective = ["spacing_excess", "spacing_windows", "purges", "hires"]
    for seed in range(80):
        mapping = with_random_rules(rng, random_line(rng, "stop", most_demand=rng.choice([3, 30])))
        assert ranks_checked({**mapping, "objective": objective}, seed=seed) == 5
    assert (
        sum(ranks_checked({**case["scenario"], "objective": objective}, 20) for case in cases("rules")) > 250
    )


def test_the_engine_line_is_priced_exactly():
    assert ranks_checked(ROOT / "scenarios/engine-line.yaml", steps=12) == 2


def test_a_long_line_with_many_prices_keeps_its_memory_small():
    stations = range(10)
    models = [
        {"name": f"M{m}", "demand": 500, "times": [70] * 10, "utility_times": [20 + m + k for k in stations]}
        for m in range(100)
    ]
    mapping = {"cycle_time": 5, "policy": "side-by-side", "stations": [{"window": 8} for _ in stations]}
    scenario = linesim.load({**mapping, "models": models})
    (term,) = policy_terms(scenario, {"utility_time": 1}, 0)
    assert term.state().late.nbytes < 20e6 and not term.exact


def test_a_wrong_prediction_is_caught(monkeypatch):
    monkeypatch.setattr(checked, "moved", lambda order, move: order[: move[5]].astype("int32"))
    with pytest.raises(AssertionError, match="the prediction"):
        ranks_checked(ROOT / "scenarios/engine-line.yaml", steps=12)


@pytest.mark.parametrize("policy", TIMING_POLICIES)
def test_a_plants_line_is_priced_exactly(policy):
    rng = random.Random(policy)
    plants = [small_plant(rng, policy, rng.choice([5, 40]), rng.choice([1, 4, 40])) for _ in range(20)]
    assert sum(ranks_checked(plant, seed=seed) == 2 for seed, plant in enumerate(plants)) >= 15


def test_a_plants_rules_are_priced_exactly():
    rng = random.Random(0)
    objective = ["usage_deviation", "changeover_cost", "displacement", "mix_deviation"]
    for seed in range(30):
        plant = with_order_rules(rng, small_plant(rng, "forced", rng.choice([5, 40])), strictness=0.6)
        assert ranks_checked({**plant, "objective": objective}, seed=seed) == 5
