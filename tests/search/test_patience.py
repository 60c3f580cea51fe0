"""`patience` ends a search after so many seconds without a gain."""

from itertools import count
from types import SimpleNamespace

import pytest

import linesim
from linesim.common.budget import Budget

LINE = linesim.generate("type-1", units=40, seed=3)
TICK = 0.002


@pytest.fixture
def ticking(monkeypatch):
    """Each look at the clock moves it on, so that no result depends on the machine's speed."""
    ticks = count()
    monkeypatch.setattr("linesim.common.clock.time", SimpleNamespace(perf_counter=lambda: TICK * next(ticks)))


def test_rounds_last_until_the_patience_after_the_last_gain(monkeypatch):
    clock = SimpleNamespace(perf_counter=lambda: clock.seconds, seconds=0)
    monkeypatch.setattr("linesim.common.clock.time", clock)
    budget, gains, lengths = Budget.checked(None, patience=10), [9, 12], []
    for turn in budget.rounds():
        lengths.append(turn.time_limit)
        while not turn.exhausted:
            clock.seconds += 1
            if clock.seconds in gains:
                budget.gained()
    assert lengths == pytest.approx([10, 9, 3]) and clock.seconds == 22 and budget.exhausted


@pytest.mark.parametrize("method", ["default", "random"])
def test_a_search_ends_that_long_after_its_last_gain(ticking, method):
    result = linesim.optimize(LINE, method=method, patience=0.5, jobs=1)
    assert result.status == "feasible" and not result.interrupted
    assert result.seconds - result.history[-1][0] == pytest.approx(0.5, abs=0.1)


def test_gains_on_a_stand_in_do_not_keep_a_search_going(ticking):
    line, margin = LINE.replace(variability={"cv": 0.1}), {"skip": "sample-average"}
    result = linesim.optimize(line, replications=4, parameters=margin, patience=0.2, time_limit=20, jobs=1)
    assert "safety-margin" in [stage.name for stage in result.stages]
    assert result.seconds - result.history[-1][0] < 0.4


def test_a_time_limit_still_holds(ticking):
    assert linesim.optimize(LINE, patience=100, time_limit=0.3, jobs=1).seconds < 0.4


def test_every_command_that_searches_ends_by_it(cli, tmp_path):
    linesim.save(LINE, "line.yaml")
    tasks = "".join(f"- {{name: T{n}, times: [{7 + n * n % 23}, {3 + n * 7 % 31}]}}\n" for n in range(30))
    (tmp_path / "tasks.yaml").write_text(
        f"models: [{{name: A, demand: 9}}, {{name: B, demand: 8}}]\ntasks:\n{tasks}"
    )
    for command in (
        "run line.yaml --out day",
        "replan line.yaml --plan day/result.json --launched 3",
        "compare line.yaml --objectives stop,forced --samples 10",
        "advise line.yaml --lengthen 5",
        "bench line.yaml --seeds 1 --jobs 1 --out runs.csv",
        "balance tasks.yaml --stations 7",
        "balance tasks.yaml --cycle-time 70",
        "balance tasks.yaml --stations 7 --cycle-time 70",
    ):
        limit = [] if command.startswith("balance tasks.yaml --stations 7 ") else ["--time-limit", 9999]
        outcome = cli(*command.split(), "--patience", 0.05, *limit)
        assert outcome.code == 0, (command, outcome.err)


@pytest.mark.parametrize("patience", [-1, "long", float("inf")])
def test_a_patience_that_is_no_time_is_refused(patience):
    with pytest.raises(linesim.ScenarioError, match="patience"):
        linesim.optimize(LINE, patience=patience)
