"""Adaptive roulette-wheel selection: each class of move is drawn by what it lately achieved for its work.

A class is a kind of move with a greatest distance. Its *gain* counts the moves that lowered the cost, and its
*travel* adds up the lengths of all moves that were made.
"""

from collections.abc import Callable, Sequence

import numpy as np

from linesim.common.arrays import Floats
from linesim.search.metropolis import ROULETTE_SLOTS, State
from linesim.search.proposals import BLOCK_SWAP, COLOR_SWAP, RUN_SHIFT, SHIFT, SWAP

TimeShares = Callable[[State, Floats, Floats, Floats], Floats]
"""From the classes' gain, travel and work to their shares of the time."""


def usual_shares(state: State, gain: Floats, travel: Floats, work: Floats) -> Floats:
    """Half goes by gain and half by travel, since on a plateau it is long moves that lead somewhere new."""
    return _by_merit(gain, work) + _by_merit(travel, work)


def far_move_shares(state: State, gain: Floats, travel: Floats, work: Floats) -> Floats:
    """For a cost with deep local optima. Near moves mostly undo each other there, so far ones get most."""
    farthest = (state.reach == state.reach.max()) * (
        0.45 * (state.kind == SWAP) + 0.2 * (state.kind == SHIFT)
    )
    return np.asarray(0.175 * usual_shares(state, gain, travel, work) + farthest)


def sliding_shares(state: State, gain: Floats, travel: Floats, work: Floats) -> Floats:
    """For sliding chains, where most gains only undo an uphill move, so travel counts most.

    A swap's travel counts less, since the units between its ends stay. The longest moves always keep a share:
    moves of whole colour runs are seldom accepted, but no others reorder the runs.
    """
    travel = np.where(np.isin(state.kind, (SWAP, BLOCK_SWAP, COLOR_SWAP)), travel / 4, travel)
    longest = (state.reach == state.reach.max()) * np.where(state.kind >= RUN_SHIFT, 3, 1)
    return 0.1 * _by_merit(gain, work) + 0.6 * _by_merit(travel, work, 1.5) + 0.3 * longest / longest.sum()


def _by_merit(merit: Floats, work: Floats, exponent: float = 1) -> Floats:
    efficiency = ((merit + 0.02 * merit.mean() + 0.5) / work) ** exponent
    return efficiency / efficiency.sum()


def adapt_roulette(states: Sequence[State], shares: TimeShares) -> None:
    """Refill each chain's wheel from the counts of all chains, and reset the counts."""
    work = np.sum([state.work for state in states], axis=0) + 1
    gain, travel = np.sum([(state.gain, state.travel) for state in states], axis=0)
    time_share = shares(states[0], gain, travel, work)
    odds = np.cumsum(time_share * np.bincount(states[0].roulette, minlength=len(work)) / work)
    spare = ROULETTE_SLOTS - len(work)
    times = 1 + np.diff(np.round(odds / odds[-1] * spare).astype(np.int64), prepend=0)
    for state in states:
        state.roulette[:] = np.repeat(np.arange(len(work)), times)
        state.gain[:] = state.travel[:] = state.work[:] = 0
