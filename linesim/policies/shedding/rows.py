"""The search term for many lone workers, with each unit's stations in one row of SIMD vectors.

A unit's row of 200 stations takes a few vector instructions in 16 bits, and most moves are refused on their
first row. It also serves workers who take turns, since it keeps the lateness of whoever takes each position.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Floats, Int32s, Ints
from linesim.compiled.jit import inlined
from linesim.compiled.lanes import LANES, filled, load, maximum, same, store, total
from linesim.compiled.records import aligned, unpack
from linesim.policies.shedding.lone_workers import LoneWorker
from linesim.policies.shedding.recurrence import forced_step
from linesim.scenario.scenario import Scenario
from linesim.search.moves import FIRST_CUT, HIGH, LOW, SECOND_CUT, UNITS, WORK, source_of, untouched
from linesim.search.terms.term import MOST_IN_16_BITS, Term, in_blocks, state_type, typical_step

SPARE_POSITIONS = 3
_COUNTS = "blocks", "stride", "period", "last_position", "prunes"
_ROWS = "times", "price", "window", "last_window", "slack", "late", "trial_late"
Narrow = state_type("Narrow", _COUNTS, _ROWS, np.int16, cost=Floats, trouble=Int32s)
Wide = state_type("Wide", _COUNTS, _ROWS, np.float64, cost=Floats, trouble=Int32s)


def shedding(scenario: Scenario, workers: Sequence[LoneWorker], exact: bool, prunes: bool) -> Term:
    """The term for the cost of the workers' shed work. They must all have the same stride.

    With `prunes`, a move that starts badly is refused before it has been priced to the end.
    """
    timetable, stations = scenario.checked_line.timetable, [worker.station for worker in workers]
    times, price = (
        np.column_stack([worker.times for worker in workers]),
        np.array([each.price for each in workers]),
    )
    step = typical_step(times * price, scenario.demand) * len(workers) / len(set(stations))
    window = timetable.window[stations]
    # Work above the window is shed wherever the unit stands. Without it, most positions cost nothing.
    certain, times = float(scenario.demand @ np.maximum(times - window, 0) @ price), np.minimum(times, window)
    limits = [window, timetable.last_window[stations], np.minimum(timetable.slack[stations], window)]
    tick, unit_price = int(np.gcd.reduce(np.vstack([times, *limits]), axis=None)), float(price.min())
    times, limits, price = times // tick, [each // tick for each in limits], price / unit_price
    most_shed = np.maximum(2 * limits[0] - limits[2] - limits[1], 0)
    narrow = (price == price.round()).all() and max(2 * limits[0].max(), price @ most_shed) <= MOST_IN_16_BITS
    kind, dtype = (Narrow, np.int16) if narrow else (Wide, np.float64)
    rows = [by_model(times, dtype), *(in_blocks(each, dtype) for each in (price, *limits))]
    worth = tick * unit_price
    return Term(
        lambda: new_state(scenario, kind, stations[0], rows, prunes, certain / worth),
        *((change_narrow, refresh_narrow) if narrow else (change_wide, refresh_wide)),
        weight=worth / scenario.checked_line.scale,
        step=step / worth,
        exact=exact,
    )


def by_model(table: Any, dtype: Any) -> NDArray[Any]:
    """A table of models × stations as vectors, with each model's vectors next to each other."""
    return aligned(in_blocks(table, dtype).swapaxes(0, 1))


def new_state(
    scenario: Scenario,
    kind: Any,
    station: int,
    rows: list[Any],
    prunes: bool,
    certain: float,
) -> Any:
    """One chain's state. `rows` are its times, prices, windows, last windows and slacks.

    `certain` is the cost that every sequence has.
    """
    timetable, units, window = scenario.checked_line.timetable, scenario.units, rows[2]
    stride, last_position = int(timetable.stride[station]), units - 1 if timetable.shortens_last else -1
    late, trial_late = (aligned(np.zeros((units + stride, *window.shape), window.dtype)) for _ in range(2))
    cost, trouble = (
        np.zeros(units + SPARE_POSITIONS),
        np.zeros((units + SPARE_POSITIONS, LANES), dtype=np.int32),
    )
    cost[0] = -certain  # so that the first refresh returns the whole value
    counts = len(window), stride, stride * timetable.cycle, last_position, prunes
    return kind(*counts, *rows, late, trial_late, cost, trouble)


def replay_with(operate: Callable[..., tuple[Any, Any]]) -> Callable[..., float]:
    """The term's inner loop, compiled around a function that works like `_shed` for some policy."""

    @inlined
    def row(state: Any, position: int, model: int, before: Any, after: Any) -> tuple[float, bool]:
        """One unit on every station: its cost, and whether any worker's next start has changed."""
        window = state.last_window if position == state.last_position else state.window
        own, here, ahead = (
            model * state.blocks,
            position * state.blocks,
            (position + state.stride) * state.blocks,
        )
        cost = differs = zero = filled(window, 0)
        for block in range(state.blocks):
            late, time = load(before, here + block), load(state.times, own + block)
            allowed, slack = load(window, block), load(state.slack, block)
            spent, ready = operate(state, late, time, allowed, slack, own, block)
            cost = cost + spent
            late, stored = maximum(ready, 0), load(state.late, ahead + block)
            differs = maximum(differs, maximum(late - stored, stored - late))
            store(after, ahead + block, late)
        return float(total(cost)), not same(differs, zero)

    @inlined
    def replay(state: Any, sequence: Ints, move: Ints, limit: float, keep: bool) -> float:
        """The change in cost: replay the moved positions, and go on until all workers start as stored."""
        gap, after_gap = untouched(move)
        position = resumed = move[LOW]
        unsettled, delta, cost = -1, 0.0, state.cost
        after = state.late if keep else state.trial_late
        while position < move[UNITS]:
            if position > unsettled:
                if position >= move[HIGH]:
                    break
                if gap <= position < after_gap:
                    position = resumed = after_gap
            before = after if position - state.stride >= resumed else state.late
            model = sequence[position if keep else source_of(move, position)]
            new_cost, differs = row(state, position, model, before, after)
            delta += new_cost - cost[position]
            unsettled = position + state.stride if differs else unsettled
            move[WORK] += 6 + state.blocks
            if keep:
                cost[position] = new_cost
                state.trouble[position * LANES] = new_cost > 0 or (position > 0 and cost[position - 1] > 0)
                state.trouble[(position + 1) * LANES] = new_cost > 0 or cost[position + 1] > 0
            elif state.prunes and delta > limit:
                # Assume that only the units just behind a cut can still get cheaper, as is nearly always so.
                savings = cost[position + 1] + cost[position + 2]
                for cut in (move[FIRST_CUT], move[SECOND_CUT], move[HIGH]):
                    savings += cost[cut] + cost[cut + 1] if cut > position + 1 else 0.0
                if delta - savings > limit:
                    return np.inf
            position += 1
        return delta

    return replay


@inlined
def _shed(state: Any, late: Any, time: Any, window: Any, slack: Any, row: int, block: int) -> tuple[Any, Any]:
    """One unit on a block of stations: its cost, and when each worker is ready for his next unit.

    `row` is where the model's blocks begin in a table by model.
    """
    _, shed, ready, _ = forced_step(late, late, late, time, window, slack, window)
    return shed * load(state.price, block), ready


_replay = replay_with(_shed)


def change_narrow(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    return _replay(unpack(address, Narrow), sequence, move, limit, False)


def refresh_narrow(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    return _replay(unpack(address, Narrow), sequence, move, limit, True)


def change_wide(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    return _replay(unpack(address, Wide), sequence, move, limit, False)


def refresh_wide(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    return _replay(unpack(address, Wide), sequence, move, limit, True)
