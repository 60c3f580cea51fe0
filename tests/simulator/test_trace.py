"""Small runs that were worked out on paper."""

import numpy as np
import pytest
from support import line_of

import linesim
from linesim.engines.single import simulated_metrics, workload_of
from linesim.simulator.engine import Simulation
from linesim.simulator.workload import PlanError, PlannedShedding


def run_of(times, utility_times=None, **keys):
    mapping = line_of(times, sequence=list("ABCDEF"[: len(times)]), **keys)
    for model, row in zip(mapping["models"], utility_times or [], strict=False):
        model["utility_times"] = row
    return linesim.simulate(linesim.load(mapping))


def test_a_stop_moves_later_arrivals_while_workers_go_on():
    trace = run_of([[15, 4], [3, 4]], walk=1).trace
    assert trace.stops.tolist() == [(0, 0, 12, 15)]
    assert trace.arrival.tolist() == [[0, 15], [10, 25]]
    assert trace.leaving.tolist() == [[15, 27], [25, 37]]
    assert trace.intervals[trace.intervals["station"] == 1].tolist() == [
        (0, 1, 15, 19, "working"),
        (0, 1, 19, 20, "walking"),
        (1, 1, 20, 25, "idle"),
        (1, 1, 25, 29, "working"),
        (1, 1, 29, 30, "walking"),
    ]
    assert trace.conveyor_time([0, 12, 13.5, 15, 20]).tolist() == [0, 12, 12, 12, 17]
    assert trace.conveyor_time(16) == 13


def test_a_later_unit_on_a_border_has_not_crossed_it_while_the_line_stands():
    assert run_of([[13], [1]], window=10).trace.arrival.tolist() == [[0], [13]]


def test_simultaneous_deadlines_are_charged_to_the_earlier_unit_first():
    assert run_of([[5, 12], [15, 5]], window=10).trace.stops.tolist() == [(0, 1, 20, 22), (1, 0, 22, 25)]


def test_a_takeover_starts_at_the_arrival_and_the_worker_skips_the_unit():
    run = run_of([[12], [11], [4]], [[12], [7], [4]], policy="takeover")
    assert run.trace.stints.tolist() == [(1, 0, 10, 17, 0, 10)]
    assert run.trace.intervals.tolist() == [
        (0, 0, 0, 12, "working"),
        (2, 0, 12, 20, "idle"),
        (2, 0, 20, 24, "working"),
    ]


def test_a_stint_side_by_side_takes_the_cheap_task_and_ends_with_the_operation():
    run = run_of([[[12, 4]]], [[[12, 1]]], policy="side-by-side")
    assert run.trace.stints.tolist() == [(0, 0, 11, 12, 0, 11)]


def test_the_fewest_utility_workers_who_fit_after_the_arrival_share_the_work():
    run = run_of([[30]], policy="side-by-side")
    assert run.trace.stints.tolist() == [(0, 0, 3, 12, 0, 3), (0, 0, 3, 12, 1, 3)]
    assert (run.metrics["utility_time"], run.utility_workers_needed) == (18, 2)
    assert run_of([[24]], policy="side-by-side").trace.stints.tolist() == [(0, 0, 0, 12, 0, 0)]


def test_help_may_begin_while_the_worker_is_still_on_the_unit_before():
    trace = run_of([[12], [21]], [[120], [21]], policy="side-by-side").trace
    assert (trace.start[1, 0], trace.stints.tolist()) == (12, [(1, 0, 11, 22, 0, 11)])


def test_with_random_times_help_fits_the_work_that_was_drawn():
    scenario = linesim.load(line_of([[12], [5]], policy="side-by-side", sequence=["A", "B"]))
    drawn = np.array([[11], [37]])
    workload = workload_of(scenario, scenario.given)._replace(times=drawn, utility_times=drawn, drawn=True)
    stints = Simulation(workload).run().trace().stints
    assert stints["helper"].tolist() == [0, 1, 2]
    assert stints["start"] == pytest.approx(22 - 26 / 3) and (stints["end"] == 22).all()


@pytest.mark.parametrize(("window", "needed"), [(10, 1), (11, 2)])
def test_a_utility_worker_who_leaves_in_the_instant_of_a_call_takes_it(window, needed):
    assert (
        run_of([[30]] * 3, [[window]] * 3, window=window, policy="takeover").utility_workers_needed == needed
    )


def test_a_worker_counts_the_units_that_wait_for_him_before_he_hands_one_over():
    trace = run_of([[30], [8], [12], [11]], window=30, walk=1, policy="takeover").trace
    assert trace.taken_over[:, 0].tolist() == [False, False, True, False]
    assert trace.start[:, 0].tolist() == [0, 31, 20, 40]


def test_a_crowd_on_one_unit_is_refused():
    with pytest.raises(linesim.ScenarioError, match=r"unit 1 needs 10,001 utility workers .* 'S1'"):
        run_of([[12 * 10_002]], policy="side-by-side")


@pytest.mark.parametrize("shed", [0, 2, 16, -1])
def test_a_plan_that_cannot_be_followed_fails(shed):
    scenario = linesim.load(line_of([[15]], policy="free", sequence=["A"]))
    workload = workload_of(scenario, scenario.given)._replace(
        plan=PlannedShedding(np.array([[shed]]), np.array([[12]]))
    )
    with pytest.raises(PlanError, match=r"unit 1 .* 'S1'"):
        Simulation(workload).run()


def test_with_random_times_planned_shedding_ends_as_planned_and_the_rest_by_the_deadline():
    scenario = linesim.load(
        line_of([[12, 12], [12, 0]], layout="overlapping", policy="free", sequence=["A", "B"])
    )
    plan = PlannedShedding(shed=np.array([[2, 0], [0, 0]]), end=np.array([[10, 22], [22, 22]]))
    times = np.array([[14, 13], [5, 0]])
    workload = workload_of(scenario, scenario.given)._replace(times=times, drawn=True, plan=plan)
    trace = Simulation(workload).run().trace()
    assert trace.end.tolist() == [[10, 22], [15, 22]]
    assert trace.shed.tolist() == [[4, 1], [0, 0]]


def test_a_helper_takes_just_enough_for_the_deadline():
    run = run_of([[16]], [[8]], policy="andon", utility_workers=1)
    assert run.trace.stints.tolist() == [(0, 0, 0, 2, 0, 0)]
    assert (run.metrics["overload"], run.metrics["utility_time"], run.metrics["stops"]) == (4, 2, 0)


def test_a_helper_takes_no_more_than_lets_both_finish_together():
    run = run_of([[30]], [[60]], policy="andon", utility_workers=1)
    assert run.trace.stints.tolist() == [(0, 0, 0, 20, 0, 0)]
    assert run.trace.stops.tolist() == [(0, 0, 12, 20)]


def test_simultaneous_calls_serve_the_earlier_unit_and_late_help_shortens_the_stop():
    run = run_of([[1, 18], [18, 1]], window=10, policy="andon", utility_workers=1)
    assert run.trace.stints.tolist() == [(0, 1, 10, 18, 0, 10), (1, 0, 18, 23, 0, 10)]
    assert run.trace.stops.tolist() == [(1, 0, 20, 23)]
    assert run.to_json()["helpers"] == {
        "utilisation": [pytest.approx(13 / 33)],
        "calls": 2,
        "waited": 1,
        "lapsed": 0,
        "mean_wait": 4,
        "unserved": 0,
        "longest_wait": 8,
        "runs": 1,
        "teams": {
            "Utility workers": {
                "count": 1,
                "answered": 2,
                "responding": 0,
                "utilisation": pytest.approx(13 / 33),
            }
        },
    }


def test_a_call_lapses_when_the_operation_ends():
    run = run_of([[1, 40], [11, 1]], window=10, policy="andon", utility_workers=1)
    assert run.trace.calls.tolist() == [(0, 1, 10, 10, True), (1, 0, 10, 21, False)]
    assert run.trace.shed.tolist() == [[0, 20], [0, 0]]


def test_a_helper_is_not_needed_where_a_stop_has_bought_the_time():
    run = run_of([[1, 26], [17, 1]], window=10, policy="andon", utility_workers=1, layout="overlapping")
    assert run.trace.stints.tolist() == [(0, 1, 10, 23, 0, 10), (1, 0, 23, 25, 0, 10)]
    mapping = line_of([[1, 26], [17, 1]], window=10, layout="overlapping", sequence=["A", "B"])
    mapping["stations"][0]["window"] = 15
    trace = linesim.simulate(linesim.load(mapping), policy="andon", utility_workers=1).trace
    assert trace.calls.tolist() == [(0, 1, 10, 10, True), (1, 0, 10, 23, True)]
    assert trace.stints.tolist() == [(0, 1, 10, 23, 0, 10)]


def plant_run(stations, times, units=1, **keys):
    mapping = line_of([times], units, sequence=["A"] * units, **keys)
    for station, more in zip(mapping["stations"], stations, strict=True):
        station |= more
    return linesim.simulate(linesim.load(mapping))


def test_stations_lie_beside_each_other_reach_upstream_and_follow_a_buffer():
    stations = [{"window": 15}, {"beside": "S1"}, {"reach": 4, "buffer": {"capacity": 4}}, {}]
    trace = plant_run(stations, [14, 5, 17, 5], policy="forced").trace
    assert trace.arrival.tolist() == trace.start.tolist() == [[0, 0, 11, 47]]
    assert trace.leaving.tolist() == [[15, 12, 27, 59]]
    assert trace.shed.tolist() == [[0, 0, 1, 0]]


def test_no_worker_waits_for_one_beyond_a_buffer():
    stations = [{"buffer": {"capacity": 1}}, {}, {}]
    trace = plant_run(stations, [12, 12, 1], policy="forced", layout="overlapping").trace
    assert (trace.arrival.tolist(), trace.start.tolist()) == ([[0, 12, 22]], [[0, 12, 24]])


def test_workers_who_take_turns_each_have_their_own_spans():
    run = plant_run([{"turns": 2, "window": 20, "walk": 2}], [15], units=3)
    assert run.trace.turn.tolist() == [[0], [1], [0]]
    assert run.trace.intervals[["unit", "start", "end", "activity"]].tolist() == [
        (0, 0, 15, "working"),
        (0, 15, 17, "walking"),
        (2, 17, 20, "idle"),
        (2, 20, 35, "working"),
        (2, 35, 37, "walking"),
        (1, 10, 25, "working"),
        (1, 25, 27, "walking"),
    ]
    assert run.metrics["idle"] == 3


def test_a_later_unit_that_is_finished_does_not_free_one_that_holds_the_line():
    mapping = line_of([[30], [1]], window=20, sequence=["A", "B"])
    mapping["stations"][0]["turns"] = 2
    assert linesim.simulate(linesim.load(mapping)).trace.stops.tolist() == [(0, 0, 20, 30)]


def test_workers_who_take_turns_call_for_help_each_for_himself():
    run = plant_run([{"turns": 2, "window": 20}], [32], units=2, policy="andon", utility_workers=1)
    assert run.trace.stints.tolist() == [(0, 0, 0, 12, 0, 0), (1, 0, 12, 24, 0, 10)]
    assert run.metrics["stops"] == 0


def test_sequences_and_policies_meet_the_same_luck():
    scenario = linesim.load(line_of([[9, 9], [11, 11]], 2, variability={"cv": 0.2}))
    one = linesim.simulate(scenario, "A,A,B,B", seed=4).trace.work
    other = linesim.simulate(scenario, "B,A,B,A", policy="andon", utility_workers=1, seed=4).trace.work
    assert (one == other[[1, 3, 0, 2]]).all()
    assert (one != linesim.simulate(scenario, "A,A,B,B", seed=5).trace.work).any()


def test_replications_give_means_and_the_first_trace():
    scenario = linesim.load(line_of([[11, 9]], 3, variability={"cv": 0.2}, sequence=["A"] * 3))
    run = linesim.simulate(scenario, replications=6, seed=2)
    singles = [simulated_metrics(scenario, scenario.given, 2, each)["stoppage"] for each in range(6)]
    low, high = run.intervals["stoppage"]
    assert low < run.metrics["stoppage"] == pytest.approx(np.mean(singles))
    assert run.objective == run.metrics["stoppage"] < high
    assert (run.trace.end == linesim.simulate(scenario, seed=2).trace.end).all()
    assert simulated_metrics(scenario, scenario.given)["stoppage"] == 1


def test_rules_alone_give_an_empty_trace():
    run = linesim.simulate(linesim.load({"models": [{"name": "A", "demand": 2}]}), "A,A", replications=2)
    assert run.metrics["mix_deviation"] == 0
    assert run.trace.start.shape == (2, 0)
    assert len(run.trace.intervals) == len(run.trace.stops) == len(run.trace.stints) == 0


def test_progress_rises_to_the_end_and_changes_nothing(monkeypatch):
    monkeypatch.setattr("linesim.simulator.engine.EVENTS_BETWEEN_REPORTS", 7)
    scenario, shares = linesim.load(line_of([[13, 9]], 5, sequence=["A"] * 5)), []
    run = linesim.simulate(scenario, progress=lambda share, words: shares.append(share))
    assert shares == sorted(shares) and shares[0] < shares[-1] == 1
    assert run.metrics == linesim.simulate(scenario).metrics
