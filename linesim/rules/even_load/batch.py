"""The load deviation of many sequences. Sums are kept whole, so that they add up exactly."""

import numpy as np

from linesim.common.arrays import Floats, Indices
from linesim.compiled.jit import kernel
from linesim.rules.even_load.measure import work_ahead
from linesim.scenario.scenario import Scenario


def load_deviations(scenario: Scenario, sequences: Indices) -> Floats:
    line = scenario.checked_line
    return _load(work_ahead(scenario), sequences, float((scenario.units * line.scale) ** 2))


@kernel
def _load(surplus: Floats, sequences: Indices, divisor: float) -> Floats:
    values, ahead = np.empty(len(sequences)), np.empty(surplus.shape[1])
    for row in range(len(sequences)):
        ahead[:] = 0
        total = 0.0
        for model in sequences[row]:
            squares = 0.0
            for station in range(len(ahead)):
                ahead[station] += surplus[model, station]
                squares += ahead[station] ** 2
            total += squares
        values[row] = total / divisor
    return values
