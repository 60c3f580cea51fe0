"""A surrogate search term for a plan on any number of coupled stations: one look-up for each unit.

A plan hardly depends on units that passed long ago, so a unit's cost is tabled by the last few models. A move
then changes only the few look-ups after each place where it cuts the sequence.
"""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.compiled.jit import inlined
from linesim.compiled.records import aligned, unpack
from linesim.policies.shedding.string_table import StringTable
from linesim.policies.shedding.strings import Float32s
from linesim.scenario.scenario import Scenario
from linesim.search.moves import HIGH, LOW, PIECES, UNITS, WORK, piece
from linesim.search.terms.term import Term

DIGIT_BITS = 8
DIGIT_MASK = 2**DIGIT_BITS - 1


class State(NamedTuple):
    models: int
    remembered: int
    """How many units before it bear on a unit's cost."""
    oldest_place: int
    digit: Ints
    """Per model, from 1, since 0 stands for no unit."""
    added: Float32s
    closing: Float32s
    before: Ints
    """Per position, the number of the string before it."""
    digits: Ints
    """The same string with a byte for each digit, which spares a division."""
    cost: Floats
    """The cost at each position, and then that of the day's end."""


def tabled(scenario: Scenario, table: StringTable, step: float) -> Term:
    digit, units = np.cumsum(scenario.demand > 0, dtype=np.int64), scenario.units
    models, remembered = int(digit[-1]), table.length - 1
    added, closing = aligned(table.added), aligned(table.closing)

    def state() -> State:
        before, digits = (np.zeros(units + 1, dtype=np.int64) for _ in range(2))
        cost = np.zeros(units + 1)
        return State(models, remembered, models**remembered, digit, added, closing, before, digits, cost)

    return Term(state, change, refresh, weight=1 / scenario.checked_line.scale, step=step, exact=False)


@inlined
def _append(state: State, before: int, digits: int, model: int) -> tuple[float, int, int]:
    """The cost of the model after the string, and the string that then ends with it, in both forms."""
    string = before * state.models + state.digit[model]
    digits = digits << DIGIT_BITS | state.digit[model]
    oldest = digits >> DIGIT_BITS * state.remembered & DIGIT_MASK
    return np.float64(state.added[string]), string - oldest * state.oldest_place, digits


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    before, digits = state.before[move[LOW]], state.digits[move[LOW]]
    delta, steps = 0.0, 0
    for index in range(PIECES):
        source, length, step = piece(move, index)
        changed = length if step < 0 else min(length, state.remembered)
        for done in range(changed):
            old = source + done * step
            cost, before, digits = _append(state, before, digits, sequence[old])
            delta += cost - state.cost[old]
        if changed < length:
            before, digits = state.before[source + length], state.digits[source + length]
        steps += changed
    move[WORK] += 15 + 3 * steps
    return delta + state.closing[before] - state.cost[move[UNITS]]


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    before, digits = state.before[move[LOW]], state.digits[move[LOW]]
    delta, units = 0.0, move[UNITS]
    for position in range(move[LOW], min(units, move[HIGH] + state.remembered)):
        cost, before, digits = _append(state, before, digits, sequence[position])
        delta += cost - state.cost[position]
        state.cost[position], state.before[position + 1], state.digits[position + 1] = cost, before, digits
    closing = np.float64(state.closing[state.before[units]])
    delta += closing - state.cost[units]
    state.cost[units] = closing
    move[WORK] += 3 * (move[HIGH] - move[LOW] + state.remembered)
    return delta
