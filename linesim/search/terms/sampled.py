"""The search term for the mean cost over draws of the random times (sample average approximation).

Each draw has the policy's own terms, on its own times, which stay with their units. A move is priced draw
after draw, and refused as soon as it is unlikely to be accepted.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.compiled.records import Address, Record, call, unpack
from linesim.scenario.scenario import Scenario
from linesim.search.moves import HIGH, LOW, REVERSES, UNITS, copy_span, write_trial
from linesim.search.terms.term import PADDING, Term, compiled

FEWEST_DRAWS = 3
REFUSAL_STANDARD_ERRORS = 0.8
"""A move is refused early if its mean so far exceeds the limit by this many standard errors."""


class State(NamedTuple):
    draws: int
    models: int
    kept: int
    first_term: Ints
    """The index of each draw's first term, and then the number of terms."""
    term_state: Ints
    change: Ints
    refresh: Ints
    weight: Floats
    first_copy: Ints
    next_copy: Ints
    units: Ints
    """The sequence as the draws' terms see it, in which each unit is a model of its own."""
    trial: Ints
    turn: Ints
    """The draw to begin with, so that none decides more often than another."""


def sampled(scenario: Scenario, draws: Sequence[Sequence[Term]]) -> list[Term]:
    """The term for the mean of the draws' terms, in which the units are numbered model after model."""
    terms = [term for draw in draws for term in draw]
    first_copy = np.cumsum(scenario.demand) - scenario.demand

    def state() -> State:
        records = [Record(term.state()) for term in terms]
        units = np.full(scenario.units + PADDING, scenario.units, dtype=np.int64)
        return State(
            draws=len(draws),
            models=len(first_copy),
            kept=Address.of(0, records),
            first_term=np.cumsum([0, *map(len, draws)]),
            term_state=np.array([record.address for record in records], dtype=np.int64),
            change=np.array([compiled(term.change).address for term in terms], dtype=np.int64),
            refresh=np.array([compiled(term.refresh).address for term in terms], dtype=np.int64),
            weight=np.array([term.weight for term in terms], dtype=np.float64),
            first_copy=first_copy,
            next_copy=first_copy.copy(),
            units=units,
            trial=units.copy(),
            turn=np.zeros(1, dtype=np.int64),
        )

    if not terms:
        return []
    step, uphill_moves = (
        min(term.weight * term.step for term in terms),
        max(term.uphill_moves for term in terms),
    )
    return [Term(state, change, refresh, step=step, exact=False, uphill_moves=uphill_moves, local=False)]


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    total = squares = 0.0
    for done in range(1, state.draws + 1):
        draw = state.turn[0] = state.turn[0] + 1 if state.turn[0] + 1 < state.draws else 0
        delta = 0.0
        for term in range(state.first_term[draw], state.first_term[draw + 1]):
            delta += state.weight[term] * call(
                state.change[term], state.term_state[term], state.units, move, np.inf
            )
        total, squares = total + delta, squares + delta * delta
        mean = total / done
        if done >= FEWEST_DRAWS and mean > limit:
            variance = (squares / done - mean * mean) / (done - 1) * (1 - done / state.draws)
            if (mean - limit) ** 2 > REFUSAL_STANDARD_ERRORS**2 * variance:
                return np.inf
    return total / state.draws


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    if move[REVERSES] and move[HIGH] - move[LOW] == move[UNITS]:  # the chain may have jumped
        for model in range(state.models):
            state.next_copy[model] = state.first_copy[model]
        for position in range(move[UNITS]):
            state.units[position] = state.next_copy[sequence[position]]
            state.next_copy[sequence[position]] += 1
    else:
        write_trial(state.units, move, state.trial)
        copy_span(state.trial, move, state.units)
    delta = 0.0
    for term in range(state.first_term[state.draws]):
        delta += state.weight[term] * call(
            state.refresh[term], state.term_state[term], state.units, move, 0.0
        )
    return delta / state.draws
