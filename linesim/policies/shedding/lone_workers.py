"""A line under a shedding policy, taken apart into single workers who are forced to let go.

A station on its own is one such worker. Under side-by-side it is one for each price: he has only the work of
that price or dearer, and what he sheds costs the step up from the next lower price. This is exact, because
the work that a station can keep forms a polymatroid, on which keeping the dearest first is best.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Ints
from linesim.evaluator.groups import worst_ends
from linesim.policies.shedding.sheddable import SheddableWork
from linesim.scenario.scenario import Scenario


class LoneWorker(NamedTuple):
    station: int
    times: Ints
    """Per model."""
    price: float
    """Of one shed tick."""


def lone_workers(
    scenario: Scenario, stations: Iterable[int], offers: SheddableWork, most_prices: int
) -> tuple[list[LoneWorker], bool]:
    """Those who can overrun, and whether they are exact. Prices beyond `most_prices` are rounded down."""
    line, demand, workers, exact = scenario.checked_line, scenario.demand, [], True
    for station in stations:
        amount, price = offers.amount[:, station], offers.price[:, station]
        prices = np.unique(price[(amount > 0) & (price > 0) & (demand > 0)[:, None]])
        if len(prices) > most_prices:
            prices, exact = prices[np.arange(most_prices) * len(prices) // most_prices], False
        for level, step in zip(prices.tolist(), np.diff(prices, prepend=0).tolist(), strict=True):
            times = (amount * (price >= level)).sum(axis=1)
            if (
                worst_ends(times, demand, int(line.timetable.slack[station])).max()
                <= line.timetable.last_window[station]
            ):
                break
            workers.append(LoneWorker(station, times, step * int(line.workers[station])))
    return workers, exact
