"""The search term of the changeovers. A shifted block keeps its inner pairs, so only its ends count."""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.compiled.jit import inlined
from linesim.compiled.records import unpack
from linesim.rules.changeovers.measure import banned, priced
from linesim.scenario.scenario import Scenario
from linesim.search.moves import HIGH, LOW, PIECES, UNITS, WORK, piece
from linesim.search.terms.term import Term

MOST_PAIRS = 4_000_000


class State(NamedTuple):
    previous: int
    """The model launched just before the sequence, or the number of models if there is none."""
    row: Ints
    """Per model, where its row of `price` begins. Models that meet the same conditions share one."""
    column: Ints
    price: Floats
    cost: Floats
    """Per position, the cost of its unit's following the one before."""


def terms(scenario: Scenario, metric: str) -> list[Term] | None:
    """A banned pair counts 1. None where the conditions tell too many kinds of unit apart for a table."""
    rules = priced(scenario) if metric == "changeover_cost" else banned(scenario)
    (befores, row), (afters, column) = (
        np.unique(np.array([[*mask, False] for mask in masks]).T, axis=0, return_inverse=True)
        for masks in ([rule.before for rule in rules], [rule.after for rule in rules])
    )
    if len(befores) * len(afters) > MOST_PAIRS:
        return None
    costs = np.array([1 if rule.cost is None else rule.cost for rule in rules], dtype=np.float64)
    price = np.ascontiguousarray((befores * costs) @ afters.T)
    previous = int([len(scenario.models), *scenario.rules.previous[-1:]][-1])
    row, column = (each.ravel().astype(np.int64) for each in (row * len(afters), column))
    step = float(costs[costs > 0].min(initial=costs.max())) or 1.0

    def state() -> State:
        return State(previous, row, column, price, np.zeros(scenario.units + 1))

    return [Term(state, change, refresh, step=step)]


@inlined
def _price(state: State, before: int, after: int) -> float:
    return state.price[state.row[before] + state.column[after]]


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    before, delta = sequence[move[LOW] - 1] if move[LOW] else state.previous, 0.0
    for index in range(PIECES):
        source, length, step = piece(move, index)
        if not length:
            continue
        delta += _price(state, before, sequence[source]) - state.cost[source]
        for position in range(source - 1, source - length, -1) if step < 0 else range(0, 0, -1):
            delta += _price(state, sequence[position + 1], sequence[position]) - state.cost[position]
            move[WORK] += 1
        before = sequence[source + (length - 1) * step]
    move[WORK] += 12
    return delta


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    delta = 0.0
    for position in range(move[LOW], min(move[HIGH] + 1, move[UNITS])):
        cost = _price(state, sequence[position - 1] if position else state.previous, sequence[position])
        delta += cost - state.cost[position]
        state.cost[position] = cost
    move[WORK] += move[HIGH] - move[LOW]
    return delta
