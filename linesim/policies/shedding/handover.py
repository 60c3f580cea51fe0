"""The search term for `forced` on overlapping stations, where a late worker makes the next one wait.

A moved piece is replayed only until every worker is as late as he was at the piece's old place.
"""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.jit import inlined
from linesim.compiled.records import unpack
from linesim.policies.shedding.recurrence import forced_step
from linesim.scenario.line import Line
from linesim.scenario.scenario import Scenario
from linesim.search.moves import HIGH, LOW, PIECES, UNITS, WORK, piece
from linesim.search.terms.term import Term, typical_step


class State(NamedTuple):
    groups: int
    stations: int
    last_position: int
    bounds: Ints
    """Where each group's columns begin, and where the last ends."""
    times: Ints
    window: Ints
    last_window: Ints
    slack: Ints
    lead: Ints
    workers: Ints
    late: Ints
    cost: Ints
    trial_late: Ints


def forced_groups(scenario: Scenario, line: Line, groups: list[range]) -> Term:
    """The term for the work that these groups of coupled stations shed under `forced`."""
    stations, units = [station for group in groups for station in group], scenario.units
    times, timetable = np.ascontiguousarray(line.times[:, stations]), line.timetable

    def state() -> State:
        return State(
            groups=len(groups),
            stations=len(stations),
            last_position=units - 1 if timetable.shortens_last else -1,
            bounds=np.cumsum([0, *map(len, groups)], dtype=np.int64),
            times=times,
            window=timetable.window[stations],
            last_window=timetable.last_window[stations],
            slack=timetable.slack[stations],
            lead=timetable.lead[stations],
            workers=line.workers[stations],
            late=np.zeros((units + 1, len(stations)), dtype=np.int64),
            cost=np.zeros((len(groups), units), dtype=np.int64),
            trial_late=np.zeros(len(stations), dtype=np.int64),
        )

    return Term(state, change, refresh, weight=1 / line.scale, step=typical_step(times, scenario.demand))


@inlined
def _work(state: State, group: int, position: int, model: int, old: int) -> tuple[int, bool]:
    """One unit through a group: its cost, and whether all are as late as they were after position `old`."""
    window = state.last_window if position == state.last_position else state.window
    cost = free = differs = 0
    for column in range(state.bounds[group], state.bounds[group + 1]):
        late, time = state.trial_late[column], state.times[model * state.stations + column]
        _, shed, ready, free = forced_step(
            late, late, free, time, window[column], state.slack[column], state.lead[column]
        )
        cost += shed * state.workers[column]
        state.trial_late[column] = max(0, ready)
        differs |= state.trial_late[column] ^ state.late[(old + 1) * state.stations + column]
    return cost, differs == 0


@inlined
def _resume(state: State, group: int, position: int) -> None:
    """Start a trial from the group's stored lateness at this position."""
    for column in range(state.bounds[group], state.bounds[group + 1]):
        state.trial_late[column] = state.late[position * state.stations + column]


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    delta = steps = 0
    may_skip = move[HIGH] - 1 != state.last_position
    for group in range(state.groups):
        position = move[LOW]
        _resume(state, group, position)
        for index in range(PIECES):
            source, length, step = piece(move, index)
            for done in range(length):
                old = source + done * step
                cost, rejoined = _work(state, group, position + done, sequence[old], old)
                delta += cost - state.cost[group * move[UNITS] + old]
                steps += 1
                if rejoined and step > 0 and may_skip:
                    _resume(state, group, source + length)
                    break
            position += length
    move[WORK] += 20 * state.groups + 2 * steps * state.stations // state.groups
    return float(delta)


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    delta = 0
    for group in range(state.groups):
        _resume(state, group, move[LOW])
        for position in range(move[LOW], move[UNITS]):
            cost, rejoined = _work(state, group, position, sequence[position], position)
            delta += cost - state.cost[group * move[UNITS] + position]
            state.cost[group * move[UNITS] + position] = cost
            for column in range(state.bounds[group], state.bounds[group + 1]):
                state.late[(position + 1) * state.stations + column] = state.trial_late[column]
            if rejoined and position >= move[HIGH] - 1:
                break
    move[WORK] += 2 * state.stations * (move[HIGH] - move[LOW])
    return float(delta)
