"""Algorithm 4 of the unlike-workers paper: a randomised HC2, then the approximate search, again and again."""

from linesim.methods.ls_approximate import improve
from linesim.methods.pairing import forward
from linesim.search.problem import Problem


def search(problem: Problem, *, candidates: int) -> None:
    while True:
        improve(problem, forward(problem, candidates))
