"""The inner loops of branch, bound and remember: each load that is worth giving to the next station.

Tasks are numbered so that each follows its predecessors, and a load takes them in that order. A partial line
is a row: the bits of the tasks that are placed, those of the tasks that are ready, and the columns below.
"""

from typing import NamedTuple

from linesim.balancing.integer_problem import Links, Zones
from linesim.balancing.placing import in_zone, replace_worst
from linesim.common.arrays import Floats, Ints
from linesim.compiled.jit import inlined, kernel
from linesim.compiled.strips import first_lane

KEY, PARENT, WEIGHTS = range(3)
"""After the bits. From WEIGHTS on, what the open tasks weigh; the first weight is their time."""
STEPS_PER_SLICE = 300_000


class Tasks(NamedTuple):
    cycle: int
    times: Ints
    weights: Ints
    """Tasks × weighings."""
    value: Floats
    """What it costs a partial line to leave the task open."""
    keys: Ints
    predecessors: Links
    successors: Links
    dominators: Ints
    """Per task, the bits of those that are as long and that all its successors wait for (Jackson, 1956)."""
    zones: Zones


class PartialLines(NamedTuple):
    """The best partial lines of so many stations, as a heap with the worst on top."""

    rows: Ints
    scores: Floats
    slots: Ints
    seen: Ints
    """By a hash of the placed tasks, the slot that they last went to."""
    due: Ints
    """The bits of the tasks that can wait no longer."""
    most_left: Ints
    """The weights that the later stations can hold."""


@inlined
def _flip(row: Ints, at: int, task: int) -> None:
    row[at + (task >> 6)] ^= 1 << (task & 63)


@inlined
def _has(row: Ints, at: int, task: int) -> bool:
    return row[at + (task >> 6)] >> (task & 63) & 1 != 0


@inlined
def _next_fitting(row: Ints, start: int, room: int, station: int, tasks: Tasks, taken: Ints) -> int:
    """The first ready task from `start` on, or -1."""
    words, mask = tasks.dominators.shape[1], -1 << (start & 63)
    for word in range(start >> 6, words):
        bits, mask = row[words + word] & mask, -1
        while bits:
            task = 64 * word + first_lane(bits)
            if tasks.times[task] <= room and in_zone(task, station, 1, tasks.zones, taken):
                return int(task)
            bits &= bits - 1
    return -1


@inlined
def _first_due(row: Ints, due: Ints) -> int:
    for word in range(len(due)):
        bits = due[word] & ~row[word]
        if bits:
            return int(64 * word + first_lane(bits))
    return 64 * len(due)


@inlined
def _toggle(row: Ints, task: int, places: bool, tasks: Tasks) -> None:
    """Place the task, or take it back."""
    words, (first, later), before = tasks.dominators.shape[1], tasks.successors, tasks.predecessors
    _flip(row, 0, task)
    _flip(row, words, task)
    for link in range(first[task], first[task + 1]):
        following = later[link]
        changes = places or _has(row, words, following)
        for other in range(before.first[following], before.first[following + 1] if places else 0):
            changes &= _has(row, 0, before.tasks[other])
        if changes:
            _flip(row, words, following)


@inlined
def _is_dominated(row: Ints, load: Ints, size: int, room: int, tasks: Tasks) -> bool:
    words = tasks.dominators.shape[1]
    for place in range(size):
        for word in range(words):
            bits = tasks.dominators[load[place], word] & row[words + word]
            while bits:
                if tasks.times[64 * word + first_lane(bits)] - tasks.times[load[place]] <= room:
                    return True
                bits &= bits - 1
    return False


@inlined
def _outweighs(row: Ints, load: Ints, size: int, tasks: Tasks, level: PartialLines) -> bool:
    """Whether the load leaves more than the later stations can hold."""
    for weighing in range(1, len(level.most_left)):
        left = row[2 * len(level.due) + WEIGHTS + weighing]
        for place in range(size):
            left -= tasks.weights[load[place], weighing]
        if left > level.most_left[weighing]:
            return True
    return False


@inlined
def _remember(
    row: Ints, parent: int, load: Ints, size: int, score: float, tasks: Tasks, level: PartialLines
) -> None:
    words, rows = len(level.due), level.rows
    key = row[2 * words + KEY]
    for place in range(size):
        key ^= tasks.keys[load[place]]
    bucket = key & len(level.seen) - 1
    rival = level.seen[bucket]
    if rival >= 0:
        same = True
        for word in range(words):
            same &= rows[rival, word] == row[word]
        if same:
            return
    level.seen[bucket] = slot = level.slots[0]
    for column in range(len(row)):
        rows[slot, column] = row[column]
    rows[slot, 2 * words + KEY], rows[slot, 2 * words + PARENT] = key, parent
    for place in range(size):
        for weighing in range(len(level.most_left)):
            rows[slot, 2 * words + WEIGHTS + weighing] -= tasks.weights[load[place], weighing]
    replace_worst(level.scores, level.slots, score)


@kernel
def branch(
    rows: Ints,
    scores: Floats,
    begin: int,
    station: int,
    most_steps: int,
    tasks: Tasks,
    level: PartialLines,
    space: Ints,
) -> tuple[int, int, bool]:
    """Offer the level a slice of the partial lines from `begin` on, each with one more station.

    Gives where the slice ended, its steps, and whether `most_steps` were enough for each line.
    """
    load, taken, words, steps, complete = space[0], space[1], len(level.due), 0, True
    for parent in range(begin, len(rows)):
        if steps > STEPS_PER_SLICE:
            return parent, steps, complete
        row, score, room, size, start, fresh = rows[parent], scores[parent], tasks.cycle, 0, 0, True
        most_idle = level.most_left[0] - row[2 * words + WEIGHTS] + tasks.cycle
        due, until = _first_due(row, level.due), steps + most_steps
        while True:
            task = _next_fitting(row, start, room, station, tasks, taken)
            if 0 <= task <= due and (fresh or steps < until):
                _toggle(row, task, True, tasks)
                load[size], taken[task], size, start, fresh = task, 1, size + 1, task + 1, True
                room, score, steps = room - tasks.times[task], score - tasks.value[task], steps + 1
                due = _first_due(row, level.due) if task == due else due
                continue
            complete &= not 0 <= task <= due
            if (
                fresh
                and room <= most_idle
                and due == 64 * words
                and score < level.scores[0]
                and _next_fitting(row, 0, room, station, tasks, taken) < 0
                and not _outweighs(row, load, size, tasks, level)
                and not _is_dominated(row, load, size, room, tasks)
            ):
                _remember(row, parent, load, size, score, tasks, level)
            if not size:
                break
            task, size = load[size - 1], size - 1
            _toggle(row, task, False, tasks)
            taken[task], start, fresh = 0, task + 1, False
            room, score = room + tasks.times[task], score + tasks.value[task]
            due = min(due, task) if _has(level.due, 0, task) else due
        steps += 1
    return len(rows), steps, complete
