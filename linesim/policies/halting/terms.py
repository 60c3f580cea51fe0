"""The search term for `andon`, and for `stop` with buffers or outages. It replays the event loop.

The loop's state is stored at every launch, with times counted from that moment. A move is replayed from its
first changed launch until the state equals the stored one. The rest then costs the same, however much the
stoppage has changed.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.common.frozen import derived
from linesim.compiled.jit import inlined
from linesim.compiled.records import Record, aligned, unpack
from linesim.evaluator.events import outage_table
from linesim.policies.halting import state as loop
from linesim.policies.halting.loop import TO_THE_END, run_until
from linesim.policies.halting.state import NEVER, TALLIES, state_of
from linesim.policies.halting.stoppage import UPHILL_MOVES
from linesim.scenario.metrics import METRICS
from linesim.scenario.scenario import Scenario
from linesim.search.moves import HIGH, LOW, UNITS, WORK, copy_span, untouched, write_trial
from linesim.search.terms.term import Term, typical_step

PRICED = ("stoppage", "stops", "overload", "utility_time", "blocked", "starved")
STOPPAGE, UTILITY_TIME = TALLIES, TALLIES + 1
OPERATION_NANOSECONDS = 60
"""About what the loop takes for one operation."""


class State(NamedTuple):
    loop: int
    width: int
    stored: Ints
    """Per launch: the clock, the marks and the segments' stoppage."""
    cost: Floats
    """The cost from each launch to the next, or to the end."""
    price: Floats
    """The weights of the loop's tallies, and then of STOPPAGE and UTILITY_TIME."""
    trial: Ints


def needs_loop(scenario: Scenario) -> bool:
    """Whether the nominal times need this term. Breakdowns count only once they are drawn, as outages."""
    line, facts = scenario.checked_line, scenario.policy_facts
    return facts.pooled or (facts.halts and bool(line.capacity.any() or len(line.outages)))


def stored_numbers(scenario: Scenario, drawn: bool) -> int:
    """How many numbers the term keeps for each unit, on drawn times or on the nominal ones."""
    breaks_down = drawn and scenario.checked_line.breakdown_chance.any()
    return numbers_per_launch(scenario) if breaks_down or needs_loop(scenario) else 0


@derived
def numbers_per_launch(scenario: Scenario) -> int:
    """The size of the loop's state, which the term stores at every launch."""
    line, rows = scenario.checked_line, np.zeros(scenario.units, dtype=np.int64)
    state = state_of(line.timetable, line.workers, line.times, line.utility_times, rows, rows[:0], False)
    return state.clock_size + state.marks_size + state.segments


def halts(scenario: Scenario, weights: Mapping[str, float]) -> Term:
    """The term for the weighted sum of these metrics."""
    line, units = scenario.checked_line, scenario.units
    outages = outage_table(line.timetable, units)
    names = ("stops", "overload", "idle", "blocked", "starved", "stoppage", "utility_time")
    price = np.array([weights.get(name, 0) / (line.scale if METRICS[name].is_time else 1) for name in names])

    def state() -> State:
        trial = aligned(np.zeros(units, dtype=np.int64))
        first = state_of(line.timetable, line.workers, line.times, line.utility_times, trial, outages, False)
        stored = aligned(np.zeros((units, first.clock_size + first.marks_size + first.segments), np.int64))
        stored[0] = np.concatenate([first.clock, first.marks, first.stoppage])
        return State(Record(first).kept(), stored.shape[1], stored, np.zeros(units), price, trial)

    step = price[0] + price[1:].sum() * typical_step(line.times, scenario.demand)
    return Term(state, change, refresh, step=step, uphill_moves=UPHILL_MOVES, local=False)


@inlined
def _resume(term: State, state: loop.State, launch: int) -> None:
    """Load the stored state of a launch into the loop. The first segment's stoppage then counts from zero."""
    row, now = launch * term.width, launch * state.cycle
    for at in range(state.clock_size):
        state.clock[at] = min(term.stored[row + at] + now, NEVER)
    for at in range(state.marks_size):
        state.marks[at] = term.stored[row + state.clock_size + at]
    for at in range(state.segments):
        state.stoppage[at] = term.stored[row + state.clock_size + state.marks_size + at]


@inlined
def _differs(term: State, state: loop.State, launch: int, keep: bool) -> bool:
    """Whether the loop's state differs from the stored one at this launch. With `keep`, it is then stored."""
    row, now, differences = launch * term.width, state.due[0], 0
    for at in range(state.clock_size):
        ahead = NEVER if state.clock[at] == NEVER else max(state.clock[at] - now, 0)
        differences |= _exchange(term.stored, row + at, ahead, keep)
    row += state.clock_size
    for at in range(state.marks_size):
        differences |= _exchange(term.stored, row + at, state.marks[at], keep)
    row += state.marks_size
    for at in range(state.segments):
        differences |= _exchange(term.stored, row + at, state.stoppage[at] - state.stoppage[0], keep)
    return differences != 0


@inlined
def _exchange(stored: Ints, at: int, value: int, keep: bool) -> int:
    difference = stored[at] ^ value
    if keep:
        stored[at] = value
    return difference


@inlined
def _cost_until(term: State, state: loop.State, launch: int) -> float:
    """Run the loop up to a launch, and return the cost on the way."""
    before, state.utility_time[0] = state.stoppage[0], 0
    for tally in range(TALLIES):
        state.tally[tally] = 0
    run_until(term.loop, launch if launch < state.units else TO_THE_END)
    after = state.stoppage[0]
    for segment in range(state.segments if launch == state.units else 0):
        after = max(after, state.stoppage[segment])
    cost = term.price[STOPPAGE] * (after - before) + term.price[UTILITY_TIME] * state.utility_time[0]
    for tally in range(TALLIES):
        cost += term.price[tally] * state.tally[tally]
    return cost


@inlined
def _replay(term: State, move: Ints, keep: bool) -> float:
    state, (gap, after_gap) = unpack(term.loop, loop.State), untouched(move)
    launch, delta = move[LOW], 0.0
    _resume(term, state, launch)
    while True:
        cost = _cost_until(term, state, launch + 1)
        delta += cost - term.cost[launch]
        if keep:
            term.cost[launch] = cost
        launch += 1
        move[WORK] += OPERATION_NANOSECONDS * state.stations
        if launch == move[UNITS]:
            move[WORK] += (
                OPERATION_NANOSECONDS * state.stations * (state.laps[state.segments - 1] - launch) // 2
            )
            return delta
        oldest = launch
        for worker in range(state.segments, state.first_helper):
            oldest = min(oldest, state.unit[worker])
        past_changes = oldest >= move[HIGH] or (gap <= oldest and launch < after_gap)
        if (keep or past_changes) and not _differs(term, state, launch, keep) and past_changes:
            if launch >= move[HIGH]:
                return delta
            launch = after_gap
            _resume(term, state, launch)


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    term = unpack(address, State)
    write_trial(sequence, move, term.trial)
    delta = _replay(term, move, False)
    copy_span(sequence, move, term.trial)
    return delta


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    term = unpack(address, State)
    copy_span(sequence, move, term.trial)
    return _replay(term, move, True)
