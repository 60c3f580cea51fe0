from collections import Counter

import pytest
from published_support import random_line

import linesim
from linesim.methods.builtin import PUBLISHED
from linesim.search.scope import ANY
from linesim.study.generate.random_lines import generate_line

every_method = pytest.mark.parametrize("method", PUBLISHED)
DEMAND = [3, 0, 2, 2, 1]
UNITS = Counter(A=3, C=2, D=2, E=1)


def optimize(mapping, method, evaluations=300, **keys):
    return linesim.optimize(linesim.load(mapping), method=method, evaluations=evaluations, **keys)


@every_method
@pytest.mark.parametrize("policy", ["stop", "side-by-side"])
def test_either_engine_gives_the_same_sequence(method, policy):
    mapping = random_line(1, [3, 0, 3, 2, 2, 2], stations=6, policy=policy)
    evaluated = optimize(mapping, method, 80, engine="evaluator")
    simulated = optimize(mapping, method, 80, engine="simulator")
    assert (evaluated.sequence, evaluated.evaluations) == (simulated.sequence, simulated.evaluations)
    assert evaluated.status == "feasible"  # so no bound has ended the search early


@every_method
@pytest.mark.parametrize("evaluations", [0, 1, 7, 300])
def test_the_evaluations_are_a_limit_and_the_sequence_is_whole(method, evaluations):
    result = optimize(random_line(5, DEMAND), method, evaluations)
    assert min(1, evaluations) <= result.evaluations <= evaluations
    assert Counter(result.sequence) == UNITS


@every_method
def test_without_time_the_sequence_is_whole(method):
    mapping = generate_line("type-1", units=90, models=7) | {
        "rules": {"keep_mix": method in ("bdp", "grasp-lp")}
    }
    result = optimize(mapping, method, None, time_limit=0)
    assert Counter(result.sequence) == {model["name"]: model["demand"] for model in mapping["models"]}
    assert (result.feasible, result.evaluations) == (True, 0)


@every_method
@pytest.mark.parametrize("frozen", [3, 6])
def test_frozen_units_stay(method, frozen):
    given = list("AAACCDDE")
    result = optimize(random_line(5, DEMAND, sequence=given, rules={"frozen": frozen}), method)
    assert (result.sequence[:frozen], Counter(result.sequence)) == (given[:frozen], UNITS)


@every_method
@pytest.mark.parametrize("constraint", ["keep_mix", "hard spacing", "batch_limit", "earliest and latest"])
def test_a_constraint_is_honoured_or_refused(method, constraint):
    rules = {
        "keep_mix": {"keep_mix": True},
        "hard spacing": {"spacing": [{"option": "x", "at_most": 1, "in": 3, "kind": "hard"}]},
        "batch_limit": {"paint": {"batch_limit": 1}},
    }
    mapping = random_line(5, DEMAND, rules=rules.get(constraint, {}))
    for model in mapping["models"]:
        model["color"] = model["name"]
    mapping["models"][0]["options"] = ["x"]
    mapping["models"][4]["latest"] = 2 if constraint == "earliest and latest" else None
    if PUBLISHED[method].honours is ANY or constraint in PUBLISHED[method].honours:
        assert optimize(mapping, method).feasible
    else:
        with pytest.raises(linesim.ScenarioError, match=f"{method} cannot honour {constraint}"):
            optimize(mapping, method)


@every_method
def test_without_stations_a_method_works_on_the_rules_or_says_so(method):
    models = [{"name": "A", "demand": 3, "options": ["x"]}, {"name": "B", "demand": 3}]
    mapping = {"models": models, "rules": {"spacing": [{"option": "x", "at_most": 1, "in": 2}]}}
    if PUBLISHED[method].needs_stations:
        with pytest.raises(linesim.ScenarioError, match="needs stations"):
            optimize(mapping, method)
    else:
        assert optimize(mapping, method).objective == 0


@pytest.mark.parametrize(
    ("method", "parameters", "words"),
    [
        ("annealing", {"cooling": "95"}, "95 is above 1"),
        ("annealing", {"temperature": 0}, "above zero"),
        ("descent", {"neighbourhood": "4s"}, "'4s' is unknown"),
        ("genetic", {"elites": 40}, "no room for children"),
        ("genetic", {"population": 10**9}, "too much memory"),
        ("bdp", {"widths": "1,x"}, "not a finite number"),
        ("bdp", {"widths": []}, "the list is empty"),
        ("bdp", {"widths": 10**6}, "too many"),
    ],
)
def test_bad_parameters_are_refused(method, parameters, words):
    with pytest.raises(linesim.ScenarioError, match=words):
        optimize(random_line(5, DEMAND), method, parameters=parameters)
