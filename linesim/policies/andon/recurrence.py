"""The recurrence of `andon`. It is an event loop, since who gets help depends on who calls first."""

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.records import Record
from linesim.evaluator.events import outage_table
from linesim.evaluator.timing import Timing
from linesim.policies.halting.loop import TO_THE_END, run_until
from linesim.policies.halting.state import state_of
from linesim.scenario.timetable import Timetable


def timing(timetable: Timetable, times: Ints, utility_times: Ints) -> Timing:
    rows, outages = np.arange(len(times), dtype=np.int64), outage_table(timetable, len(times))
    own, utility = np.ascontiguousarray(times), np.ascontiguousarray(utility_times)
    record = Record(state_of(timetable, np.ones_like(timetable.window), own, utility, rows, outages, True))
    run_until(record.address, TO_THE_END)
    state = record.fields
    stops, _, _, blocked, starved = state.tally.tolist()
    waits = {"blocked": blocked, "starved": starved, "downtime": int(outages.sum())}
    stoppage = int(state.stoppage.max())
    return Timing(state.start, state.end, state.shed, state.utility, state.idle, stoppage, stops, **waits)
