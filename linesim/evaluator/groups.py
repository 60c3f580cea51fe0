"""Finds the stations where work can overrun, and groups those that pass delay to each other."""

import numpy as np

from linesim.common.arrays import Ints
from linesim.common.frozen import derived
from linesim.scenario.scenario import Scenario


def worst_ends(times: Ints, demand: Ints, slack: int, delays: Ints | int = 0) -> Ints:
    """Per model, the latest that a worker who sheds nothing can end, counted from the unit's arrival.

    `times` are one station's. `delays` is how late each model can come from the station before.
    """
    surplus, built = np.maximum(times - slack, 0), demand > 0
    carried = max(0, (delays + times - slack - surplus)[built].max()) + demand @ surplus - surplus
    return np.where(built, np.maximum(delays, carried) + times, 0)


@derived
def busy_groups(scenario: Scenario) -> list[range]:
    """The runs of neighbouring stations that can delay each other; a separate station is a run of one.

    Stations that can neither overrun in any sequence nor delay a station that can are left out.
    """
    line, demand = scenario.checked_line, scenario.demand
    timetable, overruns, delays_next = line.timetable, [], []
    delays = 0 * demand
    for station, window in enumerate(timetable.window.tolist()):
        ends = worst_ends(line.times[:, station], demand, int(timetable.slack[station]), delays)
        delays = np.maximum(0, np.minimum(ends, window) - timetable.lead[station])
        overruns.append(ends.max() > timetable.last_window[station])
        delays_next.append(delays.any())
    groups: list[range] = []
    for station in reversed(range(len(overruns))):
        if delays_next[station] and groups and groups[-1].start == station + 1:
            groups[-1] = range(station, groups[-1].stop)
        elif overruns[station]:
            groups.append(range(station, station + 1))
    return groups[::-1]
