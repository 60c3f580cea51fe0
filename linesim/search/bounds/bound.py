"""The record in which a rule or a policy claims a lower bound."""

from collections.abc import Callable
from typing import NamedTuple

from linesim.scenario.scenario import Scenario
from linesim.search.scope import Scope


class Bound(NamedTuple):
    """A value that a metric cannot go below, for any feasible sequence on the nominal times."""

    metric: str
    """The metric's name."""
    holds_for: Scope
    """The scenarios for which it is known to hold. It is skipped for all others."""
    value: Callable[[Scenario], float]
    """From the scenario to the bound, in the user's units."""
