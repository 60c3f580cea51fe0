"""The rule `gaps` in the sequence plot, and counted a second way for `validate`."""

import numpy as np

from linesim.extend import Row
from linesim_example.gaps import too_long


def chart(scenario, sequence):
    for gap, meets in scenario.rules.gaps:
        cells = np.where(meets[sequence], 0, -1)
        cells[[after for each, after, _ in too_long(scenario, sequence) if each is gap]] = 1
        shades, keys = ("#7f8b98", "#cc3311"), ("Needs the oven", "Finds it cold")
        yield Row(f"{gap.when}: gaps up to {gap.at_most}", "gap", shades, cells, keys=keys, is_thin=True)


def recount(scenario, launched):
    for gap, _ in scenario.rules.gaps:
        marks = "".join("x" if unit.meets(gap.when) else "." for unit in launched.units)
        for between in marks.strip(".").split("x"):
            yield "gap_excess", max(0, len(between) - gap.at_most)
