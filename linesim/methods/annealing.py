"""The line-stoppage paper's annealing, which exchanges units that stand next to each other."""

import math

from linesim.methods.construction import score_and_keep
from linesim.methods.initial_sequences import single_start
from linesim.search.problem import Problem


def search(
    problem: Problem,
    *,
    temperature: float,
    final_temperature: float,
    cooling: float,
    patience: int,
    reset: bool,
    steps: int,
    start: str | None,
) -> None:
    """Cool after every `patience` steps. With `reset`, as in the paper, an acceptance restarts the count."""
    sequence, rng = single_start(problem, start, "random"), problem.rng
    cost, waited = score_and_keep(problem, sequence), 0
    for _ in range(steps):
        if waited >= patience:
            temperature, waited = temperature * cooling, 0
        if temperature < final_temperature:
            return
        waited += 1
        first = min(int(rng.integers(problem.scenario.rules.frozen, len(sequence))), len(sequence) - 2)
        neighbour = sequence.copy()
        neighbour[first], neighbour[first + 1] = sequence[first + 1], sequence[first]
        new_cost = problem.score(neighbour)
        if new_cost <= cost or rng.random() < math.exp((cost - new_cost) / temperature):
            sequence, cost = neighbour, new_cost
            waited = 0 if reset else waited
