"""The steps that the plans of `free` and `side-by-side` share."""

from linesim.common.arrays import Indices, Ints
from linesim.evaluator.groups import busy_groups
from linesim.evaluator.timing import Timing
from linesim.policies.shedding import recurrence as forced
from linesim.policies.shedding.flow import coupled_shed
from linesim.policies.shedding.sheddable import SheddableWork
from linesim.scenario.scenario import Scenario
from linesim.scenario.timetable import Timetable


def plan_coupled_stations(
    scenario: Scenario, sequence: Indices, sheddable: SheddableWork, shed: Ints
) -> None:
    """Fill in `shed`, as units × stations, with the cheapest plan for each group of coupled stations."""
    for group in busy_groups(scenario):
        if len(group) > 1:
            shed[:, group.start : group.stop] = coupled_shed(
                scenario.checked_line, sequence, group, sheddable
            )


def follow(timetable: Timetable, times: Ints, planned_shed: Ints) -> Timing:
    """The timing if the planned work is shed, and at each deadline also whatever is still left."""
    timing = forced.timing(timetable, times - planned_shed, times)
    shed = timing.shed + planned_shed
    return timing._replace(shed=shed, utility=shed)
