"""A test of hard spacing rules and the batch limit whose size does not grow with the number of units.

These rules look back only a few units, so a sequence that keeps them is a walk through the states that they
remember. Counting how often it takes each step gives a flow in whole numbers. Where there is no such flow,
there is no sequence. The converse fails, since a flow may fall into loops that never meet.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from linesim.common.budget import Budget
from linesim.rules.paint import forced_change_after, open_run
from linesim.scenario.scenario import Scenario
from linesim.search.exact.placement import Amount, total

MOST_STEPS = 5_000
MOST_SECONDS = 0.5
"""So short that Ctrl-C can wait."""


class _State(NamedTuple):
    ages: tuple[tuple[int, ...], ...]
    """Per spacing rule, how far back each unit with the option stands that still counts."""
    color: int
    run: int


def has_no_walk(scenario: Scenario, budget: Budget) -> bool:
    """True proves that no sequence is feasible."""
    rules, previous, head = scenario.rules.of_kind("hard"), scenario.rules.previous, scenario.frozen_head
    recent = (np.flatnonzero(rule.has[previous[::-1][: rule.span - 1]]) + 1 for rule in rules)
    start: _State | None = _State(tuple(tuple(ages.tolist()) for ages in recent), *open_run(scenario))
    for model in head.tolist():
        start = start and _after(scenario, start, model)
    if start is None:
        return True
    left = (scenario.demand - np.bincount(head, minlength=len(scenario.models))).tolist()
    built = [model for model, count in enumerate(left) if count]

    flow, states, steps = cp_model.CpModel(), [start], 0
    arrivals: dict[_State, list[Amount]] = {start: [1]}
    departures: dict[_State, list[Amount]] = defaultdict(list)
    launches: dict[int, list[Amount]] = defaultdict(list)
    for state in states:
        for model in built:
            if following := _after(scenario, state, model):
                if (steps := steps + 1) > MOST_STEPS:
                    return False
                if following not in arrivals:
                    states.append(following)
                times = flow.new_int_var(0, left[model], "")
                arrivals.setdefault(following, []).append(times)
                departures[state].append(times)
                launches[model].append(times)
    ends = [flow.new_bool_var("") for _ in states]
    flow.add_exactly_one(ends)
    for state, end in zip(states, ends, strict=True):
        flow.add(total(arrivals[state]) == total(departures[state]) + end)
    for model in built:
        flow.add(total(launches[model]) == left[model])

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.catch_sigint_signal = 1, False
    solver.parameters.max_time_in_seconds = min(MOST_SECONDS, budget.seconds_left)
    solver.parameters.add_lp_constraints_lazily, solver.parameters.linearization_level = False, 2
    return solver.solve(flow) == cp_model.INFEASIBLE


def _after(scenario: Scenario, state: _State, model: int) -> _State | None:
    """None if a unit of the model breaks a rule there."""
    ages = []
    for rule, counting in zip(scenario.rules.of_kind("hard"), state.ages, strict=True):
        if rule.has[model]:
            if len(counting) >= rule.at_most:
                return None
            counting = (0, *counting)
        ages.append(tuple(age + 1 for age in counting if age + 1 < rule.span))
    if not (limit := forced_change_after(scenario)):
        return _State(tuple(ages), -1, 0)
    color = int(scenario.color_index[model])
    run = state.run + 1 if color == state.color else 1
    return _State(tuple(ages), color, run) if run <= limit else None
