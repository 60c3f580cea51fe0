"""The lower bound on the usage deviation."""

import numpy as np

from linesim.scenario.scenario import Scenario
from linesim.search.bounds.bound import Bound
from linesim.search.scope import EVERYTHING


def least_usage_deviation(scenario: Scenario) -> float:
    """Each rule alone, with every count the nearest whole number to its share."""
    units, total = scenario.units, 0.0
    for rule in scenario.rules.level:
        part = np.arange(1, units + 1, dtype=np.int64) * int(scenario.demand @ rule.has) % units
        total += rule.weight * float(np.square(np.minimum(part, units - part), dtype=np.float64).sum())
    return total / units**2


BOUNDS = (Bound("usage_deviation", EVERYTHING, least_usage_deviation),)
