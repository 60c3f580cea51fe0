"""The search term of `hires`. It replays each flexible rule's calls until they match those before the move.

A peak seldom changes, so on its own it gives the search no direction. `change` therefore adds a small price
for every call and every overlap of calls. The value that `refresh` reports is the true one.
"""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.compiled.jit import inlined
from linesim.compiled.records import aligned, unpack
from linesim.rules.spacing.hires import calls, hiring, slots_of
from linesim.rules.spacing.keys import of_kind
from linesim.scenario.scenario import Scenario
from linesim.search.moves import HIGH, LOW, UNITS, WORK, copy_span, untouched, write_trial
from linesim.search.terms.term import Term

CROWDING_PRICE = 0.04
"""In hires, for each overlap of two calls that lasts a cycle."""
PERIODS = 3
PAID, VALUE = range(2)


class State(NamedTuple):
    rules: int
    models: int
    row: int
    levels: int
    per_cycle: int
    at_most: Ints
    span: Ints
    first_slot: Ints
    end_slot: Ints
    has: Ints
    trial: Ints
    called: Ints
    """Per rule and position, previous units included."""
    busy: Ints
    slots_at: Ints
    """Per period, how many slots have each number of utility workers busy."""
    flipped: Ints
    numbers: Floats
    """The hires already paid for, and the present value."""
    guidance: Floats
    """One number: the price of crowding, per slot."""


def terms(scenario: Scenario, metric: str) -> list[Term]:
    rules, units, previous = of_kind(scenario, "flexible"), scenario.units, scenario.rules.previous
    lead, slots = max(rule.span for rule in rules), slots_of(rules, units)
    recent, levels = previous[-lead:], slots.most_busy + 1
    past = hiring(scenario, previous[:0])

    def state() -> State:
        trial = aligned(np.full(lead + units, len(scenario.models), dtype=np.int64))
        trial[lead - len(recent) : lead] = recent
        called = aligned(np.zeros((len(rules), lead + units), dtype=np.int64))
        for row, rule in zip(called, rules, strict=True):
            row[[lead + at - 1 for at in calls(rule, previous, previous[:0]) if at > -lead]] = 1
        busy = np.pad(past.busy, (0, slots.total - len(past.busy)))
        periods = np.split(busy, slots.borders(units))
        return State(
            rules=len(rules),
            models=len(scenario.models) + 1,
            row=lead + units,
            levels=levels,
            per_cycle=slots.per_cycle,
            at_most=np.array([rule.at_most for rule in rules], dtype=np.int64),
            span=np.array([rule.span for rule in rules], dtype=np.int64),
            first_slot=np.array([stint.start for stint in slots.stints], dtype=np.int64),
            end_slot=np.array([stint.stop for stint in slots.stints], dtype=np.int64),
            has=np.array([[*rule.has, 0] for rule in rules], dtype=np.int64),
            trial=trial[lead:],
            called=called.ravel()[lead:],
            busy=busy,
            slots_at=np.array([np.bincount(period, minlength=levels) for period in periods], dtype=np.int64),
            flipped=np.zeros(2 * len(rules) * units, dtype=np.int64),
            numbers=np.array([past.paid, 0], dtype=np.float64),
            guidance=np.array([CROWDING_PRICE / slots.per_cycle]),
        )

    return [Term(state, change, refresh, step=0.2, local=False)]


@inlined
def _flip(state: State, units: int, rule: int, position: int) -> float:
    """Make or undo a call. Returns the change in crowding, which is how much the calls overlap."""
    sign = 1 - 2 * state.called[rule * state.row + position]
    state.called[rule * state.row + position] += sign
    crowding, shift = 0.0, position * state.per_cycle
    for slot in range(shift + state.first_slot[rule], shift + state.end_slot[rule]):
        period = ((slot >= units // 2 * state.per_cycle) + (slot >= units * state.per_cycle)) * state.levels
        busy = state.busy[slot]
        state.slots_at[period + busy] -= 1
        state.slots_at[period + busy + sign] += 1
        state.busy[slot] = busy + sign
        crowding += sign * (min(busy, busy + sign) + 0.1)
    return crowding


@inlined
def _count_before(state: State, rule: int, position: int) -> tuple[int, int]:
    """The option's count in the window that ends before a position, and the first position that counts."""
    count, first = 0, position
    while first > position - state.span[rule] and not state.called[rule * state.row + first - 1]:
        first -= 1
        count += state.has[rule * state.models + state.trial[first]]
    return count, first


@inlined
def _replay(state: State, move: Ints) -> tuple[int, float]:
    """Bring the calls in line with `trial`: how many were flipped, and the change in crowding."""
    flips, crowding, steps = 0, 0.0, 0
    gap, after_gap = untouched(move)
    for rule in range(state.rules):
        span, has, position = state.span[rule], rule * state.models, move[LOW]
        count, first = _count_before(state, rule, position)
        last_flip = position - span
        while position < move[UNITS] and position < max(move[HIGH], last_flip + 1) + span:
            if max(gap, last_flip + 1) + span <= position < after_gap:
                position = after_gap
                count, first = _count_before(state, rule, position)
            if position - span >= first:
                count -= state.has[has + state.trial[position - span]]
            count += state.has[has + state.trial[position]]
            is_call = count > state.at_most[rule]
            if is_call:
                count, first = 0, position + 1
            if is_call != state.called[rule * state.row + position]:
                crowding += _flip(state, move[UNITS], rule, position)
                state.flipped[2 * flips], state.flipped[2 * flips + 1] = rule, position
                flips += 1
                last_flip = position
            position += 1
            steps += 1
    move[WORK] += 20 * state.rules + 3 * steps + 10 * flips * state.per_cycle + move[HIGH] - move[LOW]
    return flips, crowding


@inlined
def _hires(state: State) -> float:
    peaks = 0
    for period in range(PERIODS):
        peak = state.levels - 1
        while peak and not state.slots_at[period * state.levels + peak]:
            peak -= 1
        peaks += peak
    return peaks - state.numbers[PAID]


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    write_trial(sequence, move, state.trial)
    flips, crowding = _replay(state, move)
    delta = _hires(state) - state.numbers[VALUE] + state.guidance[0] * crowding
    for flip in range(flips):
        _flip(state, move[UNITS], state.flipped[2 * flip], state.flipped[2 * flip + 1])
    copy_span(sequence, move, state.trial)
    return delta


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    copy_span(sequence, move, state.trial)
    _replay(state, move)
    before, state.numbers[VALUE] = state.numbers[VALUE], _hires(state)
    return state.numbers[VALUE] - before
