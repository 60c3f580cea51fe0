"""What Python has beyond the commands: scenarios as objects, stopping, and results that survive a failure."""

import json
import pickle
import re
import threading
from pathlib import Path

import numpy as np
import pytest
from support import line_of

import linesim
from linesim import Model, Order, Paint, Rules, Scenario, Station
from linesim.formats.examples import examples
from linesim.study.bench.runs_csv import read_rows

TIMES = [[14, 7], [6, 13], [9, 9]]
LINE = line_of(TIMES, 2, sequence=list("AABBCC"))
LONG = line_of(TIMES, 40, variability={"cv": 0.1})
TASKS = {"stations": 2, "tasks": [{"name": name, "times": 3} for name in "abc"]}


def stopping():
    """Keywords that stop the work at its first sign of progress."""
    event = threading.Event()
    return {"stop": event, "progress": lambda share, words: share > 0 and event.set()}


@pytest.mark.parametrize("suffix", [".yaml", ".json"])
@pytest.mark.parametrize("name", examples())
def test_a_saved_scenario_loads_back_equal(name, suffix):
    scenario = linesim.load(f"example:{name}")
    linesim.save(scenario, f"saved{suffix}")
    again = linesim.load(f"saved{suffix}")
    assert again == scenario and hash(again) == hash(scenario) and again != scenario.replace(time_unit="h")


def test_a_changed_conveyor_is_saved_as_it_runs():
    line = {
        **line_of(TIMES, sequence=list("ABC")),
        "cycle_time": None,
        "conveyor": {"speed": 1, "spacing": 10},
    }
    line["stations"] = [{"length": 12}, {"length": 13}]
    faster = linesim.load(line).replace(cycle_time=7)
    for path in ("a.yaml", "a.json"):
        linesim.save(faster, path)
        assert linesim.load(path) == faster and linesim.evaluate(path) == linesim.evaluate(faster)


@pytest.mark.parametrize("loaded", [False, True])
def test_a_sequence_in_any_form_and_a_scenario_in_any_form(loaded):
    best = linesim.optimize(LINE, out="best")
    source = linesim.load(LINE) if loaded else LINE
    forms = [
        best,
        best.sequence,
        ",".join(best.sequence),
        best.order,
        "best/result.json",
        Path("best/result.json"),
    ]
    for form in forms:
        for function in (linesim.evaluate, linesim.simulate):
            assert function(source, form).metrics == best.metrics != function(source).metrics


def test_yesterday_precedes_a_loaded_scenario_as_it_does_a_file():
    line = line_of(
        TIMES, 2, sequence=list("ABCBCA"), rules={"spacing": [{"option": "x", "at_most": 1, "in": 2}]}
    )
    line["models"][0]["options"] = ["x"]
    Path("result.json").write_text(json.dumps(linesim.evaluate(line).to_json()))
    for source in (line, linesim.load(line)):
        assert linesim.evaluate(source, previous="result.json").metrics["spacing_excess"] == 1
        assert linesim.evaluate(source).metrics["spacing_excess"] == 0


def test_order_numbers_keep_the_turn_that_the_caller_gave_them():
    line = line_of(TIMES[:1], 0, orders=[{"number": number, "model": "A"} for number in ("01", "02", "03")])
    del line["models"][0]["demand"]
    for source in (line, linesim.load(line)):
        assert linesim.simulate(source, ["03", "01", "02"]).to_frame()["Order number"].tolist() == [
            "03",
            "01",
            "02",
        ]


def test_a_loaded_scenario_is_not_built_again_for_each_sequence():
    line = linesim.load(LINE)
    assert linesim.evaluate(line, list("ABCABC")).scenario is line
    forced = linesim.evaluate(line, policy="forced").scenario
    assert linesim.simulate(line, "A,B,C,A,B,C", policy="forced").scenario is forced


def test_a_worker_of_a_bench_words_its_refusal_as_the_caller_would(cli):
    """The search refuses this scenario in the worker's process, since it has no baseline."""
    Path("line.json").write_text(json.dumps(line_of(TIMES, 2, objective="displacement")))
    assert "`sequence=...`" in linesim.bench("line.json", seeds=2, jobs=2).rows[0]["error"]
    assert "--sequence" in cli("bench", "line.json", "--seeds", 2, "--jobs", 2).err


def test_what_a_command_remarks_is_in_the_result(cli):
    Path("line.json").write_text(json.dumps(LINE))
    (warning,) = linesim.simulate("line.json", utility_workers=1).warnings
    assert "`utility_workers=...`" in warning and "`policy='andon'`" in warning
    printed = cli("simulate", "line.json", "--utility-workers", 1).err
    assert re.search("Warning: .*--utility-workers .*--policy andon", printed)
    assert "end_at_start" in linesim.evaluate(LINE | {"end_at_start": True}).warnings[0]


@pytest.mark.parametrize("function", [linesim.optimize, linesim.run])
def test_a_stopped_search_keeps_its_best(function):
    result = function("example:engine-line", time_limit=1000, out="best", **stopping())
    assert result.interrupted and result.feasible and "interrupted" in repr(result)
    assert json.loads(Path("best/result.json").read_text())["sequence"] == result.sequence


def test_a_stopped_balance_keeps_its_best():
    """The problem is too hard to prove, and is stopped at the first progress, which reports a balance."""
    event, workers = threading.Event(), [f"W{number}" for number in range(18)]
    times = np.random.default_rng(1).integers(1, 1000, (120, 18)).tolist()
    tasks = [
        {"name": f"T{n}", "by_worker": dict(zip(workers, row, strict=True))} for n, row in enumerate(times)
    ]
    balanced = linesim.balance(
        {"workers": workers, "tasks": tasks},
        time_limit=1000,
        jobs=1,
        stop=event,
        progress=lambda *_: event.set(),
    )
    assert balanced.interrupted and balanced.status == "feasible"
    assert sum(len(station["tasks"]) for station in balanced.stations) == 120
    assert balanced.cycle_time == max(station["load"] for station in balanced.stations)


def test_a_stopped_check_and_a_stopped_bench_keep_what_is_done():
    found = linesim.validate(cases=10**6, **stopping())
    assert (found.cases, found.interrupted, found.agree) == (1, True, True)
    done = linesim.bench(LINE, methods="random", seeds=50, evaluations=5, jobs=1, out="a.csv", **stopping())
    assert done.interrupted and done.runs == len(read_rows(Path("a.csv"))) == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda **keys: linesim.simulate(LONG, list("ABC") * 40, replications=10**6, **keys),
        lambda **keys: linesim.run(LONG, list("ABC") * 40, replications=10**6, **keys),
        lambda **keys: linesim.compare(LONG, time_limit=1000, **keys),
        lambda **keys: linesim.compare(LONG, LONG | {"cycle_time": 9}, time_limit=1000, **keys),
    ],
)
def test_work_without_a_partial_answer_is_abandoned(call):
    with pytest.raises(linesim.Interrupted):
        call(out="made", **stopping())
    assert not Path("made").exists()


@pytest.mark.parametrize(
    ("name", "source", "keywords", "blocked"),
    [
        ("simulate", LINE, {"trace": "trace.csv"}, "trace.csv"),
        ("balance", TASKS, {"out": "line.yaml"}, "line.yaml"),
    ],
)
def test_a_file_that_cannot_be_written_does_not_cost_the_answer(cli, name, source, keywords, blocked):
    Path(blocked).mkdir(parents=True)
    with pytest.raises(linesim.WriteError, match=blocked) as raised:
        getattr(linesim, name)(source, **keywords)
    answer = pickle.loads(pickle.dumps(raised.value)).result.to_json()
    Path("in.json").write_text(json.dumps(source))
    outcome = cli(
        name, "in.json", *(f"--{key.replace('_', '-')}={value}" for key, value in keywords.items()), "--json"
    )
    assert outcome.code == 2 and blocked in outcome.err.replace("\\", "/")
    timeless = {"seconds": 0, "stages": []}
    assert outcome.json | timeless == answer | timeless


def test_several_sequences_and_scenarios_go_by_their_names():
    line = linesim.load(LINE | {"name": "Trim", "time_unit": "s", "objective": {"stoppage": 2, "stops": 1}})
    best = linesim.optimize(line)

    def names(*scenarios, **keywords):
        return [row["name"] for row in linesim.compare(*scenarios, **keywords).rows]

    assert names(line, sequence={"today": line.sequence, "best": best}) == ["today", "best"]
    assert names(line, sequence=[line.sequence, best]) == ["sequence 1", "sequence 2"]
    assert names(line, sequence=np.array([best.order, best.order])) == ["sequence 1", "sequence 2"]
    assert names([line, line.replace(window=14)]) == ["#1 Trim", "#2 Trim"]
    assert names(line, line.replace(window=14, name="Long"), sequence=best.sequence, out="made") == [
        "Trim",
        "Long",
    ]


def test_a_balance_gives_its_line_or_says_why_there_is_none():
    assert linesim.balance(TASKS, policy="stop").scenario.cycle_time == 6
    tasks = [
        {"name": "a", "by_worker": {"X": 1}},
        {"name": "b", "by_worker": {"Y": 1}, "predecessors": ["a"]},
        {"name": "c", "by_worker": {"X": 1}, "predecessors": ["b"]},
    ]
    balanced = linesim.balance({"workers": ["X", "Y"], "tasks": tasks}, out="line.yaml")
    assert (balanced.stations, balanced.status) == ([], "infeasible") and not Path("line.yaml").exists()
    with pytest.raises(linesim.ScenarioError, match="workers"):
        _ = balanced.scenario


def order_book():
    models = [Model("X", times=[52], color="white"), Model("Y", times=[80], color="white")]
    orders = [Order("01", "X"), Order("02", "X", color="red"), Order("03", "Y"), Order("04", "X")]
    return Scenario(cycle_time=60, stations=[Station(window=72)], models=models, orders=orders)


@pytest.mark.parametrize("rules", [None, Rules(paint=Paint())])
def test_a_result_as_a_sequence_launches_its_very_orders(rules, tmp_path):
    line, launched = order_book(), ["04", "03", "02", "01"]
    result = linesim.evaluate(line.replace(rules=rules), launched)
    linesim.save(line, path := tmp_path / "line.yaml")
    keys = line.to_json()
    for scenario in (
        line.replace(sequence=result),
        line.replace(sequence=result, orders=line.orders),
        linesim.load(path, sequence=result),
        Scenario(**keys, sequence=result),
        Scenario(**keys, sequence=",".join(launched)),
    ):
        assert scenario.to_json()["sequence"] == launched
    assert list(linesim.simulate(line, result).to_frame()["Order number"]) == launched
    by_model = line.replace(
        orders=None, models=[line.model("X").replace(demand=3), line.model("Y").replace(demand=1)]
    )
    assert linesim.evaluate(by_model, result).sequence == ["X", "Y", "X", "X"]


def test_one_rule_changes_and_the_others_stay():
    line = order_book().replace(rules=Rules(paint=Paint(batch_limit=2)))
    changed = line.replace(rules=line.rules.replace(keep_mix=True))
    assert changed.to_json()["rules"] == {"keep_mix": True, "paint": {"batch_limit": 2}}


def test_a_conveyors_cycle_time_is_a_plain_number():
    line = order_book().replace(cycle_time=None, conveyor={"speed": 2, "spacing": 120}).replace(cycle_time=70)
    assert line.cycle_time * 0.5 == 35


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: linesim.Spacing(option="a", at_most=1), "`in_=...`"),
        (lambda: order_book().replace(sequence="X,X,X,Z"), r"^sequence\[4\]: "),
        (lambda: linesim.load("example:starter", sequence="Z"), r"^sequence\[1\]: "),
        (lambda: linesim.load(order_book(), previous=["X"]), "^previous: (?!previous)"),
        (lambda: linesim.optimize(order_book(), progress=True), "^progress: True"),
    ],
)
def test_a_refusal_names_the_keyword_once(call, message):
    with pytest.raises(linesim.ScenarioError, match=message):
        call()
