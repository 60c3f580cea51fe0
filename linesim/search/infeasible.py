"""Proofs by counting that no sequence is feasible."""

import heapq
from collections import deque

import numpy as np

from linesim.common.arrays import Ints
from linesim.common.registry import resolved
from linesim.scenario.copies import copy_numbers, units_behind
from linesim.scenario.position_words import MOST_NAMED, kinds_words, stretches
from linesim.scenario.rule_measures import FROZEN, binding_rules, rule_parts
from linesim.scenario.scenario import Scenario


def impossible(scenario: Scenario) -> list[str]:
    """Sentences that each prove that no sequence is feasible. An empty list proves nothing.

    Each looks at some of the constraints alone, so it holds whatever else the scenario has.
    """
    proofs = [proof for prove in rule_parts(scenario, "infeasible") for proof in prove(scenario)]
    return [proof for proof in (*proofs, _too_few_positions(scenario)) if proof]


def units_left(scenario: Scenario) -> Ints:
    """Per model, its units behind the frozen ones."""
    return units_behind(scenario, scenario.frozen_head)


def units_have(count: int) -> str:
    return "1 unit has" if count == 1 else f"{count:,} units have"


def fixed_units_words(scenario: Scenario) -> str:
    """Such as ", given the previous and frozen units", for a proof that rests on them."""
    counts = {"previous": len(scenario.rules.previous), "frozen": scenario.rules.frozen}
    fixed = " and ".join(word for word, count in counts.items() if count)
    return f", given the {fixed} units" if fixed else ""


def _too_few_positions(scenario: Scenario) -> str:
    """A stretch that must hold more units than it has positions, which breaks Hall's condition.

    It is found by filling each position with the unit whose last allowed position comes first.
    """
    if not (rules := [rule for rule in binding_rules(scenario) if rule.allowed_positions]):
        return ""
    units, head, left = scenario.units, scenario.frozen_head, units_left(scenario)
    models = np.repeat(np.arange(len(left), dtype=np.int32), left)
    copies = copy_numbers(models) + (scenario.demand - left)[models]
    first, last = np.full(len(models), len(head) + 1), np.full(len(models), units)
    for rule in rules:
        own_first, own_last = resolved(rule.allowed_positions)(scenario, models, copies)
        first, last = np.maximum(first, own_first + 1), np.minimum(last, own_last + 1)
    under = f"Under {', '.join([rule.name for rule in rules] + ([FROZEN] if len(head) else []))}"
    for unit in np.flatnonzero(first > last)[:1].tolist():
        who = "a unit of " if not scenario.ordered_units or scenario.demand[models[unit]] > 1 else ""
        return (
            f"{under}, {who}{kinds_words(scenario, [models[unit]])} must stand at position "
            f"{first[unit]} or later, and also at position {last[unit]} or earlier."
        )

    waiting = deque(sorted(zip(first.tolist(), last.tolist(), strict=True)))
    due: list[int] = []
    taken: list[int] = []  # per position, the last position of the unit that took it
    for position in range(len(head) + 1, units + 2):
        while waiting and waiting[0][0] <= position:
            heapq.heappush(due, waiting.popleft()[1])
        if due and due[0] < position:
            end = begin = position - 1
            while begin > len(head) + 1 and taken[begin - len(head) - 2] <= end:
                begin -= 1
            crowd = models[(first >= begin) & (last <= end)]
            names = kinds_words(scenario, np.unique(crowd).tolist(), MOST_NAMED)
            where = stretches(np.array([begin]), np.array([end]))
            room = f"with room for {end - begin + 1:,}"
            return f"{under}, {len(crowd):,} units (of {names}) must stand at {where}, {room}."
        taken.append(heapq.heappop(due) if due else units + 1)
    return ""
