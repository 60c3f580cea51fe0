"""The search for a line that halts, where pricing every move exactly would leave too few of them.

Shedding stands in for stopping: it is far quicker to price, and a sequence that sheds little stops little.
What it cannot see is that one stop may serve several workers. So it then only sifts the moves, and
those that pass are priced by the stops that they cause.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from linesim.common.arrays import Floats, Indices, Ints
from linesim.common.budget import Budget
from linesim.evaluator.groups import busy_groups
from linesim.policies.halting import recurrence as stop
from linesim.policies.halting.stoppage import stoppage
from linesim.policies.halting.terms import needs_loop
from linesim.policies.shedding import recurrence as forced
from linesim.scenario.altered import with_line
from linesim.scenario.metrics import METRICS, POLICY_METRICS
from linesim.scenario.scenario import Scenario
from linesim.scenario.timetable import Timetable
from linesim.search.costs import Scoring, costs_of
from linesim.search.problem import Problem
from linesim.search.runs import POLISHING_HEAT, anneal
from linesim.search.terms.policy_terms import fits_memory, incremental_metrics, policy_terms
from linesim.search.terms.term import Term, typical_step

LONG_LINE = 2_000
"""From so many operations while one unit passes the line, a move's exact price is too dear."""
LONG_SEQUENCE = 200
MOST_STORED_OPERATIONS = 500_000
SHEDDING_SHARE, SHORT_SHEDDING_SHARE, ROUNDS = 0.35, 0.1, 3
SIEVE, HOPE, HEAT = 0.3, 1.0, 0.3
"""The weight that shedding keeps, and how many typical steps a move is taken to save in stops."""
SHARPNESS, LEAST_CRITICAL, MOST_SEGMENTS_TRIED = 6, 0.02, 32
STOPPING_SHARE = 0.0025
"""Of a segment's overload, from which a station's stops are followed."""


def needs_surrogates(scenario: Scenario) -> bool:
    timed = {name for name in scenario.objective.metrics if name in POLICY_METRICS}
    if not (scenario.line and scenario.policy_facts.halts and timed & set(incremental_metrics(scenario))):
        return False
    is_slow = needs_loop(scenario) and scenario.units >= LONG_SEQUENCE
    return "idle" not in timed and (is_slow or _is_long(scenario))


def anneal_halting(problem: Problem, exact: Scoring, budget: Budget, heat: float) -> None:
    scenario, is_long = problem.scenario, _is_long(problem.scenario)
    shedding = costs_of(scenario, partial(_shedding, scenario))
    anneal(problem, shedding, budget.part(SHEDDING_SHARE if is_long else SHORT_SHEDDING_SHARE), heat)
    if (
        not is_long
        and scenario.units * len(scenario.stations) <= MOST_STORED_OPERATIONS
        and fits_memory(scenario)
    ):
        anneal(problem, costs_of(scenario, exact), budget, POLISHING_HEAT)
        return
    for done in range(ROUNDS):
        if not (budget.exhausted or problem.solved):
            costs = costs_of(scenario, partial(_segments_apart, scenario, problem.best))
            anneal(problem, costs, budget.part(1 / (ROUNDS - done)), heat * HEAT / (1 + done))


def _is_long(scenario: Scenario) -> bool:
    timetable = scenario.checked_line.timetable
    on_the_line = min(scenario.units, int(timetable.deadline.max()) // timetable.cycle)
    return on_the_line * len(timetable.window) >= LONG_LINE


def _per_time(scenario: Scenario, weights: Mapping[str, float]) -> float:
    """About what a unit of time that does not fit adds to the objective."""
    line = scenario.checked_line
    typical = typical_step(line.times, scenario.demand) / line.scale
    return sum(weight if METRICS[name].is_time else weight / typical for name, weight in weights.items())


def _shedding(scenario: Scenario, weights: Mapping[str, float], share: float = 1) -> list[Term]:
    alone = with_line(scenario, workers=np.ones_like(scenario.checked_line.workers))  # a crew stops it once
    return policy_terms(alone, {"overload": share * _per_time(scenario, weights)}, 0, policy="forced")


def _segments_apart(scenario: Scenario, sequence: Indices, weights: Mapping[str, float]) -> list[Term]:
    """Each segment as if it were alone, with the stations that stop it in this sequence."""
    line, terms = scenario.checked_line, _shedding(scenario, weights, SIEVE)
    times = line.times[sequence]
    shed = forced.timing(line.timetable, times, times).shed.sum(axis=0)
    timed = {name: weight for name, weight in weights.items() if name != "stops"}
    per_tick, per_stop = _per_time(scenario, timed) / line.scale, weights.get("stops", 0)
    for segment, share in enumerate(_criticality(line.timetable, times).tolist()):
        own = line.timetable.segment == segment
        stops = own & (shed > STOPPING_SHARE * shed[own].sum())
        groups = [group for group in busy_groups(scenario) if stops[group].any()]
        if groups and (per_stop or share > LEAST_CRITICAL):
            term = stoppage(scenario, line, groups, share * per_tick, per_stop)
            terms.append(replace(term, largest_gain=HOPE * term.step, seldom_refuses=True, local=False))
    return terms


def _criticality(timetable: Timetable, times: Ints) -> Floats:
    """The line stops for as long as its worst segment, so only those near the worst count."""
    count = len(timetable.buffers) + 1
    if not 1 < count <= MOST_SEGMENTS_TRIED:
        return np.ones(count)
    alone = np.array(
        [stop.timing(timetable, times * (timetable.segment == each), times).stoppage for each in range(count)]
    )
    return (alone / max(alone.max(), 1)) ** SHARPNESS
