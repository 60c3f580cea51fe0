"""The beam search's inner loops: every worthwhile load for the next station of each partial line."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.balancing.integer_problem import Links, Zones
from linesim.balancing.placing import in_zone, replace_worst
from linesim.common.arrays import Floats, Ints
from linesim.compiled.generator import Generator, share
from linesim.compiled.jit import inlined, kernel

OPEN = -1
STRANDED = -1
SHUFFLE = 0.7
STEPS_PER_SLICE = 50_000
Row = NDArray[np.int16]
"""A partial line: the station of each task and then of each worker, or OPEN."""


class Preferences(NamedTuple):
    """What one run prefers. None suit every line, so each run draws its own."""

    caution: float
    """Weight of the second fastest free worker's time, since the fastest may be out of reach."""
    bulk: float
    """Surcharge on long tasks, which are hard to fit in later."""
    urgency: float
    """Surcharge on tasks that much work waits for."""
    noise: float
    """Spread of a random surcharge on each task."""
    tries: int
    """Searches for loads per partial line and worker."""
    steps: int
    """Length of each of these."""


class LoadConstraints(NamedTuple):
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
    """A random number per task and worker; a partial line is known by the XOR of those that it has placed."""


class BeamHeap(NamedTuple):
    """The best partial lines so far, as a heap with the worst on top."""

    rows: Row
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
    least: Ints
    """The quickest time among the other free workers, or STRANDED if none of them could do the task."""
    value: Floats
    ready: Ints
    priority: Floats
    decided: Ints
    path: Ints
    """Per depth, the place in `ready` of the task that was taken."""
    ready_before: Ints
    """Per depth, how many tasks were ready until then."""


@kernel
def grow(
    rows: Row,
    station: int,
    rules: LoadConstraints,
    preferences: Preferences,
    beam: BeamHeap,
    space: Workspace,
    generator: Generator,
) -> tuple[int, int, bool]:
    """Offer the beam a slice of these partial lines, each with one more station.

    Gives how many that were, the steps that it took, and whether every load was tried.
    """
    workers, tasks = rules.times.shape
    steps, all_tried = 0, True
    for index in range(len(rows)):
        if steps > STEPS_PER_SLICE:
            return index, steps, all_tried
        row = rows[index]
        key = _survey(row, rules, space)
        for worker in range(workers):
            twin = rules.twin[worker]
            if row[tasks + worker] != OPEN or (twin >= 0 and row[tasks + twin] == OPEN):
                continue
            debt = _appraise(row, worker, workers - station - 1, rules, preferences, space)
            row[tasks + worker], complete = station, False
            for _ in range(preferences.tries):
                grown = key ^ rules.keys[tasks + worker]
                taken, complete = _try_loads(
                    row, worker, grown, debt, rules, preferences, beam, space, generator
                )
                steps += taken + 1 + tasks // 8
                if complete:
                    break
            row[tasks + worker], all_tried = OPEN, all_tried and complete
    return len(rows), steps, all_tried


@inlined
def _survey(row: Row, rules: LoadConstraints, space: Workspace) -> int:
    """Note each open task's open predecessors and its three quickest free workers. Gives the row's key."""
    workers, tasks = rules.times.shape
    first, later = rules.successors
    key = 0
    for place in range(tasks + workers):
        key ^= rules.keys[place] if row[place] != OPEN else 0
    for task in range(tasks):
        space.waiting[task] = 0
    for task in range(tasks):
        if row[task] != OPEN:
            continue
        for link in range(first[task], first[task + 1]):
            space.waiting[later[link]] += 1
        found = 0
        for rank in range(workers):
            worker = rules.by_speed[task, rank]
            if found == 3 or rules.times[worker, task] > rules.cycle:
                break
            space.quickest[task, found] = worker
            found += row[tasks + worker] == OPEN
        for rank in range(found, 3):
            space.quickest[task, rank] = OPEN
    return key


@inlined
def _appraise(
    row: Row,
    worker: int,
    stations_left: int,
    rules: LoadConstraints,
    preferences: Preferences,
    space: Workspace,
) -> tuple[float, int, int]:
    """What each open task costs if this worker leaves it to the others.

    Gives the sum of those costs, the least work that he must take off the others for them to have room,
    and the number of tasks that only he can do.
    """
    score, work, stranded = 0.0, -stations_left * rules.cycle, 0
    for task in range(len(space.least)):
        if row[task] != OPEN:
            continue
        best, second = space.quickest[task, 0], space.quickest[task, 1]
        if best == worker:
            best, second = second, space.quickest[task, 2]
        elif second == worker:
            second = space.quickest[task, 2]
        if rules.zones.last[task] < len(rules.times) - stations_left:
            best = second = OPEN
        least = rules.times[best, task] if best != OPEN else 2 * rules.cycle
        fallback = rules.times[second, task] if second != OPEN else max(least, rules.cycle)
        space.least[task] = least if best != OPEN else STRANDED
        space.value[task] = (least + preferences.caution * (fallback - least)) * rules.weight[task]
        score += space.value[task]
        work += max(space.least[task], 0)
        stranded += best == OPEN
    return score, work, stranded


@inlined
def _try_loads(
    row: Row,
    worker: int,
    key: int,
    debt: tuple[float, int, int],
    rules: LoadConstraints,
    preferences: Preferences,
    beam: BeamHeap,
    space: Workspace,
    generator: Generator,
) -> tuple[int, bool]:
    """Depth first through the worker's loads: take the most rewarding task, and later try without it.

    Gives the steps taken, and whether that was every load. `decided[place]` is the depth at which a ready
    task was taken or set aside, and 0 while it is still on offer.
    """
    tasks = len(space.least)
    first, later = rules.successors
    station, room, depth, count = row[tasks + worker], rules.cycle, 0, 0
    for task in range(tasks):
        if row[task] == OPEN and space.waiting[task] == 0:
            count = _make_ready(task, count, worker, room, rules, space, generator)
    score, work, stranded = debt
    steps, fresh, complete = preferences.steps, True, True
    while True:
        choice, highest, full = -1, -1.0, True
        for place in range(count if complete else 0):
            task = space.ready[place]
            if (
                rules.times[worker, task] <= room
                and row[task] == OPEN
                and in_zone(task, station, station, rules.zones, row)
            ):
                full = False
                if space.decided[place] == 0 and space.priority[place] > highest:
                    choice, highest = place, space.priority[place]
        if choice >= 0 and (fresh or steps > 0):
            steps -= 1
            task = space.ready[choice]
            space.path[depth], space.ready_before[depth] = choice, count
            depth += 1
            space.decided[choice], row[task], fresh = depth, station, True
            room, key = room - rules.times[worker, task], key ^ rules.keys[task]
            score, work = score - space.value[task], work - max(space.least[task], 0)
            stranded -= space.least[task] == STRANDED
            for link in range(first[task], first[task + 1]):
                space.waiting[later[link]] -= 1
                if space.waiting[later[link]] == 0:
                    count = _make_ready(later[link], count, worker, room, rules, space, generator)
            continue
        complete = complete and choice < 0
        if complete and full and work <= 0 and stranded == 0 and score < beam.scores[0]:
            _offer(row, key, score, beam)
        if depth == 0:
            return preferences.steps - steps, complete
        for place in range(count if complete else 0):
            if space.decided[place] > depth:
                space.decided[place] = 0
        depth -= 1
        task, count = space.ready[space.path[depth]], space.ready_before[depth]
        row[task], fresh = OPEN, False
        room, key = room + rules.times[worker, task], key ^ rules.keys[task]
        score, work = score + space.value[task], work + max(space.least[task], 0)
        stranded += space.least[task] == STRANDED
        for link in range(first[task], first[task + 1]):
            space.waiting[later[link]] += 1


@inlined
def _make_ready(
    task: int,
    count: int,
    worker: int,
    room: int,
    rules: LoadConstraints,
    space: Workspace,
    generator: Generator,
) -> int:
    time = rules.times[worker, task]
    if time > room:
        return count
    space.ready[count], space.decided[count] = task, 0
    reward = (space.value[task] + 1e-3) / (time + 1e-6) * rules.priority_factor[task]
    space.priority[count] = reward * (1 + SHUFFLE * share(generator))
    return count + 1


@inlined
def _offer(row: Row, key: int, score: float, beam: BeamHeap) -> None:
    """Put a row in the place of the beam's worst, unless its like has been there."""
    bucket = key & (len(beam.seen) - 1)
    slot = beam.slots[0]
    # While nothing has been dropped the run may yet be a proof, which cannot rest on a hash.
    if beam.seen[bucket, 0] == key and (
        beam.scores[0] < np.inf or _place_the_same(row, beam.rows[beam.seen[bucket, 1]])
    ):
        return
    beam.seen[bucket, 0], beam.seen[bucket, 1] = key, slot
    for place in range(len(row)):
        beam.rows[slot, place] = row[place]
    replace_worst(beam.scores, beam.slots, score)


@inlined
def _place_the_same(row: Row, other: Row) -> bool:
    same = True
    for place in range(len(row)):
        same &= (row[place] == OPEN) == (other[place] == OPEN)
    return same
