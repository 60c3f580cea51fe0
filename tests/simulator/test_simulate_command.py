import csv
import json
from pathlib import Path

import pytest
from pictures import says
from support import line_of

import linesim


def saved(mapping):
    Path("line.json").write_text(json.dumps(mapping))
    return "line.json"


def rows_of(path):
    return list(csv.reader(Path(path).read_text().splitlines()))


def test_json_is_that_of_evaluate(cli):
    line = saved(line_of([[15, 4], [3, 4]]))
    simulated, evaluated = (
        cli(name, line, "--sequence", "A,B", "--json") for name in ("simulate", "evaluate")
    )
    assert simulated.json == evaluated.json
    assert simulated.json["metrics"]["stoppage"] == 3


def test_the_trace_file_holds_every_span_and_keeps_text_as_text(cli):
    mapping = line_of([[30.5]], walk=1, policy="andon", utility_workers=1, sequence=["=1+1"])
    mapping["models"][0]["name"] = "=1+1"
    assert cli("simulate", saved(mapping), "--trace", "trace.csv").code == 0
    assert rows_of("trace.csv") == [
        ["activity", "start", "end", "unit", "model", "station", "helper", "shed"],
        ["working", "0", "15.25", "1", "'=1+1", "S1", "", "15.25"],
        ["helping", "0", "15.25", "1", "'=1+1", "S1", "1", ""],
        ["stop", "12", "15.25", "1", "'=1+1", "S1", "", ""],
        ["walking", "15.25", "16.25", "1", "'=1+1", "S1", "", ""],
    ]


def test_the_trace_file_says_whose_turn_it_is(cli):
    mapping = line_of([[10]], 2, sequence=["A", "A"])
    mapping["stations"][0]["turns"] = 2
    assert cli("simulate", saved(mapping), "--trace", "trace.csv").code == 0
    assert [row[-2:] for row in rows_of("trace.csv")] == [["shed", "turn"], ["0", "1"], ["0", "2"]]
    assert linesim.simulate(mapping).trace.to_frame()["turn"].tolist() == [1, 2]


@pytest.mark.parametrize("policy", ["forced", "side-by-side", "takeover"])
def test_the_shed_column_adds_up_to_the_overload(cli, policy):
    line = saved(line_of([[12, 11]], 4, sequence=["A"] * 4))
    metrics = cli("simulate", line, "--policy", policy, "--trace", "trace.csv", "--json").json["metrics"]
    assert sum(float(row[-1] or 0) for row in rows_of("trace.csv")[1:]) == metrics["overload"] > 0


@pytest.mark.parametrize("command", [["simulate"], ["run"], ["run", "--optimize", "--evaluations", 10]])
def test_the_utility_workers_needed_at_once_are_reported(cli, command, monkeypatch):
    monkeypatch.setattr("linesim.api.run.picture_files", lambda *given, **keys: ())
    line = saved(line_of([[5, 30]], policy="side-by-side", sequence=["A"]))
    assert cli(*command, line, "--json").json["utility_workers_needed"] == 2
    assert says(cli(*command, line).out.splitlines(), "2 utility workers", "unit 1", "S2")


def test_only_a_policy_with_unlimited_help_says_how_much_is_needed(cli):
    line = saved(line_of([[5]], sequence=["A"]))
    assert cli("simulate", line, "--policy", "takeover", "--json").json["utility_workers_needed"] == 0
    assert "utility_workers_needed" not in cli("simulate", line, "--policy", "forced", "--json").json


def test_replications_report_their_spread_and_draw_it(cli):
    line = saved(line_of([[12, 1]], sequence=["A"], variability={"distribution": "normal", "cv": 0.1}))
    result = cli("simulate", line, "--replications", 2000, "--out", "plots", "--json").json
    assert result["intervals"].keys() == result["metrics"].keys()
    assert result["stop_chance"] == {"S1": pytest.approx(0.5, abs=0.04), "S2": 0}
    assert result["percentiles"]["stoppage"] == [0, pytest.approx(1.645 * 1.2, rel=0.1)]
    assert Path("plots/distribution.png").read_bytes().startswith(b"\x89PNG")
    text = cli("simulate", line, "--replications", 2000).out
    assert "95% interval" in text and f"{result['stop_chance']['S1']:.1%}" in text


def test_the_example_stops_less_with_each_helper(cli):
    command = ("simulate", "example:helpers", "--replications", 5, "--utility-workers")
    results = [cli(*command, count, "--json").json for count in range(3)]
    none, one, two = (result["metrics"]["stoppage"] for result in results)
    assert none > one > two
    first, second = results[2]["helpers"]["utilisation"]
    assert 1 > first > second > 0
    assert f"{first:.1%}" in cli(*command, 2).out


@pytest.mark.parametrize(
    ("keys", "flags", "words"),
    [
        ({"variability": {"cv": -0.1}}, [], "variability.cv"),
        ({"variability": {"cv": 0.1, "distribution": "lognormel"}}, [], "Did you mean 'lognormal'"),
        ({"policy": "andon"}, [], "utility_workers"),
        ({}, ["--policy", "andon"], "utility_workers"),
        ({}, ["--out", "plots"], "--replications"),
        ({"sequence": None}, [], "no sequence"),
    ],
)
def test_bad_input_is_named(cli, keys, flags, words):
    outcome = cli("simulate", saved(line_of([[5]], sequence=["A"]) | keys), *flags)
    assert outcome.code == 2 and words in outcome.err and not outcome.out
