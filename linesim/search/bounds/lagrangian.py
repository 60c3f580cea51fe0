"""The Lagrangian bound on pairs of neighbouring models, and the search stage that computes it.

Each worker alone would choose other pairs of consecutive models, but all workers get the same sequence. The
bound relaxes that agreement with Lagrange multipliers. It holds for every sequence, and so under any rules.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Ints
from linesim.common.budget import Budget
from linesim.evaluator.groups import busy_groups
from linesim.scenario.line import Line
from linesim.scenario.metrics import METRICS
from linesim.scenario.scenario import Scenario
from linesim.search.bounds.claimed import metric_bound
from linesim.search.bounds.flows import Flows
from linesim.search.bounds.multipliers import bound_from, walked_steps
from linesim.search.bounds.states import States, lanes_of, states_of
from linesim.search.bounds.steps import Detail, Steps
from linesim.search.parameters import SearchParameters
from linesim.search.problem import Problem
from linesim.search.scope import Scope
from linesim.search.stage import Search, Stage

WORK_PER_SECOND, WORK_PER_EVALUATION, SLICE_WORK = 1e9, 200, 20_000_000
"""Work is counted in rough nanoseconds. The budget is looked at after each slice."""
MOST_WORK = 2_000_000
"""The most work of one iteration. It keeps the memory below about 200 MB."""
USEFUL_ITERATIONS, MOST_ITERATIONS = 2_000, 20_000
"""The stage applies only if the first number of iterations fits the budget, and it ends at the second."""
FIRST_ROUND, GROWTH = 40, 1.3
"""Iterations until the first restart, and how much longer each round is than the last."""
FEWEST_ITERATIONS = 500
"""Before this many iterations, the estimate of the program's value can be far too low."""
LEVELS = (128, 48, 24, 12, 6)
"""The numbers of levels of lateness that are tried, until the states fit the budget."""
MOST_PRICES, STATES_PER_MODEL = 16, 6
"""The most prices of shed work that are told apart, and the states that each is expected to add."""
RELATIVE_GAP = 0.003
"""The iterations end once the bound is this near to the estimate."""


class LagrangianBound(NamedTuple):
    """A policy's claim that a metric can be bounded worker by worker."""

    metric: str
    holds_for: Scope
    steps: Callable[[Scenario, Detail], Iterator[Steps]]
    """For each worker, what a unit costs him and how late it leaves him."""
    only_worst: bool = False
    """Whether the metric is at least each worker's cost, and so any mean of them, but not their sum."""
    tables: Callable[[Line], Sequence[NDArray[Any]]] = lambda line: (line.times,)
    """All that `steps` reads about the models, a row for each. Models with equal rows count as one."""


def lagrangian_stage(*bounds: LagrangianBound) -> Stage:
    """The search stage that computes those of the bounds that suit the scenario."""

    def affordable(search: Search) -> list[LagrangianBound]:
        return _affordable_bounds(search, bounds)

    return Stage(
        "lagrangian-bound",
        lambda search, budget: _raise_bound(search.problem, search.once(affordable), budget, search.budget),
        applies=lambda search: search.wants_bound and bool(search.once(affordable)),
        share=lambda search: search.problem.parameters.lagrangian_share,
        proves=True,
    )


def _affordable_bounds(search: Search, bounds: Sequence[LagrangianBound]) -> list[LagrangianBound]:
    """The bounds on the objective's first level, if the line has few enough models for the budget."""
    problem, scenario = search.problem, search.problem.scenario
    if not (problem.nominal and scenario.line and problem.open_level == 0):
        return []
    own = search.budget.part(problem.parameters.lagrangian_share)
    most_work = _most_work(_shortened(own, search.budget, problem.parameters))
    return [
        bound
        for bound in bounds
        if bound.metric in scenario.objective.levels[0]
        and bound.holds_for.covers(scenario)
        and _least_work(scenario, len(_kinds(scenario, bound)[0])) <= most_work
    ]


def _raise_bound(problem: Problem, bounds: list[LagrangianBound], own: Budget, whole: Budget) -> None:
    scenario, own = problem.scenario, _shortened(own, whole, problem.parameters)
    known = {name: metric_bound(scenario, name) for name in scenario.objective.metrics}
    weights = scenario.objective.levels[0]
    for done, bound in enumerate(bounds):
        part, metric = own.part(1 / (len(bounds) - done)), bound.metric
        if problem.open_level != 0 or not (states := states_for(scenario, bound, _most_work(part), part)):
            continue
        scale = scenario.checked_line.scale if METRICS[metric].is_time else 1
        others = sum(weight * known[name] for name, weight in weights.items() if name != metric)
        to_beat = (problem.bound[0] - others) / weights[metric] * scale
        for value in rising_bounds(states, bound.only_worst, to_beat, part, whole):
            known[metric] = max(known[metric], value / scale)
            problem.raise_bound(scenario.objective.values(known))
            problem.report()
            if problem.open_level != 0:
                return


def states_for(scenario: Scenario, bound: LagrangianBound, most_work: float, budget: Budget) -> States | None:
    """The states on the finest grid of lateness within `most_work`. None if no grid fits or nothing costs."""
    models, demand = _kinds(scenario, bound)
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
            return states if states.highest_cost else None
    return None


def rising_bounds(
    states: States, only_worst: bool, to_beat: float, own: Budget, whole: Budget
) -> Iterator[float]:
    """The best bound so far after every slice of work, until little is left to gain or `own` is used up.

    Turning the last multipliers into a bound may draw on the `whole` budget.
    """
    flows, divisor, best = Flows(states, only_worst), _common_divisor(states), 0.0
    done, count, unproved = 0, FIRST_ROUND, 0
    while not own.exhausted:
        until = done + count
        while done < until and not own.exhausted:
            flows.iterate(iterations := min(until - done, SLICE_WORK // states.work + 1))
            own.spend(iterations * states.work // WORK_PER_EVALUATION + 1)
            done, unproved = done + iterations, unproved + iterations
            yield best
        flows.restart()
        enough = flows.estimate * (1 - RELATIVE_GAP) - RELATIVE_GAP * states.highest_cost
        if own.exhausted or unproved >= 2 * walked_steps(int(states.demand.sum())):
            value, unproved = bound_from(states, *flows.multipliers, whole), 0
            best = max(best, divisor * math.ceil(value / divisor) if divisor else value)
            yield best
        if done >= MOST_ITERATIONS or (done >= FEWEST_ITERATIONS and max(best, to_beat) >= enough):
            return
        count = int(count * GROWTH)


def _shortened(own: Budget, whole: Budget, parameters: SearchParameters) -> Budget:
    """The stage's budget, with only the smaller share of the first seconds that the search has left."""
    first = min(whole.seconds_left, parameters.lagrangian_first_seconds)
    saved = (parameters.lagrangian_share - parameters.lagrangian_share_of_first_seconds) * first
    return own.part(sparing=saved)


def _most_work(budget: Budget) -> float:
    work = min(WORK_PER_SECOND * budget.seconds_left, WORK_PER_EVALUATION * budget.evaluations_left)
    return min(MOST_WORK, work / USEFUL_ITERATIONS)


def _least_work(scenario: Scenario, models: int) -> int:
    """The work of an iteration with only one state for each busy station and model."""
    return max(1, sum(map(len, busy_groups(scenario)))) * (models + 1) * lanes_of(models)


def _kinds(scenario: Scenario, bound: LagrangianBound) -> tuple[Ints, Ints]:
    """One model of each kind that the metric can tell apart, and the kinds' demands."""
    line, built = scenario.checked_line, np.flatnonzero(scenario.demand)
    tables = bound.tables(line)
    seen: dict[bytes, int] = {}
    kind = [
        seen.setdefault(b"".join(table[model].tobytes() for table in tables), len(seen)) for model in built
    ]
    return built[np.unique(kind, return_index=True)[1]], np.bincount(kind, scenario.demand[built]).astype(
        np.int64
    )


def _common_divisor(states: States) -> int:
    """A number that divides the cost of every sequence, so that a bound can be rounded up; or 0."""
    costs = np.append(states.cost, states.closing)
    return (
        0 if (costs % 1).any() or states.highest_cost > 2**50 else int(np.gcd.reduce(costs.astype(np.int64)))
    )
