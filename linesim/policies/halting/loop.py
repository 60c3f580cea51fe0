"""A compiled discrete-event loop for a line that halts. Without utility workers it follows `stop`.

This file moves the conveyors. Within an instant, ordinary events go first, then waiting calls are answered,
and then new calls are made.
"""

from numba.cpython.unsafe.numbers import trailing_zeros

from linesim.compiled.jit import inlined, kernel
from linesim.compiled.records import unpack
from linesim.evaluator.events import ARRIVAL, DEADLINE, PUT
from linesim.policies.halting.recurrence import stop_deadline
from linesim.policies.halting.state import (
    BLOCKED,
    EVENT_FIELDS,
    FIRST_WORKER,
    KIND,
    LAG,
    MOMENT,
    NEVER,
    STARVED,
    STATION,
    STOPS,
    STRIDE,
    WORD,
    State,
)
from linesim.policies.halting.workers import act, answer, cell_of, rank, station_field, take_up, wake

TO_THE_END = PAUSED = -1


@kernel
def run_until(address: int, launch: int) -> None:
    """Run until the first segment is about to launch the unit at position `launch`, or TO_THE_END."""
    state = unpack(address, State)
    now, agent = state.due[0], _soonest(state)
    while True:
        segment, horizon = 0, NEVER
        for other in range(1, state.segments):
            horizon = min(horizon, max(state.due[other], state.due[segment]))
            segment = other if state.due[other] < state.due[segment] else segment
        conveys, moment = state.due[segment] <= state.due[agent], min(state.due[segment], state.due[agent])
        if state.may_answer[0] and (moment > now or not (conveys or rank(state, agent) < 0)):
            helper = answer(state, now)
            if helper == 0:
                continue
            agent = helper if state.due[helper] == now else 0
        elif moment == NEVER:
            return
        elif conveys:
            now = moment
            agent = _convey(state, segment, now if state.may_answer[0] else horizon, agent, launch)
            if agent == PAUSED:
                return
            continue
        else:
            now = moment
        if agent > 0:
            act(state, agent, now)
        agent = _soonest(state)


@inlined
def _soonest(state: State) -> int:
    """The worker or utility worker who acts next."""
    first = 0
    for word in range((state.agents + WORD - 1) // WORD):
        bits = state.pending[word]
        while bits:
            bit = trailing_zeros(bits)
            agent, bits = word * WORD + bit, bits & bits - 1
            if state.due[agent] == NEVER:
                state.pending[word] ^= 1 << bit
            else:
                first = _sooner(state, agent, first) if first else agent
    return first if first else state.segments


@inlined
def _sooner(state: State, one: int, other: int) -> int:
    if state.due[one] == state.due[other]:
        return one if rank(state, one) < rank(state, other) else other
    return one if state.due[one] < state.due[other] else other


@inlined
def _convey(state: State, segment: int, horizon: int, agent: int, launch: int) -> int:
    """Handle a segment's events up to the `horizon` or the `agent`'s next action, or until it must wait.

    Returns the agent who then acts next, or PAUSED on reaching the `launch`.
    """
    lap, cursor, stoppage = state.lap[segment], state.cursor[segment], state.stoppage[segment]
    now, horizon = state.due[segment], min(horizon, state.due[agent])
    while now <= horizon:
        if cursor == 0 and lap == launch:
            agent = PAUSED
            break
        at = cursor * EVENT_FIELDS
        kind, k, unit = state.event[at + KIND], state.event[at + STATION], lap - state.event[at + LAG]
        position = lap * state.cycle + state.event[at + MOMENT]
        if not 0 <= unit < state.units:
            pass
        elif kind <= DEADLINE:
            stride = station_field(state, k, STRIDE)
            worker = station_field(state, k, FIRST_WORKER) + (unit % stride if stride > 1 else 0)
            if kind == ARRIVAL:
                if state.has_outages:
                    stoppage += state.outages[unit * state.stations + k]
                state.present[cell_of(state, k, unit)], state.entered[k] = position + stoppage, unit + 1
                take_up(state, worker, k, stoppage, position)
                if state.due[worker] <= state.due[agent] and state.due[worker] < NEVER:
                    horizon, agent = min(horizon, state.due[worker]), _sooner(state, worker, agent)
            elif state.unit[worker] > unit:
                stoppage, stopped = stop_deadline(stoppage, state.present[cell_of(state, k, unit)], position)
                if stopped:
                    state.tally[STOPS] += 1
                    state.stops[k] += 1
            else:
                now = NEVER
                break
        elif _crosses(state, segment, kind == PUT, unit, now):
            state.tally[BLOCKED if kind == PUT else STARVED] += now - position - stoppage
            stoppage, horizon = now - position, now
        else:
            now = NEVER
            break
        state.passed[segment], cursor = position, cursor + 1
        if cursor == state.first_event[segment + 1]:
            lap, cursor = lap + 1, state.first_event[segment]
            if lap == state.laps[segment]:
                now = NEVER
                break
        now = lap * state.cycle + state.event[cursor * EVENT_FIELDS + MOMENT] + stoppage
    state.lap[segment], state.cursor[segment], state.stoppage[segment] = lap, cursor, stoppage
    state.due[segment] = now
    return agent


@inlined
def _crosses(state: State, segment: int, puts: bool, unit: int, now: int) -> bool:
    """Put the unit into the segment's buffer, or take it from the one before. False if it must wait."""
    if puts and unit < state.takes[segment] + state.capacity[segment]:
        state.puts[segment] = unit + 1
        wake(state, segment + 1, now)
        return True
    if not puts and unit < state.puts[segment - 1]:
        state.takes[segment - 1] = unit + 1
        wake(state, segment - 1, now)
        return True
    return False
