"""How far a sequence is from the even mix."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.scenario.copies import copy_numbers, distances_outside, mix_band, mix_demand
from linesim.scenario.position_words import by_name, first_order, unit_names
from linesim.scenario.scenario import Scenario


def mix_deviation(scenario: Scenario, sequence: Indices) -> float:
    """Σ (count − share)², with the square multiplied out so that it needs no table of units × models.

    The parts nearly cancel, so they are kept as integers. They may wrap around, but each position's sum is at
    most units⁴ / 8, which fits 64 bits without a sign.
    """
    demand, sequence = mix_demand(scenario), scenario.rules.mix_of[sequence]
    units = len(sequence)
    position = np.arange(1, units + 1, dtype=np.int64)
    squares, products = np.cumsum(2 * copy_numbers(sequence) + 1, dtype=np.int64), np.cumsum(demand[sequence])
    scaled = squares * units**2 - 2 * units * position * products + position**2 * (demand @ demand)
    return float(scaled.view(np.uint64).sum(dtype=np.float64)) / units**2


def mix_distances(scenario: Scenario, sequence: Indices) -> Ints:
    """Per position, how far its unit stands from the positions that `keep_mix` allows it."""
    groups = scenario.rules.mix_of[sequence]
    return distances_outside(*mix_band(copy_numbers(groups), mix_demand(scenario)[groups], scenario.units))


def faults(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    noun, names = "model", scenario.model_names(sequence)
    if not scenario.rules.mixes_variants and len(scenario.models) > len(scenario.model_demand):
        noun, names = unit_names(scenario, sequence)
        noun = f"kind of the {noun}"
    off = mix_distances(scenario, sequence) > 0
    for name, positions in by_name(off, names, partial(first_order, scenario, sequence)):
        yield f"the {noun} {name} is a whole unit off its even share (keep_mix) at {positions}"
