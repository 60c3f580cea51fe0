"""Marks the purges and the units past the batch limit in the sequence plot."""

from collections.abc import Iterator

from linesim.common.arrays import Indices
from linesim.report import style
from linesim.report.sequence_rows import Marks
from linesim.rules.paint.measure import painting
from linesim.scenario.scenario import Scenario


def chart(scenario: Scenario, sequence: Indices) -> Iterator[Marks]:
    paint = painting(scenario, sequence)
    yield Marks("color", "purges", "Purge", paint.purged, "v", style.INK, before_unit=True)
    yield Marks("color", "past_limit", "Past the batch limit", paint.past_limit, "X")
