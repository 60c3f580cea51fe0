"""The compiled inner loops of branch, bound and remember: they enumerate the next station's loads.

Tasks are numbered in topological order, and a load takes them in that order. A partial line is a row of whole
numbers: a bit set of the placed tasks, a bit set of the ready ones, and then the columns below.
"""

from typing import NamedTuple

from linesim.balancing.integer_problem import Links, Zones
from linesim.balancing.placing import replace_worst, zoning_allows
from linesim.common.arrays import Floats, Ints
from linesim.compiled.jit import inlined, kernel
from linesim.compiled.strips import first_lane

KEY, PARENT, WEIGHTS = range(3)
"""The columns after the bit sets: a hash of the placed tasks, the parent line's row, and the weight of the
open tasks under each bin-packing bound. The first weight is their time.
"""
STEPS_PER_SLICE = 300_000


class BranchingTasks(NamedTuple):
    """What stays fixed during one pass."""

    cycle: int
    times: Ints
    weights: Ints
    """Tasks × bin-packing bounds."""
    value: Floats
    """What it costs a partial line to leave the task open."""
    keys: Ints
    """A random number per task, for Zobrist hashing."""
    predecessors: Links
    successors: Links
    dominators: Ints
    """Per task, a bit set of the tasks that dominate it by Jackson's (1956) rule: they are at least as long,
    and all its successors follow them too.
    """
    zones: Zones


class PartialLines(NamedTuple):
    """The best partial lines with a given number of stations, as a heap with the worst on top."""

    rows: Ints
    scores: Floats
    slots: Ints
    """Each heap entry's row."""
    seen: Ints
    """By a hash of the placed tasks, the slot that they last went to."""
    due: Ints
    """A bit set of the tasks that must be placed by this station."""
    most_left: Ints
    """Per bin-packing bound, the weight that the later stations can hold."""


@inlined
def _flip(row: Ints, at: int, task: int) -> None:
    """Flip the task's bit in the bit set that starts at column `at`."""
    row[at + (task >> 6)] ^= 1 << (task & 63)


@inlined
def _has(row: Ints, at: int, task: int) -> bool:
    return row[at + (task >> 6)] >> (task & 63) & 1 != 0


@inlined
def _next_fitting(row: Ints, start: int, room: int, station: int, tasks: BranchingTasks, taken: Ints) -> int:
    """The first ready task from `start` on that fits in `room` and keeps the zoning, or -1."""
    words, mask = tasks.dominators.shape[1], -1 << (start & 63)
    for word in range(start >> 6, words):
        bits, mask = row[words + word] & mask, -1
        while bits:
            task = 64 * word + first_lane(bits)
            if tasks.times[task] <= room and zoning_allows(task, station, 1, tasks.zones, taken):
                return int(task)
            bits &= bits - 1
    return -1


@inlined
def _first_due(row: Ints, due: Ints) -> int:
    """The first due task that is still open, or a number past all tasks."""
    for word in range(len(due)):
        bits = due[word] & ~row[word]
        if bits:
            return int(64 * word + first_lane(bits))
    return 64 * len(due)


@inlined
def _toggle(row: Ints, task: int, places: bool, tasks: BranchingTasks) -> None:
    """Place the task or take it back, and update which tasks are ready."""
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
def _is_dominated(row: Ints, load: Ints, size: int, room: int, tasks: BranchingTasks) -> bool:
    """Whether a task of the load could be replaced by a ready task that dominates it."""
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
def _leaves_too_much(row: Ints, load: Ints, size: int, tasks: BranchingTasks, lines: PartialLines) -> bool:
    """Whether the load leaves more than the later stations can hold."""
    for bound in range(1, len(lines.most_left)):
        left = row[2 * len(lines.due) + WEIGHTS + bound]
        for place in range(size):
            left -= tasks.weights[load[place], bound]
        if left > lines.most_left[bound]:
            return True
    return False


@inlined
def _remember(
    row: Ints, parent: int, load: Ints, size: int, score: float, tasks: BranchingTasks, lines: PartialLines
) -> None:
    """Store the extended line in place of the worst one, unless a line with the same tasks is stored."""
    words, rows = len(lines.due), lines.rows
    key = row[2 * words + KEY]
    for place in range(size):
        key ^= tasks.keys[load[place]]
    bucket = key & len(lines.seen) - 1
    rival = lines.seen[bucket]
    if rival >= 0:
        same = True
        for word in range(words):
            same &= rows[rival, word] == row[word]
        if same:
            return
    lines.seen[bucket] = slot = lines.slots[0]
    for column in range(len(row)):
        rows[slot, column] = row[column]
    rows[slot, 2 * words + KEY], rows[slot, 2 * words + PARENT] = key, parent
    for place in range(size):
        for bound in range(len(lines.most_left)):
            rows[slot, 2 * words + WEIGHTS + bound] -= tasks.weights[load[place], bound]
    replace_worst(lines.scores, lines.slots, score)


@kernel
def branch(
    rows: Ints,
    scores: Floats,
    begin: int,
    station: int,
    most_steps: int,
    tasks: BranchingTasks,
    lines: PartialLines,
    space: Ints,
) -> tuple[int, int, bool]:
    """Add one station to the partial lines from row `begin` on, and offer the results to `lines`.

    It returns after about STEPS_PER_SLICE steps, with the next row to do, the steps taken, and whether
    `most_steps` were enough to try all loads of each line.
    """
    load, taken, words, steps, complete = space[0], space[1], len(lines.due), 0, True
    for parent in range(begin, len(rows)):
        if steps > STEPS_PER_SLICE:
            return parent, steps, complete
        row, score, room, size, start, descending = rows[parent], scores[parent], tasks.cycle, 0, 0, True
        most_idle = lines.most_left[0] - row[2 * words + WEIGHTS] + tasks.cycle
        due, until = _first_due(row, lines.due), steps + most_steps
        while True:
            task = _next_fitting(row, start, room, station, tasks, taken)
            if 0 <= task <= due and (descending or steps < until):
                _toggle(row, task, True, tasks)
                load[size], taken[task], size, start, descending = task, 1, size + 1, task + 1, True
                room, score, steps = room - tasks.times[task], score - tasks.value[task], steps + 1
                due = _first_due(row, lines.due) if task == due else due
                continue
            complete &= not 0 <= task <= due
            if (
                descending
                and room <= most_idle
                and due == 64 * words
                and score < lines.scores[0]
                and _next_fitting(row, 0, room, station, tasks, taken) < 0
                and not _leaves_too_much(row, load, size, tasks, lines)
                and not _is_dominated(row, load, size, room, tasks)
            ):
                _remember(row, parent, load, size, score, tasks, lines)
            if not size:
                break
            task, size = load[size - 1], size - 1
            _toggle(row, task, False, tasks)
            taken[task], start, descending = 0, task + 1, False
            room, score = room + tasks.times[task], score + tasks.value[task]
            due = min(due, task) if _has(lines.due, 0, task) else due
        steps += 1
    return len(rows), steps, complete
