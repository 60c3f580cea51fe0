"""Branch, bound and remember (Sewell and Jacobson, 2012) for workers who are alike, a station at a time.

Partial lines that have placed the same tasks are one. Only the most promising go on, so a run is a beam
search where it has to drop some, and a proof where it does not.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linesim.balancing.bin_packing import Weighing
from linesim.balancing.branching import PARENT, PartialLines, Tasks, branch
from linesim.balancing.integer_problem import Assignment, BalancingProblem
from linesim.common.arrays import Ints, Mask

MOST_NUMBERS = 12_000_000
"""For one level, and again for the way back. That keeps a thread to about 400 MB."""
PROOF_STEPS_PER_LINE, LONGEST_BRANCHING = 20, 3_000_000


class Tastes(NamedTuple):
    """Surcharges on a task that is left open. None suit every line."""

    bulk: float
    """For being long."""
    urgency: float
    """For the work that waits for it."""
    packing: float
    """For its weight in the best bound."""
    steps: float
    """For one partial line's loads."""

    @classmethod
    def drawn(cls, rng: np.random.Generator) -> "Tastes":
        return cls(*np.exp(rng.uniform(np.log([0.003, 0.003, 0.001, 100]), np.log([0.5, 0.3, 0.3, 3000]))))

    def varied(self, rng: np.random.Generator) -> "Tastes":
        return Tastes(*np.minimum(self * rng.lognormal(0, 0.5, len(self)), [2, 2, 2, 20_000]))


class PassResult(NamedTuple):
    assignment: Assignment | None
    """Its last stations may be empty."""
    impossible: bool
    """Whether it is proved that there is none."""
    reached: int
    steps: int


def fill(
    problem: BalancingProblem,
    weighings: Sequence[Weighing],
    tastes: Tastes,
    effort: float,
    rng: np.random.Generator,
    halt: Callable[[], bool],
    proving: bool = False,
) -> PassResult:
    """The first weighing is of the times and the cycle time. `effort` is the width of the beam.

    When `proving`, it is the steps instead, and the run gives up as soon as it has to drop anything.
    """
    tasks, order, due = _tasks(problem, weighings, tastes, rng)
    words, totals = tasks.dominators.shape[1], tasks.weights.sum(axis=0).tolist()
    ready = _bits(np.diff(tasks.predecessors.first) == 0)
    rows, scores = np.concatenate([0 * ready, ready, [0, 0], totals])[None], np.zeros(1)
    widest = MOST_NUMBERS // (
        rows.shape[1] if proving else max(rows.shape[1], problem.stations * (words + 1))
    )
    width = max(1, min(widest, int(effort / PROOF_STEPS_PER_LINE if proving else effort)))
    most_steps = int(min(effort, LONGEST_BRANCHING) if proving else tastes.steps)
    space, everything = np.zeros((2, problem.tasks), dtype=np.int64), _bits(order >= 0)
    trail, steps, held, lossless = list[Ints](), 0, 0, True
    if (due < 0).any() or problem.fastest.max() > tasks.cycle:
        return PassResult(None, True, 0, 0)
    for station in range(problem.stations):
        later = problem.stations - station - 1
        level = PartialLines(
            np.empty((width, rows.shape[1]), dtype=np.int64),
            np.full(width, np.inf),
            np.arange(width),
            np.full(4 << width.bit_length(), -1),
            _bits(due <= station),
            np.array(
                [min(later * each.capacity, total) for each, total in zip(weighings, totals, strict=True)]
            ),
        )
        begin = 0
        while begin < len(rows):
            begin, taken, complete = branch(rows, scores, begin, station, most_steps, tasks, level, space)
            steps, lossless = steps + taken, lossless and complete and level.scores[0] == np.inf
            if halt() or (proving and (steps > effort or not lossless or held > 2 * MOST_NUMBERS)):
                return PassResult(None, False, station, steps)
        kept = np.flatnonzero(level.scores < np.inf)
        if not len(kept):
            return PassResult(None, lossless, station, steps)
        kept = kept[np.argsort(level.scores[kept], kind="stable")]
        rows, scores = level.rows[level.slots[kept]], level.scores[kept]
        trail.append(rows[:, [*range(words), 2 * words + PARENT]])
        held += trail[-1].size
        if (rows[0, :words] == everything).all():
            return PassResult(
                Assignment(_stations(trail, order), np.arange(problem.stations)), False, station, steps
            )
    raise AssertionError("every task is due at the last station")


def _stations(trail: list[Ints], order: Ints) -> Ints:
    station_of, row = np.empty(len(order), dtype=np.int64), 0
    for station in reversed(range(len(trail))):
        *placed, row = trail[station][row]
        bits = np.unpackbits(np.array(placed, dtype="<i8").view(np.uint8), bitorder="little")
        station_of[order[bits[: len(order)] > 0]] = station
    return station_of


def _tasks(
    problem: BalancingProblem, weighings: Sequence[Weighing], tastes: Tastes, rng: np.random.Generator
) -> tuple[Tasks, Ints, Ints]:
    """In an order of this run's own; that order; and each task's last station."""
    (times, cycle), best = weighings[0], max(weighings, key=lambda each: each.stations)
    share, urgency = times / cycle, problem.tail / problem.tail.max()
    value = share * (1 + tastes.bulk * share + tastes.urgency * urgency)
    value += tastes.packing * best.weights / best.capacity + 1e-5 * (1 + rng.random(problem.tasks))
    lean = rng.random()
    order = np.array(problem.order_by((-lean * urgency - (1 - lean) * share).tolist()))
    number = np.argsort(order)
    only_at = {int(number[task]): own for task, own in problem.only_at.items()}
    own = BalancingProblem(
        problem.times[:, order], number[problem.precedence], number[problem.apart], only_at
    )
    weights = np.column_stack([each.weights for each in weighings])
    needed = -(-(problem.leads_to @ weights) // [each.capacity for each in weighings])
    due = np.minimum(problem.stations - needed.max(axis=1), problem.zones.last)[order]
    tasks = Tasks(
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
    """Tasks × those that could change places with them to no harm. Zoned tasks take no part."""
    (first, later), times, number = problem.successors, problem.fastest, np.arange(problem.tasks)
    followers = problem.leads_to.T & (number[:, None] != number)
    covers = np.array([followers[later[first[task] : first[task + 1]]].all(axis=0) for task in number])
    # Of two that are alike in every way, only one dominates.
    rank = np.argsort(np.lexsort((-number, followers.sum(axis=0), times)))
    free = ~np.isin(number, [*problem.apart.ravel(), *problem.only_at])
    return np.asarray(covers & (rank > rank[:, None]) & free & free[:, None])


def _bits(mask: Mask) -> Ints:
    """Along the last axis, 64 to a number."""
    padded = np.zeros((*mask.shape[:-1], -(-mask.shape[-1] // 64) * 64), dtype=np.bool_)
    padded[..., : mask.shape[-1]] = mask
    return np.packbits(padded, axis=-1, bitorder="little").view("<i8").astype(np.int64, copy=False)
