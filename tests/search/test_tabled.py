"""The tables that stand in for a plan on coupled stations."""

import itertools
import random

import numpy as np
import pytest
from random_scenarios import random_line
from support import line_of

import linesim
from linesim.common.budget import Budget
from linesim.policies.shedding import string_table, strings, tabled
from linesim.policies.shedding.sheddable import work_at_equal_cost
from linesim.scenario.sequence import level_sequence
from linesim.search.chain import Chain
from linesim.search.costs import Scoring, costs_of
from linesim.search.terms.scored import moved


def busy_line(demand, stations=6, window=125, **keys):
    times = np.random.default_rng(0).normal(96, 20, (len(demand), stations)).round().astype(int).tolist()
    return line_of(times, demand, cycle=100, window=window, layout="overlapping", policy="free", **keys)


def chain_on_table(scenario, evaluations=10**4, seed=0):
    costs = costs_of(scenario, Scoring(None, 0, False), tabling=Budget(None, evaluations))
    return Chain(scenario, costs, level_sequence(scenario), seed)


def value_of(chain, sequence):
    chain.jump(sequence)
    return chain.state.value @ chain.state.weight


@pytest.mark.parametrize("keys", [{}, {"end_at_start": True}, {"walk": 4}, {"window": 95}, {"window": 170}])
def test_strings_shed_what_the_evaluator_plans(keys, monkeypatch):
    monkeypatch.setattr(strings, "OPERATIONS_PER_SLICE", 500)
    line = linesim.load(busy_line([1, 1, 1], **keys)).line
    layer = strings.Layer(range(6), line.times, 1)
    shed = strings.least_shed(layer, line.timetable, Budget(None, None), 4, np.zeros(6), ends_day=True)
    for found, string in list(zip(shed, itertools.product(range(3), repeat=4), strict=True))[::7]:
        scenario = linesim.load(busy_line([string.count(model) for model in range(3)], **keys))
        assert found / line.scale == linesim.evaluate(scenario, ["ABC"[each] for each in string]).objective


def test_a_day_within_one_string_is_priced_exactly(monkeypatch):
    monkeypatch.setattr(string_table, "LATENESS", 0)
    scenario = linesim.load(busy_line([2, 0, 1, 2]))
    chain = chain_on_table(scenario)
    for sequence in list(itertools.permutations(level_sequence(scenario)))[::11]:
        assert value_of(chain, sequence) == linesim.evaluate_many(scenario, np.array([sequence]))[0]


@pytest.mark.parametrize("policy", ["free", "side-by-side"])
def test_a_move_is_priced_as_the_table_prices_the_whole_sequence(policy):
    rng, checked = random.Random(policy), 0
    while checked < 12:
        scenario = linesim.load(random_line(rng, policy, most_demand=8))
        if not (scenario.line.timetable.coupled and len(scenario.line.stations) > 3):
            continue
        chain, whole = chain_on_table(scenario, seed=checked), chain_on_table(scenario)
        checked += any(isinstance(state, tabled.State) for state in chain.term_states)
        state = chain.state
        for _ in range(20):
            chain.sweep(1e200, 1, 10**5)
            chain.sweep(-1e200, 1, 10**5)
            predicted = (state.value + chain.call_terms(state.change)) @ state.weight
            assert predicted == pytest.approx(value_of(whole, moved(state.sequence, state.move)))


@pytest.mark.parametrize("policy", ["free", "side-by-side"])
@pytest.mark.parametrize("end_at_start", [False, True])
def test_longer_strings_follow_the_true_cost_ever_closer(policy, end_at_start):
    mapping, rng = busy_line([6] * 5, 8, end_at_start=end_at_start), np.random.default_rng(1)
    mapping["stations"][2]["workers"] = 2
    for model in mapping["models"]:
        model["utility_times"] = (model["times"] * rng.uniform(0.6, 1, 8)).round().tolist()
    scenario = linesim.load({**mapping, "policy": policy})
    sequences = np.array([rng.permutation(level_sequence(scenario)) for _ in range(30)])
    true, chains = (
        linesim.evaluate_many(scenario, sequences),
        (chain_on_table(scenario, 10**n) for n in (3, 4, 6)),
    )
    short, middling, long = ([value_of(chain, each) for each in sequences] - true for chain in chains)
    assert short.std() > middling.std() > long.std()
    assert long.std() < 0.25 * true.std() and abs(long.mean()) < 0.1 * true.mean()


def test_the_strings_are_as_long_as_the_budget_allows():
    scenario = linesim.load(busy_line([5] * 6))

    def table(budget):
        return string_table.string_table(scenario, [range(6)], work_at_equal_cost(scenario.line), budget)

    assert table(Budget(None, 1)) is None
    assert 3 == table(Budget(None, 50)).length < table(Budget(None, 10**4)).length
    cancelled = Budget(None, 10**4)
    cancelled.cancel()
    assert table(cancelled) is None


def test_the_search_beats_one_on_forced_and_repeats():
    scenario = linesim.load(busy_line([10] * 6, 14))
    first, again = (linesim.optimize(scenario, evaluations=100_000, jobs=1) for _ in range(2))
    on_forced = linesim.optimize(scenario, policy="forced", evaluations=100_000, jobs=1)
    assert first.sequence == again.sequence
    assert first.objective == linesim.evaluate(scenario, first.sequence).objective
    assert first.objective < linesim.evaluate(scenario, on_forced.sequence).objective
