"""What the compiled searches share: the checks on where a task may go, and a beam's heap."""

from typing import Any

from linesim.balancing.integer_problem import Links, Zones
from linesim.common.arrays import Floats, Ints
from linesim.compiled.jit import inlined


@inlined
def zoning_allows(task: int, station: int, holder: int, zones: Zones, holder_of: Any) -> bool:
    """Whether the task may join the station, whose tasks are those with `holder_of[task] == holder`."""
    if not zones.active:
        return True
    fits = zones.allowed[task, station]
    for link in range(zones.apart.first[task], zones.apart.first[task + 1]):
        fits &= holder_of[zones.apart.tasks[link]] != holder
    return bool(fits)


@inlined
def is_feasible_place(
    task: int, predecessors: Links, successors: Links, zones: Zones, worker_of: Ints, place_of: Ints
) -> bool:
    """Whether a task that has just moved to another worker keeps the precedence and the zoning."""
    place, fits = place_of[worker_of[task]], True
    for link in range(predecessors.first[task], predecessors.first[task + 1]):
        fits &= place_of[worker_of[predecessors.tasks[link]]] <= place
    for link in range(successors.first[task], successors.first[task + 1]):
        fits &= place_of[worker_of[successors.tasks[link]]] >= place
    return fits and zoning_allows(task, place, worker_of[task], zones, worker_of)


@inlined
def replace_worst(scores: Floats, slots: Ints, score: float) -> None:
    """Replace the top of a max-heap with `score`. The new entry takes over the old one's slot."""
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
