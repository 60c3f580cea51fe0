"""The search for the least mean cost under random times, by sample average approximation.

It anneals on draws of its own. The problem's draws choose among the sequences that it finds, and a third set
of draws gives the figures that are reported.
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
"""The number of the search's first draw. It lies beyond any replication that a user can ask for."""
MOST_OPERATIONS = 1_000_000
"""A limit on memory: the operations of all draws together."""


def can_sample(problem: Problem) -> bool:
    """Whether every metric that depends on the draws has a term."""
    scenario = problem.scenario
    varying = {name for name in scenario.objective.metrics if name in SEQUENCED}
    return problem.engine == "evaluator" and bool(varying) and varying <= set(incremental_metrics(scenario))


def is_too_large(problem: Problem) -> bool:
    """Whether too few draws fit in memory to give a fair mean."""
    return _draws_that_fit(problem.scenario) < problem.parameters.fewest_draws


def _draws_that_fit(scenario: Scenario) -> float:
    by_operations = MOST_OPERATIONS / len(scenario.stations) / scenario.units
    return min(by_operations, copies_that_fit(scenario, drawn=True))


def with_margin(scenario: Scenario, deviations: float) -> Scenario:
    """The scenario with so many standard deviations less slack at each station.

    A good sequence on its nominal times leaves room for operations that take longer.
    """
    line = scenario.checked_line
    # Multiples of the times' common divisor let the terms keep their narrow integers.
    grain = np.gcd.reduce(np.r_[line.times.ravel(), line.window])
    deviation = line.cv * (scenario.demand @ line.times) / scenario.units
    spare = np.rint(deviations * deviation / grain).astype(np.int64) * grain
    if scenario.policy_facts.halts:  # Shorter windows would separate deadlines that one stop serves.
        return with_line(scenario, times=line.times + spare, walk=line.walk - spare)
    if line.overlapping or line.end_at_start:  # The windows must keep their differences there.
        spare[:] = spare.min()
    return with_line(scenario, window=line.window - np.minimum(spare, line.window.min() // 2))


def anneal_on_draws(problem: Problem, budget: Budget) -> None:
    """Anneal on the mean cost over a few draws, and then over more."""
    scenario, parameters, first = problem.scenario, problem.parameters, FIRST_OWN_DRAW
    most = min(
        parameters.most_draws,
        _draws_that_fit(scenario),
        parameters.draws_per_second * budget.seconds_left,
        budget.evaluations_left / parameters.evaluations_per_draw,
    )
    for share_of_draws, share, temperature_scale in parameters.sampling_rounds:
        count = max(math.ceil(most * share_of_draws), parameters.fewest_draws // 2)
        part = budget.part(share)
        costs = costs_of(scenario, partial(mean_terms, problem, range(first, first + count), part))
        anneal(problem, costs, part, temperature_scale)
        first += count


def mean_terms(problem: Problem, draws: range, budget: Budget, weights: Mapping[str, float]) -> list[Term]:
    """Terms for the mean of the weighted metrics. No draw is added after a quarter of the budget is used."""
    scenario, seed = problem.scenario, problem.seed
    grouped = np.repeat(np.arange(len(scenario.models), dtype=np.int32), scenario.demand)

    def terms(draw: int) -> list[Term]:
        drawn = *drawn_times(scenario, grouped, seed, draw), drawn_outages(scenario, seed, draw)
        return policy_terms(unit_by_unit(scenario, *drawn), weights, forced_share=0.5)

    return sampled(scenario, [terms(draw) for draw in draws if budget.share < 0.25 or draw == draws.start])
