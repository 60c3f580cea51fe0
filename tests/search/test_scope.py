"""A bound applies only where it is known to hold, and one that is wrong is never shown."""

import pytest
from support import change_policy, line_of

import linesim
from linesim.common.errors import InternalError
from linesim.common.registry import resolved
from linesim.scenario.policies import POLICIES
from linesim.search import run_method
from linesim.search.bounds.bound import Bound
from linesim.search.bounds.claimed import lower_bound
from linesim.search.scope import ANY, EVERYTHING, SERIAL_LINE, Scope, geometry_of

HEAVY = line_of([[14], [11]], 3, walk=1)


def test_a_scope_names_what_lies_outside_it():
    scenario = linesim.load({**HEAVY, "layout": "overlapping", "rules": {"keep_mix": True}})
    assert Scope(["stop"], SERIAL_LINE, ANY).covers(scenario)
    assert Scope(["free"], ["walk"], []).lacks(scenario) == [
        "the policy stop",
        "the key layout",
        "the rule keep_mix",
    ]


def test_a_key_at_its_default_is_no_geometry():
    assert geometry_of(linesim.load(line_of([[1]], walk=0, layout="separate", name="plain"))) == set()


def test_a_bound_is_skipped_on_geometry_that_it_does_not_name(monkeypatch):
    assert lower_bound(linesim.load(HEAVY)) == (18,)
    narrowed = [
        bound._replace(holds_for=bound.holds_for._replace(geometry=()))
        for bound in resolved(POLICIES["stop"].bounds)
    ]
    change_policy(monkeypatch, "stop", bounds=narrowed)
    assert lower_bound(linesim.load(HEAVY)) == (0,)


@pytest.mark.parametrize("method", ["default", "exact", "random"])
def test_a_bound_above_a_sequence_in_hand_is_an_internal_error(monkeypatch, method):
    change_policy(monkeypatch, "stop", bounds=[Bound("stoppage", EVERYTHING, lambda scenario: 1000)])
    with pytest.raises(InternalError, match="lower bound 1000 is above the cost"):
        linesim.optimize(linesim.load(HEAVY), method=method, evaluations=100)


def test_a_false_proof_of_infeasibility_is_an_internal_error(monkeypatch):
    monkeypatch.setattr(run_method, "impossible", lambda scenario: ["Nothing fits."])
    with pytest.raises(InternalError, match="against the proof: Nothing fits"):
        linesim.optimize(linesim.load(HEAVY), evaluations=100)
