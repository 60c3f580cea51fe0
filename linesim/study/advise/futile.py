"""Changes that need no trial, because they leave the objective of every sequence as it is."""

import dataclasses
import math

import numpy as np

from linesim.evaluator.groups import busy_groups
from linesim.scenario.line import Line
from linesim.scenario.metrics import POLICY_METRICS
from linesim.scenario.rule_measures import rules_of
from linesim.scenario.scenario import Scenario
from linesim.scenario.stations import check_stations
from linesim.search.scope import ANY, WITH_HALTS, Scope
from linesim.study.advise.changes import BUFFER, LENGTHEN, RELIEVE, Change, applied

HOLDS_FOR = Scope(ANY, WITH_HALTS, ANY)


def is_futile(scenario: Scenario, change: Change, nominal: bool = False) -> bool:
    """Whether the change is certain to gain nothing, whatever is drawn or else on the `nominal` times.

    Raises ScenarioError if the line does not allow it.
    """
    if change.kind == BUFFER:
        applied(scenario, change)  # only to raise if it is not allowed
    line = _lengthened(scenario, change) if change.kind == LENGTHEN else scenario.checked_line
    metrics, facts = set(scenario.objective.metrics), scenario.policy_facts
    of_rules = (metric for rule in rules_of(scenario) for metric in rule.metrics)
    if any(not each.ignores_stations for each in of_rules if each.is_constraint or each.name in metrics):
        return False
    if change.kind == RELIEVE and "idle" in metrics:
        return False
    if metrics.isdisjoint(POLICY_METRICS):
        return True
    if not (facts.acts_only_on_overruns and HOLDS_FOR.covers(scenario)):
        return False
    if change.kind == BUFFER:
        return not facts.halts
    if line.is_random and not nominal:  # Any station may then overrun or halt the line.
        return False
    busy = [station for group in busy_groups(scenario) for station in group]
    # Decimals may change the tick, to which the shares of pooled utility workers are rounded.
    if change.station in busy or (facts.pooled and not isinstance(change.amount, int)):
        return False
    return not facts.halts or (
        "idle" not in metrics and _halts_shift_alike(scenario.checked_line, line, busy)
    )


def _lengthened(scenario: Scenario, change: Change) -> Line:
    """The line with the longer window. Rounding it up to a tick changes no comparison of times."""
    line = scenario.checked_line
    window = line.window.copy()
    window[change.station] += math.ceil(change.amount * line.scale)
    longer = dataclasses.replace(line, window=window)
    check_stations(longer, scenario.document)
    return longer


def _halts_shift_alike(before: Line, after: Line, busy: list[int]) -> bool:
    """Whether the longer window shifts all stations that can halt the line by the same time.

    A window moves the stations after it. If it moves only some of them, other workers benefit from each halt.
    """
    old, new = before.timetable, after.timetable
    halting = [*busy, *old.outages[:, 1].tolist()]
    shifts = np.append((new.arrival - old.arrival)[halting], (new.buffers - old.buffers)[:, 2:])
    return len(set(shifts.tolist())) <= 1
