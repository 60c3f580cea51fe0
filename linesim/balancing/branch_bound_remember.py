"""Branch, bound and remember (Sewell and Jacobson, 2012) for identical workers, one station at a time.

Partial lines that have placed the same tasks are merged. Only the most promising are extended, so a pass that
has to drop some is a beam search, and a pass that drops none is exact.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linesim.balancing.bin_packing import PackingBound
from linesim.balancing.branching import PARENT, BranchingTasks, PartialLines, branch
from linesim.balancing.integer_problem import Assignment, BalancingProblem
from linesim.common.arrays import Ints, Mask

MAX_STORED_NUMBERS = 12_000_000
"""The limit for one station's partial lines, and again for the history. It keeps a thread to about 400 MB."""
PROOF_STEPS_PER_LINE = 20
"""An exact pass gets room for one partial line for every so many steps that it may take."""
MAX_STEPS_PER_LINE = 3_000_000


class PassParameters(NamedTuple):
    """How one pass scores an open task, and how long it looks. No values suit every line."""

    time_weight: float
    """The extra cost of a long task."""
    tail_weight: float
    """The extra cost of a task that much other work must follow."""
    packing_weight: float
    """The extra cost of a task that weighs much in the best bin-packing bound."""
    steps: float
    """The step limit for enumerating one partial line's loads."""

    @classmethod
    def drawn(cls, rng: np.random.Generator) -> "PassParameters":
        """Random values, log-uniform over their useful ranges."""
        return cls(*np.exp(rng.uniform(np.log([0.003, 0.003, 0.001, 100]), np.log([0.5, 0.3, 0.3, 3000]))))

    def varied(self, rng: np.random.Generator) -> "PassParameters":
        """Random values near these."""
        return PassParameters(*np.minimum(self * rng.lognormal(0, 0.5, len(self)), [2, 2, 2, 20_000]))


class PassResult(NamedTuple):
    assignment: Assignment | None
    """Its last stations may be empty."""
    impossible: bool
    """Whether it is proved that there is none."""
    reached: int
    """The station at which the pass ended."""
    steps: int


def fill_stations(
    problem: BalancingProblem,
    bounds: Sequence[PackingBound],
    parameters: PassParameters,
    effort: float,
    rng: np.random.Generator,
    should_stop: Callable[[], bool],
    proving: bool = False,
) -> PassResult:
    """One pass: try to fit all tasks in the problem's stations.

    `bounds[0]` holds the plain times and the cycle time. `effort` is the beam's width. When `proving`, it is
    a step limit instead, and the pass gives up as soon as it has to drop a line.
    """
    tasks, order, due = _renumbered_tasks(problem, bounds, parameters, rng)
    words, totals = tasks.dominators.shape[1], tasks.weights.sum(axis=0).tolist()
    ready = _bits(np.diff(tasks.predecessors.first) == 0)
    rows, scores = np.concatenate([0 * ready, ready, [0, 0], totals])[None], np.zeros(1)
    widest = MAX_STORED_NUMBERS // (
        rows.shape[1] if proving else max(rows.shape[1], problem.stations * (words + 1))
    )
    width = max(1, min(widest, int(effort / PROOF_STEPS_PER_LINE if proving else effort)))
    most_steps = int(min(effort, MAX_STEPS_PER_LINE) if proving else parameters.steps)
    space, everything = np.zeros((2, problem.tasks), dtype=np.int64), _bits(order >= 0)
    history, steps, stored, exhaustive = list[Ints](), 0, 0, True
    if (due < 0).any() or problem.fastest.max() > tasks.cycle:
        return PassResult(None, True, 0, 0)
    for station in range(problem.stations):
        later = problem.stations - station - 1
        lines = PartialLines(
            np.empty((width, rows.shape[1]), dtype=np.int64),
            np.full(width, np.inf),
            np.arange(width),
            np.full(4 << width.bit_length(), -1),
            _bits(due <= station),
            np.array([min(later * each.capacity, total) for each, total in zip(bounds, totals, strict=True)]),
        )
        begin = 0
        while begin < len(rows):
            begin, taken, complete = branch(rows, scores, begin, station, most_steps, tasks, lines, space)
            steps, exhaustive = steps + taken, exhaustive and complete and lines.scores[0] == np.inf
            if should_stop() or (
                proving and (steps > effort or not exhaustive or stored > 2 * MAX_STORED_NUMBERS)
            ):
                return PassResult(None, False, station, steps)
        kept = np.flatnonzero(lines.scores < np.inf)
        if not len(kept):
            return PassResult(None, exhaustive, station, steps)
        kept = kept[np.argsort(lines.scores[kept], kind="stable")]
        rows, scores = lines.rows[lines.slots[kept]], lines.scores[kept]
        history.append(rows[:, [*range(words), 2 * words + PARENT]])
        stored += history[-1].size
        if (rows[0, :words] == everything).all():
            return PassResult(
                Assignment(_backtrack(history, order), np.arange(problem.stations)), False, station, steps
            )
    raise AssertionError("every task is due at the last station")


def _backtrack(history: list[Ints], order: Ints) -> Ints:
    """Each task's station, found by following the finished line's parents back to the first station."""
    station_of, row = np.empty(len(order), dtype=np.int64), 0
    for station in reversed(range(len(history))):
        *placed, row = history[station][row]
        bits = np.unpackbits(np.array(placed, dtype="<i8").view(np.uint8), bitorder="little")
        station_of[order[bits[: len(order)] > 0]] = station
    return station_of


def _renumbered_tasks(
    problem: BalancingProblem,
    bounds: Sequence[PackingBound],
    parameters: PassParameters,
    rng: np.random.Generator,
) -> tuple[BranchingTasks, Ints, Ints]:
    """The tasks in a random topological order, that order, and each task's last possible station."""
    (times, cycle), best = bounds[0], max(bounds, key=lambda each: each.stations)
    relative_time, relative_tail = times / cycle, problem.tail / problem.tail.max()
    value = relative_time * (
        1 + parameters.time_weight * relative_time + parameters.tail_weight * relative_tail
    )
    value += parameters.packing_weight * best.weights / best.capacity + 1e-5 * (1 + rng.random(problem.tasks))
    mix = rng.random()
    order = np.array(problem.order_by((-mix * relative_tail - (1 - mix) * relative_time).tolist()))
    number = np.argsort(order)
    only_at = {int(number[task]): own for task, own in problem.only_at.items()}
    own = BalancingProblem(
        problem.times[:, order], number[problem.precedence], number[problem.apart], only_at
    )
    weights = np.column_stack([each.weights for each in bounds])
    needed = -(-(problem.leads_to @ weights) // [each.capacity for each in bounds])
    due = np.minimum(problem.stations - needed.max(axis=1), problem.zones.last)[order]
    tasks = BranchingTasks(
        cycle,
        times[order],
        weights[order],
        value[order],
        rng.integers(2**63, size=problem.tasks),
        own.predecessors,
        own.successors,
        _bits(_dominators(problem)[order][:, order]),
        own.zones,
    )
    return tasks, order, due


@lru_cache(maxsize=4)
def _dominators(problem: BalancingProblem) -> Mask:
    """Tasks × tasks: whether the second dominates the first by Jackson's rule. Zoned tasks are exempt."""
    (first, later), times, number = problem.successors, problem.fastest, np.arange(problem.tasks)
    followers = problem.leads_to.T & (number[:, None] != number)
    covers = np.array([followers[later[first[task] : first[task + 1]]].all(axis=0) for task in number])
    # Of two that are alike in every way, only one dominates.
    rank = np.argsort(np.lexsort((-number, followers.sum(axis=0), times)))
    free = ~np.isin(number, [*problem.apart.ravel(), *problem.only_at])
    return np.asarray(covers & (rank > rank[:, None]) & free & free[:, None])


def _bits(mask: Mask) -> Ints:
    """Pack the last axis into bit sets of 64 bits a number."""
    padded = np.zeros((*mask.shape[:-1], -(-mask.shape[-1] // 64) * 64), dtype=np.bool_)
    padded[..., : mask.shape[-1]] = mask
    return np.packbits(padded, axis=-1, bitorder="little").view("<i8").astype(np.int64, copy=False)
