"""The search term for `stop` on one segment. A move is replayed until the line is in its stored state.

Ends are stored relative to their unit's arrival and to the stoppage at the start of their cycle, so the
stored cycles after a move stay true, however much the stoppage has changed.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.compiled.jit import inlined
from linesim.compiled.records import aligned, unpack
from linesim.evaluator.events import ARRIVAL, DEADLINE, cycle_events
from linesim.policies.halting.recurrence import stop_arrival, stop_deadline
from linesim.policies.halting.stop_lanes import stoppage_in_lanes
from linesim.scenario.line import Line
from linesim.scenario.scenario import Scenario
from linesim.search.moves import HIGH, LOW, UNITS, WORK, copy_span, untouched, write_trial
from linesim.search.terms.term import Term, UphillMoves, typical_step

NEVER = -(2**61)
WINDOW, DUE, LAG, OWN, CARRY, UPSTREAM, HANDOVER = range(7)
FIELDS = 7
# Many moves change the stoppage only slightly, so uphill moves stay common at a low temperature.
UPHILL_MOVES = UphillMoves(4.0, 0.3)


class State(NamedTuple):
    """A cycle is a row of slots. A slot is a deadline and then an arrival, either of which may be a dummy."""

    slots: int
    depth: int
    """How many cycles back a slot can look."""
    spread: int
    """Cycles from a unit's first arrival to its last."""
    is_plain: int
    """Whether stations are separate and stops go uncounted, which makes a shorter loop."""
    slot: Ints
    times: Ints
    price: Floats
    """The cost of a tick of stoppage, and of a stop."""
    trial: Ints
    end: Ints
    stoppage: Ints
    stops: Ints
    trial_end: Ints


def stoppage(scenario: Scenario, line: Line, groups: list[range], per_tick: float, per_stop: float) -> Term:
    """The term for the stoppage and the stops that these groups of stations cause, at the given prices."""
    stations = [station for group in groups for station in group]
    typical = typical_step(line.times[:, stations], scenario.demand)
    is_plain = not per_stop and len(groups) == len(stations)
    if is_plain and per_tick and (term := stoppage_in_lanes(line, scenario.units, stations, typical)):
        return replace(term, weight=term.weight * per_tick)
    slot, arriving, depth = _slots(line, groups)
    times = np.full((len(line.times) + 1, len(slot)), NEVER, dtype=np.int64)
    times[:-1, arriving >= 0] = line.times[:, arriving[arriving >= 0]]
    units, spread = scenario.units, int(slot[:, LAG].max())
    cycles = units + spread + depth

    def padded(*shape: int, fill: int = 0) -> Ints:
        return aligned(np.full((depth + cycles, *shape), fill, dtype=np.int64))[depth:]

    def state() -> State:
        return State(
            slots=len(slot),
            depth=depth,
            spread=spread,
            is_plain=is_plain,
            slot=slot,
            times=times,
            price=np.array([per_tick, per_stop], dtype=np.float64),
            trial=aligned(np.full(spread + cycles, len(line.times), dtype=np.int64))[spread:],
            end=padded(len(slot), fill=NEVER),
            stoppage=padded(),
            stops=padded(),
            trial_end=padded(len(slot)),
        )

    return Term(state, change, refresh, step=per_tick * typical + per_stop, uphill_moves=UPHILL_MOVES)


def _slots(line: Line, groups: list[range]) -> tuple[Ints, Ints, int]:
    """The slots' fields, the station of each one's arrival (or −1), and the depth."""
    busy, timetable = {station for group in groups for station in group}, line.timetable
    events = [row[:3] for row in cycle_events(timetable).tolist() if row[1] in busy and row[0] <= DEADLINE]
    first_lag = min(lag for _, _, lag in events)
    pairs: list[list[tuple[int, int] | None]] = []
    for kind, station, lag in events:
        if kind != ARRIVAL or not pairs or pairs[-1][1]:
            pairs.append([None, None])
        pairs[-1][kind == ARRIVAL] = station, lag - first_lag
    arrivals = {arrival[0]: (index, arrival[1]) for index, (_, arrival) in enumerate(pairs) if arrival}
    heads, count, depth = {group.start for group in groups}, len(pairs), 1
    slot, arriving = np.zeros((count, FIELDS), dtype=np.int64), np.full(count, -1)
    slot[:, WINDOW], slot[:, HANDOVER], slot[:, DUE], slot[:, UPSTREAM] = -NEVER, NEVER, -count, -count
    slot[:, OWN] = np.arange(count) - count
    for index, (deadline, arrival) in enumerate(pairs):
        if deadline:
            column, lag = arrivals[deadline[0]]
            slot[index, [WINDOW, DUE]] = timetable.window[deadline[0]], column - (deadline[1] - lag) * count
            depth = max(depth, deadline[1] - lag)
        if arrival:
            station = arriving[index] = arrival[0]
            slot[index, [LAG, CARRY]] = arrival[1], -timetable.slack[station]
            slot[index, OWN] = index - timetable.stride[station] * count
            depth = max(depth, int(timetable.stride[station]))
            if station not in heads:
                slot[index, [UPSTREAM, HANDOVER]] = (
                    arrivals[station - 1][0] - count,
                    -timetable.lead[station - 1],
                )
    return slot, arriving, depth


@inlined
def _resume(state: State, cycle: int) -> None:
    """Take up the stored state at the start of a cycle, where the stoppage then counts from zero."""
    shift = 0
    for earlier in range(cycle - 1, cycle - 1 - state.depth, -1):
        shift -= state.stoppage[earlier]
        for cell in range(earlier * state.slots, (earlier + 1) * state.slots):
            state.trial_end[cell] = state.end[cell] + shift


@inlined
def _cycle(state: State, cycle: int, halted: int, is_plain: bool) -> tuple[int, int]:
    """The stoppage after one more cycle, and the stops in it."""
    slots, slot, end, row, stops = state.slots, state.slot, state.trial_end, cycle * state.slots, 0
    for index in range(slots):
        at = index * FIELDS
        halted, stopped = stop_deadline(halted, end[row + slot[at + DUE]], slot[at + WINDOW])
        ready = free = end[row + slot[at + OWN]] + slot[at + CARRY]
        if not is_plain:
            stops += stopped
            free = end[row + slot[at + UPSTREAM]] + slot[at + HANDOVER]
        time = state.times[state.trial[cycle - slot[at + LAG]] * slots + index]
        end[row + index] = stop_arrival(halted, ready, free, time)[1]
    return halted, stops


@inlined
def _as_stored(state: State, cycle: int, halted: int) -> bool:
    """Whether the cycle's replayed ends equal the stored ones."""
    for cell in range(cycle * state.slots, (cycle + 1) * state.slots):
        if state.trial_end[cell] - halted != state.end[cell]:
            return False
    return True


@inlined
def _replay(state: State, move: Ints, keep: bool) -> float:
    gap, after_gap = untouched(move)
    cycle, last_cycle = move[LOW], move[UNITS] + state.spread + state.depth
    halted = more_stoppage = more_stops = matching = steps = 0
    _resume(state, cycle)
    while cycle < last_cycle:
        if state.is_plain:  # a constant argument compiles to a loop of its own
            halted_after, stops = _cycle(state, cycle, halted, True)
        else:
            halted_after, stops = _cycle(state, cycle, halted, False)
        rise = halted_after - halted - state.stoppage[cycle]
        more_stoppage += rise
        more_stops += stops - state.stops[cycle]
        past_changes = cycle >= move[HIGH] + state.spread or gap + state.spread <= cycle < after_gap
        matching = matching + 1 if past_changes and rise == 0 and _as_stored(state, cycle, halted) else 0
        if keep:
            state.stoppage[cycle], state.stops[cycle] = halted_after - halted, stops
            for cell in range(cycle * state.slots, (cycle + 1) * state.slots):
                state.end[cell] = state.trial_end[cell] - halted
        halted = halted_after
        cycle += 1
        steps += 1
        if matching == state.depth:
            if cycle > after_gap:
                break
            cycle, halted, matching = after_gap, 0, 0
            _resume(state, cycle)
    move[WORK] += 20 + steps * (3 + state.slots) + move[HIGH] - move[LOW]
    return state.price[0] * more_stoppage + state.price[1] * more_stops


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    write_trial(sequence, move, state.trial)
    delta = _replay(state, move, False)
    copy_span(sequence, move, state.trial)
    return delta


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    copy_span(sequence, move, state.trial)
    return _replay(state, move, True)
