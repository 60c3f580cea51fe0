"""Lower bounds on stoppage, from the worker who is furthest over capacity."""

from collections.abc import Iterator

from linesim.policies.halting import bounds as halting
from linesim.policies.shedding.bounds import NO_HALTS, forced_steps, least_shed_by_worker
from linesim.policies.shedding.lone_workers import lone_workers
from linesim.policies.shedding.sheddable import work_at_equal_cost
from linesim.scenario.scenario import Scenario
from linesim.search.bounds.bound import Bound
from linesim.search.bounds.steps import Detail, Steps, without_turns


def least_stoppage(scenario: Scenario) -> float:
    """A lower bound: the line stops for at least the work that its worst station would have to shed."""
    line = scenario.checked_line
    each = (
        least_shed_by_worker(line.timetable, scenario.demand, k, times)
        for k, times in enumerate(line.times.T)
    )
    return (
        max(-(-shed // int(turns)) for shed, turns in zip(each, line.timetable.stride, strict=True))
        / line.scale
    )


def stopping_steps(scenario: Scenario, detail: Detail) -> Iterator[Steps]:
    """The Lagrangian bound's tables. A halt gains a worker the same time as shedding that much work would."""
    line = scenario.checked_line
    for k, times, _ in lone_workers(scenario, without_turns(line.timetable), work_at_equal_cost(line), 1)[0]:
        yield forced_steps(line.timetable, k, times[detail.models], 1, detail.most_levels)


BOUNDS = (
    *halting.BOUNDS,
    Bound("stoppage", halting.ANY_LINE, least_stoppage),
    Bound("stops", NO_HALTS, lambda each: float(least_stoppage(each) > 0)),
)
