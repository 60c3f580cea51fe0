"""The compiled steps from one layer to the next, backward and forward.

A **tail** is the vector of one group for the units after a node, and a **head** the vectors of all groups for
the units before it. A whole sequence costs, per group, the largest lane of their sum. A node's vectors lie in
rows `starts[node]` up to `starts[node + 1]`.
"""

from typing import Any

import numpy as np

from linesim.common.arrays import Floats, Int32s, Ints
from linesim.compiled.jit import inlined, kernel
from linesim.compiled.lanes import (
    as_floats,
    filled,
    largest,
    load,
    maximum,
    minimum,
    numbers_of,
    store,
    total,
    width_of,
)
from linesim.policies.shedding.paths import NEVER

TIE_BREAK = 1e-3


@kernel
def step_back(
    successors: Int32s, matrices: Any, starts: Ints, tails: Any, cap: int, grown: Any, kept: Any, counts: Ints
) -> None:
    """Keep each node's Pareto front of tails.

    Past the cap, a tail is merged into the nearest one by the lane-wise minimum, which is still a bound.
    """
    keys, order, end = np.empty(len(grown)), np.empty(len(grown), dtype=np.int64), 0
    for node in range(len(successors)):
        size, first = 0, end
        for model in range(successors.shape[1]):
            following = successors[node, model]
            for tail in range(starts[following], starts[following + 1] if following >= 0 else 0):
                vector = _product(tails, tail, matrices, model * width_of(tails))
                store(grown, size, vector)
                keys[size], size = total(as_floats(vector)), size + 1
        _sort(keys, order, size)
        for place in range(size):
            vector, nearest, least = load(grown, order[place]), first, -NEVER
            for other in range(first, end):
                lead = largest(load(kept, other) - vector)
                if lead < least:
                    nearest, least = other, lead
                    if lead <= 0:
                        break
            if least > 0 and end - first < cap:
                store(kept, end, vector)
                end += 1
            elif least > 0:
                store(kept, nearest, minimum(load(kept, nearest), vector))
        counts[node] = end - first


@kernel
def step_on(
    predecessors: Int32s,
    matrices: Any,
    price: Floats,
    starts: Ints,
    heads: Any,
    tail_starts: Ints,
    tails: Any,
    upper_bound: float,
    width: int,
    grown: Any,
    kept: Any,
    origins: Int32s,
    counts: Ints,
) -> float:
    """Keep each node's heads that may get below the upper bound and are not dominated, the best first.

    `tail_starts` has a column for each group. An origin is the head before times the models, plus the model.
    Gives the least bound of a head that was cut off because the node was full.
    """
    groups, models, room = len(price), predecessors.shape[1], len(grown) // len(price)
    keys, bounds, order = np.empty(room), np.empty(room), np.empty(room, dtype=np.int64)
    sources, end, least_cut = np.empty(room, dtype=np.int32), 0, np.inf
    for node in range(len(predecessors)):
        size, first = 0, end
        for model in range(models):
            before = predecessors[node, model]
            for head in range(starts[before], starts[before + 1] if before >= 0 else 0):
                bound = lane_sum = 0.0
                for group in range(groups):
                    matrix = (model * groups + group) * width_of(heads)
                    vector, least = _product(heads, head * groups + group, matrices, matrix), np.inf
                    store(grown, size * groups + group, vector)
                    for tail in range(tail_starts[node, group], tail_starts[node + 1, group]):
                        least = min(least, largest(vector + load(tails, tail)))
                    bound += price[group] * least
                    lane_sum += price[group] * total(as_floats(vector))
                if bound < upper_bound:
                    keys[size], bounds[size] = bound + TIE_BREAK * lane_sum / width_of(heads), bound
                    sources[size], size = head * models + model, size + 1
        _sort(keys, order, size)
        for place in range(size):
            index = order[place]
            is_full = end - first == width
            if (is_full and bounds[index] >= least_cut) or _dominated(grown, index, kept, first, end, price):
                continue
            if is_full:
                least_cut = bounds[index]
                continue
            for group in range(groups):
                store(kept, end * groups + group, load(grown, index * groups + group))
            origins[end], end = sources[index], end + 1
        counts[node] = end - first
    return least_cut


@inlined
def _dominated(grown: Any, index: int, kept: Any, first: int, end: int, price: Floats) -> bool:
    """Whether some kept head is at least as good, whatever tail follows."""
    groups = len(price)
    for other in range(first, end):
        lead = 0.0
        for group in range(groups):
            lead += price[group] * largest(
                load(kept, other * groups + group) - load(grown, index * groups + group)
            )
        if lead <= 0:
            return True
    return False


@inlined
def _product(vectors: Any, row: int, matrices: Any, first: int) -> Any:
    """The (max, +) product of a vector and the matrix whose rows begin at `first`."""
    numbers, width, best = numbers_of(vectors), width_of(vectors), filled(vectors, NEVER)
    for lane in range(width):
        best = maximum(best, load(matrices, first + lane) + numbers[row * width + lane])
    return best


@inlined
def _sort(keys: Floats, order: Ints, size: int) -> None:
    """Shell's sort, which compiles in a fraction of the time that NumPy's takes."""
    gap = 1
    for place in range(size):
        order[place] = place
    while gap < size // 3:
        gap = 3 * gap + 1
    while gap:
        for place in range(gap, size):
            index, at = order[place], place
            while at >= gap and keys[order[at - gap]] > keys[index]:
                order[at], at = order[at - gap], at - gap
            order[at] = index
        gap //= 3
