"""The two cooling schedules. Both take their scale from the costs, so the user chooses no temperature."""

import math
from collections.abc import Sequence

import numpy as np

from linesim.search.costs import TIER_RATIO, Cost
from linesim.search.parameters import SearchParameters


def _lightest_tier(costs: Sequence[Cost], step: float) -> list[Cost]:
    """The costs that may rise during the run. The others weigh so much more that they never do."""
    return [cost for cost in costs if cost.step <= TIER_RATIO * step]


class AdaptiveCooling:
    """It steers the temperature so that the fraction of uphill moves follows a falling curve."""

    def __init__(self, costs: Sequence[Cost], step: float, units: int, parameters: SearchParameters) -> None:
        self._uphill_moves = max(cost.term.uphill_moves for cost in _lightest_tier(costs, step))
        self._step, self._units, self._parameters = step, units, parameters
        self.temperature = self._start_temperature = step / 5

    def begin(self, temperature_scale: float) -> None:
        """Start a run at the temperature that the last run had settled on early in its course."""
        first, later = self._uphill_moves
        scale = min(self._parameters.most_uphill_share / first, temperature_scale / self._units)
        self._curve = np.log(scale * np.array([first, later, first / self._parameters.uphill_reduction]))
        self.temperature = self._start_temperature

    def update(self, progress: float, priced: int, uphill: int) -> None:
        """Take in the moves of a slice that began at the fraction `progress` of the run."""
        wanted = priced * math.exp(np.interp(progress, (0, self._parameters.freezing_from, 1), self._curve))
        factor = min(1.5, max(0.6, ((wanted + 2) / (uphill + 2)) ** 0.25))
        self.temperature = min(self.temperature * factor, 20 * self._step)
        if progress < 0.1:
            self._start_temperature = self.temperature


class GeometricCooling:
    """For costs that are counts. Their weights give the scale, so the temperature falls with the budget."""

    def __init__(self, costs: Sequence[Cost], step: float, parameters: SearchParameters) -> None:
        self._heaviest = max(cost.step for cost in _lightest_tier(costs, step))
        if any(cost.term.counts_color_changes and cost.step > self._heaviest for cost in costs):
            self._hottest, coldest = parameters.count_temperatures_under_paint
        else:
            self._hottest, coldest = parameters.count_temperatures
        self._last = coldest * step
        self.begin(1)

    def begin(self, temperature_scale: float) -> None:
        """Start a run. The scale multiplies the chance of accepting a rise by one step."""
        first = self._heaviest / (1 / self._hottest - math.log(temperature_scale))
        self.temperature = self._first = max(first, self._last)

    def update(self, progress: float, priced: int, uphill: int) -> None:
        self.temperature = self._first * (self._last / self._first) ** progress
