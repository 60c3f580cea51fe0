"""Goal chasing: always launch the model that keeps the stations' work nearest to its even share."""

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.methods.construction import construct, score_and_keep
from linesim.search.problem import Problem


def search(problem: Problem) -> None:
    score_and_keep(problem, build(problem))


def build(problem: Problem) -> Indices:
    scenario, times = problem.scenario, problem.scenario.checked_line.times.astype(np.float64)
    # Multiplied by the number of units, so that the deviations are whole and ties are exact.
    above_mean = scenario.units * times - scenario.demand @ times
    squares = np.square(above_mean).sum(axis=1)
    deviation = above_mean[problem.start[: scenario.rules.frozen]].sum(axis=0)

    def choose(sequence: Indices, position: int, models: Ints) -> int:
        growth = squares + 2 * np.einsum("mk,k", above_mean, deviation)
        model = int(models[growth[models].argmin()])
        deviation[:] += above_mean[model]
        return model

    return construct(problem, choose)
