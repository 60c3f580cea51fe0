"""What `compare` and `advise` conclude, against enumeration and long simulation."""

import re
from itertools import permutations
from random import Random

import numpy as np
import pytest
from support import TIMING_POLICIES, line_of

import linesim

TIMES = [[14, 7], [6, 13], [12, 12]]
SEQUENCE = list("CCAABBCAB")
VARYING = {"variability": {"cv": 0.15}}


@pytest.mark.parametrize(("unit", "seconds"), [("s", 1), ("Min", 60), ("TMU", 0.036)])
def test_jobs_per_hour_follow_the_stoppage_in_every_result(unit, seconds):
    line = line_of(TIMES, 3, sequence=SEQUENCE, time_unit=unit)
    drawn = linesim.simulate(line | VARYING, replications=20, warm_up=2)
    results = [linesim.evaluate(line), linesim.simulate(line), linesim.optimize(line, evaluations=9, jobs=1)]
    for result, units in [*((each, 9) for each in results), (drawn, 7)]:
        wanted = 3600 / seconds * units / (10 * units + result.metrics["stoppage"])
        assert result.metrics["jobs_per_hour"] == pytest.approx(wanted)
    ends = [3600 / seconds * 7 / (70 + end) for end in reversed(drawn.intervals["stoppage"])]
    assert drawn.intervals["jobs_per_hour"] == pytest.approx(ends)
    assert linesim.evaluate(line, policy="forced").metrics["jobs_per_hour"] == pytest.approx(360 / seconds)


@pytest.mark.parametrize("unit", [None, "beats"])
def test_an_unknown_unit_gives_no_jobs_per_hour(unit):
    line = line_of(TIMES, 3, sequence=SEQUENCE, time_unit=unit)
    assert "jobs_per_hour" not in linesim.evaluate(line).metrics


@pytest.mark.parametrize("policy", TIMING_POLICIES)
@pytest.mark.parametrize("keywords", [{}, {"replications": 3}])
def test_a_warm_up_takes_off_the_first_units_run_alone(policy, keywords):
    outages = [{"station": "S1", "position": position, "lasts": 7} for position in (2, 5)]
    keys = {"policy": policy, "utility_workers": 1, "window": 14, **VARYING}
    line = line_of(TIMES, 3, sequence=SEQUENCE, outages=outages, **keys)
    head = line_of(TIMES, [2, 0, 2], sequence=SEQUENCE[:4], outages=outages[:1], **keys)
    for each in (line, head):
        each["stations"][0] |= {"buffer": {"capacity": 2}, "breakdowns": {"every": 40, "lasts": 9}}
    whole, alone = (linesim.simulate(each, seed=2, **keywords).metrics for each in (line, head))
    wanted = {name: value - (0 if "deviation" in name else alone[name]) for name, value in whole.items()}
    assert linesim.simulate(line, seed=2, warm_up=4, **keywords).metrics == pytest.approx(wanted, abs=1e-6)
    compared = linesim.compare(line, line, seed=2, warm_up=4, replications=keywords.get("replications", 1))
    assert compared.rows[1]["metrics"] == pytest.approx(wanted, abs=1e-6)


@pytest.mark.parametrize("function", [linesim.simulate, linesim.compare, linesim.advise])
@pytest.mark.parametrize("warm_up", [-1, 9, 1.5])
def test_a_warm_up_must_leave_a_unit(function, warm_up):
    with pytest.raises(linesim.ScenarioError) as raised:
        function(line_of(TIMES, 3, sequence=SEQUENCE), warm_up=warm_up)
    assert raised.value.place == "warm_up"


@pytest.mark.parametrize("unit", ["s", None])
def test_the_better_line_builds_more_in_a_long_simulation(unit):
    rng, despite_stops = Random(3), 0
    for _ in range(8):
        times = [[rng.randint(7, 12), rng.randint(7, 12)] for _ in "ABC"]
        lines = [
            line_of(times, 3, cycle=cycle, window=13, sequence=SEQUENCE, time_unit=unit, **VARYING)
            | {"name": name}
            for name, cycle in zip(("old", "new"), rng.sample([9, 10, 10.5, 11], 2), strict=True)
        ]
        comparison = linesim.compare(*lines, replications=60, jobs=1)
        old, new = (
            9 * each["cycle_time"] + linesim.simulate(each, replications=4000, seed=9).metrics["stoppage"]
            for each in lines
        )
        if said := re.search("new is (better|worse)", comparison.conclusion):
            assert (said[1] == "better") == (new < old)
            despite_stops += (said[1] == "better") == (comparison.rows[1]["differences"]["stoppage"] > 0)
    assert despite_stops >= 4


def test_one_line_in_two_time_units_is_no_different():
    in_minutes = line_of(TIMES, 3, sequence=SEQUENCE, time_unit="min")
    in_seconds = line_of((60 * np.array(TIMES)).tolist(), 3, cycle=600, window=720, sequence=SEQUENCE)
    differences = linesim.compare(in_seconds | {"time_unit": "s"}, in_minutes).rows[1]["differences"]
    assert differences["stoppage"] == differences["idle"] == differences["jobs_per_hour"] == 0


def test_one_replication_names_no_winner():
    line = line_of(TIMES, 3, **VARYING)
    comparison = linesim.compare(line, sequence=[SEQUENCE, list("ABCABCABC")], replications=1)
    assert comparison.rows[1]["differences"]["stoppage"]
    assert not re.search("better|worse", comparison.conclusion)
    same = linesim.compare(line, sequence=[SEQUENCE, SEQUENCE], replications=1)
    assert not re.search("more|less", same.conclusion)
    assert all(each["within_noise"] for each in advice_on(line, replications=1).changes)


def test_each_utility_workers_saving_is_stated_and_is_that_of_a_long_simulation():
    line = line_of([[13, 13, 13], [8, 9, 7]], 4, sequence=list("AABBABAB"), policy="andon", **VARYING)
    comparison = linesim.compare(line, utility_workers=range(4), replications=200, jobs=1)
    runs = (linesim.simulate(line, utility_workers=count, replications=4000, seed=9) for count in range(4))
    long = [run.metrics["stoppage"] for run in runs]
    stated = [float(each) for each in re.findall(r"saves ([\d.]+)", comparison.conclusion)]
    assert len(stated) >= 2 and stated == pytest.approx(-np.diff(long)[: len(stated)], rel=0.15, abs=0.1)
    enough = next(count for count in range(4) if long[0] - long[count] >= 0.95 * (long[0] - min(long)))
    assert comparison.enough == enough


@pytest.mark.parametrize("seed", range(3))
def test_optimal_rows_and_the_losses_on_ties_are_those_of_enumeration(seed):
    rng = Random(seed)
    line = line_of([[rng.randint(6, 14), rng.randint(6, 14)] for _ in "ABC"], 2, window=14)
    orders = np.array(sorted(set(permutations([0, 0, 1, 1, 2, 2]))))
    stoppage, mix = (
        linesim.evaluate_many(line, orders, objective=each) for each in ("stoppage", "mix_deviation")
    )
    (study,) = linesim.compare(line, objectives="stoppage,mix_deviation").studies
    tied = stoppage[np.isclose(mix, mix.min())] - stoppage.min()
    assert study["rows"][0]["optimal"] and study["rows"][0]["metrics"]["stoppage"] == stoppage.min()
    assert [study["stand_ins"][0][key] for key in ("loss", "worst_loss")] == [tied.min(), tied.max()]


def advice_on(line, **keywords):
    return linesim.advise(line, lengthen=2, evaluations=50, jobs=1, **keywords)


def lengthened(line, station):
    stations = [
        each | {"window": each["window"] + 2 * (each["name"] == station)} for each in line["stations"]
    ]
    return line | {"stations": stations}


@pytest.mark.parametrize("policy", ["stop", "forced"])
def test_advice_on_random_times_is_what_simulation_gives(policy):
    """The first station never overruns on its nominal times, and yet matters most."""
    line = line_of([[9.9, 5], [9.8, 12.5]], [8, 1], policy=policy, **VARYING)
    line["stations"][0]["window"] = 10
    nominal = advice_on(line)
    assert not any(each["skipped"] for each in nominal.changes) and "nominal" in nominal.warnings[0]
    advice = advice_on(line, replications=100, warm_up=1, seed=4)
    best = advice.changes[0]
    assert (best["station"], best["within_noise"], best["optimal"], advice.warnings) == (
        "S1",
        False,
        False,
        [],
    )

    def gains(**keywords):
        before = linesim.simulate(line, advice.sequence, warm_up=1, **keywords)
        after = linesim.simulate(lengthened(line, "S1"), best["sequence"], warm_up=1, **keywords)
        return before.replications.objective_samples - after.replications.objective_samples

    same = gains(replications=100, seed=4)
    reach = 1.98422 * same.std(ddof=1) / 10
    assert best["gain"] == pytest.approx(same.mean())
    assert best["interval"] == pytest.approx([same.mean() - reach, same.mean() + reach], rel=1e-4)
    assert gains(replications=5000, seed=9).mean() == pytest.approx(best["gain"], abs=2 * reach)


@pytest.mark.parametrize("policy", ["stop", "forced"])
def test_a_change_that_cannot_gain_does_not_on_any_draw(policy):
    line = line_of([[9, 9], [8, 9]], 4, window=10, policy=policy)
    line["stations"][0] |= {"buffer": {"capacity": 1}, "breakdowns": {"every": 30, "lasts": 20}}
    line["stations"][1] |= {"breakdowns": {"every": 30, "lasts": 20}}
    larger = line | {"stations": [line["stations"][0] | {"buffer": {"capacity": 4}}, line["stations"][1]]}
    before, after = (linesim.simulate(each, "A,B,A,B,A,B,A,B", replications=500) for each in (line, larger))
    for replications in (None, 30):
        (change,) = linesim.advise(line, buffer=3, replications=replications, evaluations=20, jobs=1).changes
        assert change["skipped"] == (before.objective == after.objective)


def test_advice_after_a_warm_up_on_the_nominal_times():
    line = line_of(TIMES, 3)
    advice = advice_on(line, warm_up=3, steps=2)
    assert advice.objective == linesim.simulate(line, advice.sequence, warm_up=3).objective
    for each in advice.changes:
        changed = lengthened(line, each["station"])
        assert each["objective"] == linesim.simulate(changed, each["sequence"], warm_up=3).objective
    assert not advice.optimal and advice.to_json()["version"] == 1


@pytest.mark.parametrize("step", [1, -1])
def test_lines_that_pay_in_different_ways_have_no_winner_and_each_cost_is_stated(step):
    stopping = line_of(TIMES, 3, sequence=SEQUENCE, time_unit="s") | {"name": "old"}
    forced = line_of(TIMES, 3, cycle=8, sequence=SEQUENCE, time_unit="s", policy="forced") | {"name": "new"}
    said = linesim.compare(*[stopping, forced][::step]).conclusion
    assert not re.search("(better|worse) than", said)
    for line, metric in ((stopping, "stoppage"), (forced, "overload")):
        assert re.search(rf"{metric}[^.]* {linesim.evaluate(line).metrics[metric]:g} s", said)


def test_cycle_times_that_differ_are_stated_where_overload_decides():
    keys = {"sequence": SEQUENCE, "time_unit": "s", "policy": "forced"}
    said = linesim.compare(*(line_of(TIMES, 3, cycle=cycle, **keys) for cycle in (10.25, 8.75))).conclusion
    assert "10.25 s" in said and "8.75 s" in said and "worse" in said


def test_advice_states_a_large_downtime_and_names_the_few_changes_without_gain():
    line = line_of([[14, 3], [6, 4]], 2, time_unit="s")
    outage = {"station": "S1", "position": 2, "lasts": 777}
    said = " ".join(advice_on(line | {"outages": [outage]}).summary)
    assert re.search("down[^.]* 777 s", said) and "S2" in said
    assert "downtime" not in " ".join(advice_on(line).summary)
