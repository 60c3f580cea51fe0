"""The mix deviation of many sequences."""

import numpy as np

from linesim.common.arrays import Floats, Indices, Ints
from linesim.compiled.jit import kernel
from linesim.scenario.copies import mix_demand
from linesim.scenario.scenario import Scenario


def mix_deviations(scenario: Scenario, sequences: Indices) -> Floats:
    return _mix(
        mix_demand(scenario), scenario.rules.mix_of[sequences] if scenario.rules.mixes_variants else sequences
    )


@kernel
def _mix(demand: Ints, sequences: Indices) -> Floats:
    """Only one model's count changes at each position, so the sum over models is kept up to date.

    Its parts are unsigned and may wrap around, as in `measure.mix_deviation`.
    """
    values, counts, units = np.empty(len(sequences)), np.empty_like(demand), sequences.shape[1]
    demand_squares = 0
    for each in demand:
        demand_squares += each * each
    for row in range(len(sequences)):
        counts[:] = 0
        total, squares, products = 0.0, 0, 0
        for position, model in enumerate(sequences[row], 1):
            squares += 2 * counts[model] + 1
            products += demand[model]
            counts[model] += 1
            total += float(
                np.uint64(squares) * np.uint64(units**2)
                + np.uint64(position**2) * np.uint64(demand_squares)
                - np.uint64(2 * units * position) * np.uint64(products)
            )
        values[row] = total / units**2
    return values
