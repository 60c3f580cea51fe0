"""The compiled Metropolis loop: draw a move, price it term by term, and accept or refuse it.

The acceptance threshold is drawn first, so that pricing can end as soon as a move is sure to exceed it.
"""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Int32s, Ints
from linesim.compiled.generator import GAMMA, scramble
from linesim.compiled.jit import inlined
from linesim.compiled.lanes import largest, load
from linesim.compiled.records import call, unpack
from linesim.search.moves import HIGH, LOW, UNITS, WORK, copy_span, write_trial
from linesim.search.proposals import propose

SIGNATURE = "void(int64, float64, int64, int64)"
ROULETTE_SLOTS = 256
THRESHOLDS = 4096
RANDOM, ANCHOR, AT_BEST, EVALUATIONS, CLIMBS, BEGIN, END = range(7)
"""Indices into `State.counters`. ANCHOR is the position that moves are now drawn around, and CLIMBS counts
uphill moves. BEGIN and END bound the positions that the chain may change."""
COUNTERS = 7
NOISE = 1e-7
# The anchor advances when these random bits are zero, so it stays 16 times as long at a position with a cost.
USUAL_STAY, LONG_STAY = 3, 3 | 15 << 28


class State(NamedTuple):
    """All the memory of one chain."""

    terms: int
    term_state: Ints
    """Per term, the address of its state. `change` and `refresh` hold those of its functions."""
    change: Ints
    refresh: Ints
    weight: Floats
    floor: Floats
    """A value that each term cannot go below."""
    largest_gain: Floats
    """The most that a move is assumed to gain on each term, until that term has priced it."""
    value: Floats
    best_value: Floats
    sequence: Ints
    best: Ints
    """It is written only when a move leaves the best sequence. While AT_BEST is set, `sequence` is best."""
    trial: Ints
    move: Ints
    color: Ints
    trouble: Int32s
    """Per position, lanes that are above zero where there is a cost to remove."""
    roulette: Ints
    """Move classes, each as often as it should be drawn."""
    kind: Ints
    reach: Ints
    work: Floats
    """Per move class, the work spent on it."""
    gain: Floats
    """Per move class, how many moves lowered the cost."""
    travel: Floats
    """Per move class, the total length of the moves that were made."""
    thresholds: Floats
    """Quantiles of the exponential distribution, which save a logarithm per move."""
    counters: Ints


@inlined
def _price(state: State, threshold: float) -> float:
    """The move's change in cost, or infinity once the later terms cannot bring it under the threshold."""
    delta = 0.0
    for term in range(state.terms):
        room = threshold - delta
        for later in range(term + 1, state.terms):
            room += state.weight[later] * min(
                state.value[later] - state.floor[later], state.largest_gain[later]
            )
        limit = room / state.weight[term]
        change = call(state.change[term], state.term_state[term], state.sequence, state.move, limit)
        if change > limit:
            return np.inf
        delta += state.weight[term] * change
    return delta


@inlined
def _make(state: State, temperature: float) -> bool:
    """Make the move, and say whether every term is now at its floor."""
    sequence, move = state.sequence, state.move
    write_trial(sequence, move, state.trial)
    for position in range(move[LOW], move[HIGH]):
        sequence[position], state.trial[position] = state.trial[position], sequence[position]
    above_best, at_floor = 0.0, True
    for term in range(state.terms):
        state.value[term] += call(state.refresh[term], state.term_state[term], sequence, move, 0.0)
        above_best += state.weight[term] * (state.value[term] - state.best_value[term])
        at_floor &= state.value[term] <= state.floor[term] + NOISE
    move[WORK] += 20 + move[HIGH] - move[LOW]
    if above_best < -NOISE * temperature:
        for term in range(state.terms):
            state.best_value[term] = state.value[term]
        state.counters[AT_BEST] = 1
    elif state.counters[AT_BEST] and above_best > NOISE * temperature:
        for position in range(move[UNITS]):
            state.best[position] = sequence[position]
        copy_span(state.trial, move, state.best)
        state.counters[AT_BEST] = 0
    return at_floor


def sweep(address: int, temperature: float, evaluations: int, work: int) -> None:
    """Make moves until the evaluations or the work are used up, or every term is at its floor."""
    state = unpack(address, State)
    move, begin, end = state.move, state.counters[BEGIN], state.counters[END]
    counter, here = np.uint64(state.counters[RANDOM]), state.counters[ANCHOR]
    done = climbs = move[WORK] = 0
    while done < evaluations and move[WORK] < work:
        counter += GAMMA
        bits: int = np.int64(scramble(counter))  # type: ignore[assignment]
        # Moving along the sequence keeps the terms' stored prefixes valid and in the processor's cache.
        troubled = largest(load(state.trouble, here + 1)) > 0
        here += bits & (LONG_STAY if troubled else USUAL_STAY) == 0
        if not begin <= here < end:
            here = begin
        move_class = state.roulette[bits >> 2 & (ROULETTE_SLOTS - 1)]
        reach, began = state.reach[move_class], move[WORK]
        nearest = max(begin, here - reach)
        there = nearest + ((bits >> 32 & 0x7FFFFFFF) * (min(end - 1, here + reach) - nearest) >> 31)
        there += there >= here
        move[WORK] += 15
        at_floor = False
        if propose(
            state.sequence,
            state.color,
            begin,
            end,
            state.kind[move_class],
            here,
            there,
            bits >> 10 & 63,
            move,
        ):
            done += 1
            delta = _price(state, temperature * state.thresholds[bits >> 16 & (THRESHOLDS - 1)])
            if delta < np.inf:
                at_floor = _make(state, temperature)
                climbs += delta > NOISE * temperature
                state.gain[move_class] += delta < -NOISE * temperature
                state.travel[move_class] += move[HIGH] - move[LOW]
        state.work[move_class] += move[WORK] - began
        if at_floor:
            break
    state.counters[RANDOM], state.counters[ANCHOR] = np.int64(counter), here
    state.counters[EVALUATIONS], state.counters[CLIMBS] = done, climbs
