"""`free`: a worker may let go early, so that the next station need not wait."""

from linesim.common.arrays import Indices, Ints
from linesim.evaluator import forced
from linesim.evaluator.flow import coupled_shed
from linesim.evaluator.groups import busy_groups
from linesim.evaluator.offers import Offers, plain_offers
from linesim.evaluator.timing import Timing
from linesim.scenario.scenario import Scenario
from linesim.scenario.timetable import Timetable


def plan(scenario: Scenario, sequence: Indices) -> Timing:
    line = scenario.checked_line
    times = line.times[sequence]
    shed = 0 * times
    plan_coupled_stations(scenario, sequence, plain_offers(line), shed)
    return follow(line.timetable, times, shed)


def plan_coupled_stations(scenario: Scenario, sequence: Indices, offers: Offers, shed: Ints) -> None:
    for group in busy_groups(scenario):
        if len(group) > 1:
            shed[:, group.start : group.stop] = coupled_shed(scenario.checked_line, sequence, group, offers)


def follow(timetable: Timetable, times: Ints, planned_shed: Ints) -> Timing:
    """Shed what is planned, and at a deadline whatever is left, which is best for a station on its own."""
    timing = forced.timing(timetable, times - planned_shed, times)
    shed = timing.shed + planned_shed
    return timing._replace(shed=shed, utility=shed)
