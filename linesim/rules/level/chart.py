"""The level rules in the sequence plot."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Indices
from linesim.common.words import figure
from linesim.report.sequence_rows import MOST_ROWS_OF_A_KIND, Row
from linesim.report.style import label
from linesim.scenario.scenario import Scenario


def chart(scenario: Scenario, sequence: Indices) -> Iterator[Row]:
    """Bars for how far the count is ahead of its even share. Of many rules, the costliest are shown."""
    rows, costs = [], []
    for rule in scenario.rules.level:
        counts = np.cumsum(rule.has[sequence])
        curve = counts - counts[-1] * np.arange(1, len(sequence) + 1) / len(sequence)
        title = f"{label(rule.when, 28)}: level, ±{figure(round(float(np.abs(curve).max()), 1))}"
        keys = ("Above or below the even share",)
        rows.append(Row(title, "level", ("#44aa99",), np.zeros_like(counts), keys=keys, curve=curve))
        costs.append(rule.weight * np.square(curve).sum())
    shown = [rows[number] for number in sorted(np.argsort(costs, kind="stable")[::-1][:MOST_ROWS_OF_A_KIND])]
    if shown:
        shown[-1].left_out = len(rows) - len(shown)
    yield from shown
