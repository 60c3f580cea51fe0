"""Soft and hard spacing rules: at most p units with an option among any q in a row."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from linesim.common.arrays import Indices, Ints, Mask
from linesim.common.errors import shown
from linesim.common.frozen import Frozen
from linesim.common.numbers import Metric, rounded
from linesim.rules.places import first_order, stretches
from linesim.rules.rule import Rule

if TYPE_CHECKING:
    from linesim.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class SpacingRule(Frozen):
    option: str
    at_most: int
    span: int
    kind: str
    weight: float
    station: int
    """From 1; 0 unless the rule is flexible."""
    has: Mask
    """Per model, whether it counts."""
    offset: float | None = None
    """Cycles from a unit's launch to that station, if given."""
    busy: float | None = None
    """Cycles for which a call keeps a utility worker, if given."""
    is_condition: bool = False
    """Whether `option` is the text of a condition."""


def window_excess(rule: SpacingRule, previous: Indices, sequence: Indices) -> Ints:
    """Excess of the window that ends at each position from 1 on. The last span − 1 end past the sequence."""
    so_far = np.concatenate([[0], np.cumsum(rule.has[np.concatenate([previous, sequence])])])
    end = len(previous) + np.arange(1, len(sequence) + rule.span)
    count = so_far[np.minimum(end, len(so_far) - 1)] - so_far[np.maximum(end - rule.span, 0)]
    return np.maximum(count - rule.at_most, 0)


def broken_windows(rule: SpacingRule, previous: Indices, sequence: Indices) -> int:
    """How many windows of full length are in excess."""
    first_full = max(0, rule.span - 1 - len(previous))
    return int(np.count_nonzero(window_excess(rule, previous, sequence)[first_full : len(sequence)]))


def _soft_costs(scenario: Scenario, sequence: Indices) -> Iterator[float]:
    soft, previous = scenario.rules.of_kind("soft"), scenario.rules.previous
    yield rounded(sum(rule.weight * window_excess(rule, previous, sequence).sum() for rule in soft))
    yield rounded(sum(rule.weight * broken_windows(rule, previous, sequence) for rule in soft))


def _hard_excess(scenario: Scenario, sequence: Indices) -> Iterator[float]:
    rules = scenario.rules
    yield sum(window_excess(rule, rules.previous, sequence).sum() for rule in rules.of_kind("hard"))


def _hard_faults(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    previous = scenario.rules.previous
    for rule in scenario.rules.of_kind("hard"):
        if len(ends := np.flatnonzero(window_excess(rule, previous, sequence)) + 1):
            where = stretches(np.maximum(ends - rule.span + 1, 1), np.minimum(ends, max(1, len(sequence))))
            counting = ", counting the previous units" if len(previous) and ends[0] < rule.span else ""
            first = first_order(scenario, sequence, int(ends[0]))
            wording = f"of at most {rule.at_most} {shown(rule.option)} in {rule.span}"
            yield f"the hard rule {wording} is broken at {where}{counting}{first}"


SOFT = Rule(
    "soft spacing rules",
    (
        Metric("spacing_excess", "Units too many, over all windows"),
        Metric("spacing_windows", "Windows with too many units", counts="broken window"),
    ),
    given=lambda scenario: scenario.rules.of_kind("soft"),
    measure=_soft_costs,
)
HARD = Rule(
    "hard spacing",
    (Metric("hard_spacing_excess", "Units too many under hard rules", is_constraint=True),),
    given=lambda scenario: scenario.rules.of_kind("hard"),
    measure=_hard_excess,
    faults=_hard_faults,
)
