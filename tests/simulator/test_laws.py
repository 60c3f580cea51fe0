"""Properties of random lines."""

from decimal import Decimal
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from support import TIMING_POLICIES, line_of

import linesim
from linesim.rules.spacing.hires import calls
from linesim.scenario.metrics import METRICS
from linesim.scenario.policies import POLICIES
from linesim.scenario.scenario import revise
from linesim.study.validate.lines import random_scenario
from linesim.study.validate.mismatches import mismatches

few = settings(max_examples=25)


def lines(policy, varies=False, plant=False, halting=False):
    return st.integers(0, 2**32).map(
        lambda seed: random_scenario(Random(seed), policy, varies, plant, halting)
    )


def scaled(value, factor):
    if isinstance(value, list):
        return [scaled(each, factor) for each in value]
    if isinstance(value, dict):
        return {key: scaled(each, factor) for key, each in value.items()}
    return value * factor if isinstance(value, Decimal) else value


@pytest.mark.parametrize("varies", [False, True])
@pytest.mark.parametrize("policy", TIMING_POLICIES)
@few
@given(data=st.data())
def test_the_engines_agree(policy, varies, data):
    scenario = data.draw(lines(policy, varies))
    assert mismatches(scenario, scenario.given, seed=3) == []


@pytest.mark.parametrize("policy", POLICIES)
@few
@given(data=st.data(), varies=st.booleans())
def test_the_engines_agree_on_plants(policy, data, varies):
    scenario = data.draw(lines(policy, varies, plant=True))
    assert mismatches(scenario, scenario.given, seed=3) == []


@pytest.mark.parametrize("policy", [name for name, policy in POLICIES.items() if policy.halts])
@given(data=st.data(), varies=st.booleans(), plant=st.booleans())
def test_the_engines_agree_with_buffers_outages_and_teams(policy, data, varies, plant):
    scenario = data.draw(lines(policy, varies, plant, halting=True))
    assert mismatches(scenario, scenario.given, seed=3) == []


@given(lines("free"))
def test_free_sheds_no_more_than_forced_and_as_much_on_a_separate_line(scenario):
    free, forced = (
        linesim.simulate(scenario, policy=name).metrics["overload"] for name in ("free", "forced")
    )
    assert free <= forced if scenario.line.overlapping else free == forced


# Shares are rounded to a tick, which does not scale.
@pytest.mark.parametrize("policy", [name for name in TIMING_POLICIES if not POLICIES[name].pooled])
@few
@given(data=st.data(), factor=st.sampled_from([Decimal("0.1"), 3, 1000]))
def test_scaling_all_times_scales_the_result(policy, data, factor):
    scenario = data.draw(lines(policy))
    before = linesim.simulate(scenario).metrics
    after = linesim.simulate(linesim.load(scaled(dict(scenario.document.data), factor))).metrics
    # Equally cheap plans may differ in all but their cost.
    for name in POLICIES[policy].metrics[: 1 if POLICIES[policy].planned else None]:
        assert after[name] == pytest.approx(before[name] * (float(factor) if METRICS[name].is_time else 1))


@pytest.mark.parametrize("policy", POLICIES)
@few
@given(data=st.data())
def test_a_cv_of_zero_gives_the_deterministic_result(policy, data):
    scenario = data.draw(lines(policy))
    still = revise(scenario, variability={"cv": 0})
    expected = linesim.simulate(scenario).metrics
    assert linesim.simulate(still, seed=5).metrics == pytest.approx(expected)
    assert linesim.simulate(still, replications=2).metrics == pytest.approx(expected)


@pytest.mark.parametrize("policy", POLICIES)
@few
@given(data=st.data(), seed=st.integers(0, 99))
def test_units_work_and_helpers_are_conserved(policy, data, seed):
    run = linesim.simulate(data.draw(lines(policy, varies=True)), seed=seed)
    trace, line = run.trace, run.scenario.line

    travelled = trace.conveyor_time(trace.leaving) - trace.conveyor_time(trace.arrival)
    assert travelled[:-1] == pytest.approx(np.broadcast_to(line.window / line.scale, travelled[:-1].shape))
    assert travelled[-1] == pytest.approx(line.timetable.last_window / line.scale)

    own = np.zeros_like(trace.work)
    for unit, station, start, end, activity in trace.intervals.tolist():
        own[unit, station] += (end - start) * (activity == "working")
    assert own + trace.shed == pytest.approx(trace.work, abs=1e-9)

    for helper in set(trace.stints["helper"].tolist()):
        stints = trace.stints[trace.stints["helper"] == helper]
        assert (stints["start"][1:] >= stints["end"][:-1]).all()
        assert not POLICIES[policy].pooled or helper < run.scenario.utility_workers


@given(lines("andon", varies=True))
def test_calls_wait_only_while_every_helper_is_busy_and_are_served_in_turn(scenario):
    trace = linesim.simulate(scenario).trace
    for call in trace.calls:
        busy = np.minimum(trace.stints["end"], call["end"]) - np.maximum(trace.stints["start"], call["start"])
        assert busy[busy > 0].sum() == pytest.approx(scenario.utility_workers * (call["end"] - call["start"]))
    assert (np.diff(trace.calls["end"][trace.calls["answered"]]) >= 0).all()


@given(lines("andon", varies=True))
def test_andon_without_helpers_is_stop(scenario):
    andon, stop = linesim.simulate(scenario, utility_workers=0), linesim.simulate(scenario, policy="stop")
    assert andon.metrics == stop.metrics | {"overload": 0, "utility_time": 0}
    assert (andon.trace.end == stop.trace.end).all()


@given(
    times=st.lists(st.lists(st.integers(0, 24), min_size=4, max_size=4), min_size=1, max_size=8),
    walk=st.integers(0, 1),
    layout=st.sampled_from(["separate", "overlapping"]),
)
def test_andon_with_enough_helpers_is_forced(times, walk, layout):
    # A worker has at least 20 − 1 for each unit, and no time overruns that by half.
    names = list("ABCDEFGH"[: len(times)])
    times = [[time + 4 for time in row] for row in times]
    line = linesim.load(line_of(times, cycle=20, window=23, walk=walk, layout=layout, sequence=names))
    andon = linesim.simulate(line, policy="andon", utility_workers=4)
    assert andon.metrics["stops"] == 0
    assert (andon.trace.shed == linesim.simulate(line, policy="forced").trace.shed).all()


@given(span=st.integers(2, 5), carriers=st.lists(st.booleans(), min_size=1, max_size=30))
def test_a_flexible_rules_calls_are_the_takeovers(span, carriers):
    # The option's time fills the window, and a worker has caught up with it just `span` units later.
    # It is at most two cycles, so that one skipped unit lets him start afresh.
    time, sequence = 12 + 3 * (span - 1), ["B" if carries else "A" for carries in carriers]
    demand = [sequence.count("A"), sequence.count("B")]
    mapping = line_of([[9], [time]], demand, cycle=12, window=time, policy="takeover", sequence=sequence)
    mapping["models"][1]["options"] = ["roof"]
    mapping["rules"] = {
        "spacing": [{"option": "roof", "at_most": 1, "in": span, "kind": "flexible", "station": 1}]
    }
    run = linesim.simulate(linesim.load(mapping))
    rules = run.scenario.rules
    taken_over = np.flatnonzero(run.trace.taken_over) + 1
    assert taken_over.tolist() == calls(rules.spacing[0], rules.previous, run.order)
