"""The record in which a policy offers search terms for its metrics, and the calls that ask for them."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

from linesim.common.budget import Budget
from linesim.common.registry import resolved
from linesim.evaluator.groups import busy_groups
from linesim.scenario.line import Line
from linesim.scenario.policies import POLICIES
from linesim.scenario.scenario import Scenario
from linesim.search.terms.term import Term

MOST_STORED = 16_000_000
"""The numbers that the terms of one annealing chain may keep."""


class Request(NamedTuple):
    """What the search asks a policy to price."""

    scenario: Scenario
    line: Line
    groups: list[range]
    """The stations that can overrun, as `busy_groups` gives them."""
    weights: Mapping[str, float]
    """The weight of each metric to price."""
    forced_share: float
    """Where a plan has no exact term, the weight of its upper estimate against that of its lower one."""
    tabling: Budget | None
    """The budget for a table of a plan's costs. If it suffices, the table replaces those estimates."""


class PolicyTerms(NamedTuple):
    """How the search prices a move under a policy without evaluating the whole sequence."""

    make: Callable[[Request], list[Term]]
    """Gives terms whose weighted values add up to the weighted sum of the requested metrics."""
    metrics: tuple[str, ...]
    """The metrics that the terms can price. For any other, each move takes a whole evaluation."""
    stored_numbers: Callable[[Scenario, bool], int] = lambda scenario, drawn: 0
    """How many numbers the terms keep for each unit, where that can be too many. `drawn` is for a draw."""


def incremental_metrics(scenario: Scenario) -> tuple[str, ...]:
    """The metrics that the policy has terms for."""
    terms = resolved(scenario.policy_facts.terms)
    return terms.metrics if terms else ()


def copies_that_fit(scenario: Scenario, drawn: bool = False) -> float:
    """How many copies of the policy's terms one chain can keep in memory."""
    terms = resolved(scenario.policy_facts.terms)
    per_unit = terms.stored_numbers(scenario, drawn) if terms else 0
    return MOST_STORED / per_unit / scenario.units if per_unit else math.inf


def fits_memory(scenario: Scenario) -> bool:
    return copies_that_fit(scenario) >= 1


def policy_terms(
    scenario: Scenario,
    weights: Mapping[str, float],
    forced_share: float,
    policy: str = "",
    tabling: Budget | None = None,
) -> list[Term]:
    """Terms whose weighted values add up to the weighted sum of some of the policy's incremental metrics."""
    groups, facts = busy_groups(scenario), POLICIES[policy or scenario.policy]
    can_cost = groups or (facts.halts and len(scenario.checked_line.outages))
    if not weights or (facts.acts_only_on_overruns and not can_cost):
        return []
    request = Request(scenario, scenario.checked_line, groups, weights, forced_share, tabling)
    return resolved(facts.terms).make(request)
