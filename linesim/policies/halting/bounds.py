"""Lower bounds from the outages, which no sequence can avoid."""

import numpy as np

from linesim.scenario.scenario import Scenario
from linesim.search.bounds.bound import Bound
from linesim.search.scope import ANY, WITH_HALTS, Scope

ANY_LINE = Scope(ANY, WITH_HALTS, ANY)


def downtimes(scenario: Scenario) -> list[float]:
    """The total length of each segment's outages, in the user's unit."""
    line = scenario.checked_line
    _, station, lasts = line.outages.T
    return (np.bincount(line.timetable.segment[station], lasts, 1) / line.scale).tolist()


BOUNDS = (
    Bound("stoppage", ANY_LINE, lambda each: max(downtimes(each))),
    Bound("downtime", ANY_LINE, lambda each: sum(downtimes(each))),
)
