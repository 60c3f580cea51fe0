"""Annealing runs on given costs, and the time that they leave for exact scores."""

import itertools
import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

from linesim.common.arrays import Indices
from linesim.common.budget import Budget, Exhausted
from linesim.search.annealer import Annealer
from linesim.search.clash import may_clash, prove_clash
from linesim.search.costs import Cost, tiers_of
from linesim.search.problem import Problem
from linesim.search.sliding.layout import can_slide, steered_by_excess
from linesim.search.terms.term import ScoredTerm

# Rough nanoseconds for one operation, and for one call, when a sequence is scored whole.
SIMULATED_OPERATION, PLANNED_OPERATION, EVALUATED_OPERATION, CALL = 10_000, 2_000, 5, 100_000
POOLED_OPERATION = 60
NOTICEABLE_SECONDS = 0.05
# Beyond this many evaluations per pair of units, several runs beat one longer one.
RUN_PER_PAIR = 10_000
# The same for fresh runs and on rugged costs, and how each of those outgrows the one before.
FRESH_RUN_PER_PAIR, RUGGED_RUN_PER_PAIR, RUN_GROWTH = 50, 350, 1.1
# Every so many fresh runs, one spends this share on the windows' excess.
EXCESS_EVERY, EXCESS_SHARE = 3, 0.6
# A short first run ends easy instances at once, and leaves something good for an early Ctrl-C.
FIRST_RUN = 0.04
# Keeps a search near a good start, where it has too few steps to find its way back.
POLISHING_HEAT = 0.1
# Of the budget that is left, for the runs of sliding chains on a tier that is not the last.
GROWING_SHARES = (0.03, 0.09, 0.75)

Run = Callable[[Indices, Budget], Indices]
"""From a start to the best sequence that it reaches."""


def anneal(problem: Problem, costs: list[Cost], budget: Budget, heat: float = 1) -> None:
    """Run after run, mostly from the best so far, while the budget lasts."""
    closing = closing_seconds(problem)
    budget = budget.part(sparing=closing)
    if not costs or budget.exhausted or problem.solved:
        return
    start, by_excess = problem.best, steered_by_excess(problem.scenario, costs)
    afresh = bool(by_excess)
    pairs = (problem.scenario.units - problem.scenario.rules.frozen) ** 2
    rugged = any(cost.term.needs_restarts for cost in costs)
    per_pair = FRESH_RUN_PER_PAIR if afresh else RUGGED_RUN_PER_PAIR if rugged else RUN_PER_PAIR
    longest: float = per_pair * problem.jobs * pairs
    scored = any(isinstance(cost.term, ScoredTerm) for cost in costs)
    share = 1 if scored or closing > FIRST_RUN * budget.seconds_left else FIRST_RUN
    if may_clash(problem) and math.isfinite(budget.time_limit) and closing <= FIRST_RUN * budget.seconds_left:
        share = FIRST_RUN
    with ThreadPoolExecutor(problem.jobs) as pool:
        runs = _varied_runs(problem, costs, by_excess, pool, heat)
        while not (budget.exhausted or problem.solved):
            spent = problem.budget.spent
            next(runs)(start if afresh else problem.best, budget.part(share, longest))
            longest *= RUN_GROWTH if afresh or rugged else 1
            if problem.budget.spent == spent and share == 1:
                return  # every term is at its floor
            share = 1
            # Under a time limit it must be now, since the next run takes all that is left.
            if math.isfinite(budget.time_limit) and may_clash(problem) and prove_clash(problem):
                raise Exhausted


def _varied_runs(
    problem: Problem, costs: list[Cost], by_excess: list[Cost], pool: ThreadPoolExecutor, heat: float
) -> Iterator[Run]:
    """Where a broken window counts once however full, options gather in clumps that no later run melts.

    Some days' best sequence has clumps and some days' has none, so now and then a run begins without them.
    """
    usual = tiered_run(problem, costs, pool, heat)
    if not by_excess:
        return itertools.repeat(usual)
    spread = tiered_run(problem, by_excess, pool, heat)
    polish = tiered_run(problem, costs, pool, heat * POLISHING_HEAT)

    def without_clumps(sequence: Indices, budget: Budget) -> Indices:
        return polish(spread(sequence, budget.part(EXCESS_SHARE)), budget)

    return itertools.cycle([without_clumps, *[usual] * (EXCESS_EVERY - 1)])


def tiered_run(problem: Problem, costs: list[Cost], pool: ThreadPoolExecutor, heat: float) -> Run:
    """A function that settles one tier after another."""
    # Python's own work cannot run side by side.
    in_python = any(isinstance(cost.term, ScoredTerm) for cost in costs) and not problem.replications
    jobs = 1 if in_python or problem.engine == "simulator" else problem.jobs
    work, slides = whole_work(problem), can_slide(problem.scenario, costs)
    tiers = tiers_of(costs)
    annealers = [Annealer(problem, tier, pool, jobs, work, slides=slides) for tier in tiers]

    def run(sequence: Indices, budget: Budget) -> Indices:
        for done, annealer in enumerate(annealers):
            # A constraint that is still broken keeps its whole share.
            if slides and annealer is not annealers[-1] and tiers[done][-1].level >= 0:
                sequence = _while_it_gains(annealer, sequence, budget, heat)
            else:
                sequence = annealer.anneal(sequence, budget.part(1 / (len(annealers) - done)), heat)
        return sequence

    return run


def _while_it_gains(annealer: Annealer, sequence: Indices, budget: Budget, heat: float) -> Indices:
    """Ever longer runs on a tier. A count soon reaches its least, where no bound may show that it has."""
    for done, share in enumerate(GROWING_SHARES):
        sequence = annealer.anneal(sequence, budget.part(share), heat)
        if done and not annealer.gained:
            break
    return sequence


def whole_work(problem: Problem) -> int:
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


def closing_seconds(problem: Problem) -> float:
    """The time to leave for scoring a run's result exactly, on a line so large that this counts."""
    seconds = problem.line_metrics.seconds
    return seconds if seconds > NOTICEABLE_SECONDS else 0.0
