"""Bad input names the file, the line, the field and the mend."""

import copy

import pytest
from hypothesis import given, settings, strategies as st
from support import line_of

import linesim

GOOD = """\
cycle_time: 60
stations:
  - {name: Doors, window: 75, walk: 2}
  - {name: Roof, window: 80}
models:
  - {name: Base, demand: 2, times: [55, 48]}
  - {name: Lux, demand: 1, times: [68, 78]}
"""
RULE = GOOD + "rules:\n  spacing:\n    - {option: a, at_most: 1, in: 2}\n"
TEAMS = GOOD + "policy: andon\nutility_workers:\n  - {count: 1}\n  - {count: 2, stations: [Doors, Roof]}\n"
LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(40))

FAULTS = {
    "misspelt": (GOOD.replace("cycle_time", "cycletime"), "line 1, cycletime", "Did you mean 'cycle_time'"),
    "misspelt within": (GOOD.replace("walk", "wlak"), "line 3, stations[Doors].wlak", "'walk'"),
    "repeated": (GOOD + "cycle_time: 50\n", "line 8", "from line 1"),
    "short": (GOOD.replace("68, 78", "68"), "line 7, models[Lux].times", "1 times for 2 stations"),
    "negative": (GOOD.replace("78", "-78"), "line 7, models[Lux].times[2]", "negative"),
    "nan": (GOOD.replace("78", ".nan"), "line 7, models[Lux].times[2]", "not a finite"),
    "infinite": (GOOD.replace("60", ".inf"), "line 1, cycle_time", "not a finite"),
    "huge": (GOOD.replace("78", "1e400"), "line 7, models[Lux].times[2]", "too large"),
    "zero cycle": (GOOD.replace("60", "0"), "line 1, cycle_time", "above zero"),
    "decimal comma": (GOOD.replace("60", "60,5"), "line 1, cycle_time", "decimal point"),
    "half a unit": (GOOD.replace("demand: 1", "demand: 1.5"), "line 7, models[Lux].demand", "whole"),
    "no demand": (GOOD.replace("demand: 1,", ""), "line 7, models[Lux].demand", "no demand"),
    "nothing to build": ("models: [{name: A, demand: 0}]", "line 1, models", "nothing to build"),
    "no window": (GOOD.replace(", window: 80", ""), "line 4, stations[Roof].window", "`window=...`"),
    "same name": (GOOD.replace("Lux", "Base"), "line 7, models[Base].name", "twice"),
    "station": (GOOD.replace("[68, 78]", "{Dors: 1}"), "line 7, models[Lux].times.Dors", "'Doors'"),
    "demand": (GOOD + "sequence: [Base, Lux]", "line 8, sequence", "demand of 2"),
    "model": (GOOD + "sequence:\n- Base\n- Lus", "line 10, sequence[2]", "'Lux'"),
    "policy": (GOOD + "policy: stopp", "line 8, policy", "'stop'"),
    "metric": (GOOD + "objective: overload", "line 8, objective", "policy forced"),
    "walk": (GOOD.replace("walk: 2", "walk: 60"), "line 3, stations[Doors].walk", "below 60"),
    "overlap": (GOOD.replace("75", "141") + "layout: overlapping", "stations[Roof].window", "at least 81"),
    "end": (GOOD.replace("75", "117") + "policy: free\nend_at_start: true", "stations[Doors]", "to 116"),
    "takeover": (GOOD.replace("78", "81") + "policy: takeover", "models[Lux].times[2]", "'Roof'"),
    "frozen": (GOOD + "rules: {frozen: 1}", "line 8, rules.frozen", "no sequence"),
    "flexible": (RULE.replace("in: 2", "in: 2, kind: flexible"), "line 10, rules.spacing[1]", "station"),
    "colour": (GOOD + "rules: {paint: {}}", "line 6, models[Base].color", "colour"),
    "clock": (GOOD + "shift: {start: 6.30}", "line 8, shift.start", "time of day"),
    "break": (GOOD + "shift: {start: 6:00, breaks: [{start: 12:30, end: 1:00}]}", "breaks[1].end", "24-hour"),
    "team size": (TEAMS.replace("count: 2", "count: -2"), "line 11, utility_workers[2].count", "negative"),
    "team key": (TEAMS.replace("count: 2", "cont: 2"), "line 11, utility_workers[2].cont", "'count'"),
    "zone": (TEAMS.replace("Roof]", "Rof]"), "line 11, utility_workers[2].stations[2]", "'Roof'"),
    "one team": (GOOD + "utility_workers: {count: 1}", "line 8, utility_workers", "a list"),
    "table": (GOOD + "tables: [gone.csv]", "line 8, tables[1]", "no file"),
    "newer": ("version: 2\nwings: 1", "line 1, version", "Upgrade"),
    "empty": ("# nothing\n", "line 1", "empty"),
    "list": ("- 1", "line 1", "not keys"),
    "bracket": (GOOD.replace("48]", "48"), "line 6", "not valid YAML"),
    "tab": (GOOD.replace("  - {name: Roof", "\t- {name: Roof"), "line 4", "not tabs"),
    "units": (GOOD.replace("demand: 2", "demand: 100000"), "line 5, models", "limit of 100,000"),
    "stations": ("stations: [" + "{}," * 1001 + "]", "line 1, stations", "limit of 1,000"),
    "operations": (str(line_of([[1] * 101], 100_000)), "line 1, models", "limit of 10,000,000"),
    "long list": (GOOD + "sequence: [" + "A," * 100_001 + "]", "line 8", "limit of 100,000"),
    "many faults": ("models: [" + "{nmae: A}," * 20_000 + "]", "models[1].nmae", "'name'"),
    "nesting": ("models: " + "[" * 100_000, "line 1", "nesting"),
    "aliases": (LAUGHS, "line 1", "aliases"),
    "own alias": ("models: &a [*a]", "line 1", "alias"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_fault_is_placed_and_has_a_mend(tmp_path, fault):
    text, place, words = FAULTS[fault]
    (path := tmp_path / "trim.yaml").write_text(text)
    with pytest.raises(linesim.ScenarioError) as refusal:
        linesim.load(path)
    error = refusal.value
    assert error.place.startswith(str(path)) and place in error.place and words in str(error) and error.mend


@pytest.mark.parametrize("content", [b"", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff", b"\xff\xfea"])
def test_a_command_exits_2_and_writes_nothing(cli, tmp_path, content):
    (tmp_path / "bad.yaml").write_bytes(content)
    outcome = cli("convert", "bad.yaml", "--out", "out.yaml")
    assert (outcome.code, outcome.out) == (2, "") and outcome.err.startswith("Error: bad.yaml")
    assert [path.name for path in tmp_path.iterdir()] == ["bad.yaml"]


@pytest.mark.parametrize("source", ["gone.yaml", "gone.xlsx", "a\0b", "example:gone", ".", 7, None, []])
def test_what_cannot_be_opened(source):
    with pytest.raises(linesim.ScenarioError):
        linesim.load(source)


def test_a_mapping_that_holds_itself():
    data = {}
    data["models"] = [data]
    with pytest.raises(linesim.ScenarioError, match="deep"):
        linesim.load(data)


FULL = {
    **line_of([[[4, 5], 11], [9, 13]], policy="side-by-side", objective=[{"utility_time": 2}, "purges"]),
    "orders": [
        {"number": "1", "model": "A", "color": "red", "options": ["x"], "latest": 2},
        {"number": "2", "model": "B", "color": "blue"},
    ],
    "sequence": ["2", "1"],
    "rules": {
        "frozen": 1,
        "spacing": [{"option": "x", "at_most": 1, "in": 2, "kind": "flexible", "station": 2}],
        "paint": {"batch_limit": 2},
    },
    "variability": {"cv": 0.1, "distribution": "normal"},
    "shift": {"start": "6:00", "breaks": [{"start": "9:00", "end": "9:10"}]},
    "time_unit": "s",
    "tables": [],
    "version": 1,
}
ODD = [
    None,
    True,
    -1,
    0,
    1e-9,
    10**12,
    10**30,
    float("nan"),
    "",
    "x",
    "²",
    "1,5",
    [],
    [[]],
    [None],
    {},
    {1: 2},
]


def paths(node, path=()):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        yield (*path, key)
        if isinstance(child, dict | list):
            yield from paths(child, (*path, key))


@settings(max_examples=600)
@given(st.sampled_from(list(paths(FULL))), st.sampled_from(ODD), st.sampled_from([None, 12]))
def test_any_odd_value_loads_or_is_refused(path, value, override):
    node = data = copy.deepcopy(FULL)
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = value
    try:
        scenario = linesim.load(data, cycle_time=override, window=override)
    except linesim.ScenarioError as error:
        assert error.place and error.mend
    else:
        assert linesim.load(scenario.to_json()).models == scenario.models


def test_the_scenario_behind_the_odd_values_is_sound():
    assert linesim.load(FULL).sequence == ["B", "A"]
