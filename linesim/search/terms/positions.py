"""Costs that depend only on which copy of a model stands where: the mix, allowed positions, the baseline."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Indices, Ints
from linesim.compiled.jit import inlined
from linesim.compiled.records import unpack
from linesim.rules.positions import copy_numbers, mix_band, mix_demand
from linesim.scenario.scenario import Scenario
from linesim.search.moves import HIGH, LOW, WORK, is_swap, piece
from linesim.search.terms.term import Term

FEW = 0.25
"""Where a smaller share of the units is bound to positions, a move seldom meets one."""


class State(NamedTuple):
    """Models that count as one are a group. Copies are numbered through all groups."""

    deviates: int
    group_of: Ints
    """Per model."""
    single: Ints
    """Per group, whether it has one copy."""
    group: Ints
    """Per copy."""
    first: Floats
    """Per copy: its first allowed position, or for the deviation the cost's linear factor."""
    last: Floats
    """Its last allowed position, or the quadratic factor."""
    copy: Ints
    cost: Floats
    upcoming: Ints


def mix_excess(scenario: Scenario) -> Term:
    group, copy = _copies(demand := mix_demand(scenario))
    return _term(scenario.rules.mix_of, demand, *mix_band(copy, demand[group], scenario.units))


def mix_deviation(scenario: Scenario) -> Term:
    """Launching a copy raises its model's count from there on, so its cost is a quadratic in its position."""
    group, copy = _copies(demand := mix_demand(scenario))
    units = scenario.units
    constant = float(demand @ demand) * ((units + 1) * (2 * units + 1) / (6 * units) - 1)
    return _term(scenario.rules.mix_of, demand, -(2 * copy + 1), demand[group] / units, True, constant)


def position_excess(scenario: Scenario) -> Term:
    model, _ = _copies(scenario.demand)
    first, last = scenario.rules.earliest[model] - 1, scenario.rules.latest[model] - 1
    bound = (first > 0) | (last < scenario.units - 1)
    return replace(_of_models(scenario, first, last), seldom_refuses=bool(bound.mean() < FEW))


def too_far_ahead(scenario: Scenario) -> Term:
    places = _places(scenario)
    return _of_models(
        scenario, places - (scenario.rules.max_ahead or 0), np.full_like(places, scenario.units)
    )


def displacement(scenario: Scenario) -> Term:
    return distance_from(scenario, _places(scenario))


def distance_from(scenario: Scenario, places: Ints) -> Term:
    return _of_models(scenario, places, np.where(places < 0, scenario.units, places))


def _places(scenario: Scenario) -> Ints:
    places = scenario.rules.places
    return np.full(scenario.units, -1, dtype=np.int64) if places is None else places


def _copies(demand: Ints) -> tuple[Ints, Ints]:
    group = np.repeat(np.arange(len(demand), dtype=np.int32), demand)
    return group.astype(np.int64), copy_numbers(group)


def _of_models(scenario: Scenario, first: Ints, last: Ints) -> Term:
    return _term(np.arange(len(scenario.demand), dtype=np.int32), scenario.demand, first, last)


def _term(
    group_of: Indices, demand: Ints, first: Any, last: Any, deviates: bool = False, constant: float = 0
) -> Term:
    units = len(first)

    def state() -> State:
        cost = np.zeros(units)
        cost[0] = -constant  # so that the first refresh returns the whole value
        return State(
            deviates=deviates,
            group_of=group_of.astype(np.int64),
            single=(demand == 1).astype(np.int64),
            group=_copies(demand)[0],
            first=first.astype(np.float64),
            last=last.astype(np.float64),
            copy=np.full(units, -1, dtype=np.int64),
            cost=cost,
            upcoming=np.cumsum(demand) - demand,
        )

    return Term(state, change, refresh)


@inlined
def _cost(state: State, copy: int, position: float) -> float:
    if state.deviates:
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
            if delta > limit and not state.deviates:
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
