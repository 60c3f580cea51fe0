"""The plan that sheds the least work."""

from linesim.common.arrays import Indices
from linesim.evaluator.timing import Timing
from linesim.policies.shedding.planning import follow, plan_coupled_stations
from linesim.policies.shedding.sheddable import work_at_equal_cost
from linesim.scenario.scenario import Scenario


def plan(scenario: Scenario, sequence: Indices) -> Timing:
    line = scenario.checked_line
    times = line.times[sequence]
    shed = 0 * times
    plan_coupled_stations(scenario, sequence, work_at_equal_cost(line), shed)
    return follow(line.timetable, times, shed)
