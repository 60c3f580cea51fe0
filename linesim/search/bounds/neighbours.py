"""The neighbour bound: each worker would like other pairs of neighbours, and all must have the same.

It holds for every sequence, so under any rules. It takes a while, so it runs within the search's budget.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Ints
from linesim.common.budget import Budget
from linesim.evaluator.groups import busy_groups
from linesim.policies.shedding.bounds import shedding_steps
from linesim.policies.shedding.sheddable import work_at_equal_cost, work_at_utility_cost
from linesim.policies.stop.bounds import stopping_steps
from linesim.policies.takeover.bounds import takeover_steps
from linesim.scenario.line import Line
from linesim.scenario.metrics import METRICS
from linesim.scenario.scenario import Scenario
from linesim.search.bounds.flows import Flows
from linesim.search.bounds.states import States, lanes_of, states_of
from linesim.search.bounds.steps import Detail, Steps
from linesim.search.bounds.table import metric_bound
from linesim.search.bounds.tolls import bound_from, walked_steps
from linesim.search.problem import Problem
from linesim.search.scope import ANY, WITH_HALTS, WITHOUT_HALTS, Scope

# A short search needs its time for the sequence.
SHORT_SECONDS, SHORT_SHARE, SHARE = 2.0, 0.01, 0.15
WORK_PER_SECOND, WORK_PER_EVALUATION, SLICE_WORK = 1e9, 200, 20_000_000
MOST_WORK = 2_000_000
"""Of one iteration. It keeps the memory below about 200 MB."""
USEFUL_ITERATIONS, MOST_ITERATIONS = 2_000, 20_000
FIRST_ROUND, GROWTH = 40, 1.3
"""Iterations until the first restart, and how much longer each round is than the last."""
FIRST_TRUSTED = 500
"""Before so many iterations, the estimate can be far too low."""
LEVELS, MOST_PRICES, STATES_PER_MODEL = (128, 48, 24, 12, 6), 16, 6
NEAR_ENOUGH = 0.003


class NeighbourBound(NamedTuple):
    metric: str
    holds_for: Scope
    steps: Callable[[Scenario, Detail], Iterator[Steps]]
    only_worst: bool = False
    """Whether the metric is at least each worker's cost, and so any mean of them, but not their sum."""


def _shed(scenario: Scenario, detail: Detail) -> Iterator[Steps]:
    return shedding_steps(scenario, work_at_equal_cost(scenario.checked_line), detail)


def _helped(scenario: Scenario, detail: Detail) -> Iterator[Steps]:
    return shedding_steps(scenario, work_at_utility_cost(scenario.checked_line), detail)


def _taken_over(metric: str, prices: Callable[[Line], Ints]) -> NeighbourBound:
    return NeighbourBound(
        metric,
        Scope(["takeover"], WITHOUT_HALTS, ANY),
        lambda scenario, detail: takeover_steps(scenario, prices(scenario.checked_line), detail),
    )


NEIGHBOUR_BOUNDS = (
    NeighbourBound("overload", Scope(["forced", "free", "side-by-side"], WITHOUT_HALTS, ANY), _shed),
    NeighbourBound("utility_time", Scope(["side-by-side"], WITHOUT_HALTS, ANY), _helped),
    NeighbourBound("stoppage", Scope(["stop"], WITH_HALTS, ANY), stopping_steps, only_worst=True),
    _taken_over("takeovers", lambda line: np.ones_like(line.times)),
    _taken_over("overload", lambda line: line.times * line.workers),
    _taken_over("utility_time", lambda line: line.utility_times * line.workers),
)


def affordable_bounds(problem: Problem, budget: Budget) -> list[NeighbourBound]:
    """Those on the objective's first level, if the line may have few enough models."""
    scenario, most_work = problem.scenario, _most_work(_own_part(budget))
    if not (problem.nominal and scenario.line and problem.open_level == 0):
        return []
    return [
        bound
        for bound in NEIGHBOUR_BOUNDS
        if bound.metric in scenario.objective.levels[0]
        and bound.holds_for.covers(scenario)
        and _least_work(scenario, len(_kinds(scenario, bound.metric)[0])) <= most_work
    ]


def bound_by_neighbours(problem: Problem, bounds: list[NeighbourBound], budget: Budget) -> None:
    """Raise the problem's bound, within a part of the budget."""
    scenario, own = problem.scenario, _own_part(budget)
    known = {name: metric_bound(scenario, name) for name in scenario.objective.metrics}
    weights = scenario.objective.levels[0]
    for done, bound in enumerate(bounds):
        part, metric = own.part(1 / (len(bounds) - done)), bound.metric
        if problem.open_level != 0 or not (states := states_for(scenario, bound, _most_work(part), part)):
            continue
        scale = scenario.checked_line.scale if METRICS[metric].is_time else 1
        others = sum(weight * known[name] for name, weight in weights.items() if name != metric)
        to_beat = (problem.bound[0] - others) / weights[metric] * scale
        for value in rising_bounds(states, bound.only_worst, to_beat, part, budget):
            known[metric] = max(known[metric], value / scale)
            problem.raise_bound(scenario.objective.values(known))
            problem.report()
            if problem.open_level != 0:
                return


def states_for(scenario: Scenario, bound: NeighbourBound, most_work: float, budget: Budget) -> States | None:
    """On the finest grid of lateness that is not too much work. None if none is, or nothing can cost."""
    models, demand = _kinds(scenario, bound.metric)
    fitting = most_work / (STATES_PER_MODEL * _least_work(scenario, len(models)))
    for most_levels in LEVELS:
        workers = []
        for steps in bound.steps(
            scenario, Detail(models, most_levels, int(np.clip(fitting, 1, MOST_PRICES)))
        ):
            if budget.exhausted:
                return None
            workers.append(steps)
        if not workers:
            return None
        if (states := states_of(demand, workers)).work <= most_work:
            return states if states.dearest else None
    return None


def rising_bounds(
    states: States, only_worst: bool, to_beat: float, own: Budget, whole: Budget
) -> Iterator[float]:
    """The best so far after every slice of work, until little is left to gain or `own` is used up.

    The last proof may draw on the `whole` budget.
    """
    flows, grain, best = Flows(states, only_worst), _grain(states), 0.0
    done, count, unproved = 0, FIRST_ROUND, 0
    while not own.exhausted:
        until = done + count
        while done < until and not own.exhausted:
            flows.iterate(iterations := min(until - done, SLICE_WORK // states.work + 1))
            own.spend(iterations * states.work // WORK_PER_EVALUATION + 1)
            done, unproved = done + iterations, unproved + iterations
            yield best
        flows.restart()
        enough = flows.estimate * (1 - NEAR_ENOUGH) - NEAR_ENOUGH * states.dearest
        if own.exhausted or unproved >= 2 * walked_steps(int(states.demand.sum())):
            value, unproved = bound_from(states, *flows.tolls, whole), 0
            best = max(best, grain * math.ceil(value / grain) if grain else value)
            yield best
        if done >= MOST_ITERATIONS or (done >= FIRST_TRUSTED and max(best, to_beat) >= enough):
            return
        count = int(count * GROWTH)


def _own_part(budget: Budget) -> Budget:
    part, seconds = budget.part(SHARE), budget.seconds_left
    part.shorten(SHORT_SHARE * seconds + (SHARE - SHORT_SHARE) * max(0, seconds - SHORT_SECONDS), math.inf)
    return part


def _most_work(budget: Budget) -> float:
    work = min(WORK_PER_SECOND * budget.seconds_left, WORK_PER_EVALUATION * budget.evaluations_left)
    return min(MOST_WORK, work / USEFUL_ITERATIONS)


def _least_work(scenario: Scenario, models: int) -> int:
    """With one state for each busy station and model."""
    return max(1, sum(map(len, busy_groups(scenario)))) * (models + 1) * lanes_of(models)


def _kinds(scenario: Scenario, metric: str) -> tuple[Ints, Ints]:
    """One model of each kind that the metric can tell apart, and the kinds' demands."""
    line, built = scenario.checked_line, np.flatnonzero(scenario.demand)
    tables = (
        (line.times, line.utility_times, *work_at_utility_cost(line))
        if metric == "utility_time"
        else (line.times,)
    )
    seen: dict[bytes, int] = {}
    kind = [
        seen.setdefault(b"".join(table[model].tobytes() for table in tables), len(seen)) for model in built
    ]
    return built[np.unique(kind, return_index=True)[1]], np.bincount(kind, scenario.demand[built]).astype(
        np.int64
    )


def _grain(states: States) -> int:
    """What every walk's cost is a multiple of, or 0."""
    costs = np.append(states.cost, states.closing)
    return 0 if (costs % 1).any() or states.dearest > 2**50 else int(np.gcd.reduce(costs.astype(np.int64)))
