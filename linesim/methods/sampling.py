"""The best of as many random sequences as the budget allows."""

from linesim.methods.neighbourhoods import rows_per_batch, shuffled
from linesim.search.problem import Problem


def search(problem: Problem) -> None:
    frozen, rows = problem.scenario.rules.frozen, rows_per_batch(problem.scenario.units)
    while True:
        problem.score_many(shuffled(problem.start, frozen, rows, problem.rng))
