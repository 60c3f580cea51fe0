"""The line-stoppage paper's genetic algorithm.

A gene says which of the units not yet launched comes next, counted from 0 in a fixed basic sequence. So any
crossover of two parents gives a valid child.
"""

import numpy as np
from numpy.random import Generator

from linesim.common.arrays import Floats, Indices, Ints
from linesim.common.errors import ScenarioError
from linesim.compiled.jit import kernel
from linesim.methods.construction import check_memory
from linesim.methods.neighbourhoods import batches
from linesim.search.problem import Problem


def search(
    problem: Problem, *, population: int, crossover: float, elites: int, mutation: float, generations: int
) -> None:
    if elites >= population:
        mend = f"Keep it below the population, {population:,}."
        raise ScenarioError(f"{elites:,} elites leave no room for children", mend, "parameter elites")
    units, frozen, rng = problem.scenario.units, problem.scenario.rules.frozen, problem.rng
    check_memory("population", population, units)
    basic = np.sort(problem.start[frozen:])

    def score(some: Ints) -> Floats:
        sequences = np.tile(problem.start, (len(some), 1))
        sequences[:, frozen:] = decode(some, basic)
        return problem.score_many(sequences)

    genes = rng.integers(np.arange(len(basic), 0, -1), size=(population, len(basic)))
    for _ in range(generations):
        costs = np.concatenate([score(some) for some in batches(genes, units)])
        children = _children(genes, costs, population - elites, crossover, rng)
        mutants = np.flatnonzero(rng.random(len(children)) < mutation)
        exchange_adjacent(children, mutants, rng.integers(len(basic) - 1, size=len(mutants)))
        genes = np.concatenate([genes[np.argsort(costs, kind="stable")[:elites]], children])


def chances(costs: Floats) -> Floats:
    """Each individual's chance in roulette-wheel selection, by the paper's equation 24."""
    fitness = costs.max() - costs + 1
    return fitness / fitness.sum()


def cross(mothers: Ints, fathers: Ints, cuts: Ints) -> Ints:
    """Two children per pair, with the genes between that pair's two cuts exchanged."""
    genes = np.arange(mothers.shape[1])
    between = (cuts[:, :1] <= genes) & (genes < cuts[:, 1:])
    return np.concatenate([np.where(between, fathers, mothers), np.where(between, mothers, fathers)])


def exchange_adjacent(genes: Ints, rows: Ints, firsts: Ints) -> None:
    """Change the genes of these rows so that two adjacent units trade places."""
    ahead, behind = genes[rows, firsts], genes[rows, firsts + 1]
    genes[rows, firsts], genes[rows, firsts + 1] = behind + (behind >= ahead), ahead - (behind < ahead)


def _children(genes: Ints, costs: Floats, wanted: int, crossover: float, rng: Generator) -> Ints:
    pairs = -(-wanted // 2)
    mothers, fathers = rng.choice(len(genes), (2, pairs), p=chances(costs))
    cuts = np.sort(rng.integers(genes.shape[1] + 1, size=(pairs, 2)), axis=1)
    cuts[rng.random(pairs) >= crossover] = 0
    return cross(genes[mothers], genes[fathers], cuts)[:wanted]


@kernel
def decode(genes: Ints, basic: Indices) -> Indices:
    """The sequence for each row of genes. A binary tree of counts finds each unit in logarithmic time."""
    rows, units = genes.shape
    sequences = np.empty((rows, units), dtype=np.int32)
    leaves = 1
    while leaves < units:
        leaves *= 2
    left = np.empty(2 * leaves, dtype=np.int64)
    for row in range(rows):
        for node in range(2 * leaves - 1, 0, -1):
            left[node] = 1 if node >= leaves else left[2 * node] + left[2 * node + 1]
        for position in range(units):
            node, skipped = 1, genes[row, position]
            while node < leaves:
                node *= 2
                if skipped >= left[node]:
                    skipped -= left[node]
                    node += 1
                left[node] -= 1
            sequences[row, position] = basic[node - leaves]
    return sequences
