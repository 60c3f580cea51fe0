"""The search term of the earliest and latest positions, and a start that nearly keeps them."""

from dataclasses import replace

import numpy as np

from linesim.common.arrays import Indices
from linesim.scenario.scenario import Scenario
from linesim.search.terms.copy_positions import copies_of, window_term
from linesim.search.terms.term import Term

FEW_UNITS = 0.25
"""Where a smaller share of the units is bound to positions, a move seldom meets one."""


def terms(scenario: Scenario, metric: str) -> list[Term]:
    model, _ = copies_of(scenario.demand)
    first, last = scenario.rules.earliest[model] - 1, scenario.rules.latest[model] - 1
    bound = (first > 0) | (last < scenario.units - 1)
    term = window_term(np.arange(len(scenario.demand)), scenario.demand, first, last)
    return [replace(term, seldom_refuses=bool(bound.mean() < FEW_UNITS))]


def start(scenario: Scenario, level: Indices) -> Indices:
    """The level sequence, with each unit drawn into the positions that it may take."""
    rules, free = scenario.rules, level[scenario.rules.frozen :]
    wanted = np.interp(np.arange(len(free)), [0, len(free)], [0, 1])
    first, last = np.maximum(rules.earliest[free], rules.frozen + 1), rules.latest[free]
    return np.concatenate(
        [level[: rules.frozen], free[np.argsort(first + wanted * (last - first), kind="stable")]]
    )
