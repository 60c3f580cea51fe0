"""The warm-up: each metric of the line is its value less that of the first units, run alone."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from linesim.common.arguments import whole_number
from linesim.common.arrays import Indices
from linesim.common.errors import ScenarioError, argument
from linesim.common.words import counted
from linesim.scenario.scenario import Scenario, assembled

DECIMALS = 9
"""A difference is rounded to this many, which drops the noise of floating-point subtraction."""


def checked_warm_up(warm_up: int, *scenarios: Scenario) -> int:
    """The number of positions to leave out. It must leave a unit in each scenario."""
    warm_up, units = whole_number(warm_up, "warm_up", 0, 10**18), min(each.units for each in scenarios)
    if warm_up and warm_up >= units:
        problem = f"the sequence has only {counted(units, 'unit')}, so none would be left"
        raise ScenarioError(problem, f"Give at most {units - 1:,}.", argument("warm_up"))
    return warm_up


def less_warm_up(
    whole: Mapping[str, Any],
    measure: Callable[[Scenario, Indices], Mapping[str, Any]],
    scenario: Scenario,
    sequence: Indices,
    warm_up: int,
) -> dict[str, Any]:
    """The line's metrics for the `whole` sequence, less what `measure` gives for the first units alone.

    Those units meet the same random times and breakdowns as in the whole run.
    """
    if not warm_up or (line := scenario.line) is None:
        return dict(whole)
    head = sequence[:warm_up].copy()
    changes = {
        "demand": np.bincount(head, minlength=len(scenario.models)).astype(np.int64),
        "line": dataclasses.replace(line, outages=line.outages[line.outages[:, 0] < warm_up]),
    }
    alone = measure(assembled(scenario.__getstate__() | changes), head)
    return {name: np.round(value - alone[name], DECIMALS) for name, value in whole.items()}
