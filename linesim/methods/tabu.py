"""The line-stoppage paper's tabu search: the best of a few random exchanges of adjacent units."""

import numpy as np

from linesim.methods.construction import score_and_keep
from linesim.methods.initial_sequences import single_start
from linesim.methods.neighbourhoods import batches, swapped
from linesim.search.problem import Problem


def search(problem: Problem, *, neighbours: int, tenure: int, steps: int, start: str | None) -> None:
    """For `tenure` steps a model may not return to a position that it left, unless that gives a new best.

    Each step draws exchanges until it has `neighbours` that are allowed, or none is left.
    """
    sequence, frozen = single_start(problem, start, "random"), problem.scenario.rules.frozen
    best_cost = score_and_keep(problem, sequence)
    barred_until: dict[tuple[int, int], int] = {}

    def is_tabu(first: int, step: int) -> bool:
        ahead, behind = sequence[first : first + 2].tolist()
        return max(barred_until.get((ahead, first + 1), -1), barred_until.get((behind, first), -1)) >= step

    for step in range(steps):
        undrawn = problem.rng.permutation(frozen + np.flatnonzero(np.diff(sequence[frozen:])))
        if not len(undrawn):
            return
        allowed: list[tuple[float, int]] = []
        while len(undrawn) and (lacking := neighbours - len(allowed)):
            drawn, undrawn = undrawn[:lacking], undrawn[lacking:]
            for some in batches(drawn, len(sequence)):
                costs = problem.score_many(swapped(sequence, some, some + 1))
                moves = zip(costs.tolist(), some.tolist(), strict=True)
                allowed += [
                    (cost, first) for cost, first in moves if cost < best_cost or not is_tabu(first, step)
                ]
        if allowed:
            cost, first = min(allowed, key=lambda move: move[0])
            ahead, behind = sequence[first : first + 2].tolist()
            sequence[first : first + 2] = behind, ahead
            barred_until[ahead, first] = barred_until[behind, first + 1] = step + tenure
            best_cost = min(best_cost, cost)
