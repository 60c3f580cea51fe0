"""The search stage that runs the dynamic programme.

It makes ever wider passes over a relaxation with only some of the stations. If the best sequence of a pass
costs more on the whole line, the stations that cause the difference are added.
"""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from linesim.common.budget import Budget
from linesim.policies.shedding.dynamic_programming.graph import FOLLOWED_RULES, Layers, layers_of
from linesim.policies.shedding.dynamic_programming.passes import GiveUp, Passes
from linesim.policies.shedding.dynamic_programming.relaxation import costly_stations, relaxation_of
from linesim.search.bounds.claimed import metric_bound
from linesim.search.problem import TOLERANCE, Problem
from linesim.search.scope import ANY, WITHOUT_HALTS, Scope
from linesim.search.stage import Search, Stage

HOLDS_FOR = Scope(("forced", "free", "side-by-side"), WITHOUT_HALTS, ANY)
"""A rule that the layers do not follow is left out, which can only lower the bound."""
MOST_NODES, NODES_PER_SECOND, EVALUATIONS_PER_NODE = 600_000, 60_000, 10
"""The size of graph that memory, a time limit and a limit on evaluations allow."""
ROUNDS = ((4, 16), (96, 32), (96, 1024), (256, 8192))
"""For each round, the most suffix and prefix states that a node keeps."""


def _affordable_layers(search: Search) -> Layers | None:
    """None where the method does not apply, or the graph is too large for the budget."""
    problem, scenario, budget = search.problem, search.problem.scenario, search.budget
    if not (problem.nominal and scenario.line and HOLDS_FOR.covers(scenario)):
        return None
    if scenario.policy_facts.objective not in scenario.objective.levels[0]:
        return None
    affordable = min(NODES_PER_SECOND * budget.seconds_left, budget.evaluations_left / EVALUATIONS_PER_NODE)
    return layers_of(scenario, min(MOST_NODES, affordable) * _shares(problem)[0], budget)


def _solve(search: Search, budget: Budget) -> None:
    """Offer what the passes find, and raise the bound. They get all of `budget` once a proof is near."""
    problem, layers = search.problem, search.once(_affordable_layers)
    assert layers
    at_first, near_proof = search.budget.part(_shares(problem)[0]), problem.parameters.programme_near_proof
    with ThreadPoolExecutor(problem.jobs) as pool, suppress(GiveUp):
        passes = Passes(layers, at_first, pool, problem.jobs, problem.report)
        for _ in _refine(problem, layers, passes):
            if not problem.best_rank[0] and problem.bound[0] >= near_proof * problem.best_rank[1]:
                passes.budget = budget


DYNAMIC_PROGRAMMING = Stage(
    "dynamic-programming",
    _solve,
    applies=lambda search: search.once(_affordable_layers) is not None,
    share=lambda search: _shares(search.problem)[1],
    proves=True,
)


def _shares(problem: Problem) -> tuple[float, float]:
    """The share of the budget at first and at most. Both are larger where the relaxation can become exact."""
    scenario, parameters = problem.scenario, problem.parameters
    timetable = scenario.checked_line.timetable
    sheds_too_early = timetable.coupled and not scenario.policy_facts.planned
    follows_all = Scope(ANY, ANY, FOLLOWED_RULES).covers(scenario) and len(scenario.objective.metrics) == 1
    if follows_all and not sheds_too_early and timetable.ring == 1:
        return parameters.programme_share, parameters.programme_share_near_proof
    return parameters.programme_share_for_bound, parameters.programme_share_for_bound


def _refine(problem: Problem, layers: Layers, passes: Passes) -> Iterator[None]:
    """Make passes until the relaxation is solved or the rounds are over. It yields after each."""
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
        upper_bound = min(
            known, math.inf if problem.best_rank[0] else (problem.best_rank[1] - others) / weight
        )
        bound, value, sequence = passes.forward(relaxation, tails, upper_bound, width)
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
        if bound >= min(upper_bound, value) * (1 - TOLERANCE):
            return
