"""How far a sequence is from the even mix."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from linesim.common.arrays import Indices, Ints, Mask
from linesim.scenario.copies import (
    copy_numbers,
    distances_outside,
    least_lateness,
    mix_band,
    mix_demand,
    waiting_only,
)
from linesim.scenario.position_words import by_name, first_order, unit_names
from linesim.scenario.rule_record import Inherited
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
    return _faults(scenario, sequence, waiting_only(scenario, mix_distances(scenario, sequence) > 0))


def inherited(scenario: Scenario, head: Indices) -> Inherited:
    """The frozen units that are off their share, and the time that the others then need to catch up."""
    outside, lateness = mix_distances(scenario, head), catching_up(scenario, head)

    def clauses() -> Iterator[str]:
        yield from _faults(scenario, head, outside > 0)
        if lateness:
            yield f"after the first {len(head):,} units, no sequence can stay within the even mix (keep_mix)"

    return Inherited(int(outside.sum()) + lateness, clauses())


def catching_up(scenario: Scenario, head: Indices) -> int:
    """The fewest positions by which the units behind the head come later than `keep_mix` allows."""
    groups, demand = np.repeat(scenario.rules.mix_of, scenario.demand), mix_demand(scenario)
    copies = copy_numbers(groups)
    waits = copies >= np.bincount(scenario.rules.mix_of[head], minlength=len(demand))[groups]
    return least_lateness(mix_band(copies, demand[groups], scenario.units)[1][waits], len(head))


def _faults(scenario: Scenario, sequence: Indices, off: Mask) -> Iterator[str]:
    noun, names = "model", scenario.model_names(sequence)
    if not scenario.rules.mixes_variants and len(scenario.models) > len(scenario.model_demand):
        noun, names = unit_names(scenario, sequence)
        noun = f"kind of the {noun}"
    for name, positions in by_name(off, names, partial(first_order, scenario, sequence)):
        yield f"the {noun} {name} is a whole unit off its even share (keep_mix) at {positions}"
