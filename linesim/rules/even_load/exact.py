"""The load deviation in the integer model."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from linesim.scenario.scenario import Scenario
from linesim.search.exact.placement import CostPart, Placement, RuleModel
from linesim.search.exact.squares import square

LARGEST_SUM_OF_SQUARES = 2**52


def load_deviation(placement: Placement) -> list[CostPart]:
    line, units, demand = placement.scenario.line, placement.units, placement.scenario.demand
    assert line is not None
    costs = []
    for times in line.times.T:
        placement.checkpoint()
        extra = np.where(demand > 0, times - times[demand > 0].min(), 0)
        if not (grain := int(np.gcd.reduce(extra))):
            continue
        extra //= grain
        work = int(demand @ extra)
        heaviest_first = np.cumsum(np.sort(np.repeat(extra, demand))[::-1]).tolist()
        # Distances are T times their true size, which makes them whole.
        reach = max(units * most - placed * work for placed, most in enumerate(heaviest_first, 1))
        # Where squares would overflow, distances are rounded down to steps: the bound stays valid.
        step = 1 + reach // math.isqrt(LARGEST_SUM_OF_SQUARES // (units * len(line.stations)))
        price = Fraction(grain * step, units * line.scale) ** 2
        done: Any = 0
        for placed in range(1, units):
            done = placement.number(
                heaviest_first[placed - 1], equal=done + placement.value_at(placed - 1, extra)
            )
            ahead = units * done - placed * work
            steps = placement.number(reach // step, -(reach // step))
            placement.model.add_division_equality(steps, ahead, step)
            costs.append(CostPart(price, square(placement, steps, reach // step), (reach // step) ** 2))
    return costs


def _size(scenario: Scenario) -> tuple[int, int]:
    stations = len(scenario.stations) if "load_deviation" in scenario.objective.metrics else 0
    return 4 * stations, int(np.count_nonzero(scenario.demand)) * stations


MODEL = RuleModel(costs={"load_deviation": load_deviation}, size=_size)
