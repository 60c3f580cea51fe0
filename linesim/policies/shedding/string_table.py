"""A table of what a unit adds to a plan's cost, for each string of the few models before it."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.common.budget import Budget, Exhausted
from linesim.policies.shedding import recurrence as forced
from linesim.policies.shedding.sheddable import SheddableWork
from linesim.policies.shedding.strings import Float32s, Layer, least_shed
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import level_sequence
from linesim.scenario.timetable import Timetable

# The lengths of strings. Strings of two miss so much that the search does better with `forced`.
SHORTEST, LONGEST = 3, 8
MOST_STRINGS = 8_500_000
MOST_PRICES = 8
# A plan lets go early, so its workers are about this share as late as under `forced`.
LATENESS, SAMPLED_UNITS = 0.8, 500
# The nanoseconds that building a table may take. Half of each second is spared for slow machines.
WORK_PER_SECOND, WORK_PER_EVALUATION, MOST_WORK = 0.5e9, 300, 5e9


class StringTable(NamedTuple):
    """The costs by string. A string's index is its number, with the digits 1, 2, … for the models built."""

    length: int
    added: Float32s
    """What the last unit of each string adds, for all strings up to `length`."""
    closing: Float32s
    """What the shorter last windows add if the day ends with a string of `length − 1` units."""


def string_table(
    scenario: Scenario, groups: list[range], sheddable: SheddableWork, budget: Budget
) -> StringTable | None:
    """The table with the longest strings that the budget allows, or None if those are too short."""
    models = int(np.count_nonzero(scenario.demand))
    layers = [each for group in groups for each in _with_cuts(list(_layers(scenario, group, sheddable)))]
    by_clock = math.isinf(budget.evaluations)
    work = WORK_PER_SECOND * budget.time_limit if by_clock else WORK_PER_EVALUATION * budget.evaluations
    lengths = [
        length
        for length in range(SHORTEST, min(LONGEST, scenario.units) + 1)
        if models**length <= MOST_STRINGS
        and sum(layer.work(length - cut) + models**length for layer, cut in layers) <= min(work, MOST_WORK)
    ]
    table = None
    # The shorter table takes little time, and is at hand should the longer one not be finished.
    with suppress(Exhausted):
        for length in lengths[-2:] if layers else ():
            table = _table(scenario, layers, length, budget)
    return table


def _layers(scenario: Scenario, group: range, sheddable: SheddableWork) -> Iterator[Layer]:
    """One layer for each price, as for lone workers. On coupled stations their sum is a little too low."""
    built = scenario.demand > 0
    amount = sheddable.amount[built][:, group]
    price = sheddable.price[built][:, group] * scenario.checked_line.workers[group, None]
    prices = np.sort(price[(amount > 0) & (price > 0)])
    levels = np.unique(prices)
    if len(levels) > MOST_PRICES:
        levels = np.unique(prices[np.arange(MOST_PRICES) * len(prices) // MOST_PRICES])
    below = 0.0
    for level, alike in zip(levels, np.split(prices, np.searchsorted(prices, levels))[1:], strict=True):
        yield Layer(group, (amount * (price >= level)).sum(axis=2), float(alike.mean() - below))
        below = alike.mean()


def _with_cuts(layers: list[Layer]) -> list[tuple[Layer, int]]:
    """Each layer with the units by which its strings are shorter: 0 for the costliest, and 1 for the rest."""
    main = max(layers, key=lambda layer: layer.price * layer.times.sum(), default=None)
    return [(layer, int(layer is not main)) for layer in layers]


def _table(scenario: Scenario, layers: list[tuple[Layer, int]], length: int, budget: Budget) -> StringTable:
    timetable, models = scenario.checked_line.timetable, int(np.count_nonzero(scenario.demand))
    added = [np.zeros(models**units, dtype=np.float32) for units in range(length + 1)]
    closing = [np.zeros(models**units, dtype=np.float32) for units in range(length)]
    sample = (np.cumsum(scenario.demand > 0) - 1)[level_sequence(scenario)[:SAMPLED_UNITS]]

    def add(layer: Layer, tables: list[Float32s], shed: Float32s, less: Float32s) -> None:
        """Add `shed − less`, priced, to every string that ends in the units which `shed` covers."""
        step = layer.price * (shed.reshape(len(less), -1) - less[:, None]).ravel()
        for strings in tables:
            strings.reshape(-1, len(step))[:] += step

    for layer, cut in layers:
        shed, own = partial(least_shed, layer, timetable, budget), length - cut
        usual = _usual_lateness(timetable, layer, sample)
        # The day starts on time. Later on, the units before the string have left the workers late.
        starts = [np.zeros(1, dtype=np.float32), *(shed(units, 0 * usual) for units in range(1, own))]
        for units in range(1, own):
            add(layer, [added[units]], starts[units], starts[units - 1])
        before = shed(own - 1, usual)
        add(layer, added[own:], shed(own, usual), before)
        if timetable.shortens_last:
            add(layer, closing[-1:], shed(own - 1, usual, ends_day=True), before)
    return StringTable(length, np.concatenate(added), np.concatenate(closing))


def _usual_lateness(timetable: Timetable, layer: Layer, sample: Ints) -> Floats:
    """Per station, about how late the worker starts in the middle of the day."""
    times = np.zeros((len(sample), len(timetable.window)), dtype=np.int64)
    times[:, layer.group] = layer.times[sample]
    due = timetable.cycle * np.arange(len(sample))[:, None] + timetable.arrival + timetable.slack
    late = np.maximum(0, forced.timing(timetable, times, times).end - due)
    return LATENESS * late[:, layer.group].mean(axis=0)
