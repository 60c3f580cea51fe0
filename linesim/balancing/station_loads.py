"""The compiled inner loops of `beam`: they enumerate the maximal loads for a partial line's next station."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.balancing.integer_problem import Links, Zones
from linesim.balancing.placing import replace_worst, zoning_allows
from linesim.common.arrays import Floats, Ints
from linesim.compiled.generator import Generator, share
from linesim.compiled.jit import inlined, kernel

OPEN = -1
"""Marks a task or a worker that has no station yet."""
NO_OTHER_WORKER = -1
PRIORITY_NOISE = 0.7
STEPS_PER_SLICE = 50_000
LineRows = NDArray[np.int16]
"""One or more partial lines. Each holds the station of every task and then of every worker, or OPEN."""


class BeamParameters(NamedTuple):
    """How one run scores an open task, and how long it looks. No values suit every line, so each run draws
    its own.
    """

    fallback_weight: float
    """The weight of the second fastest free worker's time, since the fastest may be needed elsewhere."""
    time_weight: float
    """The extra cost of long tasks, which are hard to fit in later."""
    tail_weight: float
    """The extra cost of tasks that much other work must follow."""
    noise: float
    """The spread of a random factor on each task's cost."""
    tries: int
    """Depth-first searches for loads, per partial line and worker."""
    steps: int
    """The step limit of each such search."""


class LoadConstraints(NamedTuple):
    """What stays fixed during one run. The first fields are those of `BalancingProblem`."""

    cycle: int
    times: Ints
    twin: Ints
    by_speed: Ints
    successors: Links
    zones: Zones
    weight: Floats
    """Per task, a factor on what it costs to leave it open."""
    priority_factor: Floats
    """Per task, a factor on how early it is tried."""
    keys: Ints
    """Zobrist hashing: a random number per task and worker. A line's key is the XOR of those placed."""


class BeamHeap(NamedTuple):
    """The best partial lines so far, as a heap with the worst on top."""

    rows: LineRows
    scores: Floats
    slots: Ints
    """Each heap entry's row."""
    seen: Ints
    """A hash table of keys, each with the row that it went to."""


class Workspace(NamedTuple):
    """Working space, one entry per task."""

    waiting: Ints
    """The number of open predecessors."""
    quickest: Ints
    """The three fastest free workers, padded with OPEN."""
    least: Ints
    """The fastest time among the other free workers, or NO_OTHER_WORKER."""
    value: Floats
    """The cost of leaving the task open."""
    ready: Ints
    """The tasks whose predecessors are all placed. `priority` and `decided` are in the same order."""
    priority: Floats
    decided: Ints
    path: Ints
    """Per depth, the place in `ready` of the task that was taken."""
    ready_before: Ints
    """Per depth, how many tasks were ready until then."""


@kernel
def extend_lines(
    rows: LineRows,
    station: int,
    constraints: LoadConstraints,
    parameters: BeamParameters,
    beam: BeamHeap,
    space: Workspace,
    generator: Generator,
) -> tuple[int, int, bool]:
    """Add one station to each of the first partial lines in `rows`, and offer the results to the beam.

    It returns after about STEPS_PER_SLICE steps, with the number of lines done, the steps taken, and whether
    every load was tried.
    """
    workers, tasks = constraints.times.shape
    steps, all_tried = 0, True
    for index in range(len(rows)):
        if steps > STEPS_PER_SLICE:
            return index, steps, all_tried
        row = rows[index]
        key = _scan_open_tasks(row, constraints, space)
        for worker in range(workers):
            twin = constraints.twin[worker]
            if row[tasks + worker] != OPEN or (twin >= 0 and row[tasks + twin] == OPEN):
                continue
            remaining = _cost_open_tasks(row, worker, workers - station - 1, constraints, parameters, space)
            row[tasks + worker], complete = station, False
            for _ in range(parameters.tries):
                grown = key ^ constraints.keys[tasks + worker]
                taken, complete = _try_loads(
                    row, worker, grown, remaining, constraints, parameters, beam, space, generator
                )
                steps += taken + 1 + tasks // 8
                if complete:
                    break
            row[tasks + worker], all_tried = OPEN, all_tried and complete
    return len(rows), steps, all_tried


@inlined
def _scan_open_tasks(row: LineRows, constraints: LoadConstraints, space: Workspace) -> int:
    """Note each open task's open predecessors and its three quickest free workers. Gives the row's key."""
    workers, tasks = constraints.times.shape
    first, later = constraints.successors
    key = 0
    for place in range(tasks + workers):
        key ^= constraints.keys[place] if row[place] != OPEN else 0
    for task in range(tasks):
        space.waiting[task] = 0
    for task in range(tasks):
        if row[task] != OPEN:
            continue
        for link in range(first[task], first[task + 1]):
            space.waiting[later[link]] += 1
        found = 0
        for rank in range(workers):
            worker = constraints.by_speed[task, rank]
            if found == 3 or constraints.times[worker, task] > constraints.cycle:
                break
            space.quickest[task, found] = worker
            found += row[tasks + worker] == OPEN
        for rank in range(found, 3):
            space.quickest[task, rank] = OPEN
    return key


@inlined
def _cost_open_tasks(
    row: LineRows,
    worker: int,
    stations_left: int,
    constraints: LoadConstraints,
    parameters: BeamParameters,
    space: Workspace,
) -> tuple[float, int, int]:
    """Note what each open task costs if this worker leaves it to the others.

    Returns the sum of those costs, the least work that this worker must take for the rest to fit in the later
    stations, and the number of tasks that no other free worker can do.
    """
    score, work, exclusive = 0.0, -stations_left * constraints.cycle, 0
    for task in range(len(space.least)):
        if row[task] != OPEN:
            continue
        best, second = space.quickest[task, 0], space.quickest[task, 1]
        if best == worker:
            best, second = second, space.quickest[task, 2]
        elif second == worker:
            second = space.quickest[task, 2]
        if constraints.zones.last[task] < len(constraints.times) - stations_left:
            best = second = OPEN
        least = constraints.times[best, task] if best != OPEN else 2 * constraints.cycle
        fallback = constraints.times[second, task] if second != OPEN else max(least, constraints.cycle)
        space.least[task] = least if best != OPEN else NO_OTHER_WORKER
        space.value[task] = (least + parameters.fallback_weight * (fallback - least)) * constraints.weight[
            task
        ]
        score += space.value[task]
        work += max(space.least[task], 0)
        exclusive += best == OPEN
    return score, work, exclusive


@inlined
def _try_loads(
    row: LineRows,
    worker: int,
    key: int,
    remaining: tuple[float, int, int],
    constraints: LoadConstraints,
    parameters: BeamParameters,
    beam: BeamHeap,
    space: Workspace,
    generator: Generator,
) -> tuple[int, bool]:
    """Depth first through the worker's loads: take the most rewarding task, and later try without it.

    Gives the steps taken, and whether that was every load. `decided[place]` is the depth at which a ready
    task was taken or set aside, and 0 while it is still on offer.
    """
    tasks = len(space.least)
    first, later = constraints.successors
    station, room, depth, count = row[tasks + worker], constraints.cycle, 0, 0
    for task in range(tasks):
        if row[task] == OPEN and space.waiting[task] == 0:
            count = _make_ready(task, count, worker, room, constraints, space, generator)
    score, work, exclusive = remaining
    steps, descending, complete = parameters.steps, True, True
    while True:
        choice, highest, full = -1, -1.0, True
        for place in range(count if complete else 0):
            task = space.ready[place]
            if (
                constraints.times[worker, task] <= room
                and row[task] == OPEN
                and zoning_allows(task, station, station, constraints.zones, row)
            ):
                full = False
                if space.decided[place] == 0 and space.priority[place] > highest:
                    choice, highest = place, space.priority[place]
        if choice >= 0 and (descending or steps > 0):
            steps -= 1
            task = space.ready[choice]
            space.path[depth], space.ready_before[depth] = choice, count
            depth += 1
            space.decided[choice], row[task], descending = depth, station, True
            room, key = room - constraints.times[worker, task], key ^ constraints.keys[task]
            score, work = score - space.value[task], work - max(space.least[task], 0)
            exclusive -= space.least[task] == NO_OTHER_WORKER
            for link in range(first[task], first[task + 1]):
                space.waiting[later[link]] -= 1
                if space.waiting[later[link]] == 0:
                    count = _make_ready(later[link], count, worker, room, constraints, space, generator)
            continue
        complete = complete and choice < 0
        if complete and full and work <= 0 and exclusive == 0 and score < beam.scores[0]:
            _offer(row, key, score, beam)
        if depth == 0:
            return parameters.steps - steps, complete
        for place in range(count if complete else 0):
            if space.decided[place] > depth:
                space.decided[place] = 0
        depth -= 1
        task, count = space.ready[space.path[depth]], space.ready_before[depth]
        row[task], descending = OPEN, False
        room, key = room + constraints.times[worker, task], key ^ constraints.keys[task]
        score, work = score + space.value[task], work + max(space.least[task], 0)
        exclusive += space.least[task] == NO_OTHER_WORKER
        for link in range(first[task], first[task + 1]):
            space.waiting[later[link]] += 1


@inlined
def _make_ready(
    task: int,
    count: int,
    worker: int,
    room: int,
    constraints: LoadConstraints,
    space: Workspace,
    generator: Generator,
) -> int:
    """Append the task to the ready ones if it fits in `room`. Returns their new count."""
    time = constraints.times[worker, task]
    if time > room:
        return count
    space.ready[count], space.decided[count] = task, 0
    reward = (space.value[task] + 1e-3) / (time + 1e-6) * constraints.priority_factor[task]
    space.priority[count] = reward * (1 + PRIORITY_NOISE * share(generator))
    return count + 1


@inlined
def _offer(row: LineRows, key: int, score: float, beam: BeamHeap) -> None:
    """Replace the beam's worst row, unless a row with the same tasks and workers placed was seen."""
    bucket = key & (len(beam.seen) - 1)
    slot = beam.slots[0]
    # Until the beam is full the run may end in a proof, so a hash collision must be ruled out.
    if beam.seen[bucket, 0] == key and (
        beam.scores[0] < np.inf or _same_placed(row, beam.rows[beam.seen[bucket, 1]])
    ):
        return
    beam.seen[bucket, 0], beam.seen[bucket, 1] = key, slot
    for place in range(len(row)):
        beam.rows[slot, place] = row[place]
    replace_worst(beam.scores, beam.slots, score)


@inlined
def _same_placed(row: LineRows, other: LineRows) -> bool:
    same = True
    for place in range(len(row)):
        same &= (row[place] == OPEN) == (other[place] == OPEN)
    return same
