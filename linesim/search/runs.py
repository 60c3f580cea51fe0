"""A series of annealing runs on given costs, and estimates of what an exact score takes."""

import itertools
import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

from linesim.common.arrays import Indices
from linesim.common.budget import Budget, Exhausted
from linesim.search.annealer import Annealer
from linesim.search.clash import may_clash, prove_clash
from linesim.search.costs import Cost, Scoring, tiers_of
from linesim.search.problem import Problem
from linesim.search.sliding.layout import can_slide, steered_by_excess
from linesim.search.terms.term import ScoredTerm

# Rough nanoseconds for one operation, and for one call, when a sequence is scored in full.
SIMULATED_OPERATION, PLANNED_OPERATION, EVALUATED_OPERATION, CALL = 10_000, 2_000, 5, 100_000
POOLED_OPERATION = 60

AnnealingRun = Callable[[Indices, Budget], Indices]
"""It takes a start and a budget, and gives the best sequence that it reaches."""


def anneal(problem: Problem, costs: list[Cost], budget: Budget, temperature_scale: float = 1) -> None:
    """Make one run after another while the budget lasts. Most begin from the best sequence so far."""
    parameters, final_score = problem.parameters, final_score_seconds(problem)
    budget = budget.part(sparing=final_score)
    if not costs or budget.exhausted or problem.solved:
        return
    start, smoother_costs = problem.best, steered_by_excess(problem.scenario, costs)
    if smoother_costs:
        length, growth = parameters.fresh_run_length, parameters.run_growth
    elif any(cost.term.needs_restarts for cost in costs):
        length, growth = parameters.restart_run_length, parameters.run_growth
    else:
        length, growth = parameters.run_length, 1
    longest: float = length * problem.jobs * (problem.scenario.units - problem.scenario.rules.frozen) ** 2

    # Under a time limit, a proof that two rules clash is tried after the first run, before time runs out.
    def seeks_clash() -> bool:
        return math.isfinite(budget.time_limit) and may_clash(problem)

    has_time_for_two_runs = final_score <= parameters.first_run_share * budget.seconds_left
    begins_short = has_time_for_two_runs and (not _scores_in_full(costs) or seeks_clash())
    share = parameters.first_run_share if begins_short else 1
    with ThreadPoolExecutor(problem.jobs) as pool:
        runs = _varied_runs(problem, costs, smoother_costs, pool, temperature_scale)
        while not (budget.exhausted or problem.solved):
            spent = problem.budget.spent
            next(runs)(start if smoother_costs else problem.best, budget.part(share, longest))
            if problem.budget.spent == spent and share == 1:
                return  # No move was priced, since every term is at its lower bound.
            share, longest = 1, longest * growth
            if seeks_clash() and prove_clash(problem):
                raise Exhausted


def _scores_in_full(costs: list[Cost]) -> bool:
    return any(isinstance(cost.term, ScoredTerm) for cost in costs)


def _varied_runs(
    problem: Problem,
    costs: list[Cost],
    smoother_costs: list[Cost],
    pool: ThreadPoolExecutor,
    temperature_scale: float,
) -> Iterator[AnnealingRun]:
    """Endless runs, of which some begin on the smoother costs, if there are any.

    Where a broken window counts once however full it is, options gather in clusters that no later run breaks
    up. The best sequence has clusters on some days and none on others, so some runs begin without them.
    """
    parameters = problem.parameters
    usual = tiered_run(problem, costs, pool, temperature_scale)
    if not smoother_costs:
        return itertools.repeat(usual)
    spread = tiered_run(problem, smoother_costs, pool, temperature_scale)
    polish = tiered_run(problem, costs, pool, temperature_scale * parameters.polishing_temperature_scale)

    def guided(sequence: Indices, budget: Budget) -> Indices:
        return polish(spread(sequence, budget.part(parameters.guided_run_share)), budget)

    return itertools.cycle([guided, *[usual] * (parameters.guided_run_interval - 1)])


def tiered_run(
    problem: Problem, costs: list[Cost], pool: ThreadPoolExecutor, temperature_scale: float
) -> AnnealingRun:
    """A run that anneals on the heaviest tier of costs first, and then adds one tier after another."""
    # Python code runs on one thread at a time, so more chains would gain nothing.
    in_python = _scores_in_full(costs) and not problem.replications
    jobs = 1 if in_python or problem.engine == "simulator" else problem.jobs
    work, slides = full_score_work(problem), can_slide(problem.scenario, costs)
    tiers = tiers_of(costs)
    annealers = [Annealer(problem, tier, pool, jobs, work, slides=slides) for tier in tiers]

    def run(sequence: Indices, budget: Budget) -> Indices:
        for done, annealer in enumerate(annealers):
            # A tier of constraints keeps its whole share, since a broken one must be repaired.
            if slides and annealer is not annealers[-1] and tiers[done][-1].level >= 0:
                sequence = _while_it_gains(annealer, sequence, budget, temperature_scale)
            else:
                part = budget.part(1 / (len(annealers) - done))
                sequence = annealer.anneal(sequence, part, temperature_scale)
        return sequence

    return run


def _while_it_gains(
    annealer: Annealer, sequence: Indices, budget: Budget, temperature_scale: float
) -> Indices:
    """Make ever longer runs until one gains nothing. A count soon reaches its least value, often unproved."""
    for done, share in enumerate(annealer.problem.parameters.tier_shares):
        sequence = annealer.anneal(sequence, budget.part(share), temperature_scale)
        if done and not annealer.gained:
            break
    return sequence


def full_scoring(problem: Problem, always: bool = False) -> Scoring:
    return Scoring(problem.line_metrics, full_score_work(problem), always)


def full_score_work(problem: Problem) -> int:
    """About the nanoseconds that it takes to score one sequence exactly."""
    scenario, line = problem.scenario, problem.scenario.line
    planned = scenario.policy_facts.planned
    if problem.engine == "simulator" or (planned and problem.replications):
        each = SIMULATED_OPERATION
    elif scenario.policy_facts.pooled:
        each = POOLED_OPERATION
    else:
        each = PLANNED_OPERATION if planned and line and line.timetable.coupled else EVALUATED_OPERATION
    operations = scenario.units * (len(line.stations) if line else 0)
    rules = (1 + scenario.rules.list_entries) * (CALL // 3 + 20 * scenario.units)
    return CALL + each * operations * (problem.replications or 1) + rules


def final_score_seconds(problem: Problem) -> float:
    """The time to leave for scoring a run's result exactly. It is 0 unless such a score is slow."""
    seconds = problem.line_metrics.seconds
    return seconds if seconds > problem.parameters.slow_score_seconds else 0.0
