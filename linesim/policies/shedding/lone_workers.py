"""Takes a line apart into *lone workers*, who wait for nobody and shed what does not fit their window.

A separate station is one such worker. Under side-by-side it is one for each price of shed work: each has only
the work of that price or dearer, and what he sheds costs the step up from the next lower price. This is
exact, because the work that a station can keep forms a polymatroid, on which the greedy choice is best.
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
    """His work on each model, in ticks."""
    price: float
    """The cost of one tick that he sheds."""


def lone_workers(
    scenario: Scenario, stations: Iterable[int], sheddable: SheddableWork, most_prices: int
) -> tuple[list[LoneWorker], bool]:
    """The lone workers at these stations who can overrun, and whether their prices are exact.

    If a station has more than `most_prices` prices, they are rounded down to that many.
    """
    line, demand, workers, exact = scenario.checked_line, scenario.demand, [], True
    for station in stations:
        amount, price = sheddable.amount[:, station], sheddable.price[:, station]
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
