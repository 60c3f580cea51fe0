"""The stages that `side-by-side` adds to the default search."""

from collections.abc import Iterator

from linesim.policies.shedding.bounds import shedding_steps
from linesim.policies.shedding.dynamic_programming.solve import DYNAMIC_PROGRAMMING
from linesim.policies.shedding.sheddable import work_at_utility_cost
from linesim.policies.shedding.stages import OVERLOAD, utility_tables
from linesim.scenario.scenario import Scenario
from linesim.search.bounds.lagrangian import LagrangianBound, lagrangian_stage
from linesim.search.bounds.steps import Detail, Steps
from linesim.search.scope import ANY, WITHOUT_HALTS, Scope


def _steps(scenario: Scenario, detail: Detail) -> Iterator[Steps]:
    return shedding_steps(scenario, work_at_utility_cost(scenario.checked_line), detail)


UTILITY_TIME = LagrangianBound(
    "utility_time", Scope(["side-by-side"], WITHOUT_HALTS, ANY), _steps, tables=utility_tables
)
STAGES = (DYNAMIC_PROGRAMMING, lagrangian_stage(OVERLOAD, UTILITY_TIME))
