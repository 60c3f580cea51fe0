"""The stations' workers and the utility workers, in the event loop of `loop.py`.

Most operations end in time whatever else happens, so their ends are settled as soon as the worker's previous
one is. Only the others become events: the start, where the worker may call, and the end, where the call
lapses.
"""

from typing import Any

import numpy as np

from linesim.compiled.jit import inlined
from linesim.policies.halting.recurrence import stop_arrival
from linesim.policies.halting.state import (
    CREW,
    DUE,
    EVENT_FIELDS,
    IDLE,
    MOMENT,
    NEVER,
    OVERLOAD,
    SEGMENT,
    SERVED,
    STATION,
    STATION_FIELDS,
    STRIDE,
    WAITS,
    WALK,
    WORD,
    State,
)

FREE, STARTING, CALLING, ANSWERED = range(4)


@inlined
def station_field(state: State, station: int, field: int) -> int:
    return state.station[station * STATION_FIELDS + field]


@inlined
def cell_of(state: State, station: int, unit: int) -> int:
    """The index in `present` of a unit at a station."""
    return station * state.depth + (unit & state.depth - 1)


@inlined
def take_up(state: State, worker: int, k: int, stoppage: int, passed: int) -> None:
    """Settle the operations on the units that have arrived for the worker, up to one that may need a call.

    `stoppage` may include a halt that is not over yet. The conveyor then still stands at `passed`, and the
    worker cannot foresee when it will move.
    """
    while state.phase[worker] == FREE:
        unit, waits = state.unit[worker], station_field(state, k, WAITS)
        if unit >= state.entered[k] or (waits and state.unit[worker - 1] <= unit):
            return
        cell = cell_of(state, k, unit)
        arrival, time = state.present[cell], state.times[state.row[unit] * state.pitch + k]
        ready = state.ready[worker] if unit >= station_field(state, k, STRIDE) else arrival
        start, end = stop_arrival(arrival, ready, state.present[cell - state.depth] if waits else ready, time)
        state.tally[IDLE] += (start - ready) * station_field(state, k, CREW)
        if state.keeps:
            state.start[unit * state.stations + k] = start
            state.idle[k] += start - ready
        reached = max(end - stoppage, passed + time)
        if (
            reached > unit * state.cycle + station_field(state, k, DUE)
            and time
            and station_field(state, k, SERVED)
        ):
            state.phase[worker] = STARTING
            _expect(state, worker, start)
            return
        _settle(state, worker, k, end)
        if unit + 1 == state.entered[k]:
            return


@inlined
def wake(state: State, segment: int, now: int) -> None:
    """Let a conveyor that is waiting try its next event again."""
    if state.due[segment] == NEVER and state.lap[segment] < state.laps[segment]:
        state.due[segment] = now


@inlined
def rank(state: State, agent: int) -> int:
    """The agent's order within an instant. New calls come last: earlier unit first, then upstream station."""
    if agent < state.first_helper and state.phase[agent] == STARTING:
        return state.unit[agent] * state.stations + state.station_of[agent]
    return -1


@inlined
def answer(state: State, now: int) -> int:
    """Give the oldest call that can be served to the first team with a free member. Returns him, or 0."""
    for place in range(1, state.queue[0] + 1):
        worker = state.queue[place]
        for team in range(state.teams):
            if state.serves[team * state.stations + state.station_of[worker]]:
                for helper in range(state.team_start[team], state.team_start[team + 1]):
                    if state.due[helper] == NEVER:
                        _leave_queue(state, place)
                        state.phase[worker], state.free[0] = ANSWERED, state.free[0] - 1
                        state.may_answer[0] = min(state.queue[0], state.free[0]) > 0
                        state.phase[helper], state.unit[helper] = worker, state.unit[worker]
                        _expect(state, helper, now + state.response[team])
                        return helper
    state.may_answer[0] = False
    return 0


@inlined
def act(state: State, agent: int, now: int) -> None:
    """Carry out a worker's or utility worker's next event, and settle the operations that waited for it."""
    worker, end = (
        (agent, _work(state, agent, now)) if agent < state.first_helper else _help(state, agent, now)
    )
    if end == NEVER:
        return
    k = state.station_of[worker]
    segment = station_field(state, k, SEGMENT)
    state.phase[worker], state.due[worker] = FREE, NEVER
    _settle(state, worker, k, end)
    if state.event[state.cursor[segment] * EVENT_FIELDS + STATION] == k:
        wake(state, segment, now)
    while True:
        take_up(state, worker, k, state.stoppage[segment], state.passed[segment])
        worker, k = worker + 1, k + 1
        if k == state.stations or not station_field(state, k, WAITS):
            return
        wake(state, segment, now)


@inlined
def _work(state: State, worker: int, now: int) -> int:
    """Handle an operation's start or end. Returns its end, or NEVER while that depends on a call."""
    if state.phase[worker] == CALLING:
        place = 1
        while state.queue[place] != worker:
            place += 1
        _leave_queue(state, place)
    if state.phase[worker] != STARTING:
        return now
    k, unit = state.station_of[worker], state.unit[worker]
    time = state.times[state.row[unit] * state.pitch + k]
    if time <= _time_left(state, k, unit, now):
        return now + time
    state.queue[0] += 1
    state.queue[state.queue[0]], state.may_answer[0] = worker, state.free[0] > 0
    state.phase[worker], state.due[worker] = CALLING, now + time
    return NEVER


@inlined
def _help(state: State, helper: int, now: int) -> tuple[int, int]:
    """A utility worker reaches a unit or leaves it. Returns who called, and the operation's end or NEVER."""
    worker, unit, end = state.phase[helper], state.unit[helper], NEVER
    state.phase[helper], state.unit[helper], state.due[helper] = 0, 0, NEVER
    if worker and state.unit[worker] == unit:
        k, end = state.station_of[worker], state.due[worker]
        at = state.row[unit] * state.pitch + k
        time, utility_time, rest = state.times[at], state.utility_times[at], end - now
        share = min(rest - _time_left(state, k, unit, now), _scaled(rest, time, time + utility_time)[0])
        if share > 0:
            stint, remainder = _scaled(share, utility_time, time)
            state.due[helper] = now + stint + (2 * remainder + (stint & 1) > time)  # half to even
            end, utility = end - share, float(share) * utility_time / time
            state.tally[OVERLOAD] += share * station_field(state, k, CREW)
            state.utility_time[0] += utility * station_field(state, k, CREW)
            if state.keeps:
                state.shed[unit * state.stations + k], state.utility[unit * state.stations + k] = (
                    share,
                    utility,
                )
    if state.due[helper] == NEVER:
        state.may_answer[0], state.free[0] = state.queue[0] > 0, state.free[0] + 1
    return worker, end


@inlined
def _expect(state: State, agent: int, moment: int) -> None:
    """Schedule an event for an agent who has none."""
    state.due[agent] = moment
    state.pending[agent // WORD] |= 1 << agent % WORD


@inlined
def _settle(state: State, worker: int, k: int, end: int) -> None:
    """Fix the end of the worker's current operation, and move him on to his next unit."""
    unit = state.unit[worker]
    state.present[cell_of(state, k, unit)], state.ready[worker] = end, end + station_field(state, k, WALK)
    state.unit[worker] = unit + station_field(state, k, STRIDE)
    if state.keeps:
        state.end[unit * state.stations + k] = end


@inlined
def _time_left(state: State, k: int, unit: int, now: int) -> int:
    """The unit's distance from its deadline. The stoppage may already hold a halt that is not yet over."""
    segment = station_field(state, k, SEGMENT)
    ahead = state.lap[segment] * state.cycle + state.event[state.cursor[segment] * EVENT_FIELDS + MOMENT]
    position = min(max(now - state.stoppage[segment], state.passed[segment]), ahead)
    return unit * state.cycle + station_field(state, k, DUE) - position


@inlined
def _leave_queue(state: State, place: int) -> None:
    behind = 0
    for at in range(state.queue[0], place - 1, -1):
        state.queue[at], behind = behind, state.queue[at]
    state.queue[0] -= 1


@inlined
def _scaled(amount: int, times: int, over: int) -> tuple[Any, Any]:
    """`divmod(amount * times, over)`, also where the product is beyond 64 bits."""
    guess = np.int64(float(amount) * times / over)
    error = np.int64(np.uint64(amount) * np.uint64(times) - np.uint64(guess) * np.uint64(over))
    if 0 <= error < over:
        return guess, error
    return guess + error // over, error % over
