"""The stages that `stop` adds to the default search."""

from linesim.policies.halting.overload_surrogate import OVERLOAD_SURROGATE
from linesim.policies.stop.bounds import stopping_steps
from linesim.search.bounds.lagrangian import LagrangianBound, lagrangian_stage
from linesim.search.scope import ANY, WITH_HALTS, Scope

STOPPAGE = LagrangianBound("stoppage", Scope(["stop"], WITH_HALTS, ANY), stopping_steps, only_worst=True)
STAGES = (lagrangian_stage(STOPPAGE), OVERLOAD_SURROGATE)
