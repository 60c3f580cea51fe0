import itertools

import numba
import numpy as np
import pytest
from support import cases, line_of

import linesim
from linesim.common.registry import resolved
from linesim.evaluator.batch import evaluator, packing, scores
from linesim.evaluator.batch.replications import batch_replications, common_draws
from linesim.evaluator.batch.scores import metric_values
from linesim.scenario.draws import drawn_outages, drawn_times
from linesim.scenario.policies import POLICIES
from linesim.scenario.sequence import level_sequence

DIRECT = [name for name, each in POLICIES.items() if each.recurrence and each.batch]


def random_line(seed, policy, stretch=1, **keys):
    """Small whole numbers, so that events often coincide; up to three blocks of stations."""
    rng = np.random.default_rng(seed)
    count, cycle = int(rng.choice([1, 3, 8, 9, 19])), 6
    overlapping = policy != "takeover" and bool(rng.integers(2))
    end_at_start = policy != "stop" and bool(rng.integers(2))
    windows = rng.integers(4, 9, count) if overlapping or end_at_start else rng.integers(2, 26, count)
    stations = [
        {
            "window": window * stretch,
            "walk": int(rng.integers(3)) * stretch,
            "workers": int(rng.integers(1, 4)),
        }
        for window in windows.tolist()
    ]
    models = [
        {
            "name": f"M{model}",
            "demand": int(rng.integers(0 if model else 1, 12)),
            "times": (rng.integers(0, 12, count) * stretch).tolist(),
            "utility_times": (rng.integers(0, windows + 1) * stretch).tolist(),
        }
        for model in range(rng.integers(1, 7))
    ]
    layout = "overlapping" if overlapping else "separate"
    line = {"cycle_time": cycle * stretch, "layout": layout, "end_at_start": end_at_start}
    if POLICIES[policy].halts and seed % 2:
        for station in stations[:-1:3]:
            station["buffer"] = {
                "capacity": (most := int(rng.integers(1, 4))),
                "stock": int(rng.integers(most + 1)),
            }
        stations[-1]["breakdowns"] = {"every": 5 * cycle * stretch, "lasts": 4 * stretch}
        line["outages"] = [{"station": "S1", "position": 1, "lasts": 7 * stretch}] * 2
    if POLICIES[policy].pooled:
        line["utility_workers"] = [{"count": 1, "stations": ["S1"]}, {"count": 2, "response": seed % 3}]
    return linesim.load({**line, "policy": policy, "stations": stations, "models": models, **keys})


def shuffled(scenario, count):
    return np.random.default_rng(0).permuted(np.tile(level_sequence(scenario), (count, 1)), axis=1)


@pytest.mark.parametrize("stretch", [1, 10**8], ids=["int32", "int64"])
@pytest.mark.parametrize("policy", DIRECT)
def test_every_lane_agrees_with_one_sequence_alone(policy, stretch):
    for seed in range(16):
        scenario = random_line(seed, policy, stretch)
        orders = shuffled(scenario, 37)
        alone = [linesim.evaluate(scenario, order) for order in orders]
        assert linesim.evaluate_many(scenario, orders).tolist() == [each.objective for each in alone]
        for name, values in metric_values(scenario, orders, alone[0].metrics).items():
            exact = name in POLICIES[policy].metrics or stretch == 1
            exact &= (policy, name) != ("andon", "utility_time")  # a sum of ratios
            expected = [each.metrics[name] for each in alone]
            assert values.tolist() == (expected if exact else pytest.approx(expected, rel=1e-12)), (
                seed,
                name,
            )


@pytest.mark.parametrize("case", cases("policies", "rules", "papers"), ids=lambda case: case["name"])
def test_one_row_matches_the_reference_cases(case):
    scenario = linesim.load(case["scenario"])
    values = metric_values(scenario, scenario.given[None], case["metrics"])
    assert {name: value[0] for name, value in values.items()} == pytest.approx(case["metrics"], abs=1e-5)


@pytest.mark.parametrize("policy", POLICIES)
def test_weighted_and_ranked_objectives_round_as_evaluate_does(policy):
    objective = [{POLICIES[policy].metrics[0]: 2.3, "mix_deviation": 0.1}, {"idle": 1, "mix_excess": 7}]
    for seed in range(4):
        scenario = random_line(seed, policy, objective=objective, rules={"keep_mix": True})
        orders = shuffled(scenario, 5)
        expected = [linesim.evaluate(scenario, order).objective for order in orders]
        assert linesim.evaluate_many(scenario, orders).tolist() == expected


def test_slices_threads_and_array_layouts_change_nothing(monkeypatch):
    orders = shuffled(random_line(4, "stop"), 300)
    expected = linesim.evaluate_many(random_line(4, "stop"), orders).tolist()
    assert len(set(expected)) > 10
    monkeypatch.setattr(scores, "OPERATIONS_PER_SLICE", 1)
    scenario, frozen = random_line(4, "stop"), orders.copy()
    frozen.flags.writeable = False
    for given in (orders.tolist(), orders.astype(np.uint8), np.asfortranarray(orders), frozen):
        assert linesim.evaluate_many(scenario, given, jobs=3).tolist() == expected
    assert linesim.evaluate_many(scenario, []).shape == (0,)


@pytest.mark.parametrize(
    ("indices", "words"),
    [
        ([0, 1, 1], "shape"),
        ([[0, 1]], "shape"),
        ([[0, 1, 1], [0, 1]], "differ in length"),
        ([[0.0, 1.0, 1.0]], "not integers"),
        ([["A", "B", "B"]], "not integers"),
        ([[0, 1, 1], [0, 1, 2]], r"indices\[1\]: there is no model 2"),
        ([[0, 1, -1]], "there is no model -1"),
        ([[2**32, 1, 1]], "there is no model 4294967296"),
        ([[1, 0, 1], [0, 0, 1]], r"indices\[1\]: the sequence holds 2 of 'A'"),
    ],
)
def test_rows_that_are_no_sequences_are_refused(indices, words):
    with pytest.raises(linesim.ScenarioError, match=words):
        linesim.evaluate_many(linesim.load(line_of([[9], [13]], [1, 2])), indices)


@pytest.mark.parametrize("jobs", [0, -1, 1.5, "two"])
def test_a_senseless_number_of_jobs_is_refused(jobs):
    with pytest.raises(linesim.ScenarioError, match="jobs"):
        linesim.evaluate_many(linesim.load(line_of([[9]])), [[0]], jobs=jobs)


@pytest.mark.parametrize("policy", DIRECT)
def test_replications_in_lanes_meet_the_drawn_times(policy):
    for seed in range(12):
        distribution = ("lognormal", "normal", "triangular")[seed % 3]
        scenario = random_line(seed, policy, variability={"distribution": distribution, "cv": 0.3})
        order, line, ready = shuffled(scenario, 1)[0], scenario.line, evaluator.batch_evaluator(scenario)
        timings = [
            resolved(POLICIES[policy].recurrence)(
                line.timetable._replace(outages=drawn_outages(scenario, seed, replication)),
                *drawn_times(scenario, order, seed, replication),
            )
            for replication in range(5, 40)
        ]
        expected = [[timing.total(name, line) for name in ready.metrics] for timing in timings]
        samples, troubled = batch_replications(scenario, ready, order, seed, 5, 35)
        assert np.allclose(samples, expected, rtol=1e-12 * (policy == "andon"), atol=0)
        assert common_draws(scenario, ready, seed, 5, 35)(order).tolist() == samples.tolist()
        if not POLICIES[policy].halts:
            assert troubled.tolist() == sum(timing.shed.any(axis=0) for timing in timings).tolist()


@pytest.mark.parametrize("layout", ["separate", "overlapping"])
@pytest.mark.parametrize("overrun", [1633, 1634, 1639])
def test_stoppage_is_exact_on_either_side_of_16_bits(overrun, layout):
    models = [
        {"name": "A", "demand": 12, "times": [100 + overrun, 0]},
        {"name": "B", "demand": 8, "times": [100, 100 + overrun]},
        {"name": "Unbuilt", "demand": 0, "times": [10**6, 10**6]},
    ]
    line = {"cycle_time": 100, "policy": "stop", "layout": layout, "stations": [{"window": 100}] * 2}
    scenario = linesim.load({**line, "models": models})
    orders = np.vstack([shuffled(scenario, 8), np.repeat([0, 1], [12, 8])])
    alone = [linesim.evaluate(scenario, order).objective for order in orders]
    assert linesim.evaluate_many(scenario, orders).tolist() == alone
    assert max(alone) == 20 * overrun


def test_a_line_too_long_for_lanes_takes_one_at_a_time(monkeypatch):
    def results():
        scenario = random_line(4, "stop", variability={"cv": 0.2})
        orders, ready = shuffled(scenario, 40), evaluator.batch_evaluator(scenario)
        samples = common_draws(scenario, ready, 0, 0, 40)(orders[0])
        return ready.width > 1, linesim.evaluate_many(scenario, orders).tolist(), samples.tolist()

    fits, *batched = results()
    monkeypatch.setattr(packing, "MOST_ROWS_UNDER_WAY", 0)
    assert fits
    assert results() == (False, *batched)


def test_the_vector_operators_leave_other_compiled_code_alone():
    @numba.njit
    def plain(numbers):
        return max(numbers), min(1, 2, numbers[0]), max(1.5, numbers[1]) - 1, (numbers + 1)[0]

    assert plain(np.array([0, 5])) == (5, 0, 4, 1)


@pytest.mark.parametrize("demand", [[1, 1, 1, 1], [3, 0, 1, 1], [0, 4, 1, 0], [2, *[0] * 60, 1, 1]])
def test_exactly_the_rows_that_meet_the_demand_pass(demand):
    models = [{"name": f"M{m}", "demand": units, "times": [9]} for m, units in enumerate(demand)]
    scenario = linesim.load({"cycle_time": 10, "stations": [{"window": 12}], "models": models})
    for row in itertools.combinations_with_replacement({0, 1, len(demand) - 2, len(demand) - 1}, sum(demand)):
        if np.bincount(row, minlength=len(demand)).tolist() == demand:
            assert linesim.evaluate_many(scenario, [row]).tolist() == [0]
        else:
            with pytest.raises(linesim.ScenarioError, match=r"indices\[0\]"):
                linesim.evaluate_many(scenario, [row])
