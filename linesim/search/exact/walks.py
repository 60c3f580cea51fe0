"""Proves from their finite automata that two rules clash. The model does not grow with the sequence.

A sequence that keeps both rules is a walk through their joint states. Counting
how often it takes each step gives a flow in whole numbers. Where there is no such flow, there is no sequence.
The converse fails, since a flow may fall into loops that never meet.
"""

from collections import defaultdict
from collections.abc import Hashable

from ortools.sat.python import cp_model

from linesim.common.budget import Budget
from linesim.scenario.scenario import Scenario
from linesim.search.exact.placement import Amount, total
from linesim.search.hard_rule import hard_rules_of
from linesim.search.infeasible import units_left

MOST_STEPS = 5_000
MOST_SECONDS = 0.5
"""So short that Ctrl-C can wait."""

_State = tuple[Hashable, ...]


def has_no_walk(scenario: Scenario, budget: Budget) -> bool:
    """True proves that no sequence is feasible."""
    automata = [rule.automaton for rule in hard_rules_of(scenario) if rule.automaton]

    def after(state: _State, model: int) -> _State | None:
        following = tuple(each.after(own, model) for each, own in zip(automata, state, strict=True))
        return None if None in following else following

    start = tuple(each.start for each in automata)
    left = units_left(scenario).tolist()
    built = [model for model, count in enumerate(left) if count]

    flow, states, steps = cp_model.CpModel(), [start], 0
    arrivals: dict[_State, list[Amount]] = {start: [1]}
    departures: dict[_State, list[Amount]] = defaultdict(list)
    launches: dict[int, list[Amount]] = defaultdict(list)
    for state in states:
        for model in built:
            if following := after(state, model):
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
