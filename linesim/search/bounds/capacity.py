"""Bounds on the policies' metrics, from what each station can do in a day."""

import numpy as np

from linesim.common.arrays import Ints
from linesim.evaluator.groups import busy_groups
from linesim.evaluator.offers import Offers
from linesim.evaluator.steps import forced_step
from linesim.scenario.line import Line
from linesim.scenario.scenario import Scenario
from linesim.scenario.timetable import Timetable
from linesim.search.shedding import lone_workers

MOST_PRICES = 64


def least_stoppage(scenario: Scenario) -> float:
    """The conveyor waits for every worker, and one stop may serve them all."""
    line = scenario.checked_line
    each = (_least_shed(line.timetable, scenario.demand, k, times) for k, times in enumerate(line.times.T))
    return (
        max(-(-shed // int(turns)) for shed, turns in zip(each, line.timetable.stride, strict=True))
        / line.scale
    )


def downtimes(scenario: Scenario) -> list[float]:
    """Per segment, how long its outages last."""
    line = scenario.checked_line
    _, station, lasts = line.outages.T
    return (np.bincount(line.timetable.segment[station], lasts, 1) / line.scale).tolist()


def least_shedding(scenario: Scenario, offers: Offers) -> float:
    """The cost of shed work. Each group of stations takes the stronger of two relaxations."""
    line = scenario.checked_line
    by_station = _least_by_station(scenario, line.timetable, offers)
    cost = by_station.sum()
    for group in busy_groups(scenario) if line.timetable.coupled else ():
        cheapest = (offers.price[:, group, 0] * line.workers[group]).min(axis=1)
        cost += max(0, scenario.demand * cheapest @ _shed_alone(line, group) - by_station[group].sum())
    return float(cost) / line.scale


def least_taken_over(scenario: Scenario, offers: Offers) -> float:
    """The cost of whole operations. A worker who skips a unit is in time for his next."""
    line = scenario.checked_line
    spared = line.timetable._replace(slack=line.timetable.stride * line.cycle)
    return float(_least_by_station(scenario, spared, offers).sum()) / line.scale


def fewest_takeovers(scenario: Scenario) -> float:
    """Per station, the operations above the window, or the longest ones until the rest fits."""
    line, units, takeovers = scenario.checked_line, scenario.units, 0
    cycle, _, *columns = line.timetable[:6]
    for of_models, window, last_window, slack, turns in zip(line.times.T, *columns, strict=True):
        times, way_back = np.repeat(of_models, scenario.demand), turns * cycle - slack
        # Each worker has from his first unit's arrival until his last one's deadline, and one way back more.
        workers = min(turns, units)
        capacity = (units - workers) * turns * cycle + workers * (max(last_window, window - cycle) + way_back)
        kept = np.cumsum(np.sort(times[times <= window]) + way_back)
        takeovers += units - int(np.searchsorted(kept, capacity, side="right"))
    return float(takeovers)


def _least_by_station(scenario: Scenario, timetable: Timetable, offers: Offers) -> np.ndarray:
    costs = np.zeros(len(timetable.window))
    for station, times, price in lone_workers(scenario, range(len(costs)), offers, MOST_PRICES)[0]:
        costs[station] += price * _least_shed(timetable, scenario.demand, station, times)
    return costs


def _shed_alone(line: Line, group: range) -> Ints:
    """Per model, what it sheds on coupled stations even if every worker is waiting for it."""
    total, free = np.zeros((2, len(line.times)), dtype=np.int64)
    timetable, on_arrays = line.timetable, forced_step.py_func  # type: ignore[attr-defined]
    for k in group:
        _, shed, _, free = on_arrays(0, 0, free, line.times[:, k], timetable.window[k], 0, timetable.lead[k])
        total += shed
    return total


def _least_shed(timetable: Timetable, demand: Ints, station: int, times: Ints) -> int:
    """The larger of the surplus over capacity and the work above the window, with the best unit last.

    Workers who take turns each have a last unit.
    """
    slack, window = int(timetable.slack[station]), int(timetable.window[station])
    last_window, built = int(timetable.last_window[station]), demand > 0
    # A light unit makes up no more lateness than a worker can have.
    gain = np.maximum(times - slack, -max(0, window - slack))
    as_last = (np.maximum(times - last_window, -max(0, window - slack)) - gain)[built].min()
    surplus = demand @ gain + as_last * min(int(timetable.stride[station]), int(demand.sum()))
    above = np.maximum(times - window, 0)
    return int(max(surplus, demand @ above + (np.maximum(times - last_window, 0) - above)[built].min()))
