"""The rule `gaps` compiled for the search, so that pricing a move needs no call into Python."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.extend import HIGH, LOW, UNITS, WORK, Term, inlined, unpack, write_trial


class State(NamedTuple):
    at_most: int
    meets: NDArray[np.int64]
    trial: NDArray[np.int64]
    value: NDArray[np.float64]


@inlined
def excess(state, sequence, move, low, high):
    """The value of the sequence whose positions from `low` up to `high` are those of `state.trial`."""
    total, last = 0, -1
    for position in range(move[UNITS]):
        if state.meets[state.trial[position] if low <= position < high else sequence[position]]:
            if last >= 0:
                total += max(0, position - last - 1 - state.at_most)
            last = position
    move[WORK] += move[UNITS]
    return total


def change(address, sequence, move, limit):
    """What the move would add to the value."""
    state = unpack(address, State)
    write_trial(sequence, move, state.trial)
    return excess(state, sequence, move, move[LOW], move[HIGH]) - state.value[0]


def refresh(address, sequence, move, limit):
    """What the move has added, now that `sequence` has been changed."""
    state = unpack(address, State)
    before, state.value[0] = state.value[0], excess(state, sequence, move, 0, 0)
    return state.value[0] - before


def terms(scenario, metric):
    for gap, meets in scenario.rules.gaps:

        def state(gap=gap, meets=meets):
            return State(gap.at_most, meets.astype(np.int64), np.zeros(scenario.units, np.int64), np.zeros(1))

        yield Term(state, change, refresh, local=False)
