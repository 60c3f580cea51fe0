"""The search on spacing and paint alone, against full evaluations."""

import random

import numpy as np
import pytest

import linesim
from linesim.evaluator.one_sequence import measure
from linesim.rules.paint.measure import painting
from linesim.rules.spacing.measure import broken_windows, window_excess
from linesim.scenario.sequence import level_sequence
from linesim.search.costs import costs_of
from linesim.search.sliding.layout import can_slide, steered_by_excess
from linesim.search.sliding.sliding_chain import SlidingChain
from linesim.search.starts import start_sequences

OPTIONS = ("roof", "hitch", "air", "tow")


def day(rng, objective, models=24, **paint):
    units = [
        {
            "name": f"M{number}",
            "demand": rng.randint(3, 8),
            "color": f"C{number % 4}",
            "options": [
                option for place, option in enumerate(OPTIONS) if place == number or rng.random() < 0.3
            ],
        }
        for number in range(models)
    ]
    spacing = [
        {
            "option": option,
            "at_most": rng.randint(1, span - 1),
            "in": span,
            "weight": rng.choice((1, 1, 3, 1000)),
        }
        for option in OPTIONS
        for span in [rng.choice((2, 3, 5, 9, 40))]
    ]
    rules = {
        "previous": [rng.choice(units)["name"] for _ in range(rng.choice((0, 1, 4, 50)))],
        "spacing": spacing,
        "paint": {"batch_limit": rng.choice((None, 2, 5)), "carry_over": rng.random() < 0.5, **paint},
    }
    return {"models": units, "rules": rules, "objective": objective}


def costs_without_stations(scenario):
    return costs_of(scenario, lambda weights: [])


def true_cost(scenario, metric, sequence):
    rules, count = scenario.rules, broken_windows if metric == "spacing_windows" else window_excess
    spacing = sum(rule.weight * np.sum(count(rule, rules.previous, sequence)) for rule in rules.spacing)
    return spacing + 3 * painting(scenario, sequence).purged.sum()


@pytest.mark.parametrize("metric", ["spacing_excess", "spacing_windows"])
def test_the_board_prices_every_move_exactly_and_keeps_the_batch_limit(metric):
    rng, changed = random.Random(metric), 0
    for seed in range(12):
        scenario = linesim.load(day(rng, {metric: 1, "purges": 3}))
        costs = costs_without_stations(scenario)
        assert can_slide(scenario, costs)
        chain = SlidingChain(scenario, costs, start_sequences(scenario)[-1], seed)
        board, begin, end = chain.layout.board, seed % 2 * 7, scenario.units - seed % 3 * 9
        chain.confine(begin, end)
        for temperature in (1e9, 1e9, 2) * 12:
            before = chain.sequence
            chain.layout.lay(before, chain.state.value - chain.state.floor)
            counted = board.above_floor.copy()
            chain.sweep(temperature, 12, 10**6)
            after, rise = chain.sequence, (board.above_floor - counted) @ board.weight
            assert rise == true_cost(scenario, metric, after) - true_cost(scenario, metric, before)
            assert not painting(scenario, after).past_limit.any()
            assert sorted(after[begin:end]) == sorted(before[begin:end])
            assert [*after[:begin], *after[end:]] == [*before[:begin], *before[end:]]
            assert true_cost(scenario, metric, chain.best) <= true_cost(scenario, metric, after)
            changed += (after != before).any()
    assert changed > 400


def test_a_chain_that_is_steered_by_excess_still_reports_broken_windows():
    scenario = linesim.load(day(random.Random(4), {"spacing_windows": 1, "purges": 3}, batch_limit=5))
    costs = steered_by_excess(scenario, costs_without_stations(scenario))
    start = start_sequences(scenario)[-1]
    chain = SlidingChain(scenario, costs, start, 0)
    chain.sweep(0.2, 5_000, 10**9)
    reported = chain.state.best_value @ chain.state.weight
    assert reported == true_cost(scenario, "spacing_windows", chain.best)
    assert true_cost(scenario, "spacing_excess", chain.sequence) < true_cost(
        scenario, "spacing_excess", start
    )
    by_excess = linesim.load(day(random.Random(4), "spacing_excess"))
    assert not steered_by_excess(by_excess, costs_without_stations(by_excess))


def test_a_broken_batch_limit_is_mended():
    scenario = linesim.load(day(random.Random(1), "spacing_excess", batch_limit=2))
    by_color = np.array(
        sorted(level_sequence(scenario), key=scenario.color_index.__getitem__), dtype=np.int32
    )
    chain = SlidingChain(scenario, costs_without_stations(scenario), by_color, 0)
    assert measure(scenario, by_color)["batch_excess"]
    chain.sweep(0.2, 20_000, 10**9)
    assert not measure(scenario, chain.best)["batch_excess"]


def test_costs_that_a_board_cannot_hold_are_left_to_the_terms():
    rng = random.Random(2)
    long_window = day(rng, "spacing_excess", models=100)
    long_window["rules"]["spacing"][0] |= {"at_most": 1, "in": 300}
    for mapping in (
        long_window,
        day(rng, "purges"),
        day(rng, "purges", batch_limit=3, on_limit="purge"),
        day(rng, {"spacing_excess": 1, "mix_deviation": 1}),
    ):
        scenario = linesim.load(mapping)
        assert not can_slide(scenario, costs_without_stations(scenario))


@pytest.mark.parametrize("metric", ["spacing_excess", "spacing_windows"])
def test_chains_that_share_a_long_day_repeat_and_beat_the_start(metric):
    scenario = linesim.load(day(random.Random(3), [metric, "purges"], models=110, batch_limit=5))
    first, second = (linesim.optimize(scenario, evaluations=30_000, seed=1, jobs=2) for _ in range(2))
    assert first.feasible and list(first.sequence) == list(second.sequence)
    assert first.metrics[metric] < measure(scenario, level_sequence(scenario))[metric]
