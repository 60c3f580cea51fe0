"""Marks the units that stand too early or too late in the sequence plot."""

from collections.abc import Iterator

from linesim.common.arrays import Indices
from linesim.report.sequence_rows import Marks
from linesim.rules.positions.measure import distances
from linesim.scenario.scenario import Scenario


def chart(scenario: Scenario, sequence: Indices) -> Iterator[Marks]:
    yield Marks("model", "misplaced", "Too early or too late", distances(scenario, sequence) > 0, "D")
