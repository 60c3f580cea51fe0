"""The least shed work for every short string of models, on coupled stations.

That is the greatest value of disjoint paths, as in `paths.py`. Here dynamic programming goes from station to
station instead, and the state is the set of units that a path is crossing. So the work doubles with each unit
of the string, but grows only in step with the stations.
"""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Floats, Ints
from linesim.common.budget import Budget, Exhausted
from linesim.compiled.jit import inlined, kernel
from linesim.compiled.lanes import load, maximum, row_type, store
from linesim.compiled.records import aligned
from linesim.scenario.timetable import Timetable

Float32s = NDArray[np.float32]
Rows = NDArray[Any]
WIDTH = 16
ROW = row_type(np.float32, WIDTH)
NEVER = -1e30
OPERATIONS_PER_SLICE = 500_000


class Layer(NamedTuple):
    """The work on a group of stations that costs a certain price or more to shed."""

    group: range
    times: Ints
    """Models × the group's stations."""
    price: float
    """The step up from the layer below."""

    def work(self, length: int) -> float:
        """About the nanoseconds that `least_shed` takes."""
        return len(self.times) ** length * len(self.group) * length * (4 + 2**length) / 10


def least_shed(
    layer: Layer, timetable: Timetable, budget: Budget, length: int, late: Floats, ends_day: bool = False
) -> Float32s:
    """The least shed work for each string of `length` models, in lexical order.

    `late` is how late each worker comes to the first unit. Raises Exhausted if the budget runs out.
    """
    group, (models, stations) = layer.group, layer.times.shape
    window = np.tile(timetable.window[group, None], length).astype(np.float64)
    if ends_day:
        window[:, -1] = timetable.last_window[group]
    slack, lead = timetable.slack[group].astype(np.float64), timetable.lead[group].astype(np.float64)
    # A slice holds all strings that have the same head, one to a lane.
    tail = max(n for n in range(length + 1) if n <= 1 or models**n * window.size <= OPERATIONS_PER_SLICE)
    head, count = length - tail, models**tail
    rows = -(-count // WIDTH)
    time, shed = aligned(np.zeros((rows, stations, length), ROW)), aligned(np.zeros(rows, ROW))
    best, onward = (aligned(np.zeros(2**length + 1, ROW)) for _ in range(2))
    numbers = np.arange(rows * WIDTH).reshape(rows, WIDTH)
    for unit in range(head, length):
        model = numbers // models ** (length - 1 - unit) % models
        time["lanes"][:, :, unit] = layer.times[model].swapaxes(1, 2)
    table = np.empty((models**head, count), dtype=np.float32)
    for index, first in enumerate(product(range(models), repeat=head)):
        if budget.exhausted:
            raise Exhausted
        time["lanes"][:, :, :head] = layer.times[list(first)].T[:, :, None].astype(np.float32)
        _follow(time, window, slack, lead, late, best, onward, shed)
        table[index] = shed["lanes"].ravel()[:count]
    return table.ravel()


@kernel
def _follow(
    time: Rows,
    window: Floats,
    slack: Floats,
    lead: Floats,
    late: Floats,
    best: Rows,
    onward: Rows,
    shed: Rows,
) -> None:
    """Fill `shed` with each string's best value.

    `best` holds the best value for each set of crossed units. `onward` holds the same where a path also goes
    on to the next unit.
    """
    (rows, stations, length), sets = time.shape, len(best) - 1
    store(onward, sets, NEVER)
    for row in range(rows):
        for crossed in range(sets):
            store(best, crossed, NEVER if crossed else 0.0)
        for station in range(stations):
            for unit in range(length):
                work = load(time, (row * stations + station) * length + unit)
                ends, stays, passes = (
                    work - window[station, unit],
                    work - slack[station],
                    work - lead[station],
                )
                _operate(best, onward, sets, 1 << unit, late[station], ends, stays, passes)
        store(shed, row, load(best, 0))


@inlined
def _operate(
    best: Rows, onward: Rows, sets: int, bit: int, late: float, ends: Any, stays: Any, passes: Any
) -> None:
    """At most one path takes an operation. It ends there, stays with the worker or goes with the unit."""
    for rest in range(sets // 2):
        others = rest + (rest & -bit)
        without = load(best, others)
        from_worker = without + late if bit == 1 else load(onward, sets if others & bit >> 1 else others)
        through = maximum(maximum(without, load(best, others | bit)), from_worker)
        store(best, others | bit, through + passes)
        store(onward, others, through + stays)
        # This must come last, or LLVM makes it a masked store, which is much slower on some processors.
        store(best, others, maximum(without, through + ends))
