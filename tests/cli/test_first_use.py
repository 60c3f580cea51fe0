"""What a new user trips over: pasted text, stray columns, the wrong kind of file, odd names."""

from pathlib import Path

import pytest
from simpy import Environment

import linesim
from linesim.simulator.workload import PlanError

LINE = """cycle_time: 10
stations:
  - {name: Roof, window: 12}
models:
  - {name: Old, demand: 0}
  - {name: "Van, long", demand: 1, times: [14]}
  - {name: Car, demand: 2, times: [7]}
"""
TABLE = {"cycle_time": 60, "window": 70}


def saved(text, name="line.yaml"):
    Path(name).write_text(text, encoding="utf-8")
    return name


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (f"```yaml\n{LINE}```\n", 1, "Markdown fence"),
        (f"{LINE}```\n", 8, "Markdown fence"),
        (LINE.replace("  - ", "\xa0\xa0- "), 3, "no-break space"),
        (LINE.replace("- {name: Car", "-\xa0{name: Car"), 7, "no-break space"),
        (LINE.replace(": 10", ":\xa010"), 1, "no-break space"),
        (LINE.replace("name: Old", "name:\u3000Old"), 5, "ideographic space"),
    ],
)
def test_pasted_text_is_told_its_fault(cli, text, line, cause):
    outcome = cli("convert", saved(text))
    assert outcome.code == 2 and f"line.yaml, line {line}:" in outcome.err and cause in outcome.err


def test_a_no_break_space_may_stand_in_a_name_or_comment(cli):
    text = f"# Note:\xa0made up\nname: Line\xa02\n{LINE}"
    assert cli("convert", saved(text), "--json").json["name"].split() == ["Line", "2"]


@pytest.mark.parametrize(
    ("heading", "warned"),
    [
        ("Price", True),
        ("Unit weight (kg)", True),
        ("Margin €", True),
        ("Weight check", False),
        ("Pilot", False),
    ],
)
def test_a_column_that_is_hardly_a_station_gets_a_warning(tmp_path, heading, warned):
    path = saved(f"Model,Demand,Roof,{heading}\nA,1,50,60\n", tmp_path / "t.csv")
    warnings = linesim.load(path, **TABLE).warnings
    assert ["cell D1" in warning for warning in warnings] == ([True] if warned else [])


@pytest.mark.parametrize("heading", ["Mix", "Colour"])
def test_numbers_that_are_not_read_as_a_station_get_a_warning(tmp_path, heading):
    path = saved(f"Model,Demand,Roof,{heading}\nA,1,50,60\n", tmp_path / "t.csv")
    scenario = linesim.load(path, **TABLE)
    (warning,) = scenario.warnings
    assert "cell D1" in warning and [station.name for station in scenario.stations] == ["Roof"]


@pytest.mark.parametrize(
    ("written", "read", "unit"),
    [(("Van (h)", "Car"), ("Van (h)", "Car"), ""), (("Van (s)", "Car (s)"), ("Van", "Car"), "s")],
)
def test_a_models_bracket_is_a_unit_only_if_all_have_one(tmp_path, written, read, unit):
    path = saved("Station,{},{}\nDemand,1,1\nRoof,50,60\n".format(*written), tmp_path / "t.csv")
    scenario = linesim.load(path, **TABLE)
    assert (scenario.models, scenario.time_unit) == (read, unit)


def test_a_column_headed_notes_is_no_station(tmp_path):
    path = saved("Model,Demand,Roof,Notes\nA,1,50,60\n", tmp_path / "t.csv")
    assert list(linesim.load(path, **TABLE).line.stations) == ["Roof"]


def test_the_printed_sequence_reads_back(cli):
    printed = cli("optimize", saved(LINE), "--evaluations", 10, "--jobs", 1).out
    sequence = printed.partition("Sequence: ")[2].splitlines()[0]
    outcome = cli("evaluate", "line.yaml", "--sequence", sequence, "--json")
    assert sorted(outcome.json["sequence"]) == ["Car", "Car", "Van, long"]


def test_a_task_file_is_copied_and_sent_to_balance(cli):
    assert "linesim balance t.yaml" in cli("init", "t.yaml", "--example", "tasks/unlike-workers").out
    refusal = cli("run", "t.yaml")
    assert refusal.code == 2 and "linesim balance" in refusal.err
    assert cli("balance", "t.yaml", "--policy", "forcd").code == 2
    assert cli("balance", "t.yaml", "--jobs", 1, "--policy", "forced", "--out", "line.yaml").code == 0
    assert linesim.load("line.yaml").policy == "forced"


def test_init_speaks_json(cli):
    assert cli("init", "--json").json == {"out": "line.yaml"}


@pytest.mark.parametrize("command", ["run", "simulate"])
def test_a_plan_that_fails_is_a_failed_cross_check(cli, monkeypatch, command):
    def fail(*arguments, **keywords):
        raise PlanError("unit 1 misses its deadline at station 'Roof'")

    monkeypatch.setattr(Environment, "run", fail)
    outcome = cli(command, saved(LINE), "--sequence", 'Car,"Van, long",Car')
    assert outcome.code == 1 and "'Roof'" in outcome.err


@pytest.mark.parametrize("plot", ["plot_gantt", "plot_movement"])
def test_only_a_run_can_be_plotted(tmp_path, plot):
    scored = linesim.evaluate(linesim.load(saved(LINE, tmp_path / "l.yaml")), ["Car", "Van, long", "Car"])
    with pytest.raises(linesim.ScenarioError, match=r"linesim\.simulate"):
        getattr(linesim, plot)(scored)


def test_load_takes_every_flag_that_replaces_a_key(tmp_path):
    path = saved(LINE, tmp_path / "l.yaml")
    scenario = linesim.load(path, policy="andon", utility_workers=2, objective="stops")
    assert (scenario.utility_workers, str(scenario.objective)) == (2, "stops")
