"""A quicker proof for a short sequence, where the solver's own bound rises slowly.

Under a policy that claims it, the least costs of a sequence's two halves add up to a lower bound. There are
far fewer halves than sequences, and only a sequence whose bound is below the best needs to be evaluated.
"""

import numpy as np

from linesim.common.arrays import Floats, Indices
from linesim.common.budget import Budget
from linesim.common.registry import resolved
from linesim.evaluator.one_sequence import policy_metrics
from linesim.scenario.scenario import Scenario, revise
from linesim.search.enumeration import all_sequences, count_sequences
from linesim.search.problem import Problem

MOST_SEQUENCES = 100_000
MOST_UNITS = 20


def prove_by_decomposition(problem: Problem, budget: Budget) -> None:
    """Score the sequences in the order of their bounds. It does nothing where it does not apply."""
    scenario, policy = problem.scenario, problem.scenario.policy_facts
    own, (weights, *others) = policy.objective, scenario.objective.levels
    holds_for = resolved(policy.exact).halves_bound
    if others or weights.keys() != {own} or holds_for is None or not holds_for.covers(scenario):
        return
    if not 2 <= scenario.units <= MOST_UNITS or count_sequences(problem.start) > MOST_SEQUENCES:
        return
    with problem.stage("decomposition"):
        _prove(problem, budget, own, weights[own])


def _prove(problem: Problem, budget: Budget, own: str, weight: float) -> None:
    scenario = problem.scenario
    problem.offer(problem.start)
    sequences = all_sequences(problem.start)
    heads, tails = np.split(sequences, [scenario.units // 2], axis=1)
    bounds = _least_costs(revise(scenario, end_at_start=False), heads, own, problem, budget)
    bounds = weight * (bounds + _least_costs(scenario, tails, own, problem, budget))
    for index in np.argsort(bounds, kind="stable").tolist():
        # No sequence that is left can cost less than this one's bound.
        problem.raise_bound([min(bounds[index], problem.best_rank[1])])
        if budget.exhausted:
            return
        problem.charge(1)
        problem.offer(sequences[index])
    problem.settle()


def _least_costs(
    scenario: Scenario, halves: Indices, metric: str, problem: Problem, budget: Budget
) -> Floats:
    """Each half's cost on its own, or 0 if the budget ran out before its turn."""
    distinct, which = np.unique(halves, axis=0, return_inverse=True)
    costs = np.zeros(len(distinct))
    for index, half in enumerate(distinct):
        if budget.exhausted:
            break
        problem.charge(1)
        costs[index] = policy_metrics(scenario, half)[metric]
    return costs[which.ravel()]
