"""Ever finer passes over a relaxation, which gains the stations that its best sequence turns out to need."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from linesim.common.budget import Budget
from linesim.scenario.scenario import Scenario
from linesim.search.bounds.table import metric_bound
from linesim.search.layers.graph import FOLLOWED_RULES, Layers, layers_of
from linesim.search.layers.passes import GiveUp, Passes
from linesim.search.layers.relaxation import costly_stations, relaxation_of
from linesim.search.problem import TOLERANCE, Problem
from linesim.search.scope import ANY, WITHOUT_HALTS, Scope

HOLDS_FOR = Scope(("forced", "free", "side-by-side"), WITHOUT_HALTS, ANY)
"""A rule that the layers do not follow is left out, which only relaxes."""
MOST_NODES, NODES_PER_SECOND, EVALUATIONS_PER_NODE = 600_000, 60_000, 10
ROUNDS = ((4, 16), (96, 32), (96, 1024), (256, 8192))
"""The most tails and heads for a node."""
SHARE, SHARE_FOR_A_BOUND, SHARE_WHEN_NEAR = 0.5, 0.2, 0.9
NEAR = 0.8
"""Of the best cost. From such a bound on, a proof is likely to follow."""


def narrow_layers(problem: Problem, budget: Budget) -> Layers | None:
    """None where the method does not apply, or the layers are too wide for the budget."""
    scenario = problem.scenario
    if not (problem.nominal and scenario.line and HOLDS_FOR.covers(scenario)):
        return None
    if scenario.policy_facts.objective not in scenario.objective.levels[0]:
        return None
    affordable = min(NODES_PER_SECOND * budget.seconds_left, budget.evaluations_left / EVALUATIONS_PER_NODE)
    return layers_of(scenario, min(MOST_NODES, affordable) * _share(scenario), budget)


def solve_by_layers(problem: Problem, layers: Layers, budget: Budget) -> None:
    """Offer what the passes find, and raise the bound."""
    share = _share(problem.scenario)
    at_first, at_most = budget.part(share), budget.part(SHARE_WHEN_NEAR if share == SHARE else share)
    with ThreadPoolExecutor(problem.jobs) as pool, suppress(GiveUp):
        passes = Passes(layers, at_first, pool, problem.jobs, problem.report)
        for _ in _refine(problem, layers, passes):
            if not problem.best_rank[0] and problem.bound[0] >= NEAR * problem.best_rank[1]:
                passes.budget = at_most


def _share(scenario: Scenario) -> float:
    """More of the budget where the relaxation can become the line itself."""
    timetable = scenario.checked_line.timetable
    lets_go_early = timetable.coupled and not scenario.policy_facts.planned
    is_whole = Scope(ANY, ANY, FOLLOWED_RULES).covers(scenario) and len(scenario.objective.metrics) == 1
    return SHARE if is_whole and not lets_go_early and timetable.ring == 1 else SHARE_FOR_A_BOUND


def _refine(problem: Problem, layers: Layers, passes: Passes) -> Iterator[None]:
    """It pauses after each pass."""
    scenario, weights = problem.scenario, dict(problem.scenario.objective.levels[0])
    weight = weights.pop(metric := scenario.policy_facts.objective)
    least = {name: metric_bound(scenario, name) for name in scenario.objective.metrics}
    others = sum(each * least[name] for name, each in weights.items())
    costs = costly_stations(scenario, problem.best)
    stations = sorted(costs, key=lambda station: -costs[station])
    relaxation, tails, known, turn = None, [], math.inf, 0
    while turn < len(ROUNDS) and problem.open_level in (0, None) and not problem.solved:
        cap, width = ROUNDS[turn]
        if relaxation is None or cap > ROUNDS[turn - 1][0]:
            if not (relaxation := relaxation or relaxation_of(scenario, layers.models, stations)):
                return
            tails = passes.backward(relaxation, cap)
        beat = min(known, math.inf if problem.best_rank[0] else (problem.best_rank[1] - others) / weight)
        bound, value, sequence = passes.forward(relaxation, tails, beat, width)
        if sequence is not None:
            problem.offer(sequence)
        if math.isfinite(bound):
            problem.raise_bound(scenario.objective.values(least | {metric: bound}))
        yield
        costs_more = sequence is not None and problem.line_metrics(sequence)[metric] > value * (1 + TOLERANCE)
        needed = costly_stations(scenario, sequence) if sequence is not None and costs_more else {}
        if (more := [station for station in needed if station not in stations]) and not relaxation.is_full:
            stations, relaxation, known = stations + more, None, math.inf
            continue
        known, turn = min(known, value), turn + 1
        if bound >= min(beat, value) * (1 - TOLERANCE):
            return
