"""Lower bounds on takeovers and their cost, from what each station can do in a day."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.jit import kernel
from linesim.policies.shedding.bounds import NO_HALTS, least_by_station
from linesim.policies.shedding.sheddable import SheddableWork, work_at_equal_cost, work_at_utility_cost
from linesim.policies.takeover.recurrence import takeover_step
from linesim.scenario.scenario import Scenario
from linesim.scenario.timetable import Timetable
from linesim.search.bounds.bound import Bound
from linesim.search.bounds.steps import Detail, Steps, past_last_window, tabulated, without_turns


def least_taken_over(scenario: Scenario, offers: SheddableWork) -> float:
    """A lower bound on the cost of the operations taken over.

    It is the bound on shed work for a worker who needs no time to walk, since he does not walk for a unit
    that he skips.
    """
    line = scenario.checked_line
    spared = line.timetable._replace(slack=line.timetable.stride * line.cycle)
    return float(least_by_station(scenario, spared, offers).sum()) / line.scale


def fewest_takeovers(scenario: Scenario) -> float:
    """A lower bound: per station, the operations above the window, then the longest until the rest fit."""
    line, units, takeovers = scenario.checked_line, scenario.units, 0
    cycle, _, *columns = line.timetable[:6]
    for of_models, window, last_window, slack, turns in zip(line.times.T, *columns, strict=True):
        times, way_back = np.repeat(of_models, scenario.demand), turns * cycle - slack
        # Each worker has the time from his first unit's arrival to his last one's deadline, plus a walk.
        workers = min(turns, units)
        capacity = (units - workers) * turns * cycle + workers * (max(last_window, window - cycle) + way_back)
        kept = np.cumsum(np.sort(times[times <= window]) + way_back)
        takeovers += units - int(np.searchsorted(kept, capacity, side="right"))
    return float(takeovers)


def takeover_steps(scenario: Scenario, prices: Ints, detail: Detail) -> Iterator[Steps]:
    """The Lagrangian bound's tables for each worker. `prices` is a takeover's cost, by model and station.

    Being late can pay here, if a cheap takeover spares a dear one. So rounding lateness down is safe only if
    all takeovers cost the same and put the worker back on time. Then the true worker, who is at least as
    late, has a takeover between any two of the rounded one's. Other workers whose lateness must be rounded
    are left out.
    """
    line, (models, most_levels, _) = scenario.checked_line, detail
    for k in without_turns(line.timetable):
        steps = _taken_over(line.timetable, k, line.times[models, k], prices[models, k], most_levels)
        if steps and (steps.cost.any() or steps.closing.any()):
            yield steps


def _taken_over(timetable: Timetable, k: int, times: Ints, prices: Ints, most_levels: int) -> Steps | None:
    window, slack, cycle = timetable.window[k], timetable.slack[k], timetable.cycle

    def step(late: Ints) -> tuple[Ints, Ints]:
        end, ready = _takeover_table(late.ravel(), times, window, slack, cycle)
        return (end > window) * prices, ready

    levels, cost, after, exact = tabulated(step, window - slack, most_levels)
    if not exact and (window - slack > cycle or np.ptp(prices)):
        return None
    # `end_at_start` limits the window, so a worker who skipped the last unit is never this late.
    closing = (past_last_window(timetable, k, levels) > 0) * prices
    return Steps(cost.astype(np.float64), after, closing.astype(np.float64))


@kernel
def _takeover_table(levels: Ints, times: Ints, window: int, slack: int, cycle: int) -> tuple[Ints, Ints]:
    end = np.empty((len(levels), len(times)), dtype=np.int64)
    ready = np.empty_like(end)
    for level, late in enumerate(levels):
        for model, time in enumerate(times):
            _, end[level, model], ready[level, model] = takeover_step(0, late, time, window, slack, cycle)
    return end, ready


BOUNDS = (
    Bound("takeovers", NO_HALTS, fewest_takeovers),
    Bound("overload", NO_HALTS, lambda each: least_taken_over(each, work_at_equal_cost(each.checked_line))),
    Bound(
        "utility_time", NO_HALTS, lambda each: least_taken_over(each, work_at_utility_cost(each.checked_line))
    ),
)
