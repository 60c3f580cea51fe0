"""A user's own method, through `register_method`."""

import subprocess
import sys
from contextlib import suppress

import pytest
from support import line_of

import linesim
from linesim.common.registry import Registry
from linesim.search.method import METHODS

LINE = line_of([[14, 9], [6, 13], [12, 12]], 4, window=14, policy="forced", sequence=list("AAAACCCCBBBB"))
GIVEN_COST = linesim.evaluate(LINE).objective
in_use = []


@pytest.fixture(autouse=True)
def own_method(monkeypatch):
    """It registers `own` in a copy of the registry, so that later tests do not see it."""
    monkeypatch.setattr("linesim.common.registry.PLUGINS", {})
    copy = Registry("method")
    for name, method in METHODS.items():
        copy.add(name, method)
    for module in ("search.method", "extend.own_method"):
        monkeypatch.setattr(f"linesim.{module}.METHODS", copy)
    linesim.register_method("own", lambda problem: in_use[-1](problem))


def optimized(function, scenario=LINE, **keywords):
    in_use.append(function)
    return linesim.optimize(scenario, method="own", **keywords)


def shuffle_for_ever(problem):
    while True:
        with suppress(Exception):
            problem.score(problem.random.sample(problem.start, len(problem.start)))


def offer_for_ever(problem):
    while True:
        problem.offer(problem.random.sample(problem.start, len(problem.start)))


def score_batches_while_there_is_time(problem):
    while problem.time_left():
        problem.score_many(problem.random.sample(problem.start, len(problem.start)) for _ in range(3))


@pytest.mark.parametrize("function", [shuffle_for_ever, offer_for_ever, score_batches_while_there_is_time])
def test_the_budget_ends_it_with_the_best_so_far_and_a_seed_repeats(function):
    first, again, other = (optimized(function, evaluations=7, seed=seed) for seed in (1, 1, 2))
    assert first.sequence == again.sequence != other.sequence
    assert (first.evaluations, first.method, first.status) == (7, "own", "feasible")
    assert [(stage.name, stage.gain) for stage in first.stages] == [("own", GIVEN_COST - first.objective)]
    assert first.objective < GIVEN_COST


def test_scores_are_those_of_evaluate_and_sequences_are_order_numbers():
    orders = [{"number": f"0{number}", "model": model} for number, model in enumerate("AACCBB")]
    models = [{"name": model["name"], "times": model["times"]} for model in LINE["models"]]
    numbers = [order["number"] for order in orders]
    scenario = linesim.load(LINE | {"models": models, "orders": orders, "sequence": numbers})
    better, seen = ["00", "04", "02", "05", "01", "03"], []

    def function(problem):
        seen.extend([problem.start, problem.score_many([]), problem.score_many([problem.start])])
        return better

    assert optimized(function, scenario).order_numbers == better
    assert seen == [numbers, [], [linesim.evaluate(scenario).objective]]


@pytest.mark.parametrize("returned", [None, list("AAAACCCCBBBB")])
def test_the_result_is_never_worse_than_the_start_and_ending_proves_nothing(returned):
    start = list("ABCABCABCABC")
    result = optimized(lambda problem: returned, LINE | {"sequence": start})
    assert (result.sequence, result.status) == (start, "feasible")


@pytest.mark.parametrize(
    ("sequence", "fact"),
    [
        (list("AAAACCCCBBB"), "3 of 'B'"),
        (list("AAAACCCCBBBX"), "'X'"),
        ([[0]] * 12, "a list"),
        (12, "12"),
        (list("ACAAACCCBBBB"), "position 2"),
    ],
)
def test_a_bad_sequence_is_refused_with_the_methods_name(sequence, fact):
    for function in (lambda problem: sequence, lambda problem: problem.score(sequence)):
        with pytest.raises(linesim.ScenarioError, match=f"method own.*{fact}"):
            optimized(function, LINE | {"rules": {"frozen": 2}})


def test_its_failure_names_it_and_keeps_the_cause():
    with pytest.raises(linesim.ScenarioError, match="own") as raised:
        optimized(lambda problem: 1 / 0)
    assert isinstance(raised.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize(("name", "function"), [("tabu", print), ("a:b", print), ("", print), ("new", 3)])
def test_a_bad_registration_is_refused(name, function):
    with pytest.raises(linesim.ScenarioError):
        linesim.register_method(name, function)


def test_it_is_suggested_and_runs_in_run(tmp_path):
    with pytest.raises(linesim.ScenarioError, match="'own'"):
        linesim.optimize(LINE, method="owm")
    in_use.append(lambda problem: list("ABCABCABCABC"))
    report = linesim.run(LINE, optimize=True, method="own", out=tmp_path / "out")
    assert (report.sequence, report.stages[0].name) == (list("ABCABCABCABC"), "own")


def test_a_script_registers_without_numba_and_benches_a_lambda(tmp_path):
    script = f"""
import sys, linesim
linesim.register_method("cyclic", lambda problem: list("ABC" * 4))
assert "numba" not in sys.modules
linesim.bench([linesim.load({LINE})], methods=["cyclic"], seeds=1, out=sys.argv[1])
"""
    done = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "runs.csv"], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    header, row = (line.split(",") for line in (tmp_path / "runs.csv").read_text().splitlines())
    assert float(row[header.index("objective")]) == linesim.evaluate(LINE, list("ABC" * 4)).objective
