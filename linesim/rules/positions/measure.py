"""How far units stand outside their earliest and latest positions."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.numbers import Metric
from linesim.scenario.copies import distances_outside
from linesim.scenario.position_words import by_name, unit_names
from linesim.scenario.scenario import Scenario


def distances(scenario: Scenario, sequence: Indices) -> Ints:
    return distances_outside(scenario.rules.earliest[sequence] - 1, scenario.rules.latest[sequence] - 1)


def faults(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    (noun, names), misplaced = unit_names(scenario, sequence), distances(scenario, sequence) > 0
    early = np.arange(1, len(sequence) + 1) < scenario.rules.earliest[sequence]
    for name, positions in by_name(early, names):
        yield f"the {noun} {name} comes before its earliest position at {positions}"
    for name, positions in by_name(misplaced & ~early, names):
        yield f"the {noun} {name} comes after its latest position at {positions}"


POSITION_EXCESS = Metric(
    "position_excess", "Positions too early or too late", is_constraint=True, ignores_stations=True
)
"""`max_ahead` adds to it too."""
