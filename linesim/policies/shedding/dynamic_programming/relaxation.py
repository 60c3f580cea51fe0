"""A relaxation of the line: some of its stations, in groups whose cost is a product of (max, +) matrices.

The cost can only fall if a station is left out, two coupled ones are separated, a price is lowered or a
worker may let go early. So the groups' least cost is a lower bound. It is the optimum if its sequence costs
no more on the whole line.
"""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Floats, Indices, Ints
from linesim.compiled.lanes import row_type
from linesim.evaluator.groups import busy_groups
from linesim.policies.shedding import recurrence as forced
from linesim.policies.shedding.flow import coupled_shed
from linesim.policies.shedding.lone_workers import LoneWorker, lone_workers
from linesim.policies.shedding.paths import NEVER, path_matrices
from linesim.policies.shedding.sheddable import SheddableWork, work_at_equal_cost, work_at_utility_cost
from linesim.scenario.scenario import Scenario

NARROWEST, WIDEST = 3, 5
"""The number of stations in a group. Its vectors have a lane for each subset of them."""
MOST_PRICES = 4
MOST_GROUPS = 8

CoupledWorkers = list[LoneWorker]
"""Workers whose shed work has the same price, each of whom waits for the one before."""


class Relaxation(NamedTuple):
    price: Floats
    """Per group, what a value of 1 in its lanes costs in the user's units."""
    forward: NDArray[Any]
    """The matrices, as rows of lanes: whether the unit is the last × model × group × the lane before it."""
    backward: NDArray[Any]
    """The same for the backward pass."""
    is_full: bool
    """Whether some stations were left out for lack of room."""


def costly_stations(scenario: Scenario, sequence: Indices) -> dict[int, float]:
    """A small set of stations that causes all of this sequence's overload, with about each one's part."""
    line, costs = scenario.checked_line, {}
    times = line.times[sequence]
    alone = forced.timing(line.timetable, times, times).shed.sum(axis=0)

    def shed(run: range) -> int:
        return int(coupled_shed(line, sequence, run, work_at_equal_cost(line)).sum()) if run else 0

    def keep(run: range, cost: int) -> None:
        if not cost:
            return
        for station in run if 1 < len(run) <= 4 * WIDEST else ():
            before, after = range(run.start, station), range(station + 1, run.stop)
            if (first := shed(before)) + (second := shed(after)) == cost:
                keep(before, first)
                keep(after, second)
                return
        costs.update(dict.fromkeys(run, cost / len(run)))

    for group in busy_groups(scenario):
        keep(group, shed(group) if len(group) > 1 else int(alone[group.start]))
        if len(group) <= NARROWEST and costs.keys() & group:  # The rest of a small group takes no more time.
            costs = dict.fromkeys(group, 0.0) | costs
    return {station: cost for station, cost in costs.items() if line.timetable.stride[station] == 1}


def relaxation_of(scenario: Scenario, models: Ints, stations: Collection[int]) -> Relaxation | None:
    """The relaxation with the first stations that fit into MOST_GROUPS; None if they can cost nothing."""
    line = scenario.checked_line
    offers = (work_at_utility_cost if scenario.policy_facts.minimises_utility_time else work_at_equal_cost)(
        line
    )
    order = {station: place for place, station in enumerate(stations)}
    runs = sorted(
        _runs(scenario, offers, sorted(stations)), key=lambda run: min(order[each.station] for each in run)
    )
    if not runs:
        return None
    width, groups = max(NARROWEST, *map(len, runs)), list[list[CoupledWorkers]]()
    for run in runs:
        fitting = (
            each
            for each in groups
            if each[0][0].price == run[0].price and sum(map(len, each)) + len(run) <= width
        )
        if (group := next(fitting, None)) is not None:
            group.append(run)
        elif len(groups) < MOST_GROUPS:
            groups.append([run])
    forward, backward, ticks = zip(
        *(_matrices(scenario, models, group, width) for group in groups), strict=True
    )
    price = np.array([group[0][0].price for group in groups]) * ticks / line.scale

    def rows(matrices: Any) -> NDArray[Any]:
        stacked = np.ascontiguousarray(np.stack(matrices, axis=2), dtype=np.int32)
        return stacked.view(row_type(np.int32, 2**width))[..., 0]

    return Relaxation(price, rows(forward), rows(backward), sum(map(len, groups)) < len(runs))


def _runs(scenario: Scenario, offers: SheddableWork, stations: list[int]) -> Iterator[CoupledWorkers]:
    line, built = scenario.checked_line, scenario.demand > 0
    starts = [
        at
        for at, k in enumerate(stations)
        if not (at and stations[at - 1] == k - 1 and line.timetable.waits[k])
    ]
    for coupled in np.split(stations, starts[1:]) if stations else ():
        for part in np.array_split(coupled, -(-len(coupled) // WIDEST)):
            if len(part) == 1:
                yield from ([each] for each in lone_workers(scenario, part.tolist(), offers, MOST_PRICES)[0])
                continue
            prices = offers.price[built][:, part] * line.workers[part, None]
            if 0 < (price := float(prices[offers.amount[built][:, part] > 0].min(initial=np.inf))) < np.inf:
                yield [LoneWorker(station, line.times[:, station], price) for station in part.tolist()]


def _matrices(
    scenario: Scenario, models: Ints, group: list[CoupledWorkers], width: int
) -> tuple[Ints, Ints, int]:
    """A group's forward and backward matrices, and the number of ticks that is their unit."""
    timetable, workers = scenario.checked_line.timetable, [worker for run in group for worker in run]
    stations, times = (
        [each.station for each in workers],
        np.column_stack([each.times[models] for each in workers]),
    )
    window, last_window, slack, lead = (
        each[stations] for each in (timetable.window, timetable.last_window, timetable.slack, timetable.lead)
    )
    ends = np.cumsum(list(map(len, group))) - 1
    limits = np.array([window, last_window, slack, lead])
    tick = int(np.gcd.reduce(np.vstack([times, limits]), axis=None))
    tick *= 1 + (scenario.units + 8) * width * int(max(times.max(), limits.max()) // tick) // -NEVER
    # Times are rounded down and limits up, which keeps it a bound. Idle stations fill up the group.
    spare = (0, 0), (0, width - len(workers))
    times = np.pad(times // tick, spare)
    window, last_window, slack, lead = np.pad(-(-limits // tick), spare, constant_values=1)
    crossing = np.where(np.isin(np.arange(width), ends) | (np.arange(width) >= len(workers)), -NEVER, lead)
    forward = np.array(
        [path_matrices(times, each, slack, crossing, 2**width) for each in (window, last_window)]
    )
    backward = forward.swapaxes(-1, -2).copy()
    # A path may also be empty on one side of a position. Allowing that lets more vectors dominate others.
    lanes = np.arange(2**width)
    for bit in range(width):
        having = lanes[lanes >> bit & 1 == 1]
        for matrices, loss in ((forward, 0), (backward, max(0, window[bit] - slack[bit]))):
            matrices[..., having] = np.maximum(matrices[..., having], matrices[..., having ^ 1 << bit] - loss)
    return np.maximum(forward, NEVER), np.maximum(backward, NEVER), tick
