"""A stranger's policy works in every function, and gets no proof that it has not claimed."""

import json
import subprocess
import sys
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

import pytest
from support import change_policy, line_of, simulator_only

import linesim
from linesim.common.registry import resolved
from linesim.scenario.policies import POLICIES, Policy, register_policy

SOUND = Policy("own", ("overload",), "Sheds work", "own.module:Behaviour")


@pytest.mark.parametrize("kind", ["simulated", "evaluated", "halting", "pooled"])
def test_a_policy_from_a_script_works_in_every_function(tmp_path, kind):
    script = Path(__file__).with_name("own_policies.py")
    done = subprocess.run([sys.executable, script, kind, tmp_path / "out"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    seen = json.loads(done.stdout)
    assert [seen["evaluate"]] == [seen["simulate"]] == seen["evaluate_many"]
    if kind in ("simulated", "evaluated"):
        # Each round of ABC sheds a quarter, which is 19. The borders take 1 more of A, and 2 and 1 of B.
        assert seen["evaluate"] == 46
    assert seen["exact"] == seen["least"] < seen["evaluate"]
    assert seen["searched"][0] == seen["searched"][1] > 0
    assert seen["proof"] == [0, "feasible"]
    assert seen["replications"] == 5 and seen["robust"] == "feasible"
    assert seen["validate"] == [True, True]
    own = seen["compare"]["objectives"][0]
    assert own["policy"] == "own" and seen["compare"]["scored"]["least"][own["name"]] == seen["least"]
    assert seen["advise"]["changes"][0]["gain"] > 0
    assert (tmp_path / "out/report.html").exists()


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"name": "stop"}, "'stop'.*linesim"),
        ({"name": "My Own"}, "My Own"),
        ({"metrics": ("overlaod",)}, "'overlaod'.*'overload'"),
        ({"metrics": "overload"}, "metrics"),
        ({"halts": True}, "stoppage"),
        ({"behaviour": None}, "behaviour"),
        ({"recurrence": "own.module.timing"}, "recurrence"),
        ({"recurrence": print, "plan": print}, "plan"),
        ({"resembles": "froced"}, "'froced'.*'forced'"),
        ({"terms": "own.module:TERMS"}, "terms"),
    ],
)
def test_a_faulty_record_is_refused(changes, named):
    with pytest.raises(linesim.ScenarioError, match=named):
        register_policy(replace(SOUND, **changes))
    assert "own" not in POLICIES


def test_a_behaviour_that_overruns_a_line_that_never_halts_is_named(monkeypatch):
    change_policy(monkeypatch, "forced", behaviour=POLICIES["stop"].behaviour)
    monkeypatch.setattr(POLICIES, "is_built_in", lambda name: False)
    with pytest.raises(linesim.ScenarioError, match=r"forced.*unit 1.*'S1'.*halts"):
        linesim.simulate(line_of([[15]], policy="forced"), ["A"])


@pytest.mark.parametrize("resembles", ["", "free"])
def test_another_policy_stands_in_only_where_that_is_claimed(monkeypatch, resembles):
    simulator_only(monkeypatch, "forced")
    change_policy(monkeypatch, "forced", resembles=resembles)
    result = linesim.optimize(line_of([[13, 7], [7, 13], [9, 9]], 6, policy="forced"), evaluations=60, jobs=1)
    assert ("nominal-search" in [stage["name"] for stage in result.to_json()["stages"]]) == bool(resembles)


def test_a_policy_checks_the_line_however_the_scenario_is_made():
    mapping = line_of([[15]])
    for make in (
        linesim.load(mapping).replace,
        partial(linesim.load, mapping),
        partial(linesim.Scenario, **mapping),
    ):
        with pytest.raises(linesim.ScenarioError, match=r"takeover.*15.*'S1'.*12"):
            make(policy="takeover")


@pytest.mark.parametrize("policy", POLICIES.values(), ids=list(POLICIES))
def test_every_part_that_a_policy_names_exists(policy):
    parts = [getattr(policy, field.name) for field in fields(policy) if field.name != "meaning"]
    assert all(resolved(part) is not None for part in parts if isinstance(part, str) and ":" in part)
