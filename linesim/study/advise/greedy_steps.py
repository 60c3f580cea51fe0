"""Searches the unchanged line, then repeatedly ranks all changes and makes the best one."""

import math
from collections.abc import Mapping
from functools import partial

from linesim.common.arguments import Progress, step_of
from linesim.common.budget import Budget
from linesim.common.cores import usable_cores
from linesim.scenario.fields import Number
from linesim.scenario.scenario import Scenario
from linesim.search.run_method import optimize, with_baseline
from linesim.study.advise.changes import applied, changes_of
from linesim.study.advise.judge import Judge
from linesim.study.advise.ranking import Ranked, RankedChanges, RankingRound, TrialResources
from linesim.study.advise.spread import check_cluster, on_cluster, on_cores
from linesim.study.advise.trial import Found, search_rank

FIRST_SEARCH_SHARE = 0.15
"""The share of the time that goes to the first search, on the unchanged line."""


def take_steps(
    scenario: Scenario,
    amounts: Mapping[str, Number],
    steps: int,
    budget: Budget,
    *,
    evaluations: int | None,
    patience: float | None,
    jobs: int,
    scheduler: str | None,
    seed: int,
    judge: Judge,
    progress: Progress | None,
) -> tuple[RankedChanges, list[Ranked]]:
    """The ranking of changes on the unchanged line, and the change made in each finished step.

    The steps end early once no change gains anything.
    """
    resources = TrialResources(on_cores, jobs, jobs, seed, evaluations, patience)
    if scheduler is not None:
        check_cluster(scheduler)
        resources = resources._replace(
            run_trials=partial(on_cluster, scheduler=scheduler), cores=min(jobs, usable_cores())
        )
    scenario, changes = with_baseline(scenario), changes_of(scenario, amounts)
    result = optimize(
        scenario,
        time_limit=None if math.isinf(budget.time_limit) else FIRST_SEARCH_SHARE * budget.seconds_left,
        patience=patience,
        evaluations=evaluations,
        jobs=resources.cores,
        seed=judge.search_seed(seed),
        replications=judge.search_draws,
        progress=step_of(progress, 0, FIRST_SEARCH_SHARE, "the line as it is"),
        stop=budget,
    )
    if result.interrupted:
        budget.cancel()
    bound = result.lower_bound if isinstance(result.lower_bound, list) else [result.lower_bound]
    start = Found(result.order, search_rank(scenario, result.order, judge), tuple(bound))
    first = latest = RankingRound(scenario, start, changes, judge)
    taken: list[Ranked] = []
    rankings = []
    with budget.heeding_ctrl_c():
        for step in range(steps):
            if taken:
                scenario = applied(scenario, taken[-1].change)
                latest = RankingRound(scenario, taken[-1].searched, changes, judge)
            begin, end = (
                FIRST_SEARCH_SHARE + (1 - FIRST_SEARCH_SHARE) * each / steps for each in (step, step + 1)
            )
            shown = step_of(progress, begin, end, f"step {step + 1}" if steps > 1 else "")
            latest.run(budget.part(1 / (steps - step)), resources, shown)
            rankings.append(latest.ranking())
            if budget.cancelled or not (gaining := rankings[-1].gaining):
                break
            taken.append(gaining[0])
    return rankings[0] if rankings else first.ranking(), taken
