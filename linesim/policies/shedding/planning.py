"""`free`: a worker may let go early, so that the next station need not wait."""

from linesim.common.arrays import Indices, Ints
from linesim.evaluator.groups import busy_groups
from linesim.evaluator.timing import Timing
from linesim.policies.shedding import recurrence as forced
from linesim.policies.shedding.flow import coupled_shed
from linesim.policies.shedding.sheddable import SheddableWork
from linesim.scenario.scenario import Scenario
from linesim.scenario.timetable import Timetable


def plan_coupled_stations(scenario: Scenario, sequence: Indices, offers: SheddableWork, shed: Ints) -> None:
    for group in busy_groups(scenario):
        if len(group) > 1:
            shed[:, group.start : group.stop] = coupled_shed(scenario.checked_line, sequence, group, offers)


def follow(timetable: Timetable, times: Ints, planned_shed: Ints) -> Timing:
    """Shed what is planned, and at a deadline whatever is left, which is best for a station on its own."""
    timing = forced.timing(timetable, times - planned_shed, times)
    shed = timing.shed + planned_shed
    return timing._replace(shed=shed, utility=shed)
