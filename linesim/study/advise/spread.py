"""Runs trials in parallel within one budget, on this machine's cores or on a Dask cluster."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import closing

from linesim.common.budget import Budget
from linesim.common.cores import usable_cores
from linesim.common.errors import ScenarioError, argument
from linesim.parallel.executor import Failure, run_tasks
from linesim.scenario.scenario import Scenario
from linesim.study.advise.trial import Trial, Tried, run_remote_trial, run_trial

SECONDS_BETWEEN_REPORTS = 0.2
CLUSTER_SEARCH_SHARE = 0.7
"""The share of a trial's time on a cluster that goes to the search. The rest sends and builds the line."""

TrialOutcomes = dict[int, Tried | str]
"""Each trial's result or refusal, by its index. It is filled as trials end, so Ctrl-C loses none."""


def on_cores(
    scenario: Scenario,
    trials: Sequence[Trial],
    outcomes: TrialOutcomes,
    budget: Budget,
    share: float,
    jobs: int,
    report: Callable[[], None],
) -> None:
    """Run the trials on threads, which start and stop at once. Time that a proof saves goes to later trials.

    They divide `share` of the budget, and use the rest only so that every trial is at least scored.
    """
    planned = budget.part(share)

    def run(index: int) -> None:
        if not budget.exhausted:
            seconds = planned.seconds_left / math.ceil((len(trials) - index) / jobs)
            outcomes[index] = run_trial(scenario, trials[index], seconds, budget)

    with ThreadPoolExecutor(jobs) as pool:
        try:
            waiting = {pool.submit(run, index) for index in range(len(trials))}
            while waiting:
                done, waiting = wait(waiting, SECONDS_BETWEEN_REPORTS, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                report()
        except BaseException:
            budget.cancel()
            raise


def on_cluster(
    scenario: Scenario,
    trials: Sequence[Trial],
    outcomes: TrialOutcomes,
    budget: Budget,
    share: float,
    jobs: int,
    report: Callable[[], None],
    scheduler: str,
) -> None:
    """Run the trials on a Dask cluster. The time is divided as if `jobs` of them ran at once."""
    if not trials or budget.exhausted:
        return
    seconds = CLUSTER_SEARCH_SHARE * share * budget.seconds_left / math.ceil(len(trials) / jobs)
    tasks = [(scenario.document, trial, seconds) for trial in trials]
    with closing(run_tasks(run_remote_trial, tasks, jobs=jobs, scheduler=scheduler)) as ended:
        for index, outcome in ended:
            outcomes[index] = f"it failed ({outcome.reason})" if isinstance(outcome, Failure) else outcome
            report()
            if budget.exhausted:
                break


def check_cluster(scheduler: str) -> None:
    """Run one tiny task, so that a wrong address is reported before the first search."""
    for _, outcome in run_tasks(usable_cores, [()], jobs=1, scheduler=scheduler):
        if isinstance(outcome, Failure):
            mend = "Install the same linesim on every worker."
            raise ScenarioError(f"a worker failed ({outcome.reason})", mend, argument("scheduler"))
