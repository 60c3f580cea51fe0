"""The changeovers in the sequence plot."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Indices
from linesim.common.words import figure
from linesim.report import style
from linesim.report.sequence_rows import MOST_ROWS_OF_A_KIND, Row
from linesim.report.style import label
from linesim.rules.changeovers.measure import banned, changes_at, priced
from linesim.scenario.scenario import Scenario


def chart(scenario: Scenario, sequence: Indices) -> Iterator[Row]:
    """A row for each rule, which marks the second unit of a pair. Many rules of a kind share one row."""
    shades, keys = (style.INK, style.TROUBLE), ("Changeover with a cost", "Banned changeover")
    for cell, rules in enumerate((priced(scenario), banned(scenario))):
        changes = [changes_at(rule, scenario.rules.previous, sequence) for rule in rules]
        titles = [
            f"{label(rule.wording, 32)}: {'banned' if rule.cost is None else f'costs {figure(rule.cost)}'}"
            for rule in rules
        ]
        if len(rules) > MOST_ROWS_OF_A_KIND:
            titles, changes = [f"{keys[cell]}, {len(rules):,} rules"], [np.any(changes, axis=0)]
        for title, at in zip(titles, changes, strict=True):
            yield Row(title, "changeover", shades, np.where(at, cell, -1), keys=keys, is_thin=True)
