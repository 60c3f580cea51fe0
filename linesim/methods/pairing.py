"""HC1 to HC4 of the unlike-workers paper: put each model next to one whose work offsets its own."""

from collections.abc import Callable, Sequence

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.methods.construction import construct, score_and_keep
from linesim.scenario.line import Line
from linesim.search.problem import Problem


def hc1(problem: Problem) -> None:
    score_and_keep(problem, backward(problem))


def hc2(problem: Problem) -> None:
    score_and_keep(problem, forward(problem))


def hc3(problem: Problem) -> None:
    score_and_keep(problem, from_both_ends(problem))


def hc4(problem: Problem) -> None:
    score_and_keep(problem, forward_on_overload(problem))


def surplus(line: Line) -> Ints:
    """Equation 20, per model and station: how far the work exceeds the slack, for the whole crew."""
    return (line.times - line.timetable.slack) * line.workers


def backward(problem: Problem) -> Indices:
    return _build(problem, _mismatch, _free(problem)[::-1], turn=0)


def forward(problem: Problem, candidates: int = 1) -> Indices:
    """Each model after the first is drawn from the best `candidates`."""
    return _build(problem, _mismatch, _free(problem), turn=problem.scenario.units, candidates=candidates)


def from_both_ends(problem: Problem) -> Indices:
    free = _free(problem)
    positions = [position for pair in zip(free, free[::-1], strict=True) for position in pair][: len(free)]
    return _build(problem, _mismatch, positions, turn=free[0] + (len(free) + 1) // 2)


def forward_on_overload(problem: Problem) -> Indices:
    return _build(problem, _uncompensated, _free(problem), turn=problem.scenario.units)


def _free(problem: Problem) -> range:
    return range(problem.scenario.rules.frozen, problem.scenario.units)


def _mismatch(neighbour: Ints, models: Ints) -> Ints:
    """How far each model is from offsetting the neighbour's surplus, by equations 22 and 23."""
    return np.abs(neighbour + models)


def _uncompensated(neighbour: Ints, models: Ints) -> Ints:
    """The part of the neighbour's excess work that each model does not make up, by equation 21."""
    return np.maximum(np.maximum(neighbour, 0) + np.minimum(models, 0), 0)


def _build(
    problem: Problem,
    measure: Callable[[Ints, Ints], Ints],
    positions: Sequence[int],
    turn: int,
    candidates: int = 1,
) -> Indices:
    """Positions before `turn` are matched with the unit ahead, and the others with the unit behind."""
    work = surplus(problem.scenario.checked_line)

    def choose(sequence: Indices, position: int, models: Ints) -> int:
        neighbour = position - 1 if position < turn else position + 1
        if neighbour < 0:
            return int(models[np.maximum(-work[models], 0).sum(axis=1).argmin()])
        if neighbour == len(sequence):
            return int(models[np.maximum(work[models], 0).sum(axis=1).argmin()])
        values = measure(work[sequence[neighbour]], work[models]).sum(axis=1)
        if candidates == 1:
            return int(models[values.argmin()])
        place = problem.rng.integers(min(candidates, len(models)))
        return int(models[values.argsort(kind="stable")[place]])

    return construct(problem, choose, positions)
