"""The default search: which annealing runs to make, on which costs, with what share of the budget."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import numpy as np

from linesim.common.arrays import Indices
from linesim.common.budget import Budget, Exhausted
from linesim.evaluator.one_sequence import can_evaluate
from linesim.scenario.metrics import POLICY_METRICS
from linesim.scenario.policies import home_policy
from linesim.scenario.scenario import Scenario, revise
from linesim.search.bounds.neighbours import affordable_bounds, bound_by_neighbours
from linesim.search.costs import Cost, Scoring, costs_of
from linesim.search.enumeration import all_sequences, count_sequences
from linesim.search.halting import anneal_halting, needs_surrogates
from linesim.search.layers.solve import narrow_layers, solve_by_layers
from linesim.search.problem import Problem
from linesim.search.robust import anneal_on_draws, can_sample, is_too_large, with_margin
from linesim.search.runs import POLISHING_HEAT, anneal, closing_seconds, tiered_run, whole_work
from linesim.search.starts import start_sequences
from linesim.search.terms.policy_terms import incremental_metrics

MOST_LISTED_UNITS = 4_000_000
LONGEST_POLISHED = 1_500_000
BEFORE_PROOFS, EVALUATIONS_BEFORE_PROOFS = 0.04, 2_000
NOMINAL_SHARE = 0.1
TABLING_SHARE = 0.3
# With time for fewer exact scores than this, one surrogate is taken without trials.
SCORES_FOR_TRIALS, UNTRIED_FORCED_SHARE = 12, 0.5


def search(problem: Problem, share: float = 1.0, heat: float = 1.0, wants_bound: bool = True) -> None:
    """Improve `problem.best`, within a share of what is left of the budget. Less `heat` strays less."""
    scenario, budget = problem.scenario, problem.budget.part(share)
    if math.isinf(problem.best_rank[0]):
        problem.offer(problem.start)
    for sequence in start_sequences(scenario):
        if not (problem.solved or budget.exhausted or np.array_equal(sequence, problem.start)):
            problem.offer(sequence)
    if problem.solved or budget.exhausted or _enumerated(problem, budget):
        return
    whole = Scoring(problem.line_metrics, whole_work(problem), always=True)
    if problem.replications or not can_evaluate(scenario):
        _search_for_means(problem, whole, budget)
        return
    if problem.nominal and needs_surrogates(scenario):
        briefly = at_length = partial(anneal_halting, problem, whole._replace(always=False), heat=heat)
    else:
        costs = costs_of(scenario, whole._replace(always=not problem.nominal))
        briefly = at_length = partial(anneal, problem, costs, heat=heat)
        if not all(cost.term.exact for cost in costs):
            at_length = partial(_anneal_on_surrogates, problem, whole)
    _prove(problem, briefly, budget, wants_bound)
    if not (problem.solved or budget.exhausted):
        at_length(budget)


def _prove(problem: Problem, improve: Callable[[Budget], None], budget: Budget, wants_bound: bool) -> None:
    """Where a method for that applies, and a short search has not met the bound already."""
    layers = narrow_layers(problem, budget)
    bounds = affordable_bounds(problem, budget) if wants_bound else []
    if layers or bounds:
        improve(budget.part(BEFORE_PROOFS, EVALUATIONS_BEFORE_PROOFS * problem.scenario.units))
    if layers:
        solve_by_layers(problem, layers, budget)
    if bounds:
        bound_by_neighbours(problem, bounds, budget)


def _search_for_means(problem: Problem, whole: Scoring, budget: Budget) -> None:
    """Under random times, or a policy that only the simulator follows."""
    _search_nominal(problem, budget.part(NOMINAL_SHARE))
    if not can_sample(problem):
        anneal(problem, costs_of(problem.scenario, whole), budget, POLISHING_HEAT)
    elif is_too_large(problem.scenario):
        _search_instead(problem, with_margin(problem.scenario), budget.part(sparing=closing_seconds(problem)))
    else:
        anneal_on_draws(problem, budget)


def _anneal_on_surrogates(problem: Problem, whole: Scoring, budget: Budget) -> None:
    """Try each surrogate briefly and go on with the one whose sequence is truly best. Polish a small line."""
    scenario, start = problem.scenario, problem.best
    polishes = whole.work <= LONGEST_POLISHED
    searching = budget.part(1 if not polishes else 0.4 if budget.evaluations == math.inf else 0.995)

    def surrogate(forced_share: float, tabled: bool = False) -> list[Cost]:
        tabling = searching.part(TABLING_SHARE) if tabled else None
        return costs_of(scenario, whole._replace(always=False), forced_share=forced_share, tabling=tabling)

    def trial(costs: list[Cost]) -> tuple[float, ...]:
        if searching.exhausted or problem.solved:
            return (math.inf,)
        with ThreadPoolExecutor(problem.jobs) as pool:
            return problem.rank(tiered_run(problem, costs, pool, 1)(start, searching.part(0.08)))

    hurried = SCORES_FOR_TRIALS * closing_seconds(problem) > searching.seconds_left
    if hurried:
        costs = surrogate(UNTRIED_FORCED_SHARE, tabled=True)
    else:
        costs = min(surrogate(0, tabled=True), surrogate(0.5), surrogate(1), key=trial)
    anneal(problem, costs, searching)
    if polishes:
        anneal(problem, costs_of(scenario, whole), budget)


def every_sequence(problem: Problem, budget: Budget) -> Indices | None:
    """A row for each, if scoring them all surely fits the budget."""
    count = count_sequences(problem.start[problem.scenario.rules.frozen :])
    if count * len(problem.start) > MOST_LISTED_UNITS or count > budget.evaluations_left:
        return None
    work = 200 + whole_work(problem) // 300 if problem.scores_in_batches else 3 * whole_work(problem)
    if count * work > 0.3e9 * min(budget.time_limit, 5):
        return None
    return all_sequences(problem.start, problem.scenario.rules.frozen)


def _enumerated(problem: Problem, budget: Budget) -> bool:
    if (sequences := every_sequence(problem, budget)) is None:
        return False
    with suppress(Exhausted):
        problem.score_many(sequences)
        problem.settle()
    return True


def _search_nominal(problem: Problem, budget: Budget) -> None:
    """The evaluator's best on the nominal times, under the nearest policy that it can follow.

    Its quick evaluations do not count against a limit that is meant for slow ones.
    """
    scenario = problem.scenario
    if not can_evaluate(scenario):
        halts = any(name in ("stoppage", "stops") for name in scenario.objective.metrics)
        scenario = revise(
            scenario, policy=home_policy("stoppage" if halts else "overload"), end_at_start=False
        )
    scored_whole = set(POLICY_METRICS) - set(incremental_metrics(scenario))
    quick = scored_whole.isdisjoint(scenario.objective.metrics)
    evaluations = (2000 if quick else 20) * scenario.units
    own = Budget(budget.seconds_left, None if budget.evaluations == math.inf else evaluations, stop=budget)
    _search_instead(problem, scenario, own)


def _search_instead(problem: Problem, scenario: Scenario, budget: Budget) -> None:
    nominal = Problem(scenario, budget, seed=problem.seed, jobs=problem.jobs)
    nominal.start = problem.best
    try:
        search(nominal, wants_bound=False)
    finally:
        problem.offer(nominal.best)
