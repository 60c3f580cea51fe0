"""The search for the least mean cost under random times.

It anneals on draws of its own. The problem's draws choose among what it finds, and others judge the choice.
"""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np

from linesim.common.budget import Budget
from linesim.scenario.altered import unit_by_unit, with_line
from linesim.scenario.draws import drawn_outages, drawn_times
from linesim.scenario.scenario import Scenario
from linesim.search.costs import SEQUENCED, costs_of
from linesim.search.problem import Problem
from linesim.search.runs import anneal
from linesim.search.terms.policy_terms import copies_that_fit, incremental_metrics, policy_terms
from linesim.search.terms.sampled import sampled
from linesim.search.terms.term import Term

FIRST_OWN_DRAW = 10**9
"""Beyond any replication that a user can ask for."""
FEWEST_DRAWS, MOST_DRAWS, MOST_OPERATIONS = 16, 256, 1_000_000
DRAWS_PER_SECOND, EVALUATIONS_PER_DRAW = 25, 200
STAGES = ((1 / 8, 0.35, 0.5), (1, 1, 0.15))
"""Each one's share of the draws and of the budget that is left, and its heat."""
MARGIN = 1.3
"""In standard deviations."""


def can_sample(problem: Problem) -> bool:
    """Whether every metric that depends on the draws has a term."""
    scenario = problem.scenario
    varying = {name for name in scenario.objective.metrics if name in SEQUENCED}
    return problem.engine == "evaluator" and bool(varying) and varying <= set(incremental_metrics(scenario))


def is_too_large(scenario: Scenario) -> bool:
    """For enough draws. On too few, the search would learn their luck."""
    return _draws_that_fit(scenario) < FEWEST_DRAWS


def _draws_that_fit(scenario: Scenario) -> float:
    by_operations = MOST_OPERATIONS / len(scenario.stations) / scenario.units
    return min(by_operations, copies_that_fit(scenario, drawn=True))


def with_margin(scenario: Scenario) -> Scenario:
    """With less slack, so that a good sequence on the nominal times leaves room for long ones."""
    line = scenario.checked_line
    grain = np.gcd.reduce(np.r_[line.times.ravel(), line.window])  # whole ones keep the terms' lanes narrow
    deviation = line.cv * (scenario.demand @ line.times) / scenario.units
    spare = np.rint(MARGIN * deviation / grain).astype(np.int64) * grain
    if scenario.policy_facts.halts:  # shorter windows would part the deadlines that one stop serves
        return with_line(scenario, times=line.times + spare, walk=line.walk - spare)
    if line.overlapping or line.end_at_start:  # there, windows must keep their differences
        spare[:] = spare.min()
    return with_line(scenario, window=line.window - np.minimum(spare, line.window.min() // 2))


def anneal_on_draws(problem: Problem, budget: Budget) -> None:
    scenario, first = problem.scenario, FIRST_OWN_DRAW
    affordable = min(DRAWS_PER_SECOND * budget.seconds_left, budget.evaluations_left / EVALUATIONS_PER_DRAW)
    most = min(MOST_DRAWS, _draws_that_fit(scenario), affordable)
    for share_of_draws, share, heat in STAGES:
        draws = range(first, first := first + max(math.ceil(most * share_of_draws), FEWEST_DRAWS // 2))
        stage = budget.part(share)
        anneal(problem, costs_of(scenario, partial(_mean, problem, draws, stage)), stage, heat)


def _mean(problem: Problem, draws: range, budget: Budget, weights: Mapping[str, float]) -> list[Term]:
    scenario, seed = problem.scenario, problem.seed
    grouped = np.repeat(np.arange(len(scenario.models), dtype=np.int32), scenario.demand)

    def terms(draw: int) -> list[Term]:
        drawn = *drawn_times(scenario, grouped, seed, draw), drawn_outages(scenario, seed, draw)
        return policy_terms(unit_by_unit(scenario, *drawn), weights, forced_share=0.5)

    return sampled(scenario, [terms(draw) for draw in draws if budget.share < 0.25 or draw == draws.start])
