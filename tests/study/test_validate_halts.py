"""The checks of buffers, outages and teams, each shown to catch a fault that was made on purpose."""

from dataclasses import replace

import pytest
from simpy import Store
from support import line_of

import linesim
from linesim.engines.single import workload_of
from linesim.policies.andon import dispatch as teams
from linesim.scenario import line as line_module
from linesim.simulator import buffer
from linesim.simulator.instant import Last
from linesim.study.validate.laws import broken_laws
from linesim.study.validate.mismatches import simulated


def everywhere(line):
    return tuple(replace(team, stations=tuple(range(len(line.stations)))) for team in line.teams)


@pytest.mark.parametrize(
    ("key", "blind", "kept"),
    [
        ("capacity", lambda line: 2 * line.capacity, lambda small: small.line.capacity.any()),
        ("outages", lambda line: line.outages[:0], lambda small: len(small.outages) == 1),
        (
            "teams",
            lambda line: tuple(replace(team, response=0) for team in line.teams),
            lambda small: [(team.response > 0, team.stations) for team in small.teams] == [(True, None)],
        ),
        ("teams", everywhere, lambda small: [bool(team.stations) for team in small.teams] == [True]),
    ],
)
def test_a_timetable_that_misreads_a_key_is_caught_and_the_key_kept(monkeypatch, key, blind, kept):
    sound = line_module.timetable_of
    monkeypatch.setattr(line_module, "timetable_of", lambda line: sound(replace(line, **{key: blind(line)})))
    small = linesim.validate(policy="andon").failing
    assert kept(small) and small.units <= 5 and len(small.stations) <= 2


def test_breakdowns_that_one_engine_lacks_are_caught_and_kept(monkeypatch):
    monkeypatch.setattr("linesim.engines.single.drawn_outages", lambda scenario, *_: scenario.line.outages)
    found = linesim.validate(policy="stop")
    assert "in replication" in found.mismatches[0]
    assert [bool(station.breakdowns) for station in found.failing.stations] == [True]


class Stack(Store):
    def _do_get(self, event):
        if self.items:
            event.succeed(self.items.pop())


@pytest.mark.parametrize(
    ("store", "words"), [(Stack, "overtakes"), (lambda env, size: Store(env, size + 1), "than its capacity")]
)
def test_a_wrong_store_is_caught(monkeypatch, store, words):
    monkeypatch.setattr(buffer, "Store", store)
    found = (linesim.validate(policy="stop", seed=seed) for seed in range(4))
    assert any(not each.agree and words in " ".join(each.mismatches) for each in found)


def test_calls_of_one_instant_in_the_wrong_order_are_caught(monkeypatch):
    monkeypatch.setattr(teams, "Last", lambda env, rank: Last(env, rank and 1000 - rank))
    assert "by the evaluator" in linesim.validate(policy="andon").mismatches[0]


@pytest.fixture(scope="module")
def workload():
    mapping = line_of([[30, 5], [5, 5]], [1, 5], policy="andon", sequence=list("BABBBB"))
    mapping["stations"][0]["buffer"] = {"capacity": 1, "stock": 0}
    mapping["outages"] = [{"station": "S2", "position": 2, "lasts": 50}]
    mapping["utility_workers"] = [{"count": 1, "stations": ["S2"]}, {"count": 1, "response": 2}]
    scenario = linesim.load(mapping)
    return workload_of(scenario, scenario.given)


@pytest.mark.parametrize(
    ("part", "column", "spoil", "words"),
    [
        ("takes", -1, lambda takes: -1, "a unit is lost"),
        ("takes", 0, lambda takes: takes - 1, "below zero"),
        ("puts", 0, lambda puts: puts - 1, "at a station"),
        ("arrival", ..., lambda arrival: arrival[::-1], "overtakes"),
        *(
            ("halts", "end", lambda ends: ends - 1, f"to {metric}")
            for metric in ("stoppage", "blocked", "starved", "downtime")
        ),
        ("halts", "cause", lambda causes: "stopped", "to stops"),
        ("halts", "unit", lambda units: units + 1, "for outages"),
        ("halts", "segment", lambda segments: 0, "halts twice at once"),
        ("halts", "segment", lambda segments: 1 - segments, "not a cycle apart"),
        ("stints", "helper", lambda helpers: 0, "leaves his zone"),
        ("stints", "start", lambda starts: starts - 1, "response time"),
        ("responses", "end", lambda ends: ends - 1, "response time"),
        ("responses", "end", lambda ends: ends + 1, "in two places"),
    ],
)
def test_a_trace_that_breaks_a_law_is_caught(workload, part, column, spoil, words):
    ticks, metrics = simulated(workload)
    assert broken_laws(workload, ticks, metrics) == []
    getattr(ticks, part)[column] = spoil(getattr(ticks, part)[column])
    assert words in " ".join(broken_laws(workload, ticks, metrics))
