"""The usage deviation of a sequence."""

import numpy as np

from linesim.common.arrays import Indices
from linesim.common.numbers import rounded
from linesim.scenario.scenario import Scenario


def usage_deviation(scenario: Scenario, sequence: Indices) -> float:
    units, total = len(sequence), 0.0
    for rule in scenario.rules.level:
        counts = np.cumsum(rule.has[sequence], dtype=np.float64)
        total += rule.weight * np.square(counts * units - counts[-1] * np.arange(1, units + 1)).sum()
    return rounded(total / units**2)
