"""Lower bounds on the shed work and on the utility workers' time for it."""

from linesim.policies.shedding.bounds import NO_HALTS, OVERLOAD, least_shedding
from linesim.policies.shedding.sheddable import work_at_utility_cost
from linesim.search.bounds.bound import Bound

BOUNDS = (
    OVERLOAD,
    Bound(
        "utility_time", NO_HALTS, lambda each: least_shedding(each, work_at_utility_cost(each.checked_line))
    ),
)
