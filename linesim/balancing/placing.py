"""What the compiled searches share: where a task may go, and the heap of a beam."""

from typing import Any

from linesim.balancing.integer_problem import Links, Zones
from linesim.common.arrays import Floats, Ints
from linesim.compiled.jit import inlined


@inlined
def in_zone(task: int, station: int, holder: int, zones: Zones, holder_of: Any) -> bool:
    """The station's tasks are those whose `holder_of` is `holder`."""
    if not zones.bind:
        return True
    kept = zones.allowed[task, station]
    for link in range(zones.apart.first[task], zones.apart.first[task + 1]):
        kept &= holder_of[zones.apart.tasks[link]] != holder
    return bool(kept)


@inlined
def may_stay(
    task: int, predecessors: Links, successors: Links, zones: Zones, worker_of: Ints, place_of: Ints
) -> bool:
    """Whether a task that has just changed hands keeps the precedence and the zoning."""
    place, kept = place_of[worker_of[task]], True
    for link in range(predecessors.first[task], predecessors.first[task + 1]):
        kept &= place_of[worker_of[predecessors.tasks[link]]] <= place
    for link in range(successors.first[task], successors.first[task + 1]):
        kept &= place_of[worker_of[successors.tasks[link]]] >= place
    return kept and in_zone(task, place, worker_of[task], zones, worker_of)


@inlined
def replace_worst(scores: Floats, slots: Ints, score: float) -> None:
    """In a heap with the worst on top. The new entry takes over that one's slot."""
    slot, node, width = slots[0], 0, len(slots)
    while 2 * node + 1 < width:
        child = 2 * node + 1
        if child + 1 < width and scores[child + 1] > scores[child]:
            child += 1
        if scores[child] <= score:
            break
        scores[node], slots[node] = scores[child], slots[child]
        node = child
    scores[node], slots[node] = score, slot
