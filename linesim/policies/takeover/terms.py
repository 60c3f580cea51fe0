"""The search terms for takeovers, with eight stations in the lanes of a SIMD vector.

A worker's whole state is how late he starts. A moved piece is replayed only until that equals what it was at
the piece's old place; from there on the piece costs what it did.
"""

from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.compiled.jit import inlined
from linesim.compiled.lanes import LANES, filled, if_above, load, maximum, same, store, total
from linesim.compiled.records import aligned, unpack
from linesim.policies.shedding.terms import stations_by_stride
from linesim.policies.takeover import turns
from linesim.policies.takeover.recurrence import takeover_step
from linesim.scenario.scenario import Scenario
from linesim.search.moves import HIGH, LOW, PIECES, UNITS, WORK, piece, untouched
from linesim.search.terms.policy_terms import PolicyTerms, Request
from linesim.search.terms.term import Term, in_blocks


class State(NamedTuple):
    """Ticks are floats here, since the vector units have a maximum for those and not for 64-bit integers."""

    blocks: int
    models: int
    cycle: int
    last_position: int
    """The position with a window of its own, or −1."""
    times: Floats
    price: Floats
    window: Floats
    last_window: Floats
    slack: Floats
    late: Floats
    cost: Floats


def _terms(request: Request) -> list[Term]:
    scenario, line, groups, weights = request[:4]
    ticks = weights.get("overload", 0) * line.times + weights.get("utility_time", 0) * line.utility_times
    price = weights.get("takeovers", 0) + ticks * line.workers / line.scale
    alike = stations_by_stride(line, [group.start for group in groups])
    return [
        takeovers(scenario, stations, price) if stride == 1 else turns.takeovers(scenario, stations, price)
        for stride, stations in alike.items()
    ]


TERMS = PolicyTerms(_terms, ("takeovers", "overload", "utility_time"))


def takeovers(scenario: Scenario, stations: list[int], price: Floats) -> Term:
    """The term for stations with one worker each. `price` is a takeover's cost, by model and station."""
    line, units = scenario.checked_line, scenario.units
    timetable, blocks = line.timetable, -(-len(stations) // LANES)
    columns = line.times, price, timetable.window, timetable.last_window, timetable.slack
    fixed = [in_blocks(each[..., stations], np.float64) for each in columns]
    last_position = units - 1 if timetable.shortens_last else -1

    def state() -> State:
        late, cost = (aligned(np.zeros((blocks, units + 1, LANES))) for _ in range(2))
        return State(blocks, len(price), line.cycle, last_position, *fixed, late, cost)  # type: ignore[call-arg]

    return Term(state, change, refresh, step=float(price[:, stations].mean()) or 1.0)


@inlined
def _work(state: State, block: int, position: int, model: int, late: Any) -> tuple[Any, Any]:
    """The lateness after this unit, and the unit's cost."""
    window = load(state.last_window if position == state.last_position else state.window, block)
    row, slack = block * state.models + model, load(state.slack, block)
    _, end, ready = takeover_step(late, late, load(state.times, row), window, slack, state.cycle)
    return maximum(ready, 0), if_above(end, window, load(state.price, row), 0)


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    delta, steps = filled(state.late, 0.0), 0
    may_skip = move[HIGH] - 1 != state.last_position
    for block in range(state.blocks):
        row, position = block * (move[UNITS] + 1), move[LOW]
        late = load(state.late, row + position)
        for index in range(PIECES):
            source, length, step = piece(move, index)
            for done in range(length):
                old = source + done * step
                if done and step > 0 and may_skip and same(late, load(state.late, row + old)):
                    late = load(state.late, row + source + length)
                    break
                late, cost = _work(state, block, position + done, sequence[old], late)
                delta = delta + (cost - load(state.cost, row + old))
                steps += 1
            position += length
    move[WORK] += 15 * state.blocks + 3 * steps
    return total(delta)


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    delta, steps = filled(state.late, 0.0), 0
    gap, after_gap = untouched(move)
    for block in range(state.blocks):
        row, position = block * (move[UNITS] + 1), move[LOW]
        late = load(state.late, row + position)
        while position < move[UNITS]:
            late, cost = _work(state, block, position, sequence[position], late)
            delta = delta + (cost - load(state.cost, row + position))
            store(state.cost, row + position, cost)
            position += 1
            steps += 1
            if not same(late, load(state.late, row + position)):
                store(state.late, row + position, late)
            elif position >= move[HIGH]:
                break
            elif gap <= position < after_gap:
                position = after_gap
                late = load(state.late, row + position)
    move[WORK] += 15 * state.blocks + 3 * steps
    return total(delta)
