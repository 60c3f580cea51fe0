"""The search term for a plan on a few overlapping stations, as products of (max, +) matrices.

By duality, the least overload is the greatest value of disjoint paths through the grid of units and stations.
Between two units, the state is the set of stations that a path is crossing. For three stations that is eight
states, one per lane. The products before and after each position are stored, so pricing a move takes one
matrix for each position that it spans.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Int32s, Ints
from linesim.compiled.jit import inlined
from linesim.compiled.lanes import LANES, largest, load, maximum, spread, store
from linesim.compiled.records import aligned, unpack
from linesim.scenario.line import Line
from linesim.scenario.scenario import Scenario
from linesim.search.moves import HIGH, LOW, UNITS, WORK, write_trial
from linesim.search.terms.term import Term, typical_step

WIDEST = 3
"""The most stations in a run."""
NEVER = -(2**29)


class State(NamedTuple):
    groups: int
    models: int
    price: Floats
    forward: Int32s
    """Per group, a matrix for each model, and then one for each model as the last unit."""
    backward: Int32s
    before: Int32s
    after: Int32s
    fresh: Ints
    """`before` is up to date as far as the first of these positions, and `after` from the second on."""
    value: Ints
    trial: Ints


def path_groups(scenario: Scenario, line: Line, priced: Sequence[tuple[range, float]], exact: bool) -> Term:
    """The term for runs of up to WIDEST stations. `priced` gives each with the price of a tick shed there."""
    units, stations = scenario.units, sorted({station for group, _ in priced for station in group})
    # Very fine ticks would overflow the lanes, so they are coarsened.
    longest_path = (
        (units + 8)
        * WIDEST
        * int(max(line.times[:, stations].max(), line.timetable.window.max(), line.cycle))
    )
    tick = 1 + longest_path // -NEVER
    forward = np.array(
        [
            [
                _matrices(line, group, window, tick)
                for window in (line.timetable.window, line.timetable.last_window)
            ]
            for group, _ in priced
        ],
        dtype=np.int32,
    )
    forward, backward = aligned(forward), aligned(forward.swapaxes(-1, -2))
    price = np.array([price * tick for _, price in priced], dtype=np.float64)

    def state() -> State:
        before, after = (
            aligned(np.full((len(priced), units + 1, LANES), NEVER, dtype=np.int32)) for _ in range(2)
        )
        before[:, 0, 0] = after[:, units, 0] = 0
        fresh, value = np.array([0, units], dtype=np.int64), np.zeros(len(priced), dtype=np.int64)
        trial = np.zeros(units, dtype=np.int64)
        return State(
            len(priced), len(line.times), price, forward, backward, before, after, fresh, value, trial
        )

    step = typical_step(line.times[:, stations], scenario.demand) * float(price.max()) / tick
    return Term(state, change, refresh, weight=1 / line.scale, step=step, exact=exact and tick == 1)


def _matrices(line: Line, group: range, window: Ints, tick: int) -> Ints:
    slack, lead = line.timetable.slack, line.timetable.lead
    exact = path_matrices(line.times[:, group], window[group], slack[group], lead[group], LANES, NEVER * tick)
    return (exact + tick // 2) // tick


def path_matrices(times: Ints, window: Ints, slack: Ints, lead: Ints, lanes: int, never: int = NEVER) -> Ints:
    """Each model's matrix: the best value by the set of stations that paths enter, and that they leave."""
    best = np.full((len(times), lanes, lanes), never, dtype=np.int64)
    for entering in range(2 ** len(window)):
        # Keyed by the stations left by so far, and whether a path comes in from the station before.
        values = {(0, False): np.zeros(len(times), dtype=np.int64)}
        for bit, time in enumerate(times.T):
            entered, ways = bool(entering >> bit & 1), []
            for (leaving, sideways), value in values.items():
                if not (entered or sideways):
                    ways.append(((leaving, False), value))
                if not (entered and sideways):
                    ways.append(((leaving, False), value + time - window[bit]))
                    ways.append(((leaving | 1 << bit, False), value + time - slack[bit]))
                    ways.append(((leaving, True), value + time - lead[bit]))
            values = {}
            for key, value in ways:
                values[key] = np.maximum(values.get(key, value), value)
        for (leaving, sideways), value in values.items():
            if not sideways:
                best[:, entering, leaving] = value
    return best


@inlined
def product(vector: Any, matrices: Int32s, start: int) -> Any:
    """The (max, +) product of a vector and the matrix whose rows begin at `start`."""
    a = maximum(spread(vector, 0) + load(matrices, start), spread(vector, 1) + load(matrices, start + 1))
    b = maximum(spread(vector, 2) + load(matrices, start + 2), spread(vector, 3) + load(matrices, start + 3))
    c = maximum(spread(vector, 4) + load(matrices, start + 4), spread(vector, 5) + load(matrices, start + 5))
    d = maximum(spread(vector, 6) + load(matrices, start + 6), spread(vector, 7) + load(matrices, start + 7))
    return maximum(maximum(a, b), maximum(c, d))


@inlined
def matrix_at(state: State, group: int, model: int, is_last: bool) -> int:
    return ((2 * group + is_last) * state.models + model) * LANES


@inlined
def _freshen(state: State, sequence: Ints, move: Ints, low: int, high: int) -> None:
    """Bring `before` up to date at `low`, and `after` at `high`. Successive moves lie close together."""
    units = move[UNITS]
    for position in range(state.fresh[0], low):
        for group in range(state.groups):
            cell = group * (units + 1) + position
            matrix = matrix_at(state, group, sequence[position], position == units - 1)
            store(state.before, cell + 1, product(load(state.before, cell), state.forward, matrix))
    for position in range(state.fresh[1] - 1, high - 1, -1):
        for group in range(state.groups):
            cell = group * (units + 1) + position
            matrix = matrix_at(state, group, sequence[position], position == units - 1)
            store(state.after, cell, product(load(state.after, cell + 1), state.backward, matrix))
    move[WORK] += 3 * state.groups * (max(0, low - state.fresh[0]) + max(0, state.fresh[1] - high))
    state.fresh[0], state.fresh[1] = max(state.fresh[0], low), min(state.fresh[1], high)


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    low, high, units = move[LOW], move[HIGH], move[UNITS]
    if state.fresh[0] < low or state.fresh[1] > high:
        _freshen(state, sequence, move, low, high)
    write_trial(sequence, move, state.trial)
    delta = 0.0
    for group in range(state.groups):
        row = group * (units + 1)
        vector = load(state.before, row + low)
        for position in range(low, high):
            matrix = matrix_at(state, group, state.trial[position], position == units - 1)
            vector = product(vector, state.forward, matrix)
        value = largest(vector + load(state.after, row + high))
        delta += state.price[group] * (value - state.value[group])
    move[WORK] += 15 + 3 * state.groups * (high - low + 1)
    return delta


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    high = move[HIGH]
    state.fresh[0], state.fresh[1] = min(state.fresh[0], move[LOW]), max(state.fresh[1], high)
    _freshen(state, sequence, move, high, high)
    delta = 0.0
    for group in range(state.groups):
        cell = group * (move[UNITS] + 1) + high
        value = largest(load(state.before, cell) + load(state.after, cell))
        delta += state.price[group] * (value - state.value[group])
        state.value[group] = value
    return delta
