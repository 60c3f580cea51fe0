"""Helpers that many test files share."""

import json
from dataclasses import replace
from pathlib import Path

from linesim.scenario.policies import POLICIES

ROOT = Path(__file__).parents[1]
TIMING_POLICIES = tuple(name for name, policy in POLICIES.items() if policy.has_evaluator)
"""Those that the evaluator follows."""
PLANNED_POLICIES = tuple(name for name, policy in POLICIES.items() if policy.planned)


def change_policy(monkeypatch, name, **parts):
    """Replace parts of a registered policy for one test. Only scenarios that are loaded later see it."""
    monkeypatch.setitem(POLICIES.without_plugins(), name, replace(POLICIES[name], **parts))


def simulator_only(monkeypatch, name):
    """Strip a registered policy of all but its behaviour, for one test."""
    parts = dict.fromkeys(("recurrence", "plan", "batch", "terms", "exact"))
    change_policy(monkeypatch, name, **parts, bounds=(), stages=())


def cases(*files):
    """The reference cases: each a dict with name, scenario and metrics."""
    lines = (line for file in files for line in (ROOT / f"tests/cases/{file}.jsonl").read_text().splitlines())
    return [json.loads(line) for line in lines]


def line_of(times, demand=1, *, cycle=10, window=12, walk=0, **keys):
    """A scenario mapping with models A, B, C... (a row of `times` each) on equal stations."""
    demands = demand if isinstance(demand, list) else [demand] * len(times)
    return {
        "cycle_time": cycle,
        "stations": [{"name": f"S{k + 1}", "window": window, "walk": walk} for k in range(len(times[0]))],
        "models": [
            {"name": chr(ord("A") + m), "demand": demands[m], "times": row} for m, row in enumerate(times)
        ],
        **keys,
    }
