"""The default search: its list of stages, and what each of them runs.

docs/background/search.md describes them.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import numpy as np

from linesim.common.budget import Budget, Exhausted
from linesim.common.registry import resolved
from linesim.evaluator.one_sequence import can_evaluate
from linesim.scenario.metrics import POLICY_METRICS
from linesim.scenario.policies import POLICIES
from linesim.scenario.scenario import Scenario, revise
from linesim.search.costs import Cost, costs_of
from linesim.search.enumeration import all_sequences, count_sequences
from linesim.search.problem import Problem
from linesim.search.robust import anneal_on_draws, can_sample, is_too_large, with_margin
from linesim.search.runs import anneal, final_score_seconds, full_score_work, full_scoring, tiered_run
from linesim.search.stage import Search, Stage
from linesim.search.starts import start_sequences
from linesim.search.terms.policy_terms import incremental_metrics

MOST_ENUMERATED_UNITS = 4_000_000
"""A limit on memory: the number of sequences times their length."""


def stages_of(policy: str) -> list[Stage]:
    """Every stage that may run under this policy, in order."""
    return [
        CONSTRUCTION,
        ENUMERATION,
        NOMINAL_SEARCH,
        SAMPLE_AVERAGE,
        SAFETY_MARGIN,
        SHORT_ANNEALING,
        *resolved(POLICIES[policy].stages),
        ANNEALING,
        SURROGATE_ANNEALING,
        POLISHING,
    ]


def stage_names() -> list[str]:
    """The names of the stages of all policies."""
    return list(dict.fromkeys(stage.name for policy in POLICIES for stage in stages_of(policy)))


def default_method(problem: Problem, skip: frozenset[str]) -> None:
    problem.parameters = replace(problem.parameters, skip=problem.parameters.skip | skip)
    problem.in_rounds(lambda: improve(problem))


def improve(
    problem: Problem, share: float = 1, temperature_scale: float = 1, wants_bound: bool = True
) -> None:
    """Improve `problem.best` within a share of the budget that is left. `Search` explains the rest."""
    stages = stages_of(problem.scenario.policy)  # Importing them must not use up the share.
    budget = problem.budget.part(share)
    if math.isinf(problem.best_rank[0]):
        problem.offer(problem.start)
    Search(problem, stages, budget, temperature_scale, wants_bound).run()


def _construct(search: Search, budget: Budget) -> None:
    """Score the sequences that are built directly, such as a level one."""
    problem = search.problem
    for sequence in start_sequences(problem.scenario):
        if not (problem.solved or budget.exhausted or np.array_equal(sequence, problem.start)):
            problem.offer(sequence)


CONSTRUCTION = Stage("construction", _construct)


def can_enumerate(problem: Problem, budget: Budget) -> bool:
    """Whether scoring every sequence is sure to fit the budget."""
    count = count_sequences(problem.start[problem.scenario.rules.frozen :])
    if count * len(problem.start) > MOST_ENUMERATED_UNITS or count > budget.evaluations_left:
        return False
    parameters, alone = problem.parameters, full_score_work(problem)
    work = 200 + alone // 300 if problem.scores_in_batches else 3 * alone
    seconds = min(budget.time_limit, parameters.enumeration_seconds)
    return count * work <= parameters.enumeration_work_per_second * seconds


def _enumerate(search: Search, budget: Budget) -> None:
    problem = search.problem
    with suppress(Exhausted):
        problem.score_many(all_sequences(problem.start, problem.scenario.rules.frozen))
        problem.settle()


ENUMERATION = Stage(
    "enumeration",
    _enumerate,
    applies=lambda search: can_enumerate(search.problem, search.budget),
    is_last=True,
)


def _needs_stand_in(search: Search) -> bool:
    """Whether the true cost is a mean over random times, or one that only the simulator gives."""
    return bool(search.problem.replications) or not can_evaluate(search.problem.scenario)


def _has_nominal_stand_in(search: Search) -> bool:
    scenario = search.problem.scenario
    return _needs_stand_in(search) and (can_evaluate(scenario) or bool(scenario.policy_facts.resembles))


def _search_nominal(search: Search, budget: Budget) -> None:
    """Search on the nominal times, under a policy that the evaluator follows.

    These quick evaluations have a limit of their own, since the caller's is meant for slow ones.
    """
    scenario, parameters = search.problem.scenario, search.problem.parameters
    if not can_evaluate(scenario):
        scenario = revise(scenario, policy=scenario.policy_facts.resembles)
    scored_in_full = set(POLICY_METRICS) - set(incremental_metrics(scenario))
    if scored_in_full.isdisjoint(scenario.objective.metrics):
        per_unit = parameters.nominal_evaluations_per_unit
    else:
        per_unit = parameters.slow_nominal_evaluations_per_unit
    evaluations = None if budget.evaluations == math.inf else per_unit * scenario.units
    _search_instead(search.problem, scenario, Budget(budget.seconds_left, evaluations, stop=budget))


def _search_with_margin(search: Search, budget: Budget) -> None:
    problem = search.problem
    tighter = with_margin(problem.scenario, problem.parameters.safety_margin)
    _search_instead(problem, tighter, budget.part(sparing=final_score_seconds(problem)))


def _search_instead(problem: Problem, scenario: Scenario, budget: Budget) -> None:
    """Search another scenario with the same units, and offer its best sequence to the problem."""
    other = Problem(
        scenario,
        budget,
        seed=problem.seed,
        jobs=problem.jobs,
        progress=lambda share, text: problem.report(),
        parameters=problem.parameters,
    )
    other.start, other.renews_patience = problem.best, False
    try:
        improve(other, wants_bound=False)
    finally:
        problem.offer(other.best)


def _can_sample(search: Search) -> bool:
    return _needs_stand_in(search) and can_sample(search.problem)


NOMINAL_SEARCH = Stage(
    "nominal-search",
    _search_nominal,
    applies=_has_nominal_stand_in,
    share=lambda search: search.problem.parameters.nominal_share,
)
SAMPLE_AVERAGE = Stage(
    "sample-average",
    lambda search, budget: anneal_on_draws(search.problem, budget),
    applies=lambda search: _can_sample(search) and not is_too_large(search.problem),
    is_last=True,
)
SAFETY_MARGIN = Stage("safety-margin", _search_with_margin, applies=_can_sample, is_last=True)


def _usual_costs(search: Search) -> list[Cost]:
    problem = search.problem
    return costs_of(problem.scenario, full_scoring(problem, always=not problem.nominal))


def _anneal(search: Search, budget: Budget) -> None:
    anneal(search.problem, search.once(_usual_costs), budget, search.temperature_scale)


def _run_before_proofs(search: Search) -> Callable[[Search, Budget], None] | None:
    """What the short annealing runs; None if no stage that proves will follow it."""
    # Every proof is asked now, so that each judges its effort by the budget before the short run.
    proofs = [stage for stage in search.stages if stage.proves and search.includes(stage)]
    if not proofs:
        return None
    for stage in search.stages[search.stages.index(SHORT_ANNEALING) :]:
        if stage.is_last and search.includes(stage):
            return stage.run
    search.once(_usual_costs)  # Building the terms must not use up the short run's time.
    return _anneal


def _anneal_briefly(search: Search, budget: Budget) -> None:
    """Give the proofs a cost to beat. On an easy instance this already meets the bound."""
    problem, run = search.problem, search.once(_run_before_proofs)
    assert run
    per_unit = problem.parameters.short_annealing_evaluations_per_unit
    run(search, budget.part(most_evaluations=per_unit * problem.scenario.units))


SHORT_ANNEALING: Stage = Stage(
    "short-annealing",
    _anneal_briefly,
    applies=lambda search: search.once(_run_before_proofs) is not None,
    share=lambda search: search.problem.parameters.short_annealing_share,
)
ANNEALING = Stage(
    "annealing",
    _anneal,
    applies=lambda search: not (_needs_stand_in(search) or search.includes(SURROGATE_ANNEALING)),
)


def _has_inexact_terms(search: Search) -> bool:
    return not (_needs_stand_in(search) or all(cost.term.exact for cost in search.once(_usual_costs)))


def _surrogate_share(search: Search) -> float:
    parameters = search.problem.parameters
    if not search.includes(POLISHING):
        return 1
    if search.budget.evaluations == math.inf:
        return parameters.surrogate_share_of_time
    return parameters.surrogate_share_of_evaluations


def _anneal_on_surrogates(search: Search, budget: Budget) -> None:
    """Try each surrogate briefly, and go on with the one whose sequence has the least true cost."""
    problem = search.problem
    parameters, start = problem.parameters, problem.best
    scoring = full_scoring(problem)

    def surrogate(forced_share: float, tabled: bool = False) -> list[Cost]:
        tabling = budget.part(parameters.surrogate_table_share) if tabled else None
        return costs_of(problem.scenario, scoring, forced_share=forced_share, tabling=tabling)

    def trial(costs: list[Cost]) -> tuple[float, ...]:
        if budget.exhausted or problem.solved:
            return (math.inf,)
        with ThreadPoolExecutor(problem.jobs) as pool:
            run = tiered_run(problem, costs, pool, 1)
            return problem.rank(run(start, budget.part(parameters.surrogate_trial_share)))

    if parameters.fewest_scores_for_trials * final_score_seconds(problem) > budget.seconds_left:
        costs = surrogate(parameters.untried_forced_share, tabled=True)
    else:
        costs = min(surrogate(0, tabled=True), surrogate(0.5), surrogate(1), key=trial)
    anneal(problem, costs, budget)


def _can_polish(search: Search) -> bool:
    is_small = full_score_work(search.problem) <= search.problem.parameters.most_work_for_polishing
    return _needs_stand_in(search) or (is_small and search.includes(SURROGATE_ANNEALING))


def _polish(search: Search, budget: Budget) -> None:
    """Anneal on the true cost, with every move scored in full."""
    problem = search.problem
    scale = problem.parameters.polishing_temperature_scale if _has_nominal_stand_in(search) else 1
    anneal(problem, costs_of(problem.scenario, full_scoring(problem, always=True)), budget, scale)


SURROGATE_ANNEALING: Stage = Stage(
    "surrogate-annealing", _anneal_on_surrogates, applies=_has_inexact_terms, share=_surrogate_share
)
POLISHING: Stage = Stage("polishing", _polish, applies=_can_polish)
