"""A term for squared deviations of running totals from an even rate, such as of work or of parts used.

A move changes the running totals only between its first and its last position.
"""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.compiled.lanes import LANES, filled, load, store, total
from linesim.compiled.records import aligned, unpack
from linesim.scenario.scenario import Scenario
from linesim.search.moves import HIGH, LOW, UNITS, WORK, write_trial
from linesim.search.terms.term import Term, in_blocks


class State(NamedTuple):
    blocks: int
    models: int
    surplus: Floats
    """A model's amount less the mean, times the number of units so that it is whole."""
    ahead: Floats
    """The surplus so far, before each position."""
    trial: Ints


def deviation_term(scenario: Scenario, ahead_by_model: Floats, scale: int) -> Term:
    """`ahead_by_model` is models × totals: the amount less its mean, times the units and `scale`."""
    units, models, surplus = scenario.units, len(ahead_by_model), in_blocks(ahead_by_model, np.float64)

    def state() -> State:
        ahead = aligned(np.zeros((len(surplus), units + 1, LANES)))
        return State(len(surplus), models, surplus, ahead, np.zeros(units, dtype=np.int64))

    step = float(np.square(surplus).sum()) / models or 1.0
    return Term(state, change, refresh, weight=1 / (units * scale) ** 2, step=step)


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    write_trial(sequence, move, state.trial)
    delta = filled(state.ahead, 0.0)
    for block in range(state.blocks):
        row = block * (move[UNITS] + 1)
        ahead = load(state.ahead, row + move[LOW])
        for position in range(move[LOW], move[HIGH]):
            ahead = ahead + load(state.surplus, block * state.models + state.trial[position])
            before = load(state.ahead, row + position + 1)
            delta = delta + (ahead - before) * (ahead + before)
    move[WORK] += 10 + (2 + state.blocks) * (move[HIGH] - move[LOW])
    return total(delta)


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    delta = filled(state.ahead, 0.0)
    for block in range(state.blocks):
        row = block * (move[UNITS] + 1)
        ahead = load(state.ahead, row + move[LOW])
        for position in range(move[LOW], move[HIGH]):
            ahead = ahead + load(state.surplus, block * state.models + sequence[position])
            before = load(state.ahead, row + position + 1)
            delta = delta + (ahead - before) * (ahead + before)
            store(state.ahead, row + position + 1, ahead)
    return total(delta)
