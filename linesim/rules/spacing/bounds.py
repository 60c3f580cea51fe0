"""The lower bound on the spacing excess, and hard spacing in proofs that no sequence is feasible."""

import math
from collections import deque
from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.errors import shown
from linesim.rules.spacing.keys import SpacingRule, of_kind
from linesim.rules.spacing.measure import window_excess
from linesim.scenario.copies import last_positions
from linesim.scenario.scenario import Scenario
from linesim.search.bounds.bound import Bound
from linesim.search.hard_rule import Automaton, HardRule
from linesim.search.infeasible import fixed_units_words, units_have, units_left
from linesim.search.scope import EVERYTHING

MOST_STRETCHES_TRIED = 200


def least_excess(rule: SpacingRule, demand: Ints) -> int:
    """The units with the option that do not fit.

    The windows can be split into `span` sets, each of which covers every position exactly once.
    """
    units, carriers = int(demand.sum()), int(demand @ rule.has)
    first_tile = np.minimum(np.arange(1, rule.span + 1), units)
    whole, rest = np.divmod(units - first_tile, rule.span)
    room = np.minimum(first_tile, rule.at_most) + whole * rule.at_most + np.minimum(rest, rule.at_most)
    return int(np.maximum(carriers - room, 0).sum())


def least_spacing_excess(scenario: Scenario) -> float:
    return math.fsum(rule.weight * least_excess(rule, scenario.demand) for rule in of_kind(scenario, "soft"))


BOUNDS = (Bound("spacing_excess", EVERYTHING, least_spacing_excess),)


def infeasible(scenario: Scenario) -> Iterator[str]:
    """The hard rules whose options do not fit the sequence, or the positions that their units must take."""
    head, left = scenario.frozen_head, units_left(scenario)
    return filter(None, (_too_many_options(scenario, rule, head, left) for rule in of_kind(scenario, "hard")))


def _too_many_options(scenario: Scenario, rule: SpacingRule, head: Indices, left: Ints) -> str:
    rules, units = scenario.rules, scenario.units
    demand = int(scenario.demand[rule.has].sum())
    room = int(rule.has[head].sum()) + _room_after(
        rule, np.concatenate([rules.previous, head]), units - len(head)
    )
    if demand > room:
        return (
            f"{units_have(demand)} the option {shown(rule.option)}, but the hard rule of at most "
            f"{rule.at_most} in {rule.span} leaves room for only {room:,} among {units:,}"
            f"{fixed_units_words(scenario)}."
        )
    carriers = np.flatnonzero(rule.has & (left > 0))
    last = last_positions(scenario)
    carriers = carriers[np.argsort(last[carriers])]
    earliest, latest = np.maximum(rules.earliest[carriers], len(head) + 1), last[carriers]
    for first in np.unique(earliest)[:MOST_STRETCHES_TRIED].tolist():
        due = np.cumsum(np.where(earliest >= first, left[carriers], 0))
        blocks, rest = np.divmod(latest - first + 1, rule.span)
        rooms = blocks * rule.at_most + np.minimum(rest, rule.at_most)
        for index in np.flatnonzero((due > rooms) & (latest >= first))[-1:].tolist():
            return (
                f"{units_have(int(due[index]))} the option {shown(rule.option)} and must stand at positions "
                f"{first}-{latest[index]}, where the hard rule of at most {rule.at_most} in {rule.span} "
                f"leaves room for only {rooms[index]:,}."
            )
    return ""


def _room_after(rule: SpacingRule, launched: Indices, positions: int) -> int:
    """The most units with the option that can follow: each is put as early as the rule allows."""
    recent = deque((np.flatnonzero(rule.has[launched]) - len(launched)).tolist())
    placed = []
    for position in range(min(positions, 2 * rule.span)):
        while recent and recent[0] <= position - rule.span:
            recent.popleft()
        if len(recent) < rule.at_most:
            recent.append(position)
            placed.append(position)
    # From the second span on, the pattern repeats.
    repeats = ((positions - 1 - position) // rule.span for position in placed if position >= rule.span)
    return len(placed) + sum(repeats)


def hard_rules(scenario: Scenario) -> Iterator[HardRule]:
    return (_hard_rule(scenario, rule, f"o{number}") for number, rule in enumerate(of_kind(scenario, "hard")))


def _hard_rule(scenario: Scenario, rule: SpacingRule, option: str) -> HardRule:
    """The automaton remembers how far back each unit with the option stands that still counts."""
    previous = scenario.rules.previous
    launched = np.concatenate([previous, scenario.frozen_head])

    def after(ages: tuple[int, ...], model: int) -> tuple[int, ...] | None:
        if rule.has[model]:
            if len(ages) >= rule.at_most:
                return None
            ages = (0, *ages)
        return tuple(age + 1 for age in ages if age + 1 < rule.span)

    return HardRule(
        f"the hard rule of at most {rule.at_most} {shown(rule.option)} in {rule.span}",
        {"spacing": [{"option": option, "at_most": rule.at_most, "in": rule.span, "kind": "hard"}]},
        lambda model: [("options", option)] if rule.has[model] else [],
        lambda sequence: window_excess(rule, previous, sequence).any(),
        Automaton(tuple((np.flatnonzero(rule.has[launched[::-1][: rule.span - 1]]) + 1).tolist()), after),
    )
