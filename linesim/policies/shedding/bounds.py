"""Lower bounds on shed work, from what each station can do in a day."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Ints
from linesim.evaluator.groups import busy_groups
from linesim.policies.shedding.lone_workers import lone_workers
from linesim.policies.shedding.recurrence import forced_step
from linesim.policies.shedding.sheddable import SheddableWork, work_at_equal_cost
from linesim.scenario.line import Line
from linesim.scenario.scenario import Scenario
from linesim.scenario.timetable import Timetable
from linesim.search.bounds.bound import Bound
from linesim.search.bounds.steps import Detail, Steps, past_last_window, tabulated, without_turns
from linesim.search.scope import ANY, WITHOUT_HALTS, Scope

MOST_PRICES = 64
NO_HALTS = Scope(ANY, WITHOUT_HALTS, ANY)
"""Any line under any rules, as long as no buffer or outage halts it."""


def least_shedding(scenario: Scenario, sheddable: SheddableWork) -> float:
    """A lower bound on the cost of shed work. Each group of stations takes the better of two relaxations.

    One lets no worker wait for another station. The other lets no unit wait for the unit before.
    """
    line = scenario.checked_line
    by_station = least_by_station(scenario, line.timetable, sheddable)
    cost = by_station.sum()
    for group in busy_groups(scenario) if line.timetable.coupled else ():
        cheapest = (sheddable.price[:, group, 0] * line.workers[group]).min(axis=1)
        cost += max(0, scenario.demand * cheapest @ _shed_alone(line, group) - by_station[group].sum())
    return float(cost) / line.scale


def least_by_station(scenario: Scenario, timetable: Timetable, sheddable: SheddableWork) -> np.ndarray:
    """Per station, a lower bound on the cost of what it sheds even if it waits for no other, in ticks."""
    costs = np.zeros(len(timetable.window))
    for station, times, price in lone_workers(scenario, range(len(costs)), sheddable, MOST_PRICES)[0]:
        costs[station] += price * least_shed_by_worker(timetable, scenario.demand, station, times)
    return costs


def _shed_alone(line: Line, group: range) -> Ints:
    """Per model, what it sheds on coupled stations even if every worker is waiting for it."""
    total, free = np.zeros((2, len(line.times)), dtype=np.int64)
    timetable, on_arrays = line.timetable, forced_step.py_func  # type: ignore[attr-defined]
    for k in group:
        _, shed, _, free = on_arrays(0, 0, free, line.times[:, k], timetable.window[k], 0, timetable.lead[k])
        total += shed
    return total


def least_shed_by_worker(timetable: Timetable, demand: Ints, station: int, times: Ints) -> int:
    """A lower bound on the ticks that one station sheds with these times per model.

    It is the larger of the work beyond the day's capacity and the work beyond the window, each with the most
    favourable unit last. Workers who take turns each have a last unit.
    """
    slack, window = int(timetable.slack[station]), int(timetable.window[station])
    last_window, built = int(timetable.last_window[station]), demand > 0
    # A light unit can make up at most the lateness that a worker can have.
    gain = np.maximum(times - slack, -max(0, window - slack))
    as_last = (np.maximum(times - last_window, -max(0, window - slack)) - gain)[built].min()
    surplus = demand @ gain + as_last * min(int(timetable.stride[station]), int(demand.sum()))
    above = np.maximum(times - window, 0)
    return int(max(surplus, demand @ above + (np.maximum(times - last_window, 0) - above)[built].min()))


def shedding_steps(scenario: Scenario, sheddable: SheddableWork, detail: Detail) -> Iterator[Steps]:
    """The Lagrangian bound's tables for each lone worker.

    A later start never sheds less, so lateness may be rounded down, and waiting for other stations ignored.
    """
    timetable = scenario.checked_line.timetable
    for k, times, price in lone_workers(scenario, without_turns(timetable), sheddable, detail.most_prices)[0]:
        yield forced_steps(timetable, k, times[detail.models], price, detail.most_levels)


def forced_steps(timetable: Timetable, k: int, times: Ints, price: float, most_levels: int) -> Steps:
    """The Lagrangian bound's tables for a worker at station `k` who lets go at the deadline."""
    window, slack, on_arrays = timetable.window[k], timetable.slack[k], forced_step.py_func  # type: ignore[attr-defined]

    def step(late: Ints) -> tuple[Ints, Ints]:
        _, shed, ready, _ = on_arrays(0, late, 0, times, window, slack, 0)
        return shed, ready

    levels, shed, after, _ = tabulated(step, window - slack, most_levels)
    closing = past_last_window(timetable, k, levels) * np.ones(len(times))
    return Steps(shed.astype(np.float64) * price, after, closing * price)


OVERLOAD = Bound(
    "overload", NO_HALTS, lambda each: least_shedding(each, work_at_equal_cost(each.checked_line))
)
BOUNDS = (OVERLOAD,)
