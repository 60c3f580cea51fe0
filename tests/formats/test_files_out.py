"""What linesim writes, and that it reads back."""

import csv
import datetime
import json
import re
from decimal import Decimal
from pathlib import Path

import pytest
import yaml
from hypothesis import given, strategies as st
from openpyxl import load_workbook
from support import ROOT, line_of

import linesim
from linesim.formats.cells import guarded, unguarded
from linesim.formats.examples import examples
from linesim.formats.file_io import replacing
from linesim.formats.yaml_in import parse_value
from linesim.formats.yaml_out import write_yaml, yaml_text
from linesim.results.writers import write_launch_list, write_result

NAMES = ["=1+1", "'=2", "@x", "-a", "007", "no", "1.10", "1e3", "a, b", 'say "x"', "Coupé", "Total", "Model"]


def rows_of(path):
    if path.suffix == ".xlsx":
        header, *rows = load_workbook(path).active.values
        return [dict(zip(header, row, strict=True)) for row in rows]
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


@given(st.text("'=+-@\t 1a", max_size=5))
def test_guarding_can_be_undone(text):
    assert unguarded(guarded(text)) == text and not guarded(text).startswith(("=", "@", "\t"))


@given(st.one_of(st.sampled_from([*NAMES, "~", "y", "1:30"]), st.text(min_size=1)))
def test_any_yaml_reader_gets_the_name_back(name):
    text = yaml_text({"models": [{"name": name}]})
    assert yaml.safe_load(text)["models"] == parse_value(text, "")["models"] == [{"name": name}]


def test_yaml_is_tidy_and_exact(tmp_path):
    write_yaml(path := tmp_path / "a.yaml", {"models": [{"name": "A", "times": [Decimal("1.10"), 1e-6]}]})
    assert path.read_text() == "version: 1\nmodels:\n  - {name: A, times: [1.1, 0.000001]}\n"


def test_an_interrupted_write_leaves_the_old_file_alone(tmp_path):
    (path := tmp_path / "a.txt").write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as scratch:
        scratch.write_text("ne")
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_odd_names_stay_text_and_read_back(tmp_path, suffix):
    data = {"models": [{"name": name, "demand": 1} for name in NAMES]}
    for sequence in (NAMES, NAMES[1:] + NAMES[:1], NAMES[-1:] + NAMES[:-1]):
        run = linesim.simulate(linesim.load(data), sequence)
        write_launch_list(path := tmp_path / f"list{suffix}", run, run.trace)
        assert linesim.load(data, sequence=path).sequence == sequence
    if suffix == ".csv":
        assert rows_of(path)[1]["Model"] == "'=1+1"
    else:
        assert {cell.data_type for cell in load_workbook(path).active["B"]} == {"s"}


def day(**keys):
    orders = [{"number": f"00{n}", "model": model} for n, model in enumerate("AAB", 1)]
    return line_of([[75], [50]], [2, 1], cycle=60, window=70, orders=orders, time_unit="s", **keys)


def test_launch_times_count_stops_and_breaks(tmp_path):
    shift = {"start": "06:00", "breaks": [{"start": "06:02", "end": "06:10"}]}
    run = linesim.simulate(linesim.load(day(shift=shift, sequence=["002", "003", "001"])))
    write_launch_list(tmp_path / "list.csv", run, run.trace)
    assert [list(row.values()) for row in rows_of(tmp_path / "list.csv")] == [
        ["1", "002", "A", "06:00:00", "S1: line stops for 5 s"],
        ["2", "003", "B", "06:01:00", ""],
        ["3", "001", "A", "06:10:05", "S1: line stops for 5 s"],
    ]
    write_launch_list(tmp_path / "list.xlsx", run, run.trace)
    last = rows_of(tmp_path / "list.xlsx")[-1]
    assert (last["Order number"], last["Launch time"]) == ("001", datetime.time(6, 10, 5))
    write_result(tmp_path / "result.json", run)
    for name in ("list.csv", "list.xlsx", "result.json"):
        again = linesim.load(day(), sequence=tmp_path / name)
        assert [order.number for order in again.orders_in(again.given)] == ["002", "003", "001"]


def test_help_and_infeasibility_are_marked(tmp_path):
    flexible = {"option": "x", "at_most": 1, "in": 2, "kind": "flexible", "station": 1}
    data = day(policy="forced", rules={"spacing": [flexible]})
    data["models"][1]["latest"] = 1
    data["models"][0]["options"] = data["models"][1]["options"] = ["x"]
    run = linesim.simulate(linesim.load(data), "A,A,B")
    write_launch_list(path := tmp_path / "list.csv", run, run.trace)
    rows = rows_of(path)
    assert [row["Help"] for row in rows] == ["S1: 5 s of work", "S1: 15 s of work; S1: take over (x)", ""]
    assert rows[0]["Status"] == "NOT FEASIBLE: position_excess 2"
    assert linesim.load(data, sequence=path).sequence == ["A", "A", "B"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("s.txt", "A\nB\n\nA\n"),
        ("s.txt", "# today\nA, B,\nA"),
        ("s.txt", "A B A"),
        ("s.txt", "[A, B, A]"),
        ("s.txt", "001\n003\n002\n"),
        ("s.csv", "Monday\nSequence\nA\nB\nA\n"),
        ("s.csv", "pos;model\n30;A\n10;A\n20;B\n"),
        ("s.csv", "Order\n1\n3\n2\n"),
        ("s.json", '{"sequence": ["A", "B", "A"]}'),
    ],
)
def test_a_sequence_file(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert linesim.load(day(), sequence=str(tmp_path / name)).sequence == ["A", "B", "A"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A\nC\nA", "line 2, cell A2.*no model 'C'"),
        ("Position,Model\n1,A\n1,B\n", "cell A3: the position 1 comes twice"),
        ("Order,Model\n001,B\n", "cell B2: the order '001' is for 'A'"),
        ("", "empty"),
        (None, "cannot read it"),
    ],
)
def test_a_bad_sequence_file(tmp_path, text, message):
    if text is not None:
        (tmp_path / "s.csv").write_text(text)
    with pytest.raises(linesim.ScenarioError, match=message):
        linesim.load(day(), sequence=str(tmp_path / "s.csv"))


def plant(*models):
    rules = {"paint": {}, "spacing": [{"option": "x", "at_most": 1, "in": 3}]}
    rows = [{"name": n, "demand": 1, "color": c, "options": list(o), "times": [1]} for n, c, o in models]
    return {**line_of([[1]]), "models": rows, "rules": rules, "sequence": [row["name"] for row in rows]}


def test_days_follow_on_through_a_short_day_and_changed_models(tmp_path):
    days = [plant(("A", "red", "x")), plant(("B", "blue", "")), plant(("B", "red", "x"))]
    previous = None
    for number, data in enumerate(days):
        scenario = linesim.load(data, previous=previous)
        evaluation = linesim.evaluate(scenario)
        write_result(previous := tmp_path / f"{number}.json", evaluation)
    assert scenario.names(scenario.rules.previous) == ["A", "B (2)"]
    assert (evaluation.metrics["purges"], evaluation.metrics["spacing_excess"]) == (1, 1)
    assert json.loads(previous.read_text())["sequence"] == evaluation.sequence


def test_version_1_files_open():
    stored = ROOT / "tests/released/inputs"
    result = json.loads((stored / "result-1.json").read_text())
    scenario = linesim.load(stored / "scenario-1.yaml", sequence=stored / "result-1.json")
    assert linesim.evaluate(scenario).objective == pytest.approx(result["objective"])
    assert (
        linesim.load(stored / "scenario-1.yaml", sequence=stored / "sequence-1.csv").ordered_units
        == scenario.ordered_units
    )
    tomorrow = linesim.load(stored / "scenario-1.yaml", previous=stored / "result-1.json")
    assert [tomorrow.colors[model] for model in tomorrow.rules.previous] == ["white", "red", "blue", "white"]


@pytest.mark.parametrize(
    ("text", "words"), [('{"version": 2, "metrics": {}}', "Upgrade"), ("[]", "not a result")]
)
def test_a_result_that_cannot_be_followed(tmp_path, text, words):
    (tmp_path / "r.json").write_text(text)
    with pytest.raises(linesim.ScenarioError, match=words):
        linesim.load(day(), previous=tmp_path / "r.json")


@pytest.mark.parametrize("name", ["line.yaml", "line.json", "line.xlsx", "line.csv"])
def test_init_writes_the_starter_and_never_overwrites(cli, name):
    assert cli("init", name).code == 0
    written, starter = linesim.load(name), linesim.load("example:starter")
    for key in ("times", "window", "walk"):
        assert getattr(written.line, key).tolist() == getattr(starter.line, key).tolist()
    assert not written.warnings and written.units == starter.units
    Path(name).write_text("mine")
    assert cli("init", name).code == 2 and Path(name).read_text() == "mine"
    assert cli("init", name, "--force").code == 0 and linesim.load(name).units == starter.units


def test_the_starters_commented_lines_work(cli):
    cli("init")
    text = Path("line.yaml").read_text()
    head, tail = text.split("\nmodels:")
    Path("line.yaml").write_text(f"{head}\nmodels:" + re.sub(r"(?m)^# (?=\w+:| )", "", tail))
    scenario = linesim.load("line.yaml")
    assert scenario.clock and scenario.varies and scenario.rules.paint and not scenario.warnings


def test_an_unknown_example_lists_the_others(cli):
    outcome = cli("init", "--example", "boat")
    assert outcome.code == 2 and "engine-line" in outcome.err and not Path("line.yaml").exists()


@pytest.mark.parametrize("out", ["a.yaml", "a.json"])
@pytest.mark.parametrize("name", examples())
def test_convert_loses_nothing(cli, name, out):
    assert cli("convert", f"example:{name}", "--out", out).code == 0
    assert linesim.load(out).to_json() == linesim.load(f"example:{name}").to_json()


def test_convert_joins_tables_and_flags(cli):
    Path("times.csv").write_text("Model,Doors\nA,1:05\nB,50\n")
    Path("orders.csv").write_text("Order,Model,Due\n007,A,1\n008,B,\n")
    flags = ["--cycle-time", 60, "--window", 70, "--sequence", "008,007", "--objective", "stoppage:2,idle:1"]
    data = cli("convert", "times.csv", "orders.csv", *flags, "--json").json
    assert data["orders"] == [{"number": "007", "model": "A", "latest": 1}, {"number": "008", "model": "B"}]
    assert data["objective"] == {"stoppage": 2, "idle": 1} and linesim.load(data).sequence == ["B", "A"]
    assert "--cycle-time" in cli("convert", "times.csv", "orders.csv").err
    assert cli("convert", "times.csv", "orders.csv", *flags, "--out", "times.csv").code == 2
