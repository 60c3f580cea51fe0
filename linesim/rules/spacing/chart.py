"""The spacing rules in the sequence plot."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Indices
from linesim.report import style
from linesim.report.sequence_rows import Row, option_row
from linesim.report.style import label
from linesim.rules.spacing.hires import calls
from linesim.rules.spacing.keys import SpacingRule
from linesim.rules.spacing.measure import window_excess
from linesim.scenario.scenario import Scenario


def chart(scenario: Scenario, sequence: Indices) -> Iterator[Row]:
    return (_row(rule, scenario.rules.previous, sequence) for rule in scenario.rules.spacing)


def _row(rule: SpacingRule, previous: Indices, sequence: Indices) -> Row:
    kind = "" if rule.kind == "soft" else f", {rule.kind}"
    row = option_row(f"{label(rule.option, 28)}: {rule.at_most} in {rule.span}{kind}", rule.has[sequence])
    row.option, row.is_hard = rule.option, rule.kind == "hard"
    row.shades = (*row.shades, style.TROUBLE, style.HELP)
    row.keys = (*row.keys, "Has it, in a broken window", "Calls a utility worker")
    if rule.kind == "flexible":
        row.cells[[position - 1 for position in calls(rule, previous, sequence) if position > 0]] = 2
    else:
        ended = np.concatenate([[0], np.cumsum(window_excess(rule, previous, sequence) > 0)])
        row.broken = ended[rule.span :] > ended[: len(sequence)]
        row.cells[row.broken & rule.has[sequence]] = 1
    return row
