"""A faster search term for `stop` on a few separate stations, with a whole cycle in one SIMD vector.

In a cycle each station has one arrival and one deadline. Where every deadline belongs to an arrival one or
two cycles earlier, the stops of a cycle are known as it begins, and its arrivals need not wait for each
other. The state between cycles is how late each worker is `ready`, and how long a stop each deadline `needs`.
"""

from typing import Any

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.jit import inlined
from linesim.compiled.lanes import filled, if_above, largest, load, maximum, numbers_of, row_type, same, store
from linesim.compiled.records import aligned, unpack
from linesim.evaluator.events import ARRIVAL, DEADLINE, cycle_events
from linesim.policies.halting.recurrence import stop_arrival, stop_deadline
from linesim.scenario.line import Line
from linesim.search.moves import FIRST_CUT, HIGH, LOW, REVERSES, SECOND_CUT, UNITS, WORK, untouched
from linesim.search.terms.term import MOST_IN_16_BITS, Term, UphillMoves, in_rows, state_type

UPHILL_MOVES = UphillMoves(2.0, 0.3)
WIDTH, DEEPEST, UNROLLED = 16, 2, 2
LAG, WINDOW, SLACK, DEPTH, BEHIND = range(5)
"""The rows of `line`. From BEHIND on, a row for each deadline marks the arrivals that come after it."""
NARROW_ROW, WIDE_ROW = row_type(np.int16, WIDTH), row_type(np.int32, WIDTH)
# `work` holds each cycle's times, and from the row `mirror` on, those of the reversed sequence.
_COUNTS = "stations", "spread", "mirror"
_ROWS = "line", "times", "work", "ready", "needs", "trial_needs"
Narrow = state_type("Narrow", _COUNTS, _ROWS, NARROW_ROW, stoppage=Ints)
Wide = state_type("Wide", _COUNTS, _ROWS, WIDE_ROW, stoppage=Ints)


def stoppage_in_lanes(line: Line, units: int, stations: list[int], step: float) -> Term | None:
    """The term for ticks of stoppage, or None if the stations do not fit. `step` is a typical change."""
    timetable, events = line.timetable, cycle_events(line.timetable)
    if len(stations) > WIDTH or (timetable.stride[stations] > 1).any():
        return None
    arrivals, deadlines = (
        np.array([np.flatnonzero((events[:, :2] == (kind, station)).all(axis=1))[0] for station in stations])
        for kind in (ARRIVAL, DEADLINE)
    )
    lag, depth = events[arrivals, 2] - events[arrivals, 2].min(), events[deadlines, 2] - events[arrivals, 2]
    times, window, slack = line.times[:, stations], timetable.window[stations], timetable.slack[stations]
    tick = int(np.gcd.reduce(np.vstack([times, window, slack]), axis=None))
    times, window, slack = times // tick, window // tick, slack // tick
    cycles = units + int(lag.max()) + DEEPEST + 1
    # A worker has at most two operations unfinished as a cycle begins, and gets one more.
    most = max(cycles, (DEEPEST + 1) * int(times.max()) + int(window.max()) + int(slack.max()))
    if not 1 <= depth.min() <= depth.max() <= DEEPEST or most >= 2**31:
        return None
    narrow = most <= MOST_IN_16_BITS
    kind, row = (Narrow, NARROW_ROW) if narrow else (Wide, WIDE_ROW)
    behind = np.pad(-1 * (deadlines[:, None] < arrivals), ((0, UNROLLED), (0, 0)))
    fixed = [in_rows(each, row)[0] for each in (np.vstack([lag, window, slack, depth, behind]), times)]

    def state() -> Any:
        # A moved piece's rows are read for all lanes, also where those lie before or behind the sequence.
        work = aligned(np.zeros(5 * cycles, row))[cycles:]
        ready, needs, trial_needs = (aligned(np.zeros(each, row)) for each in (cycles + 1, cycles + 1, 2))
        counts = len(stations), int(lag.max()), 2 * cycles
        return kind(*counts, *fixed, work, ready, needs, trial_needs, np.zeros(cycles, np.int64))

    functions = (change_narrow, refresh_narrow) if narrow else (change_wide, refresh_wide)
    return Term(
        state, *functions, weight=tick, step=step / tick, uphill_moves=UPHILL_MOVES, needs_restarts=True
    )


@inlined
def _cycle(state: Any, ready: Any, needs: Any, time: Any) -> tuple[Any, Any, int]:
    """The state after one more cycle, and the stoppage in it. Times count from the stoppage so far."""
    store(state.trial_needs, 0, needs)
    each, halted, stoppage = numbers_of(state.trial_needs), filled(state.line, 0), largest(needs)
    for first in range(0, WIDTH, UNROLLED):  # constant limits leave no loop in the machine code
        if first >= state.stations:
            break
        for station in range(first, first + UNROLLED):
            halted = stop_deadline(halted, load(state.line, BEHIND + station) & each[station], 0)[0]
    end, slack = stop_arrival(halted, ready, ready, time)[1], load(state.line, SLACK)
    due = if_above(load(state.line, DEPTH), 1, ready + slack, end)
    needs = stop_deadline(0, due - stoppage, load(state.line, WINDOW))[0]
    return maximum(end - stoppage - slack, 0), needs, stoppage


@inlined
def _replay(state: Any, move: Ints, keep: bool) -> float:
    """The change in stoppage: replay from the first changed unit until the line is in its stored state."""
    low, first, second, high = move[LOW], move[FIRST_CUT], move[SECOND_CUT], move[HIGH]
    middle, last, origin, step = low + high - second, low + high - first, second - low, 1
    if move[REVERSES]:
        middle, last, origin, step = high, high, state.mirror + low + high - 1, -1
    gap, after_gap = untouched(move)
    cycle, last_cycle, more, steps = low, move[UNITS] + state.spread + DEEPEST, 0, 0
    ready, needs, work = load(state.ready, cycle), load(state.needs, cycle), state.work
    while cycle < last_cycle:
        time = load(work, cycle)
        if not keep:
            position = cycle - load(state.line, LAG)
            moved = if_above(high, position, load(work, cycle + low - last), time)
            moved = if_above(last, position, load(work, cycle + first - middle), moved)
            moved = if_above(middle, position, load(work, origin + step * cycle), moved)
            time = if_above(low, position, time, moved)
        ready, needs, stoppage = _cycle(state, ready, needs, time)
        more += stoppage - state.stoppage[cycle]
        if keep:
            state.stoppage[cycle] = stoppage
        cycle += 1
        steps += 1
        past_changes = cycle >= high + state.spread or gap + state.spread <= cycle < after_gap
        if past_changes and same(ready, load(state.ready, cycle)) and same(needs, load(state.needs, cycle)):
            if cycle >= after_gap:
                break
            cycle, ready, needs = after_gap, load(state.ready, after_gap), load(state.needs, after_gap)
        elif keep:
            store(state.ready, cycle, ready)
            store(state.needs, cycle, needs)
    move[WORK] += 20 + 8 * steps
    return float(more)


@inlined
def _refresh(state: Any, sequence: Ints, move: Ints) -> float:
    gap, after_gap = untouched(move)
    lag, times, work = numbers_of(state.line), numbers_of(state.times), numbers_of(state.work)
    for position in range(move[LOW], move[HIGH]):
        if not gap <= position < after_gap:
            for station in range(state.stations):
                time = times[sequence[position] * WIDTH + station]
                work[(position + lag[station]) * WIDTH + station] = time
                work[(state.mirror + position - lag[station]) * WIDTH + station] = time
            move[WORK] += state.stations
    return _replay(state, move, True)


def change_narrow(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    return _replay(unpack(address, Narrow), move, False)


def refresh_narrow(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    return _refresh(unpack(address, Narrow), sequence, move)


def change_wide(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    return _replay(unpack(address, Wide), move, False)


def refresh_wide(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    return _refresh(unpack(address, Wide), sequence, move)
