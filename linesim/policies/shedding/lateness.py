"""The search term for lone workers, with their stations in the lanes of SIMD vectors.

A worker's whole state is how late he starts, and he sheds as much on a sequence as on its reverse. So each
place between two units has two such states: `late` from the units before it, and `tail` from those behind it,
taken backwards. Joining two pieces of a sequence there sheds whatever `late + tail` exceeds the most that he
can be late (`room`). Most moves are refused on the cost of their new joins alone.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.compiled.jit import inlined
from linesim.compiled.lanes import LANES, filled, load, maximum, row_type, same, store, total
from linesim.compiled.records import aligned, unpack
from linesim.policies.shedding.lone_workers import LoneWorker
from linesim.policies.shedding.recurrence import forced_step
from linesim.scenario.scenario import Scenario
from linesim.search.moves import FIRST_CUT, HIGH, LOW, REVERSES, SECOND_CUT, UNITS, WORK, piece, untouched
from linesim.search.terms.term import MOST_IN_16_BITS, Term, in_rows, state_type, typical_step

MOST_JOINS = 4
"""The most joins that one move makes. It changes a worker's shed work by at most that many rooms."""
# The vector units have a maximum for floats, and none for 64-bit integers.
NARROW_ROW, WIDE_ROW = row_type(np.int16, 32), row_type(np.float64, LANES)
# `room` is how late a worker can start, and `excess` how much later each model leaves him.
_ROWS = "excess", "room", "price", "late", "tail", "shed"
Narrow = state_type("Narrow", ("blocks", "models"), _ROWS, NARROW_ROW, certain=Floats)
Wide = state_type("Wide", ("blocks", "models"), _ROWS, WIDE_ROW, certain=Floats)


def shedding(scenario: Scenario, workers: Sequence[LoneWorker], exact: bool) -> Term:
    """The term for the cost of the workers' shed work. None of them may take turns."""
    line, stations = scenario.checked_line, [worker.station for worker in workers]
    times = np.column_stack([worker.times for worker in workers])
    price, window = np.array([worker.price for worker in workers]), line.timetable.window[stations]
    step = typical_step(times * price, scenario.demand) * len(workers) / len(set(stations))
    # Work above the window is shed wherever the unit stands.
    certain = float(scenario.demand @ np.maximum(times - window, 0) @ price)
    slack = np.minimum(line.timetable.slack[stations], window)
    room = window - slack
    # A blank unit after the last one sheds the time by which the last window is shorter.
    excess = np.vstack([np.clip(times - slack, -room, room), window - line.timetable.last_window[stations]])
    tick, unit_price = int(np.gcd.reduce(np.vstack([excess, room]), axis=None)) or 1, float(price.min())
    excess, room, price, worth = excess // tick, room // tick, price / unit_price, tick * unit_price
    narrow = (price == price.round()).all() and MOST_JOINS * (price @ (room + 1)) <= MOST_IN_16_BITS
    kind, row = (Narrow, NARROW_ROW) if narrow else (Wide, WIDE_ROW)
    fixed = [in_rows(each, row) for each in (excess, room, price)]
    blocks = len(fixed[0])

    def state() -> Any:
        late, tail, shed = (aligned(np.zeros((blocks, scenario.units + 2), row)) for _ in range(3))
        tail[:, scenario.units] = fixed[0][:, -1]
        return kind(blocks, len(excess), *fixed, late, tail, shed, np.array([certain / worth]))

    functions = (change_narrow, refresh_narrow) if narrow else (change_wide, refresh_wide)
    return Term(state, *functions, weight=worth / line.scale, step=step / worth, exact=exact)


@inlined
def _work(late: Any, excess: Any, room: Any) -> tuple[Any, Any]:
    """The lateness after a unit, and the work shed."""
    _, shed, ready, _ = forced_step(late, late, late, excess, room, 0, 0)
    return maximum(ready, 0), shed


@inlined
def _join(late: Any, tail: Any, room: Any) -> Any:
    """The cost of a join plus `room`, which cancels out since a move makes as many joins as it cuts."""
    return maximum(late + tail, room)


@inlined
def _stored_join(state: Any, row: int, room: Any) -> Any:
    return _join(load(state.late, row), load(state.tail, row), room)


@inlined
def _least_change(state: Any, sequence: Ints, move: Ints) -> float:
    """A lower bound on the move's change in cost.

    A cut saves at most what its join costs now, and a new join costs at least what its two units do alone.
    """
    low, first, second, high = move[LOW], move[FIRST_CUT], move[SECOND_CUT], move[HIGH]
    least, excess = 0.0, state.excess
    for block in range(state.blocks):
        row, own, room = block * (move[UNITS] + 2), block * state.models, load(state.room, block)
        before, behind = load(state.late, row + low), load(state.tail, row + high)
        at_low, at_high = load(excess, own + sequence[low]), load(excess, own + sequence[high - 1])
        cut = _stored_join(state, row + low, room) + _stored_join(state, row + high, room)
        if move[REVERSES]:
            made = _join(before, at_high, room) + _join(at_low, behind, room)
        else:
            cut = cut + _stored_join(state, row + first, room)
            made = _join(before, load(excess, own + sequence[second]), room)
            made = made + _join(load(excess, own + sequence[first - 1]), behind, room)
            if first == second:
                made = made + _join(at_high, at_low, room)
            else:
                cut = cut + _stored_join(state, row + second, room)
                made = made + _join(at_high, load(excess, own + sequence[first]), room)
                made = made + _join(load(excess, own + sequence[second - 1]), at_low, room)
        least += total((made - cut) * load(state.price, block))
    move[WORK] += 10 * state.blocks
    return least


@inlined
def _change(state: Any, sequence: Ints, move: Ints, limit: float) -> float:
    """The move's change in cost.

    Each moved piece is replayed only until the workers are as late as they were at its old place, since the
    rest of it then costs the same.
    """
    if limit < np.inf and _least_change(state, sequence, move) > limit:
        return np.inf
    delta, steps = 0.0, 0
    for block in range(state.blocks):
        row, own, room = block * (move[UNITS] + 2), block * state.models, load(state.room, block)
        late = load(state.late, row + move[LOW])
        # Forwards and backwards, a piece's stored costs differ by the joins at its two ends.
        more = 0 - _stored_join(state, row + (move[LOW] if move[REVERSES] else move[HIGH]), room)
        for index in range(3):
            source, length, step = piece(move, index)
            stored, at = (state.late, row) if step > 0 else (state.tail, row + 1)
            for done in range(length):
                old = source + done * step
                was, excess = load(stored, at + old), load(state.excess, own + sequence[old])
                if same(late, was):
                    late = load(stored, at + source + length * step)
                    break
                late, shed = _work(late, excess, room)
                more = more + (shed - _work(was, excess, room)[1])
                steps += 1
        more = more + _join(late, load(state.tail, row + move[HIGH]), room)
        delta += total(more * load(state.price, block))
    move[WORK] += 25 * state.blocks + 2 * steps
    return delta


@inlined
def _forwards(state: Any, sequence: Ints, move: Ints, block: int) -> float:
    """Bring `late` and `shed` up to date for one block of workers, and return the change in cost."""
    row, own, room = block * (move[UNITS] + 2), block * state.models, load(state.room, block)
    position, high, units, price = move[LOW], move[HIGH], move[UNITS], load(state.price, block)
    gap, after_gap = untouched(move)
    may_have_jumped = high - position == units  # then the change may overflow a lane
    late, more, delta, steps = load(state.late, row + position), filled(state.late, 0), 0.0, 0
    while position <= units:
        late, shed = _work(late, load(state.excess, own + sequence[position]), room)
        more = more + (shed - load(state.shed, row + position))
        store(state.shed, row + position, shed)
        if may_have_jumped:
            delta, more = delta + total(more * price), filled(state.late, 0)
        position += 1
        steps += 1
        if (position >= high or gap <= position < after_gap) and same(late, load(state.late, row + position)):
            if position >= high:
                break
            position, late = after_gap, load(state.late, row + after_gap)
        store(state.late, row + position, late)
    move[WORK] += 30 + 4 * steps
    return delta + total(more * price)


@inlined
def _backwards(state: Any, sequence: Ints, move: Ints, block: int) -> None:
    """Bring `tail` up to date for one block of workers."""
    row, own, room = block * (move[UNITS] + 2), block * state.models, load(state.room, block)
    position, low = move[HIGH], move[LOW]
    gap, after_gap = untouched(move)
    tail = load(state.tail, row + position)
    while position > 0:
        position -= 1
        tail = _work(tail, load(state.excess, own + sequence[position]), room)[0]
        if (position <= low or gap < position <= after_gap) and same(tail, load(state.tail, row + position)):
            if position <= low:
                break
            position, tail = gap, load(state.tail, row + gap)
        store(state.tail, row + position, tail)


@inlined
def _refresh(state: Any, sequence: Ints, move: Ints) -> float:
    delta, state.certain[0] = state.certain[0], 0.0  # so that the first call returns the whole value
    for block in range(state.blocks):
        delta += _forwards(state, sequence, move, block)
        _backwards(state, sequence, move, block)
    return delta


def change_narrow(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    return _change(unpack(address, Narrow), sequence, move, limit)


def refresh_narrow(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    return _refresh(unpack(address, Narrow), sequence, move)


def change_wide(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    return _change(unpack(address, Wide), sequence, move, limit)


def refresh_wide(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    return _refresh(unpack(address, Wide), sequence, move)
