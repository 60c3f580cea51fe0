"""The record in which a policy offers a CP-SAT model of its metrics."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from linesim.scenario.scenario import Scenario
from linesim.search.exact.placement import Costs, Placement
from linesim.search.scope import ANY, WITHOUT_HALTS, Scope

SINGLE_SEGMENT = Scope(ANY, WITHOUT_HALTS, ANY)
"""Any line but one that halts in segments or for outages."""


class PolicyModel(NamedTuple):
    """What the method `exact` needs to minimise a policy's metrics and prove the result."""

    costs: Callable[[Placement, Collection[str]], Costs]
    """Adds the policy's variables and constraints to the model, and gives the costs of each named metric."""
    holds_for: Scope
    """The scenarios that it models exactly."""
    variables: Callable[[Scenario], int] = lambda scenario: 4
    """About how many variables it takes for each operation."""
    is_determined: Callable[[Scenario, str], bool] = lambda scenario, metric: True
    """Whether the sequence alone decides a metric, and not the choice among equally cheap plans."""
    halves_bound: Scope | None = None
    """The scenarios, if any, where a sequence costs at least as much as its two halves do on their own."""
