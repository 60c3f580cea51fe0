"""Altered copies of a scenario for a search. They are not checked, and their keys stay as written."""

import dataclasses
from typing import Any

import numpy as np

from linesim.common.arrays import Ints
from linesim.scenario.line import TaskLists
from linesim.scenario.scenario import Scenario, assembled


def with_rules(scenario: Scenario, **changes: Any) -> Scenario:
    """A copy with some fields of its checked rules replaced."""
    return assembled(scenario.__getstate__() | {"rules": dataclasses.replace(scenario.rules, **changes)})


def with_line(scenario: Scenario, **changes: Any) -> Scenario:
    """A copy with some fields of its checked line replaced."""
    line = dataclasses.replace(scenario.checked_line, **changes)
    return assembled(scenario.__getstate__() | {"line": line})


def with_document(scenario: Scenario, **changes: Any) -> Scenario:
    """A copy with some fields of its document replaced, which take effect at its next `replace`."""
    return assembled(
        scenario.__getstate__() | {"document": dataclasses.replace(scenario.document, **changes)}
    )


def unit_by_unit(scenario: Scenario, times: Ints, utility_times: Ints, outages: Ints) -> Scenario:
    """A copy in which each unit is a model of its own, with a row of these times. Its rules do not apply."""
    tasks = TaskLists(np.full(times.shape, -1, dtype=np.int32), ())
    drawn = with_line(scenario, times=times, utility_times=utility_times, tasks=tasks, outages=outages)
    units = {"models": ("",) * len(times), "demand": np.ones(len(times), dtype=np.int64)}
    return assembled(drawn.__getstate__() | units)
