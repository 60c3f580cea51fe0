import csv
import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
from support import line_of

import linesim
from linesim.engines.replicate import replicate
from linesim.parallel.task import attempt
from linesim.report.box_plot import plot_gaps
from linesim.report.style import drawn
from linesim.study.bench import runner as module
from linesim.study.bench.method_summary import Standing, standings
from linesim.study.bench.runner import run_grid
from linesim.study.bench.runs_csv import BenchRow, read_rows, write_rows

TIMES = [[9, 14, 8], [13, 7, 11], [10, 12, 13], [7, 9, 9]]
LINES = {"first": line_of(TIMES, 3), "=1+1": line_of(TIMES, [4, 2, 3, 1], policy="forced")}
METHODS = ["random", "annealing"]


def instances():
    return {name: linesim.load(line) for name, line in LINES.items()}


def timeless(rows):
    return [row._replace(seconds=None) for row in rows]


@pytest.fixture(scope="module")
def local_rows(tmp_path_factory):
    table = tmp_path_factory.mktemp("bench") / "local.csv"
    return run_grid(instances(), METHODS, range(6), table, evaluations=200, jobs=2).rows


@pytest.fixture
def made(monkeypatch):
    """The runs that are made, in this process."""
    runs = []

    def here(function, tasks, **_):
        for index, task in enumerate(tasks):
            runs.append(task[1])
            yield index, attempt((function, task))

    monkeypatch.setattr(module, "run_tasks", here)
    return runs


def test_each_row_is_what_optimize_gives(local_rows):
    assert [row[:3] for row in local_rows] == [(n, m, s) for n in LINES for m in METHODS for s in range(6)]
    for row in local_rows:
        best = linesim.optimize(instances()[row.instance], method=row.method, seed=row.seed, evaluations=200)
        assert row[3:8] == (best.status, best.objective, best.lower_bound, best.gap, best.evaluations)


def test_an_interrupted_bench_resumes_with_what_is_left(local_rows, made, tmp_path):
    def interrupt(share, _):
        if share >= 10 / 24:
            raise KeyboardInterrupt

    arguments = (instances(), METHODS, range(6), tmp_path / "table.csv")
    with pytest.raises(KeyboardInterrupt):
        run_grid(*arguments, evaluations=200, progress=interrupt)
    rows, resumed, *_ = run_grid(*arguments, evaluations=200)
    assert (resumed, len(made)) == (10, 24)
    assert timeless(rows) == timeless(local_rows)
    assert read_rows(tmp_path / "table.csv") == rows
    assert "\n'=1+1,random" in (tmp_path / "table.csv").read_text()


def test_another_budget_or_an_edited_line_is_run_afresh_and_old_rows_stay(made, tmp_path):
    table = tmp_path / "table.csv"
    for line, evaluations, resumed in (
        (line_of(TIMES), 5, 0),
        (line_of(TIMES), 6, 0),
        (line_of(TIMES, window=13), 5, 0),
        (line_of(TIMES, name="Only renamed"), 5, 1),
    ):
        assert (
            run_grid({"a": linesim.load(line)}, ["random"], [0], table, evaluations=evaluations).resumed
            == resumed
        )
    assert len(read_rows(table)) == len(made) == 3


def test_a_failing_run_costs_no_other_and_is_made_again(cli, made, monkeypatch):
    optimize = module.optimize

    def breaking(scenario, *, seed, **settings):
        return optimize(scenario, seed=seed, **settings) if seed != 1 else 1 / 0

    Path("line.json").write_text(json.dumps(LINES["first"]))
    command = ("bench", "line.json", "--method", "random", "--evaluations", 20, "--out", "out.csv", "--json")
    with monkeypatch.context() as patch:
        patch.setattr(module, "optimize", breaking)
        outcome = cli(*command)
    assert outcome.code == 1
    assert "random failed 1 of its runs: ZeroDivisionError" in outcome.err
    assert [row.ran for row in read_rows(Path("out.csv"))] == [True, False, True]
    outcome = cli(*command)
    assert (outcome.code, outcome.json["resumed"], outcome.json["methods"][0]["feasible"]) == (0, 2, 3)


def test_the_command_writes_a_table_a_summary_and_a_plot(cli, made):
    Path("b").mkdir()
    Path("line.json").write_text(json.dumps(LINES["first"]))
    Path("b/line.json").write_text(json.dumps(line_of(TIMES, 2, rules={"keep_mix": True})))
    flags = ("--methods", "default,goal-chasing", "--seeds", 2, "--seed", 5, "--evaluations", 500)
    outcome = cli("bench", "line.json", "b/line.json", *flags, "--out", "out")
    assert outcome.code == 0
    assert "goal-chasing refused 2 of its runs" in outcome.err
    assert "Gap to best" in outcome.out
    with Path("out/results.csv").open() as file:
        records = list(csv.DictReader(file))
    assert {(each["instance"], each["seed"], each["format"]) for each in records} == {
        (instance, seed, "1") for instance in ("line.json", "b/line.json") for seed in "56"
    }
    assert Path("out/results.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--method", "anealing"], "Did you mean 'annealing'?"),
        (["--method", "annealing:nonsense=1"], "has no parameter 'nonsense'"),
        (["--method", "annealing:1"], "NAME:PARAMETER=VALUE"),
        (["--engine", "quick"], "there is no engine"),
        (["--time-limit", "inf"], "--time-limit"),
        (["--out", "mine.csv"], "mine.csv"),
        (["--out", "mine.csv/below"], "cannot write it"),
        (["missing.yaml"], "missing.yaml"),
    ],
)
def test_bad_input_is_refused_before_any_run(cli, made, flags, words):
    Path("line.json").write_text(json.dumps(LINES["first"]))
    Path("mine.csv").write_text("my,own\n1,2\n")
    outcome = cli("bench", "line.json", *flags)
    assert (outcome.code, made, Path("mine.csv").read_text()) == (2, [], "my,own\n1,2\n")
    assert words in outcome.err


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [(",1\n", ",2\n", "Upgrade"), ("12.5", "twelve", "line 2, objective"), ("12.5", "", "incomplete")],
)
def test_a_damaged_or_newer_table_is_refused(tmp_path, old, new, words):
    table = tmp_path / "table.csv"
    write_rows(table, [BenchRow("a", "default", 0, "feasible", 12.5, 0, 1.0, 9, 0.1)])
    table.write_text(table.read_text().replace(old, new))
    with pytest.raises(linesim.ScenarioError, match=words):
        read_rows(table)


def test_a_summary_by_hand():
    rows = [
        BenchRow("a", "x", 0, "optimal", 80, 80, 0, 1, 1),
        BenchRow("a", "y", 0, "feasible", 100, 50, 0.5, 1, 2),
        BenchRow("a", "z", 0, "unknown", 1, 0, 1, 1, 4),
        BenchRow("ranked", "x", 0, "feasible", 0, 0, 1, 1, 3, later_levels=(4,)),
        BenchRow("ranked", "y", 0, "feasible", 0, 0, 1, 1, 2, later_levels=(2,)),
        BenchRow("ranked", "z", 0, "refused"),
    ]
    assert standings(rows) == [
        Standing("x", 2, 2, 0, at_best=1, optimal=1, gap_to_best=0.25, gap_to_bound=0.5, seconds=2),
        Standing("y", 2, 2, 0, at_best=1, optimal=0, gap_to_best=0.1, gap_to_bound=0.75, seconds=2),
        Standing("z", 2, 0, 1, at_best=0, optimal=0, gap_to_best=None, gap_to_bound=None, seconds=4),
    ]
    ax = drawn(plot_gaps, rows).axes[0]
    assert [label.get_text() for label in ax.get_yticklabels()] == ["y", "x", "z"]


WORKER = """
import asyncio, sys
from distributed import Worker

async def work():
    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with Worker(sys.argv[1], nthreads=1, **local) as worker:
        await worker.finished()

asyncio.run(work())
"""


def test_a_cluster_that_loses_a_worker_gives_the_same_rows(local_rows, tmp_path):
    distributed, psutil = pytest.importorskip("distributed"), pytest.importorskip("psutil")
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with ExitStack() as stack:
        cluster = stack.enter_context(distributed.LocalCluster(n_workers=0, **loopback))
        address, workers = cluster.scheduler_address, []
        for _ in range(2):
            command = [sys.executable, "-c", WORKER, address]
            workers.append(stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL)))
            stack.callback(workers[-1].kill)
        cluster.wait_for_workers(2, timeout=120)
        lost = []
        for process in map(psutil.Process, [os.getpid(), *(worker.pid for worker in workers)]):
            assert {each.laddr.ip for each in process.net_connections() if each.status == "LISTEN"} == {
                "127.0.0.1"
            }

        def kill_a_busy_worker(share, _):
            if share > 0 and not lost:
                states = list(cluster.scheduler.workers.values())
                victim = max(states, key=lambda state: len(state.processing))
                lost.append(len(victim.processing))
                next(worker for worker in workers if worker.pid == victim.pid).kill()

        settings = {"evaluations": 200, "scheduler": address, "progress": kill_a_busy_worker}
        rows = run_grid(instances(), METHODS, range(6), tmp_path / "cluster.csv", **settings).rows
        assert lost[0] > 0
        assert len(cluster.scheduler.workers) == 1
        assert timeless(rows) == timeless(local_rows)

        scenario, order = linesim.load(line_of(TIMES, variability={"cv": 0.2})), np.int32([0, 1, 2, 3])
        remote = replicate(scenario, order, 20, scheduler=address)
        assert remote.engine == "simulator"
        assert remote.to_json() == replicate(scenario, order, 20).to_json()
