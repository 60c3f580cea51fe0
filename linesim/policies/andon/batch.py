"""The batch kernel of `andon`. Each run has its own order of events, so they are evaluated one by one."""

from typing import Any

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.compiled.jit import kernel
from linesim.compiled.lanes import LANES
from linesim.compiled.records import Record, unpack
from linesim.evaluator.batch.packing import Kernel
from linesim.evaluator.batch.sources import OWN, UTILITY, fetch
from linesim.evaluator.events import outage_table
from linesim.policies.halting.loop import TO_THE_END, run_until
from linesim.policies.halting.state import TALLIES, State, state_of
from linesim.scenario.draws import Hazards, arrival_key, breakdown_length, hazard, hazards_of
from linesim.scenario.line import Line

COLUMNS = ("stoppage", "stops", "overload", "idle", "blocked", "starved", "utility_time", "downtime")


def kernel_for(line: Line, units: int) -> Kernel:
    timetable, stations, hazards = line.timetable, len(line.stations), hazards_of(line)
    rows, outages = np.arange(units, dtype=np.int64), outage_table(timetable, units)
    if hazards.chance.any() and not len(outages):
        outages = np.zeros((units, stations), dtype=np.int64)
    spare: list[tuple[Record, Ints, Ints, Ints]] = []  # one for each thread that is at work

    def memory() -> tuple[Record, Ints, Ints, Ints]:
        times = np.zeros((2, units, stations + -stations % LANES), dtype=np.int64)
        state = state_of(timetable, line.workers, times[OWN], times[UTILITY], rows, outages.copy(), False)
        return Record(state), times.reshape(2, -1), state.clock.copy(), state.marks.copy()

    def run(source: Any, lanes: Any, totals: Floats, troubled: Ints) -> None:
        try:
            own = spare.pop()
        except IndexError:
            own = memory()
        record, times, clock, marks = own
        _run(
            record.address, clock, marks, outages, hazards, source, times.view(lanes.dtype), totals, troubled
        )
        spare.append(own)

    return Kernel(run, COLUMNS, in_lanes=False, totals=np.float64)


@kernel
def _run(
    address: int,
    clock: Ints,
    marks: Ints,
    outages: Ints,
    hazards: Hazards,
    source: Any,
    times: Any,
    totals: Floats,
    troubled: Ints,
) -> None:
    state, own, utility = unpack(address, State), times[OWN], times[UTILITY]
    for index in range(len(totals)):
        for unit in range(state.units):
            for station in range(0, state.stations, LANES):
                fetch(source, OWN, index, unit, station, own, unit * state.pitch + station)
                fetch(source, UTILITY, index, unit, station, utility, unit * state.pitch + station)
        downtime = 0
        for unit in range(len(outages)):
            for station in range(state.stations):
                length, chance = outages[unit, station], hazards.chance[station]
                if chance and len(source.replications):
                    drawn = hazard(arrival_key(unit, hazards.keys[station]), source.replications[index])
                    length += breakdown_length(drawn, chance, hazards.lasts[station])
                state.outages[unit * state.stations + station], downtime = length, downtime + length
        _reset(address, clock, marks)
        run_until(address, TO_THE_END)
        totals[index, 0] = 0
        for segment in range(state.segments):
            totals[index, 0] = max(totals[index, 0], state.stoppage[segment])
        if totals.shape[1] > 1:
            for tally in range(TALLIES):
                totals[index, 1 + tally] = state.tally[tally]
            totals[index, -2], totals[index, -1] = state.utility_time[0], downtime
        for station in range(len(troubled)):
            troubled[station] += state.stops[station] > 0


@kernel
def _reset(address: int, clock: Ints, marks: Ints) -> None:
    """Put the event loop back into its state before the first launch."""
    state = unpack(address, State)
    for at in range(state.clock_size):
        state.clock[at] = clock[at]
    for at in range(state.marks_size):
        state.marks[at] = marks[at]
    for at in range(state.segments):
        state.stoppage[at] = 0
    for at in range(state.stations):
        state.stops[at] = 0
    for at in range(TALLIES):
        state.tally[at] = 0
    state.utility_time[0] = 0
