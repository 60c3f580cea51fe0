"""The search stage for a line that halts, where exact prices would allow too few moves.

Overload stands in for stoppage first. It is far quicker to price, and a sequence that sheds little work stops
little. But overload does not show that one stop may serve several workers. So later it only pre-filters the
moves, and those that pass are priced by the stops that they cause.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from linesim.common.arrays import Floats, Ints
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
from linesim.search.costs import costs_of
from linesim.search.parameters import SearchParameters
from linesim.search.problem import Problem
from linesim.search.runs import anneal, full_scoring
from linesim.search.stage import Search, Stage
from linesim.search.terms.policy_terms import fits_memory, incremental_metrics, policy_terms
from linesim.search.terms.term import Term, typical_step

MOST_STORED_OPERATIONS = 500_000
"""A limit on memory: up to this many operations, the exact term may follow the surrogate."""


def _exact_prices_are_slow(search: Search) -> bool:
    problem, scenario = search.problem, search.problem.scenario
    if not (problem.nominal and scenario.line and scenario.policy_facts.halts):
        return False
    timed = {name for name in scenario.objective.metrics if name in POLICY_METRICS}
    if "idle" in timed or timed.isdisjoint(incremental_metrics(scenario)):
        return False
    is_long_sequence = scenario.units >= problem.parameters.long_halting_sequence
    return (needs_loop(scenario) and is_long_sequence) or _is_long_line(problem)


def _anneal_on_overload_first(search: Search, budget: Budget) -> None:
    problem = search.problem
    scenario, parameters, is_long = problem.scenario, problem.parameters, _is_long_line(problem)
    share = parameters.overload_share_on_long_line if is_long else parameters.overload_share_on_short_line
    overload = costs_of(scenario, partial(_overload_terms, scenario))
    anneal(problem, overload, budget.part(share), search.temperature_scale)
    operations = scenario.units * len(scenario.stations)
    if not is_long and operations <= MOST_STORED_OPERATIONS and fits_memory(scenario):
        exact = costs_of(scenario, full_scoring(problem))
        anneal(problem, exact, budget, parameters.polishing_temperature_scale)
        return
    for done in range(parameters.segment_rounds):
        if not (budget.exhausted or problem.solved):
            costs = costs_of(scenario, partial(_segment_terms, problem))
            scale = search.temperature_scale * parameters.segment_temperature_scale / (1 + done)
            anneal(problem, costs, budget.part(1 / (parameters.segment_rounds - done)), scale)


OVERLOAD_SURROGATE = Stage(
    "overload-surrogate", _anneal_on_overload_first, applies=_exact_prices_are_slow, is_last=True
)


def _is_long_line(problem: Problem) -> bool:
    timetable = problem.scenario.checked_line.timetable
    on_the_line = min(problem.scenario.units, int(timetable.deadline.max()) // timetable.cycle)
    return on_the_line * len(timetable.window) >= problem.parameters.long_line_operations


def _per_time(scenario: Scenario, weights: Mapping[str, float]) -> float:
    """About what one time unit of work that does not fit its window adds to the objective."""
    line = scenario.checked_line
    typical = typical_step(line.times, scenario.demand) / line.scale
    return sum(weight if METRICS[name].is_time else weight / typical for name, weight in weights.items())


def _overload_terms(scenario: Scenario, weights: Mapping[str, float], share: float = 1) -> list[Term]:
    # A whole crew stops the line no longer than one worker does.
    alone = with_line(scenario, workers=np.ones_like(scenario.checked_line.workers))
    return policy_terms(alone, {"overload": share * _per_time(scenario, weights)}, 0, policy="forced")


def _segment_terms(problem: Problem, weights: Mapping[str, float]) -> list[Term]:
    """The pre-filter, and a term for each segment alone, with the stations that now stop it."""
    scenario, parameters = problem.scenario, problem.parameters
    line, terms = scenario.checked_line, _overload_terms(scenario, weights, parameters.prefilter_weight)
    times = line.times[problem.best]
    shed = forced.timing(line.timetable, times, times).shed.sum(axis=0)
    timed = {name: weight for name, weight in weights.items() if name != "stops"}
    per_tick, per_stop = _per_time(scenario, timed) / line.scale, weights.get("stops", 0)
    for segment, share in enumerate(_criticality(line.timetable, times, parameters).tolist()):
        own = line.timetable.segment == segment
        stops = own & (shed > parameters.least_station_overload * shed[own].sum())
        groups = [group for group in busy_groups(scenario) if stops[group].any()]
        if groups and (per_stop or share > parameters.least_criticality):
            term = stoppage(scenario, line, groups, share * per_tick, per_stop)
            gain = parameters.largest_stoppage_gain * term.step
            terms.append(replace(term, largest_gain=gain, seldom_refuses=True, local=False))
    return terms


def _criticality(timetable: Timetable, times: Ints, parameters: SearchParameters) -> Floats:
    """A weight for each segment. The line stops as long as its worst segment, so those near it count most."""
    count = len(timetable.buffers) + 1
    if not 1 < count <= parameters.most_segments_weighed:
        return np.ones(count)
    alone = np.array(
        [stop.timing(timetable, times * (timetable.segment == each), times).stoppage for each in range(count)]
    )
    return (alone / max(alone.max(), 1)) ** parameters.criticality_exponent
