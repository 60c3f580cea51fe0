"""Terms for costs that depend only on where each copy of a model stands in the sequence."""

from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.compiled.jit import inlined
from linesim.compiled.records import unpack
from linesim.scenario.copies import copy_numbers
from linesim.scenario.scenario import Scenario
from linesim.search.moves import HIGH, LOW, WORK, is_swap, piece
from linesim.search.terms.term import Term


class State(NamedTuple):
    """Models that count as one are a group. Copies are numbered through all groups."""

    is_quadratic: int
    group_of: Ints
    """Per model."""
    single: Ints
    """Per group, whether it has one copy."""
    group: Ints
    """Per copy."""
    first: Floats
    """Per copy: its first allowed position, or the linear factor of a quadratic cost."""
    last: Floats
    """Its last allowed position, or the quadratic factor."""
    copy: Ints
    cost: Floats
    upcoming: Ints


def copies_of(demand: Ints) -> tuple[Ints, Ints]:
    """For each unit, numbered model by model: its model, and which copy of that it is."""
    group = np.repeat(np.arange(len(demand), dtype=np.int32), demand)
    return group.astype(np.int64), copy_numbers(group)


def window_term(group_of: Any, demand: Ints, first: Ints, last: Ints) -> Term:
    """Each copy costs its distance from the positions `first` to `last`.

    `group_of` gives each model's group, and `demand` each group's copies, which `copies_of` numbers.
    """
    return _term(group_of, demand, first, last, False, 0)


def quadratic_term(group_of: Any, demand: Ints, linear: Any, quadratic: Any, constant: float) -> Term:
    """The same, but a copy at position p, from 0, costs (linear + quadratic × (p + 1)) × p."""
    return _term(group_of, demand, linear, quadratic, True, constant)


def distance_term(scenario: Scenario, places: Ints) -> Term:
    """Each unit costs its distance from its place. One whose place is −1 may stand anywhere."""
    last = np.where(places < 0, scenario.units, places)
    return window_term(np.arange(len(scenario.demand)), scenario.demand, places, last)


def _term(group_of: Any, demand: Ints, first: Any, last: Any, is_quadratic: bool, constant: float) -> Term:
    units = len(first)

    def state() -> State:
        cost = np.zeros(units)
        cost[0] = -constant  # so that the first refresh returns the whole value
        return State(
            is_quadratic=is_quadratic,
            group_of=group_of.astype(np.int64),
            single=(demand == 1).astype(np.int64),
            group=copies_of(demand)[0],
            first=first.astype(np.float64),
            last=last.astype(np.float64),
            copy=np.full(units, -1, dtype=np.int64),
            cost=cost,
            upcoming=np.cumsum(demand) - demand,
        )

    return Term(state, change, refresh)


@inlined
def _cost(state: State, copy: int, position: float) -> float:
    if state.is_quadratic:
        return (state.first[copy] + state.last[copy] * (position + 1)) * position
    return max(state.first[copy] - position, position - state.last[copy], 0.0)


@inlined
def _swap(state: State, sequence: Ints, move: Ints, keep: bool) -> float:
    """The change by a swap that renumbers no copy between its ends; NaN for any other move."""
    low, high = move[LOW], move[HIGH] - 1
    one, other = state.group_of[sequence[low]], state.group_of[sequence[high]]
    if not is_swap(move) or not (one == other or (state.single[one] and state.single[other])):
        return np.nan
    if one == other:
        return 0.0
    forward, back = state.copy[high], state.copy[low]
    at_low, at_high = _cost(state, forward, low), _cost(state, back, high)
    delta = at_low + at_high - state.cost[low] - state.cost[high]
    if keep:
        state.copy[low], state.copy[high], state.cost[low], state.cost[high] = forward, back, at_low, at_high
    return delta


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    move[WORK] += 5
    swapped = _swap(state, sequence, move, False)
    if not np.isnan(swapped):
        return swapped
    delta = 0.0
    for position in range(move[HIGH] - 1, move[LOW] - 1, -1):
        state.upcoming[state.group_of[sequence[position]]] = state.copy[position]
        delta -= state.cost[position]
    position = move[LOW]
    move[WORK] += move[HIGH] - position
    for index in range(3):
        source, length, step = piece(move, index)
        for _ in range(length):
            group = state.group_of[sequence[source]]
            delta += _cost(state, state.upcoming[group], position)
            state.upcoming[group] += 1
            if delta > limit and not state.is_quadratic:
                return delta
            source += step
            position += 1
    move[WORK] += position - move[LOW]
    return delta


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    swapped = _swap(state, sequence, move, True)
    if not np.isnan(swapped):
        return swapped
    if state.copy[0] >= 0:
        for position in range(move[HIGH] - 1, move[LOW] - 1, -1):
            state.upcoming[state.group[state.copy[position]]] = state.copy[position]
    delta = 0.0
    for position in range(move[LOW], move[HIGH]):
        group = state.group_of[sequence[position]]
        copy = state.upcoming[group]
        state.upcoming[group] = copy + 1
        cost = _cost(state, copy, position)
        delta += cost - state.cost[position]
        state.copy[position], state.cost[position] = copy, cost
    return delta
