"""The work that each operation can shed and what that costs, cheapest first."""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.common.frozen import derived
from linesim.scenario.line import Line


class SheddableWork(NamedTuple):
    """Models × stations × tasks, padded with tasks of no time."""

    amount: Ints
    """The time of each task, in ticks."""
    price: Floats
    """The cost of shedding one tick of it."""


@derived
def work_at_equal_cost(line: Line) -> SheddableWork:
    """Each operation as one task, of which every tick costs 1."""
    return SheddableWork(line.times[:, :, None].copy(), np.ones((*line.times.shape, 1)))


@derived
def work_at_utility_cost(line: Line) -> SheddableWork:
    """Each operation's tasks, of which a tick costs the time that the utility worker needs for it."""
    merged = list(map(_by_price, line.tasks.lists))
    of_lists = np.zeros((2, len(merged), max(map(len, merged), default=0) or 1), dtype=object)
    for row, priced in enumerate(merged):
        for task, offer in enumerate(priced):
            of_lists[:, row, task] = offer
    shape, listed = (*line.times.shape, of_lists.shape[2]), line.tasks.index >= 0
    amount, price = np.zeros(shape, dtype=np.int64), np.zeros(shape)
    amount[:, :, 0] = line.times
    price[:, :, 0] = line.utility_times / np.maximum(line.times, 1)
    price[listed] = of_lists[0].astype(np.float64)[line.tasks.index[listed]]
    amount[listed] = of_lists[1].astype(np.int64)[line.tasks.index[listed]]
    return SheddableWork(amount, np.maximum.accumulate(price, axis=2))


def _by_price(tasks: tuple[tuple[int, int], ...]) -> list[tuple[float, int]]:
    """The tasks as (price, amount), cheapest first, with those of equal price merged."""
    amounts: dict[float, int] = {}
    for time, utility_time in tasks:
        if time:
            amounts[utility_time / time] = amounts.get(utility_time / time, 0) + time
    return sorted(amounts.items())
