"""The terms that hold a line's stations in lanes, in each kind of lane."""

import ctypes

import numpy as np
import pytest

import linesim
from linesim.policies.halting import stop_lanes, stoppage
from linesim.policies.shedding import lateness
from linesim.scenario.sequence import level_sequence
from linesim.search.chain import Chain
from linesim.search.checked import check_terms
from linesim.search.costs import Scoring, costs_of

CHANGE = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_double)


def busy_line(seed, policy, cycle, count, windows, longest=1.5, **keys):
    """`windows` and the `longest` time are in cycles."""
    rng = np.random.default_rng(seed)
    stations = [
        {"window": int(rng.uniform(*windows) * cycle), "walk": int(rng.integers(1 + cycle // 10))}
        for _ in range(count)
    ]
    times = rng.integers(0, int(longest * cycle) + 1, (7, count))
    times[0] = int(longest * cycle)
    models = [
        {"name": f"M{m}", "demand": int(rng.integers(3, 9)), "times": row} for m, row in enumerate(times)
    ]
    return linesim.load(
        {"cycle_time": cycle, "policy": policy, "stations": stations, "models": models, **keys}
    )


def costs(scenario):
    return costs_of(scenario, Scoring(None, 0, False))


@pytest.mark.parametrize(
    ("cycle", "count", "windows", "longest", "change"),
    [
        (4, 5, (1, 2.1), 1.5, stop_lanes.change_narrow),
        (100, 16, (1, 2), 1.5, stop_lanes.change_narrow),
        (2200, 7, (1, 2), 3.9, stop_lanes.change_narrow),
        (2200, 7, (1, 2), 9, stop_lanes.change_wide),
        (10**8, 3, (1, 2), 3, stop_lanes.change_wide),
        (10**9, 3, (1, 2), 3, stoppage.change),
        (100, 17, (1, 2), 1.5, stoppage.change),
        (100, 9, (0.3, 0.7), 1.5, stoppage.change),
        (100, 9, (2.3, 3), 1.5, stoppage.change),
    ],
)
def test_stops_are_priced_exactly_in_the_lanes_that_fit(cycle, count, windows, longest, change):
    for seed in range(4):
        scenario = busy_line(seed, "stop", cycle, count, windows, longest)
        assert costs(scenario)[0].term.change is change
        assert check_terms(scenario, level_sequence(scenario), 60, seed) == 2


@pytest.mark.parametrize(
    ("cycle", "count", "change"),
    [
        (10, 3, lateness.change_narrow),
        (10, 40, lateness.change_narrow),
        (1000, 12, lateness.change_narrow),
        (10**6, 11, lateness.change_wide),
    ],
)
def test_shedding_is_priced_exactly_and_no_move_within_its_limit_is_refused(cycle, count, change):
    refused = 0
    for seed in range(4):
        windows = (0.8, 1.7 if seed % 2 else 2.2)
        scenario = busy_line(seed, "forced", cycle, count, windows, end_at_start=bool(seed % 2))
        (cost,) = costs(scenario)
        assert cost.term.change is change
        assert check_terms(scenario, level_sequence(scenario), 60, seed) == 2
        chain = Chain(scenario, [cost], level_sequence(scenario), seed)
        state = chain.state
        state.floor[:] = -1e30
        chain.sweep(cost.step / 20, 3000, 10**9)
        price = CHANGE(int(state.change[0]))
        addresses = int(state.term_state[0]), state.sequence.ctypes.data, state.move.ctypes.data
        for _ in range(300):
            chain.sweep(-1e200, 1, 10**9)  # below zero, a move is only drawn and priced
            exact = price(*addresses, np.inf)
            assert price(*addresses, exact) == exact
            refused += price(*addresses, 0) == np.inf
    assert refused > 20
