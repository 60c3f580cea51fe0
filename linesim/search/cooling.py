"""How the temperature falls during a run. The user never chooses one."""

import math
from collections.abc import Sequence

import numpy as np

from linesim.search.costs import TIER_RATIO, Cost

NEAR_THE_END = 0.9
WHOLE_COOLING = 300
MOST_CLIMBING = 0.15
# The first and last temperature for costs that are counts, in steps of the count.
USUAL_RAMP = 0.16, 0.065
# Where purges rank higher, whole runs of colour must move, and that takes higher climbs.
RAMP_UNDER_PAINT = 0.55, 0.11


def _settling(costs: Sequence[Cost], step: float) -> list[Cost]:
    """The others weigh so much more that they never climb."""
    return [cost for cost in costs if cost.step <= TIER_RATIO * step]


class Thermostat:
    """It steers the share of moves that climb along a curve that depends only on the kind of cost."""

    def __init__(self, costs: Sequence[Cost], step: float, units: int) -> None:
        self._cooling = max(cost.term.uphill_moves for cost in _settling(costs, step))
        self._step, self._units = step, units
        self.temperature = self._start_temperature = step / 5

    def begin(self, heat: float) -> None:
        first, later = self._cooling
        scale = min(MOST_CLIMBING / first, heat / self._units)
        self._curve = np.log(scale * np.array([first, later, first / WHOLE_COOLING]))
        self.temperature = self._start_temperature

    def follow(self, progress: float, priced: int, climbs: int) -> None:
        """After a slice that began at this share of the run."""
        wanted = priced * math.exp(np.interp(progress, (0, NEAR_THE_END, 1), self._curve))
        factor = min(1.5, max(0.6, ((wanted + 2) / (climbs + 2)) ** 0.25))
        self.temperature = min(self.temperature * factor, 20 * self._step)
        if progress < 0.1:
            self._start_temperature = self.temperature


class Ramp:
    """For costs that are counts. Their weights give the scale, so the temperature can fall by the clock."""

    def __init__(self, costs: Sequence[Cost], step: float) -> None:
        self._heaviest = max(cost.step for cost in _settling(costs, step))
        under_paint = any(cost.term.counts_color_changes and cost.step > self._heaviest for cost in costs)
        self._hottest, coldest = RAMP_UNDER_PAINT if under_paint else USUAL_RAMP
        self._last = coldest * step
        self.begin(1)

    def begin(self, heat: float) -> None:
        # `heat` scales the odds of a climb by one step.
        first = self._heaviest / (1 / self._hottest - math.log(heat))
        self.temperature = self._first = max(first, self._last)

    def follow(self, progress: float, priced: int, climbs: int) -> None:
        self.temperature = self._first * (self._last / self._first) ** progress
