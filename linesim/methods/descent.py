"""Descent by swaps of two or three units, or by moving a segment, from the overload paper.

An iteration takes one position and makes the best move that involves it. The descent ends after a whole round
of positions without an improvement.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.methods.construction import score_and_keep
from linesim.methods.initial_sequences import single_start
from linesim.methods.neighbourhoods import batches, inserted, rearranged, rows_per_batch, swapped
from linesim.search.problem import Problem

Neighbours = Callable[[Indices, int, int], Iterator[Indices]]
"""From a sequence, its frozen units and a position, the neighbours in batches."""

ROTATIONS = np.array([(1, 2, 0), (2, 0, 1)])
ALL_FIVE = np.array([*ROTATIONS, (1, 0, 2), (2, 1, 0), (0, 2, 1)])
"""The five other orders of three units."""


def search(problem: Problem, *, neighbourhood: str, segment: int, start: str | None) -> None:
    sequence = single_start(problem, start, "goal-chasing" if problem.scenario.line else "given")
    cost = score_and_keep(problem, sequence)
    free = len(sequence) - problem.scenario.rules.frozen
    neighbourhoods: dict[str, list[Neighbours]] = {
        "2s": [two_swaps],
        "3sa": [partial(three_swaps, ROTATIONS)],
        "3sb": [partial(three_swaps, ALL_FIVE)],
        "2-3sb": [two_swaps, partial(three_swaps, ALL_FIVE)],
        "insertion": [partial(insertions, segment if segment < free else free // 2)],
    }
    for neighbours in neighbourhoods[neighbourhood]:
        sequence, cost = _descend(problem, sequence, cost, neighbours)


def two_swaps(sequence: Indices, frozen: int, position: int) -> Iterator[Indices]:
    others = np.arange(position + 1, len(sequence))
    for some in batches(others[sequence[others] != sequence[position]], len(sequence)):
        yield swapped(sequence, position, some)


def three_swaps(changes: Ints, sequence: Indices, frozen: int, position: int) -> Iterator[Indices]:
    for second in range(position + 1, len(sequence) - 1):
        thirds = np.arange(second + 1, len(sequence))
        triples = np.stack(np.broadcast_arrays(position, second, thirds), axis=1)
        targets, sources = triples.repeat(len(changes), axis=0), triples[:, changes].reshape(-1, 3)
        rows = rows_per_batch(len(sequence))
        # Batches are yielded even when empty, so that a long run of one model cannot outlast the clock.
        changing = np.flatnonzero((sequence[targets] != sequence[sources]).any(axis=1))
        for first in range(0, max(1, len(changing)), rows):
            some = changing[first : first + rows]
            yield rearranged(sequence, targets[some], sources[some])


def insertions(length: int, sequence: Indices, frozen: int, position: int) -> Iterator[Indices]:
    targets = np.arange(frozen, len(sequence) - length + 1)
    if position + length <= len(sequence):
        for some in batches(targets[targets != position], len(sequence)):
            yield inserted(sequence, position, length, some)


def _descend(
    problem: Problem, sequence: Indices, cost: float, neighbours: Neighbours
) -> tuple[Indices, float]:
    frozen, without_gain = problem.scenario.rules.frozen, 0
    for position in cycle(range(frozen, len(sequence))):
        without_gain += 1
        for sequences in neighbours(sequence, frozen, position):
            problem.charge(0)
            costs = problem.score_many(sequences)
            if len(costs) and costs.min() < cost:
                sequence, cost, without_gain = sequences[costs.argmin()].copy(), costs.min(), 0
        if without_gain == len(sequence) - frozen:
            break
    return sequence, cost
