"""Balancing and sequencing together, for a given cycle time and number of stations."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from linesim.balancing.balancer import CheckedBalance, checked_balance
from linesim.balancing.export import scenario_of
from linesim.balancing.integer_problem import Assignment
from linesim.balancing.joint import JointProblem, JointSolution, anneal_jointly
from linesim.balancing.shortest_cycle import compile_kernels, shortest_cycle
from linesim.balancing.tasks import TaskList
from linesim.common.arguments import Progress, Stop, checked_seed, job_count
from linesim.common.budget import Budget
from linesim.common.errors import ScenarioError, argument
from linesim.formats.load import load
from linesim.scenario.policies import POLICIES
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import level_sequence
from linesim.search.run_method import optimize

START_TIME_SHARE, JOINT_TIME_SHARE = 0.03, 0.9
"""Each is a share of the time that is left. The rest goes to sequencing under the real policy."""


def balance_for_sequence(
    task_list: TaskList,
    policy: str | None,
    *,
    time_limit: float | None = None,
    patience: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> CheckedBalance:
    """The balance, and its sequence, with the lowest cost under the policy.

    It balances the average product, anneals tasks and sequence together from there, and then optimizes the
    sequence of each annealing chain's best balance.
    """
    seed, jobs, problem = checked_seed(seed), job_count(jobs), task_list.average[0]
    compile_kernels()
    budget = Budget.checked(time_limit, stop=stop, patience=patience)

    def checked(assignment: Assignment | None, settled: bool = False) -> CheckedBalance:
        return checked_balance(task_list, assignment, task_list.cycle_time, Fraction(), settled, budget, seed)

    def show(words: str) -> None:
        if progress and not budget.exhausted:
            progress(budget.share, words)

    for share in (START_TIME_SHARE, JOINT_TIME_SHARE):
        start, _, settled = shortest_cycle(
            problem, budget.round().part(share), seed, jobs, lambda _: show("balancing the mean")
        )
        if start or settled:
            break
    if not start:
        return checked(None, settled)
    line = load(scenario_of(checked(start)))
    joint = _joint_problem(task_list, start, line, policy or line.policy)
    sequence = level_sequence(line).astype(np.int64)
    solutions: list[JointSolution] = []
    budget.gained()
    for number, turn in enumerate(budget.part(JOINT_TIME_SHARE).rounds()):
        ended = anneal_jointly(
            problem,
            joint,
            start,
            sequence,
            turn,
            seed + number,
            jobs,
            lambda _: show("moving tasks and units"),
        )
        if not solutions or ended[0].cost < solutions[0].cost:
            solutions = ended
            start, sequence = start._replace(station_of=ended[0].station_of), ended[0].sequence
            budget.gained()
    found: list[CheckedBalance] = []
    for done, solution in enumerate(solutions):
        balanced = checked(start._replace(station_of=solution.station_of))
        try:
            line = load(
                scenario_of(balanced) | {"sequence": line.names(solution.sequence.astype(np.int32))},
                policy=policy,
            )
        except ScenarioError as refusal:
            # Another chain's balance may suit the policy, as one without overlong operations suits takeover.
            if found or done + 1 < len(solutions):
                continue
            fault = f"no balance was found that suits the policy; in the last one tried, {refusal.problem}"
            mend = f"Give more stations, a longer cycle time or a larger {argument('allowance', ...)}."
            raise ScenarioError(fault, mend) from None
        show("sequencing")
        seconds = budget.seconds_left / (len(solutions) - done)
        limit = None if math.isinf(seconds) else seconds
        result = optimize(line, time_limit=limit, patience=patience, seed=seed, jobs=jobs, stop=budget)
        found.append(replace(balanced, sequenced=result))
        if result.interrupted:
            budget.cancel()
        if budget.cancelled or not (budget.seconds_left and found[-1].value):
            break
    best = min(found, key=lambda each: each.value or 0)
    # With frequencies, the cost is that of units with mean times, and real units may cost more.
    status = "feasible" if best.value or task_list.unread or task_list.has_frequencies else "optimal"
    return replace(
        best, status=status, settled=not best.value, seconds=budget.seconds, interrupted=budget.cancelled
    )


def _joint_problem(given: TaskList, start: Assignment, scenario: Scenario, policy: str) -> JointProblem:
    """The times of each block at each station, and the scenario's windows, in the task list's ticks."""
    line, rows = scenario.checked_line, [given.row_of(worker) for worker in start.worker_at]
    times = np.zeros((len(start.station_of), len(given.times), len(given.models)))
    np.add.at(
        times, given.zoning.block_of, np.where(given.able[..., None], given.times, np.inf).swapaxes(0, 1)
    )
    limits = line.cycle, line.timetable.window[0], line.timetable.last_window[0]
    cycle, window, last_window = (int(each) * given.scale / line.scale for each in limits)
    return JointProblem(
        np.ascontiguousarray(times.swapaxes(0, 1)[rows]),
        cycle,
        window,
        last_window,
        POLICIES[policy].takes_over,
    )
