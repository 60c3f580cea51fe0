from pathlib import Path

import numpy as np
import pytest
from support import ROOT, line_of

import linesim
from linesim.report.style import drawn
from linesim.report.yamazumi_plot import plot_yamazumi
from linesim.study.generate.unlike_workers import mixed_model_scenario, mixed_model_tasks

PAPER, BICYCLES = "example:tasks/unlike-workers", "example:tasks/bicycles"
ALWABP = "3\n4 Inf\n5 2\n6 3\n1 2\n2 3\n"


def written(text, name="line"):
    Path(name).write_text(text)
    return name


def test_the_papers_example_in_two_commands(cli):
    answer = cli("balance", PAPER, "--out", "line.yaml", "--json").json
    assert (answer["cycle_time"], answer["lower_bound"], answer["status"]) == (14, 14, "optimal")
    assert [(each["worker"], each["tasks"]) for each in answer["stations"]] == [
        ("W2", ["T1"]),
        ("W1", ["T2"]),
    ]
    best = cli("optimize", "line.yaml", "--evaluations", 200, "--json").json
    assert best["metrics"]["utility_time"] == pytest.approx(1.85)


def test_the_scenario_has_each_workers_tasks_and_the_fastest_for_help(cli):
    cli(
        "balance",
        written(ALWABP.replace("5 2", "1 2")),
        "--out",
        "a.json",
        "--allowance",
        1.5,
        "--end-at-start",
    )
    scenario = linesim.load("a.json")
    line = scenario.line
    assert (scenario.policy, line.end_at_start) == ("side-by-side", True)
    assert (line.cycle / line.scale, (line.window / line.scale).tolist()) == (5, [7.5, 7.5])
    tasks = [*line.tasks_of(0, 0), *line.tasks_of(0, 1)]
    assert (np.array(tasks) / line.scale).tolist() in ([[4, 4], [2, 1], [3, 3]], [[4, 4], [1, 1], [3, 3]])


def test_a_cycle_time_without_end_is_rounded_up_and_an_idle_station_stays(cli):
    text = (
        "stations: 2\nmodels: [{name: A, demand: 2}, {name: B, demand: 1}]\ntasks: [{name: a, times: [1, 2]}]"
    )
    assert cli("balance", written(text), "--out", "a.yaml", "--json").json["cycle_time"] == 4 / 3
    line = linesim.load("a.yaml").line
    assert (line.cycle / line.scale, sorted(line.times[1] / line.scale)) == (1.333334, [0, 2])


def test_the_manuals_task_file(cli):
    text = (ROOT / "docs/guides/balancing.md").read_text("utf-8").split("```yaml")[1].split("```")[0]
    assert cli("balance", written(text), "--json").json["cycle_time"] == 23.75


def test_benchmark_files_are_numbered_from_one(cli):
    assert cli("balance", written(ALWABP), "--json").json["stations"] == [
        {"worker": 1, "tasks": [1], "load": 4},
        {"worker": 2, "tasks": [2, 3], "load": 5},
    ]
    answer = cli("balance", written("3\n4\n5\n6\n3,2\n2,1\n-1,-1"), "--stations", 2, "--json").json
    assert [(each["worker"], each["tasks"]) for each in answer["stations"]] == [(1, [3]), (2, [2, 1])]


def test_a_proved_balance_is_the_same_on_any_number_of_cores(cli):
    answers = [
        cli("balance", BICYCLES, "--jobs", jobs, "--time-limit", 60, "--json").json for jobs in (1, 2, 4)
    ]
    assert {(answer["cycle_time"], answer["status"]) for answer in answers} == {(112.4, "optimal")}
    assert answers[0]["stations"] == answers[1]["stations"] == answers[2]["stations"]


def test_without_a_proof_the_status_is_feasible(cli):
    answer = cli("balance", BICYCLES, "--time-limit", 0, "--json").json
    assert answer["status"] == "feasible"
    assert answer["lower_bound"] < 112.4 <= answer["cycle_time"]
    printed = cli("balance", BICYCLES, "--time-limit", 0).out
    assert "feasible" in printed and f"{answer['gap']:.2%}" in printed and "optimal" not in printed


def test_skills_that_defy_the_precedence(cli):
    ended = cli("balance", written("3\n1 Inf\nInf 1\n1 Inf\n1 2\n2 3\n"), "--out", "a.yaml", "--json")
    assert (ended.code, ended.json["status"], ended.json["stations"]) == (1, "infeasible", [])
    assert "skills" in ended.err
    assert not Path("a.yaml").exists()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--allowance", "ten"], "--allowance"),
        (["--stations", 3], "--stations"),
        (["--plot", "a.gif"], ".png"),
        (["--out", "line"], "the task file itself"),
    ],
)
def test_bad_flags(cli, flags, words):
    ended = cli("balance", written(ALWABP), *flags)
    assert (ended.code, ended.out, words in ended.err) == (2, "", True)


def test_names_stay_text(cli):
    text = "workers: ['[red]', '$x^$']\ntasks: [{name: '$a_$', times: 5}, {name: '=1+1', times: 5}]"
    ended = cli("balance", written(text), "--plot", "a.svg", "--out", "a.yaml")
    assert "[red]" in ended.out
    assert "a_" in Path("a.svg").read_text()
    assert {name[3:] for name in linesim.load("a.yaml").line.stations} == {"([red])", "($x^$)"}


def blocks(scenario, name):
    (ax,) = drawn(plot_yamazumi, linesim.load(scenario)).axes
    shapes = (path.vertices for each in ax.collections if each.get_gid() == name for path in each.get_paths())
    return [(round(xy[:, 0].mean()), xy[:, 1].min(), xy[:, 1].max()) for xy in shapes]


def test_yamazumi_stacks_tasks_and_walk():
    scenario = line_of([[[3, 4.5], 9], [2, 11], [50, 50]], [3, 1, 0], walk=1)
    assert blocks(scenario, "tasks") == [(0, 0, 3), (0, 3, 7.5), (1, 0, 9), (0, 0, 2), (1, 0, 11)]
    assert blocks(scenario, "walk") == [(0, 7.5, 8.5), (1, 9, 10), (0, 2, 3), (1, 11, 12)]
    assert blocks(scenario, "average") == [(0, 7.125, 7.125), (1, 10.5, 10.5)]


def test_yamazumi_of_many_models_shows_the_extremes():
    scenario = line_of([[1 + model, 30 - model] for model in range(20)])
    assert blocks(scenario, "tasks") == [(0, 0, 1), (1, 0, 11), (0, 0, 20), (1, 0, 30)]


def test_yamazumi_command(cli):
    cli("balance", PAPER, "--out", "line.yaml")
    first = cli("yamazumi", "line.yaml", "--json").json["stations"][0]
    assert first == {"name": "S1 (W2)", "lightest": 10, "average": 14, "heaviest": 16}
    assert Path("yamazumi.png").read_bytes().startswith(b"\x89PNG")
    rules = "models: [{name: A, demand: 2, options: [o]}]\nrules: {spacing: [{option: o, at_most: 1, in: 2}]}"
    ended = cli("yamazumi", written(rules, "rules.yaml"))
    assert (ended.code, "needs stations" in ended.err) == (2, True)


def test_mixed_model_instances_follow_the_paper(cli):
    made = mixed_model_tasks(written(ALWABP), 3)
    demand = [model["demand"] for model in made["models"]]
    assert (len(demand), sum(demand), min(demand) > 0) == (25, 500, True)
    assert [task["predecessors"] for task in made["tasks"]] == [[], ["1"], ["2"]]
    first, second, _ = (task["by_worker"] for task in made["tasks"])
    assert list(first) == ["W1"]
    factors = np.array(second["W1"]) / 5
    assert (factors[0], set(factors), second["W2"]) == (1, {0, 1, 2, 3, 4}, (2 * factors).tolist())
    assert made == mixed_model_tasks("line", 3) != mixed_model_tasks("line", 4)


def test_mixed_model_scenarios_are_balanced_for_their_average(cli):
    scenario = linesim.load(mixed_model_scenario(written(ALWABP), 3, models=4, units=20))
    line = scenario.line
    assert (scenario.units, len(scenario.models), line.end_at_start) == (20, 4, True)
    assert (scenario.demand @ line.times).max() == 20 * line.cycle
    with pytest.raises(linesim.ScenarioError, match="ALWABP"):
        mixed_model_tasks(BICYCLES, 0)
