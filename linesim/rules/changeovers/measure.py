"""The changeovers in a sequence."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Indices, Mask
from linesim.common.numbers import rounded
from linesim.rules.changeovers.keys import ChangeoverRule
from linesim.scenario.position_words import first_order, stretches
from linesim.scenario.rule_record import Inherited
from linesim.scenario.scenario import Scenario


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


def cost(scenario: Scenario, sequence: Indices) -> Iterator[float]:
    yield rounded(sum((rule.cost or 0) * _count(rule, scenario, sequence) for rule in priced(scenario)))


def banned_count(scenario: Scenario, sequence: Indices) -> Iterator[float]:
    yield sum(_count(rule, scenario, sequence) for rule in banned(scenario))


def faults(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    return _faults(scenario, sequence, scenario.rules.frozen)


def inherited(scenario: Scenario, head: Indices) -> Inherited:
    return Inherited(sum(banned_count(scenario, head)), _faults(scenario, head, 0))


def _faults(scenario: Scenario, sequence: Indices, skipped: int) -> Iterator[str]:
    for rule in banned(scenario):
        changes = changes_at(rule, scenario.rules.previous, sequence)[skipped:]
        if len(positions := np.flatnonzero(changes) + skipped + 1):
            where = stretches(positions, positions) + first_order(scenario, sequence, int(positions[0]))
            yield f"the banned changeover from {rule.wording} comes at {where}"
