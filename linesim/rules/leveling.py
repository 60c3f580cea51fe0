"""How evenly a sequence spreads the work, the models and the units that use a part."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from linesim.common.arrays import Indices, Ints, Mask
from linesim.common.frozen import Frozen
from linesim.common.numbers import Metric, rounded
from linesim.rules.positions import copy_numbers, mix_demand
from linesim.rules.rule import Rule

if TYPE_CHECKING:
    from linesim.scenario.line import Line
    from linesim.scenario.scenario import Scenario

CELLS_AT_ONCE = 50_000


@dataclass(frozen=True, eq=False)
class LevelRule(Frozen):
    when: str
    weight: float
    has: Mask
    """Per model, whether it meets the condition."""


def usage_deviation(scenario: Scenario, sequence: Indices) -> float:
    units, total = len(sequence), 0.0
    for rule in scenario.rules.level:
        counts = np.cumsum(rule.has[sequence], dtype=np.float64)
        total += rule.weight * np.square(counts * units - counts[-1] * np.arange(1, units + 1)).sum()
    return rounded(total / units**2)


def load_deviation(line: Line, sequence: Indices) -> float:
    times, units = line.times.astype(np.float64), len(sequence)
    # Multiplied through by the number of units, so that the differences are whole.
    surplus = times * units - np.bincount(sequence, minlength=len(times)) @ times
    total, before, stride = 0.0, 0.0, max(1, CELLS_AT_ONCE // times.shape[1])
    for first in range(0, units, stride):
        ahead = before + np.cumsum(surplus[sequence[first : first + stride]], axis=0)
        total, before = total + float(np.square(ahead).sum()), ahead[-1]
    return total / (units * line.scale) ** 2


def mix_deviation(demand: Ints, sequence: Indices) -> float:
    """Σ (count − share)² with the square written out, so that it takes no units × models table.

    The parts nearly cancel, so they are kept whole. They may wrap around, but each position's sum is at most
    units⁴ / 8, which fits 64 bits without a sign.
    """
    units = len(sequence)
    position = np.arange(1, units + 1, dtype=np.int64)
    squares, products = np.cumsum(2 * copy_numbers(sequence) + 1, dtype=np.int64), np.cumsum(demand[sequence])
    scaled = squares * units**2 - 2 * units * position * products + position**2 * (demand @ demand)
    return float(scaled.view(np.uint64).sum(dtype=np.float64)) / units**2


EVEN_LOAD = Rule(
    "even load",
    (Metric("load_deviation", "Unevenness of the work"),),
    given=lambda scenario: scenario.line,
    measure=lambda scenario, sequence: [load_deviation(scenario.checked_line, sequence)],
    implicit=True,
)
EVEN_MIX = Rule(
    "even mix",
    (Metric("mix_deviation", "Unevenness of the mix"),),
    given=lambda scenario: True,
    measure=lambda scenario, sequence: [mix_deviation(mix_demand(scenario), scenario.rules.mix_of[sequence])],
    implicit=True,
)


EVEN_USAGE = Rule(
    "level rules",
    (Metric("usage_deviation", "Unevenness of the units that should come level"),),
    given=lambda scenario: scenario.rules.level,
    measure=lambda scenario, sequence: [usage_deviation(scenario, sequence)],
)
