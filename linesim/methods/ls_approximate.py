"""Algorithm 3 of the unlike-workers paper: swaps, judged by the lateness that a unit passes to the next."""

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.compiled.jit import inlined, kernel
from linesim.methods.builtin import PAIRINGS
from linesim.methods.construction import OPERATIONS_PER_SLICE, affordable, score_and_keep
from linesim.methods.initial_sequences import start_names, start_sequence
from linesim.methods.pairing import surplus
from linesim.scenario.line import Line
from linesim.search.problem import Problem


def search(problem: Problem, *, start: str | None) -> None:
    improved_starts(problem, start)


def improved_starts(problem: Problem, start: str | None) -> list[Indices]:
    """Local optima, the best first. By default there is one from each of the four constructions."""
    scored = []
    for name in start_names(problem, start, *PAIRINGS):
        sequence = start_sequence(problem, name)
        scored.append((score_and_keep(problem, sequence), sequence))
    improved = [improve(problem, sequence) for _, sequence in sorted(scored, key=lambda pair: pair[0])]
    return [sequence for _, sequence in sorted(improved, key=lambda pair: pair[0])]


def improve(problem: Problem, sequence: Indices) -> tuple[float, Indices]:
    """Swap until nothing gains. Gives the exact cost and the sequence."""
    line, frozen = problem.scenario.checked_line, problem.scenario.rules.frozen
    over, under = _carried(line)
    border = len(over) - 1
    padded = np.concatenate([[border], sequence, [border]])
    left_over = np.maximum(over[padded[:-1]] - under[padded[1:]], 0).sum(axis=1)  # equation 24
    pivots_per_slice = max(1, OPERATIONS_PER_SLICE // (6 * line.times.size + 2 * len(sequence)))
    tried = 0
    try:
        problem.charge(0)
        while tried < len(sequence) and left_over.any():
            if tried == 0:
                pivots = 1 + np.argsort(-left_over[1:], kind="stable")
            some = pivots[tried : tried + pivots_per_slice]
            swaps, gained = _swap(padded, left_over, some, frozen + 1, over, under, affordable(problem))
            tried = 0 if gained else tried + len(some)
            problem.charge(swaps)
    finally:
        sequence = padded[1:-1].astype(np.int32)
        cost = score_and_keep(problem, sequence)
    return cost, sequence


def _carried(line: Line) -> tuple[Ints, Ints]:
    """The lateness that each model causes and makes up. A last row of zeros stands for either end."""
    work = np.vstack([surplus(line), np.zeros_like(line.workers)])
    most_late = np.maximum(line.timetable.window - line.timetable.slack, 0) * line.workers
    return work.clip(0, most_late), (-work).clip(0, most_late)


@inlined
def _pair(over: Ints, under: Ints, ahead: int, behind: int) -> int:
    total = 0
    for station in range(over.shape[1]):
        total += max(over[ahead, station] - under[behind, station], 0)
    return total


@kernel
def _swap(
    sequence: Ints, left_over: Ints, pivots: Ints, first: int, over: Ints, under: Ints, most_swaps: int
) -> tuple[int, bool]:
    """Find the first pivot with a neighbour whose swap gains, and make the best such swap.

    Positions count from 1. Gives how many swaps were judged, and whether one was made.
    """
    last, swaps = len(sequence) - 2, 0
    before = np.empty(len(over), dtype=np.int64)
    after, instead = np.empty_like(before), np.empty_like(before)
    for pivot in pivots:
        best_gain, best_here, best_there = 0, 0, 0
        for here in (pivot - 1, pivot + 1):
            if not first <= here <= last:
                continue
            moved, ahead, behind = sequence[here], sequence[here - 1], sequence[here + 1]
            for model in range(len(over)):
                before[model] = _pair(over, under, model, moved)
                after[model] = _pair(over, under, moved, model)
                instead[model] = _pair(over, under, ahead, model) + _pair(over, under, model, behind)
            for there in range(first, last + 1):
                other = sequence[there]
                if other == moved or swaps == most_swaps:
                    continue
                swaps += 1
                gain = left_over[here - 1] + left_over[here]
                if there == here + 1:
                    gain += left_over[there] - _pair(over, under, ahead, other)
                    gain -= before[other] + after[sequence[there + 1]]
                elif there == here - 1:
                    gain += left_over[there - 1] - _pair(over, under, other, behind)
                    gain -= before[sequence[there - 1]] + after[other]
                else:
                    gain += left_over[there - 1] + left_over[there] - instead[other]
                    gain -= before[sequence[there - 1]] + after[sequence[there + 1]]
                if gain > best_gain:
                    best_gain, best_here, best_there = gain, here, there
        if best_gain:
            sequence[best_here], sequence[best_there] = sequence[best_there], sequence[best_here]
            for position in (best_here - 1, best_here, best_there - 1, best_there):
                left_over[position] = _pair(over, under, sequence[position], sequence[position + 1])
            return swaps, True
    return swaps, False
