"""`max_ahead` in the sequence plot."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Indices
from linesim.report import style
from linesim.report.sequence_rows import Row
from linesim.scenario.copies import moves_ahead
from linesim.scenario.scenario import Scenario


def chart(scenario: Scenario, sequence: Indices) -> Iterator[Row]:
    most, ahead = scenario.rules.max_ahead, moves_ahead(scenario, sequence)
    yield Row(
        f"Moved ahead: at most {most:,}",
        "ahead",
        ("#aa8f66", style.TROUBLE),
        (ahead > most).astype(np.int64),
        keys=("Ahead of its place, or behind", "Too far ahead"),
        # A unit may fall far behind, which would flatten the side that has the limit.
        curve=np.maximum(ahead, -max(most, ahead.max(), 1)).astype(np.float64),
        limit=(most, "Limit on moving ahead"),
    )
