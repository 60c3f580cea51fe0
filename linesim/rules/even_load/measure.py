"""The load deviation of one sequence."""

import numpy as np

from linesim.common.arrays import Floats, Indices
from linesim.common.frozen import derived
from linesim.scenario.scenario import Scenario

CELLS_AT_ONCE = 50_000


def load_deviation(scenario: Scenario, sequence: Indices) -> float:
    line = scenario.checked_line
    times, units = line.times.astype(np.float64), len(sequence)
    # Multiplied through by the number of units, so that the differences are whole.
    surplus = times * units - np.bincount(sequence, minlength=len(times)) @ times
    total, before, stride = 0.0, 0.0, max(1, CELLS_AT_ONCE // times.shape[1])
    for first in range(0, units, stride):
        ahead = before + np.cumsum(surplus[sequence[first : first + stride]], axis=0)
        total, before = total + float(np.square(ahead).sum()), ahead[-1]
    return total / (units * line.scale) ** 2


@derived
def work_ahead(scenario: Scenario) -> Floats:
    """Each model's time less the mean, times the number of units."""
    times = scenario.checked_line.times.astype(np.float64)
    return times * scenario.units - scenario.demand @ times
