"""The stages that `forced` and `free` add to the default search."""

from collections.abc import Iterator, Sequence
from typing import Any

from numpy.typing import NDArray

from linesim.policies.shedding.bounds import shedding_steps
from linesim.policies.shedding.dynamic_programming.solve import DYNAMIC_PROGRAMMING
from linesim.policies.shedding.sheddable import work_at_equal_cost, work_at_utility_cost
from linesim.scenario.line import Line
from linesim.scenario.scenario import Scenario
from linesim.search.bounds.lagrangian import LagrangianBound, lagrangian_stage
from linesim.search.bounds.steps import Detail, Steps
from linesim.search.scope import ANY, WITHOUT_HALTS, Scope


def utility_tables(line: Line) -> Sequence[NDArray[Any]]:
    """All that tells two models apart in a bound on `utility_time`."""
    return line.times, line.utility_times, *work_at_utility_cost(line)


def _steps(scenario: Scenario, detail: Detail) -> Iterator[Steps]:
    return shedding_steps(scenario, work_at_equal_cost(scenario.checked_line), detail)


OVERLOAD = LagrangianBound("overload", Scope(["forced", "free", "side-by-side"], WITHOUT_HALTS, ANY), _steps)
STAGES = (DYNAMIC_PROGRAMMING, lagrangian_stage(OVERLOAD))
