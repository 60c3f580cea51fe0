"""The stages that a result lists, leaving stages out, and the best sequence that progress carries."""

import json
import pickle
import threading
from dataclasses import replace

import numpy as np
import pytest
from support import line_of

import linesim
from linesim.scenario.metrics import METRICS
from linesim.scenario.sequence import level_sequence
from linesim.search.bounds.claimed import lower_bound


def busy_line(demand=9, **keys):
    times = np.random.default_rng(0).choice([2, 4, 6, 12, 13, 14], (6, 14)).tolist()
    return line_of(times, demand, window=14, **{"policy": "forced", **keys})


def with_orders(mapping):
    names = [model["name"] for model in mapping["models"] for _ in range(model.pop("demand"))]
    return mapping | {"orders": [{"number": f"{n:03}", "model": name} for n, name in enumerate(names)]}


def names(result):
    return [stage.name for stage in result.stages]


def test_the_stages_account_for_the_evaluations_the_cost_and_the_bound():
    scenario = linesim.load(busy_line([3, 9, 5, 7, 4, 8], objective=["overload", "mix_deviation"]))
    result = linesim.optimize(scenario, evaluations=400_000, jobs=1)
    assert names(result) == ["construction", "short-annealing", "lagrangian-bound", "annealing"]
    assert sum(stage.evaluations for stage in result.stages) == result.evaluations
    start = np.array(linesim.evaluate(scenario, level_sequence(scenario)).objective)
    assert start - np.sum([stage.gain for stage in result.stages], axis=0) == pytest.approx(result.objective)
    risen = result.lower_bound[0] - lower_bound(scenario)[0]
    assert risen > 0 and [stage.bound_gain[0] for stage in result.stages] == [0, 0, risen, 0]
    printed = json.loads(json.dumps(result.to_json(), allow_nan=False))
    assert [linesim.StageResult(**stage) for stage in printed["stages"]] == result.stages


def test_a_stage_that_pays_for_feasibility_has_a_negative_gain():
    mapping = line_of([[14], [6]], 2, window=14, sequence=list("ABAB"), policy="forced")
    mapping["models"][0]["latest"] = 2
    result = linesim.optimize(mapping, parameters={"skip": "construction"})
    (stage,) = result.stages
    assert (stage.name, stage.gain, stage.feasible) == ("enumeration", -4, True)


def test_other_methods_list_their_stages():
    assert names(linesim.optimize(busy_line(), method="tabu", evaluations=50)) == ["tabu"]
    small = line_of([[14, 9], [6, 13], [12, 12]], 2, window=14, policy="forced")
    exact = linesim.optimize(small, method="exact", parameters={"hint": False})
    assert (names(exact), exact.status) == (["cp-sat"], "optimal")


@pytest.mark.parametrize("skip", ["lagrangian-bound, construction", ["construction", "lagrangian-bound"]])
def test_skipped_stages_do_not_run(skip):
    result = linesim.optimize(busy_line(), evaluations=400_000, jobs=1, parameters={"skip": skip})
    assert names(result) == ["annealing"]


def test_an_unknown_stage_is_refused_with_the_nearest_name(cli):
    outcome = cli("optimize", "example:seven-products", "--set", "skip=annealing+enumaration")
    assert outcome.code == 2 and "'enumaration'" in outcome.err and "'enumeration'" in outcome.err


def test_the_command_prints_a_row_for_each_stage(cli):
    rows = [line.split() for line in cli("optimize", "example:seven-products").out.splitlines()]
    assert [row[2] for row in rows if row and row[0] in ("construction", "enumeration")] == ["0", "5,040"]


@pytest.mark.parametrize("function", ["optimize", "run", "replan"])
def test_progress_carries_the_best_sequence_so_far(function, tmp_path):
    # The bound on this sum is out of reach, so the search goes on until the first report stops it.
    mapping = busy_line([3, 9, 5, 7, 4, 8], objective={"overload": 1, "mix_deviation": 1})
    scenario, stop, texts = linesim.load(with_orders(mapping)), threading.Event(), []

    def progress(share, text):
        texts.append(text)
        stop.set()

    plan = [order.number for order in scenario.orders]
    keywords = {
        "optimize": {},
        "run": {"optimize": True},
        "replan": {"plan": plan, "launched": 2, "hold": "005:9"},
    }[function]
    keywords |= {} if function == "optimize" else {"out": tmp_path / "out"}
    result = getattr(linesim, function)(scenario, time_limit=600, progress=progress, stop=stop, **keywords)
    text = pickle.loads(pickle.dumps(texts[0]))
    scored = linesim.evaluate(scenario, text.order_numbers)
    assert isinstance(text, str) and text.stage in names(result)
    assert (text.sequence, text.objective, text.feasible) == (
        scored.sequence,
        pytest.approx(scored.objective),
        True,
    )
    assert all((each.sequence is None) == (each.stage is None) for each in texts)


def test_the_progress_of_a_replan_has_no_order_numbers_without_an_order_list(tmp_path):
    scenario = linesim.load(busy_line([3, 9, 5, 7, 4, 8], objective={"overload": 1, "mix_deviation": 1}))
    plan, stop, texts = scenario.names(level_sequence(scenario)), threading.Event(), []

    def progress(share, text):
        texts.append(text)
        stop.set()

    keywords = {"time_limit": 600, "progress": progress, "stop": stop, "out": tmp_path / "out"}
    linesim.replan(scenario, plan=plan, launched=2, hold=f"{plan[2]}:9", **keywords)
    assert (sorted(texts[0].sequence), texts[0].order_numbers) == (sorted(plan), None)


@pytest.mark.parametrize("objective", ["overload", "mix_deviation", ["overload", "mix_deviation"]])
@pytest.mark.parametrize("times", [[[12], [8]], [[13], [9]]])
def test_without_a_claimed_bound_only_enumeration_proves(objective, times, monkeypatch):
    small, large = (
        line_of(times, demand, window=14, policy="forced", objective=objective) for demand in (3, 12)
    )
    proved = linesim.optimize(large, evaluations=20_000)
    assert proved.status == "optimal" and proved.evaluations < 20_000
    # A registered metric would stay for all later tests, so a built-in one withdraws its claim instead.
    last = linesim.load(large).objective.metrics[-1]
    metrics = {**METRICS, last: METRICS[last]._replace(allows_bounds=False)}
    for module in ("problem", "costs"):
        monkeypatch.setattr(f"linesim.search.{module}.METRICS", metrics)
    unproved = linesim.optimize(large, evaluations=20_000)
    assert (unproved.status, unproved.evaluations, unproved.objective) == (
        "feasible",
        20_000,
        proved.objective,
    )
    assert not np.any(unproved.lower_bound) and names(unproved) == ["construction", "annealing"]
    for method in ("default", "exact"):
        listed = linesim.optimize(small, method=method)
        assert (listed.status, listed.evaluations) == ("optimal", 20)


@pytest.mark.parametrize("replications", [None, 3])
def test_a_cost_scored_in_python_beside_compiled_terms_repeats_on_two_jobs(replications):
    mapping = busy_line(
        3, objective={"idle": 1, "overload": 1, "mix_deviation": 0.1}, variability={"cv": 0.1}
    )
    first, again = (
        linesim.optimize(mapping, evaluations=300, jobs=2, replications=replications) for _ in range(2)
    )
    assert first.sequence == again.sequence and sum(stage.gain for stage in first.stages) > 0
    assert [replace(stage, seconds=0) for stage in first.stages] == [
        replace(stage, seconds=0) for stage in again.stages
    ]
