"""Changeovers: pairs of neighbours that cost something, or are banned."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from linesim.common.arrays import Indices, Mask
from linesim.common.frozen import Frozen
from linesim.common.numbers import Metric, rounded
from linesim.rules.places import first_order, stretches
from linesim.rules.rule import Rule

if TYPE_CHECKING:
    from linesim.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class ChangeoverRule(Frozen):
    wording: str
    cost: float | None
    """None bans the pair."""
    before: Mask
    """Per model, whether it meets the condition `from`."""
    after: Mask


def changes_at(rule: ChangeoverRule, previous: Indices, sequence: Indices) -> Mask:
    """Per position, whether its unit is the second of such a pair."""
    follows = np.append(rule.before[previous[-1:]].any(), rule.before[sequence[:-1]])
    return follows[: len(sequence)] & rule.after[sequence]


def priced(scenario: Scenario) -> list[ChangeoverRule]:
    return [rule for rule in scenario.rules.changeovers if rule.cost is not None]


def banned(scenario: Scenario) -> list[ChangeoverRule]:
    return [rule for rule in scenario.rules.changeovers if rule.cost is None]


def _count(rule: ChangeoverRule, scenario: Scenario, sequence: Indices) -> int:
    return int(np.count_nonzero(changes_at(rule, scenario.rules.previous, sequence)))


def _cost(scenario: Scenario, sequence: Indices) -> Iterator[float]:
    yield rounded(sum((rule.cost or 0) * _count(rule, scenario, sequence) for rule in priced(scenario)))


def _faults(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    for rule in banned(scenario):
        if len(positions := np.flatnonzero(changes_at(rule, scenario.rules.previous, sequence)) + 1):
            where = stretches(positions, positions) + first_order(scenario, sequence, int(positions[0]))
            yield f"the banned changeover from {rule.wording} comes at {where}"


PRICED = Rule(
    "changeovers with a cost",
    (Metric("changeover_cost", "Cost of the changeovers"),),
    given=priced,
    measure=_cost,
)
BANNED = Rule(
    "banned changeovers",
    (Metric("banned_changeovers", "Changeovers that are banned", is_constraint=True),),
    given=banned,
    measure=lambda scenario, sequence: [sum(_count(rule, scenario, sequence) for rule in banned(scenario))],
    faults=_faults,
)
