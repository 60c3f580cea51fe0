"""The stage that `takeover` adds to the default search."""

from collections.abc import Callable

import numpy as np

from linesim.common.arrays import Ints
from linesim.policies.shedding.stages import utility_tables
from linesim.policies.takeover.bounds import takeover_steps
from linesim.scenario.line import Line
from linesim.search.bounds.lagrangian import LagrangianBound, lagrangian_stage
from linesim.search.scope import ANY, WITHOUT_HALTS, Scope


def _bound(metric: str, prices: Callable[[Line], Ints]) -> LagrangianBound:
    """`prices` gives what taking over each model at each station adds to the metric."""
    return LagrangianBound(
        metric,
        Scope(["takeover"], WITHOUT_HALTS, ANY),
        lambda scenario, detail: takeover_steps(scenario, prices(scenario.checked_line), detail),
    )


LAGRANGIAN_BOUNDS = (
    _bound("takeovers", lambda line: np.ones_like(line.times)),
    _bound("overload", lambda line: line.times * line.workers),
    _bound("utility_time", lambda line: line.utility_times * line.workers)._replace(tables=utility_tables),
)
STAGES = (lagrangian_stage(*LAGRANGIAN_BOUNDS),)
