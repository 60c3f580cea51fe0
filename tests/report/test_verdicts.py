"""What a summary claims, held against enumeration and long simulation."""

import re
from itertools import permutations
from random import Random

import numpy as np
import pytest
from pictures import says
from support import line_of

import linesim
from linesim.common.words import counted
from linesim.report.bottleneck import bottlenecks_of
from linesim.report.bound_words import bound_words
from linesim.report.cost_words import percent_change
from linesim.report.many_runs import TOO_CLOSE, margin_of
from linesim.report.peak_words import most_people
from linesim.report.verdict import verdict_of

UNITS = list("AABBCC")


def simulated(mapping, sequence=None, **keys):
    return linesim.simulate(linesim.load(mapping), sequence, **keys)


def test_a_proof_holds_under_just_what_it_names():
    rng, lifted_gains = Random(3), 0
    for _ in range(12):
        times = [[rng.randint(5, 14) for _ in range(2)] for _ in range(3)]
        free = line_of(times, 2, window=14, policy="forced", sequence=UNITS)
        rules = {"keep_mix": rng.random() < 0.6, "frozen": rng.choice([0, 1])}
        result = linesim.optimize(linesim.load(free | {"rules": rules}), evaluations=2000, jobs=1)
        words = bound_words(result)
        named = linesim.load(free | {"rules": {"keep_mix": "keep_mix" in words}})
        scored = [linesim.evaluate(named, each) for each in sorted(set(permutations(UNITS)))]
        allowed = [
            each for each in scored if each.feasible and ("frozen" not in words or each.sequence[0] == "A")
        ]
        assert "optimal" in words and min(each.objective for each in allowed) == result.objective
        lifted_gains += min(each.objective for each in scored) < result.objective
    assert lifted_gains


def test_a_replans_proof_names_its_holds(monkeypatch, tmp_path):
    monkeypatch.setattr("linesim.api.run.picture_files", lambda *given, **keys: ())
    orders = [{"number": f"N{at}", "model": model} for at, model in enumerate("ABABAB", 1)]
    line = linesim.load(line_of([[14], [6]], 3, window=14, policy="forced", orders=orders))
    plan = [order["number"] for order in orders]
    held = linesim.replan(line, plan=plan, launched=1, hold={"N3": 5, "N5": 5}, out=tmp_path, jobs=1)
    assert held.objective > linesim.evaluate(line, plan).objective
    assert says(held.summary, "optimal", "1 frozen", "2 holds")


def test_a_proof_on_a_random_line_is_for_nominal_times_and_the_mean_is_given():
    line = linesim.load(line_of([[10], [9]], 3, variability={"cv": 0.3}))
    result = linesim.optimize(line, evaluations=500, jobs=1)
    verdict = verdict_of(linesim.simulate(line, result), result)
    assert "nominal" in verdict.headline and says(verdict.sentences, "optimal", "nominal")
    low, high = map(
        float, re.search(r"interval ([\d.]+) to ([\d.]+\d)", " ".join(verdict.sentences)).groups()
    )
    assert result.objective < low < linesim.simulate(line, result, replications=20_000).objective < high


def breaking(*lasts):
    """A station to each segment, each with breakdowns of that mean length."""
    mapping = line_of([[8] * len(lasts)], 20, window=10, sequence=["A"] * 20)
    for station, length in zip(mapping["stations"], lasts, strict=True):
        station |= {"breakdowns": {"every": 100, "lasts": length}} if length else {}
    for station in mapping["stations"][:-1]:
        station["buffer"] = {"capacity": 2}
    return mapping


@pytest.mark.parametrize("lasts", [(30, 15), (12, 25, 12), (10, 10, 25)])
def test_the_bottleneck_is_the_segment_whose_repair_gains_most(lasts):
    repaired = (breaking(*lasts[:at], 0, *lasts[at + 1 :]) for at in range(len(lasts)))
    best = int(np.argmin([simulated(each, replications=5000).objective for each in repaired])) + 1
    for seed in range(2):
        verdict = verdict_of(simulated(breaking(*lasts), seed=seed))
        assert [each.number for each in bottlenecks_of(verdict.segments)] == [best]
        assert says(verdict.sentences, f"Segment {best}", "100 runs", "±")
        assert verdict.downtime[0].name == f"S{best}"


def test_the_bottlenecks_interval_holds_the_long_runs_mean():
    truth = simulated(breaking(25, 0), replications=20_000).objective
    worst = verdict_of(simulated(breaking(25, 0))).segments[0]
    assert abs(worst.holds_back - truth) < margin_of(worst.by_run) < truth / 3


def test_equal_segments_are_not_told_apart():
    sentences = verdict_of(simulated(breaking(20, 20))).sentences
    assert says(sentences, "1", "2", TOO_CLOSE, "bottleneck")


def test_the_worst_station_and_stretch_are_not_one_draws():
    """S1 sheds nearly 2 on each of 20 B. S2 sheds less on average, but in some runs far more."""
    sequence = ["A"] * 82 + ["B"] * 20
    mapping = line_of([[5, 2], [12, 2]], [82, 20], window=10, policy="forced", sequence=sequence)
    mapping["stations"][1]["variability"] = {"distribution": "lognormal", "cv": 1.5}
    runs = (simulated(mapping, seed=seed) for seed in range(200))
    run = next(each for each in runs if each.trace.shed[:60, 1].max() > 45)
    verdict = verdict_of(run)
    assert verdict.stations[0] == ("S1", 40)
    assert verdict.hotspots.stretches[0].units == range(82, 102) and not verdict.hotspots.has_rival


def test_one_replication_gives_no_interval_of_its_own():
    verdict = verdict_of(simulated(breaking(20, 20), replications=1))
    assert "average" not in verdict.headline and verdict.runs == 100


@pytest.mark.parametrize("policy", ["side-by-side", "takeover"])
def test_the_peak_is_the_most_at_work_at_any_instant(policy):
    rng = Random(5)
    for _ in range(15):
        times = [[rng.randint(7, 14) for _ in range(3)] for _ in range(3)]
        mapping, crews = line_of(times, 2, window=14, policy=policy), [rng.randint(1, 3) for _ in range(3)]
        for station, crew in zip(mapping["stations"], crews, strict=True):
            station["workers"] = crew
        run = simulated(mapping, UNITS)
        stints = run.trace.stints[["station", "start", "end"]].tolist()
        busy = [[crews[k] for k, start, end in stints if start <= now < end] for _, now, _ in stints]
        assert run.utility_workers_needed == max(map(len, busy), default=0)
        assert most_people(run) == max(map(sum, busy), default=0)


def test_a_peak_is_not_called_a_need_where_fewer_do():
    line = linesim.load("example:helpers").replace(variability=None)
    line = line.replace(stations=[station.replace(variability=None) for station in line.stations])
    assert linesim.simulate(line, utility_workers=1).metrics["stoppage"] == 0
    run = linesim.simulate(line, policy="side-by-side")
    sentences = verdict_of(run).sentences
    assert run.utility_workers_needed == 2 and not any("need" in each for each in sentences)


def test_stations_that_no_team_serves_stay_out_of_the_waits():
    teams = [{"count": 1, "stations": ["S1"]}]
    usage = simulated(line_of([[13, 13]], 3, policy="andon", utility_workers=teams), ["A"] * 3).helpers
    assert usage.calls and usage.unserved == 3
    assert (usage.waited, usage.lapsed, usage.longest_wait) == (0, 0, 0)


def test_generated_words_are_grammatical():
    assert [counted(2, noun) for noun in ("rush", "delivery", "day")] == [
        "2 rushes",
        "2 deliveries",
        "2 days",
    ]
    sentences = verdict_of(simulated(line_of([[12]], 3, policy="takeover"), ["A"] * 3)).sentences
    assert says(sentences, "takeovers come", "S1")


def test_a_change_is_not_rounded_away_and_names_its_level():
    assert "0.00%" not in percent_change([10**6], (10**6 - 1,))
    assert says([percent_change([5, 100], (5, 50))], "50%", "2")
