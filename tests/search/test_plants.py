"""The default search and the bounds on lines with work by option and shared stretches."""

from random import Random

import pytest
from small_scenarios import best_rank, every_order, small_plant, with_order_rules
from support import TIMING_POLICIES

import linesim
from linesim.search.bounds.claimed import lower_bound


@pytest.mark.parametrize("policy", TIMING_POLICIES)
def test_annealing_reaches_the_enumerated_optimum_and_no_bound_is_above_it(policy):
    rng = Random(policy)
    for case in range(10):
        plant = small_plant(rng, policy, units=5)
        scenario = linesim.load(with_order_rules(rng, plant) if case % 2 else plant)
        broken, *levels = best_rank(scenario)
        result = linesim.optimize(scenario, evaluations=20_000, jobs=1, parameters={"skip": "enumeration"})
        assert result.feasible == (not broken)
        if not broken:
            assert scenario.objective.values(result.metrics) == pytest.approx(levels)
            assert lower_bound(scenario)[0] <= levels[0] + 1e-9


def test_andon_reaches_the_best_that_the_simulator_finds():
    scenario = linesim.load(small_plant(Random(3), "andon", units=5) | {"objective": "idle"})
    costs = [linesim.simulate(scenario, order).objective for order in every_order(scenario)]
    assert linesim.optimize(scenario, time_limit=60).objective == min(costs) < max(costs)
    proved = linesim.optimize(scenario, method="exact", parameters={"hint": False}, time_limit=60)
    assert (proved.objective, proved.status) == (min(costs), "optimal")


def test_chains_that_share_one_long_sequence_keep_its_orders_and_repeat_exactly():
    scenario = linesim.load(small_plant(Random(1), "forced", units=600))
    first, second = (linesim.optimize(scenario, evaluations=200_000, jobs=2) for _ in range(2))
    assert first.order_numbers == second.order_numbers
    assert sorted(first.order_numbers) == sorted(order.number for order in scenario.orders)
    assert linesim.evaluate(scenario, first.order_numbers).objective == first.objective
    assert first.objective < linesim.evaluate(scenario).objective


def test_a_later_rank_is_tried_on_more_than_one_of_the_equal_bests():
    rng = Random("stop")
    for case in range(8):  # the last has bests that no move leads between
        plant = small_plant(rng, "stop", units=5)
        scenario = linesim.load(with_order_rules(rng, plant) if case % 2 else plant)
    for seed in range(6):
        assert linesim.optimize(
            scenario, evaluations=20_000, jobs=1, parameters={"skip": "enumeration"}, seed=seed
        ).objective == [17, 4]
