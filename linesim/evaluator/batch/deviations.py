"""`load_deviation` and `mix_deviation` for a batch of sequences.

The terms are multiplied through by the number of units, so that they are whole and add up exactly.
"""

import numpy as np

from linesim.common.arrays import Floats, Indices, Ints
from linesim.common.frozen import derived
from linesim.compiled.jit import kernel
from linesim.rules.positions import mix_demand
from linesim.scenario.scenario import Scenario


@derived
def work_ahead(scenario: Scenario) -> Floats:
    """Each model's time less the mean, times the number of units."""
    times = scenario.checked_line.times.astype(np.float64)
    return times * scenario.units - scenario.demand @ times


def load_deviations(scenario: Scenario, sequences: Indices) -> Floats:
    line = scenario.checked_line
    return _load(work_ahead(scenario), sequences, float((scenario.units * line.scale) ** 2))


def mix_deviations(scenario: Scenario, sequences: Indices) -> Floats:
    return _mix(
        mix_demand(scenario), scenario.rules.mix_of[sequences] if scenario.rules.mixes_variants else sequences
    )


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


@kernel
def _mix(demand: Ints, sequences: Indices) -> Floats:
    """Only one model's count changes at each position, so the sum over models is kept up to date.

    Its parts are unsigned and may wrap around, as in `leveling.mix_deviation`.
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
