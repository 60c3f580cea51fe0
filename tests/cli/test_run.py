import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, change_policy, line_of

from linesim.policies.halting import recurrence as stop

QUICK = ("--evaluations", 20_000)


def saved(mapping, name="line.json"):
    Path(name).write_text(json.dumps(mapping))
    return name


def says(text, *facts):
    """Whether one line of the text has all these names and figures, whatever words join them."""
    patterns = [rf"(?<![\w,.]){re.escape(fact)}(?!\w)" for fact in facts]
    return any(all(re.search(pattern, line) for pattern in patterns) for line in text.splitlines())


def test_run_optimises_the_engine_line_and_writes_everything(cli):
    outcome = cli("run", "example:engine-line", *QUICK, "--format", "svg")
    folder = Path("plots/engine-line")
    result = json.loads((folder / "result.json").read_text())
    assert outcome.code == 0 and result["engines_agree"] and result["feasible"]
    assert says(outcome.out, f"{result['objective']} s", "overload")
    assert says(outcome.out, "level", "435 s") and says(outcome.out, "agree", "5,670")
    assert {path.name for path in folder.iterdir()} == {
        *(f"{plot}.{suffix}" for plot in ("gantt", "movement", "convergence") for suffix in ("png", "svg")),
        *("result.json", "sequence.csv", "sequence.xlsx", "report.html", ".linesim-manifest"),
    }


def test_run_keeps_a_given_sequence_and_names_the_causes(cli):
    path = saved(line_of([[12, 5], [8, 5]], 2, sequence=list("AABB"), time_unit="s"))
    out = cli("run", path).out
    assert says(out, "2 s", "stoppage") and says(out, "level", "0 s")
    assert says(out, "S1", "A", "2 s") and not says(out, "S2")
    out = cli("run", path, "--optimize").out
    assert says(out, "given", "2 s", "100%") and says(out, "2 of 4")
    assert cli("run", path, "--optimize", "--json").json["moved"] == 2
    assert cli("optimize", path, "--json").json["moved"] == 2
    assert cli("optimize", saved(line_of([[12], [8]], 2)), "--json").json["moved"] is None


def test_run_with_rules_writes_the_hiring_plan(cli):
    outcome = cli("run", "example:car-plant", *QUICK, "--out", "day", "--json")
    assert outcome.json["engines_agree"] is None and outcome.code == 0
    calls = Path("day/hiring.csv").read_text(encoding="utf-8-sig").splitlines()
    assert (
        calls[0].startswith("Cycles,Station,Position") and len(calls) > outcome.json["metrics"]["hires"] > 0
    )
    assert Path("day/hiring.png").exists() and Path("day/sequence.png").exists()


def test_an_impossible_day_exits_1_and_is_still_written(cli):
    models = [{"name": "Roof", "demand": 40, "options": ["sunroof"]}, {"name": "Plain", "demand": 20}]
    rule = {"option": "sunroof", "at_most": 1, "in": 2, "kind": "hard"}
    outcome = cli("run", saved({"models": models, "rules": {"spacing": [rule]}}), "--out", "day")
    result = json.loads(Path("day/result.json").read_text())
    assert (outcome.code, result["status"], result["metrics"]["hard_spacing_excess"]) == (1, "infeasible", 19)
    assert "NOT FEASIBLE" in outcome.out and "sunroof" in outcome.out and "position" in outcome.out


def test_run_exits_1_when_the_engines_disagree(cli, monkeypatch):
    change_policy(
        monkeypatch, "stop", recurrence=lambda timetable, times, _: stop.timing(timetable, times + 1, times)
    )
    outcome = cli("run", "example:seven-products")
    assert outcome.code == 1 and says(outcome.err, "Error", "engines")


def test_run_under_andon_with_random_times(cli):
    mapping = line_of([[13], [7]], 3, policy="andon", utility_workers=1, variability={"cv": 0.1})
    assert "nominal" in cli("run", saved(mapping), "--evaluations", 10).out
    out = cli("run", saved(mapping), "--evaluations", 10, "--replications", 5).out
    assert "average" in out


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--format", "gif"), "--format: 'gif'"),
        (("--stations", "Nowhere"), "Nowhere"),
        (("--set", "heat"), "--set: 'heat'"),
        (("--out", ROOT / "README.md" / "plots"), "README.md"),
    ],
)
def test_bad_flags_are_refused_before_the_search(cli, flags, words):
    outcome = cli("run", "example:engine-line", "--time-limit", 1000, *flags)
    assert outcome.code == 2 and words in outcome.err


def test_evaluate_and_optimize_print_one_json_object(cli):
    assert cli("evaluate", "example:one-station", "--json").json["metrics"]["overload"] == 0.85
    found = cli("optimize", "example:seven-products", "--json", "--out", "best").json
    assert (found["objective"], found["lower_bound"], found["status"], found["seed"]) == (
        168,
        168,
        "optimal",
        0,
    )
    again = cli("evaluate", "example:seven-products", "--sequence", "best/result.json", "--json").json
    assert again["metrics"] == found["metrics"]


def test_names_are_not_read_as_markup(cli):
    mapping = line_of([[13]], 2, name="[red]$x^$")
    mapping["models"][0]["name"] = "[/bold]"
    out = cli("run", saved(mapping)).out
    assert "[red]$x^$" in out and "[/bold]" in out


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send SIGINT to one process")
def test_ctrl_c_prints_the_best_so_far():
    command = [
        sys.executable,
        "-m",
        "linesim",
        "optimize",
        "example:engine-line",
        "--policy",
        "stop",
        "--time-limit",
        "600",
        "--json",
    ]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if line.startswith("Searching"))
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
    assert process.returncode == 0 and result["interrupted"] and result["feasible"]


def test_help_imports_nothing_heavy():
    code = "from linesim.cli.app import make_app; make_app()(['--help'], standalone_mode=False)"
    code += "; import sys; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert {"numpy", "numba", "pydantic", "matplotlib", "ortools", "simpy"}.isdisjoint(loaded.split())


def test_run_explains_a_buffered_line_and_a_later_run_clears_the_picture(cli):
    mapping = line_of([[13, 8]], 6, sequence=["A"] * 6, policy="andon")
    mapping["utility_workers"] = [{"name": "Trim", "count": 1, "stations": ["S2"]}]
    mapping["stations"][0] |= {"buffer": {"capacity": 2}, "breakdowns": {"every": 20, "lasts": 30}}
    out = cli("run", saved(mapping), "--out", "day").out
    assert says(out, "Segment 1", "S1") and says(out, "random", "breakdowns")
    assert says(out, "agree", "12") and Path("day/flow.png").exists()
    out = cli("simulate", saved(mapping)).out
    assert says(out, "breakdowns", "--replications") and says(out, "Segment") and says(out, "Trim")
    cli("run", saved(mapping), "--out", "day", "--policy", "forced")
    assert not Path("day/flow.png").exists()
