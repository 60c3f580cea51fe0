"""The search term for a spacing rule whose window is over 31 units long: a plain sliding count."""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.jit import inlined
from linesim.compiled.records import aligned, unpack
from linesim.rules.spacing.keys import SpacingRule
from linesim.rules.spacing.short_window_term import UPHILL_MOVES, window_caps
from linesim.scenario.scenario import Scenario
from linesim.search.moves import HIGH, LOW, WORK, copy_span, write_trial
from linesim.search.terms.term import Term, Windows


class State(NamedTuple):
    span: int
    at_most: int
    has: Ints
    cap: Ints
    trial: Ints
    """With the previous units before it, and blanks around."""
    carriers: Ints
    """In the window that ends before each position."""
    cost: Ints


def long_rule(scenario: Scenario, rule: SpacingRule, weight: float, per_window: bool) -> Term:
    rows, previous = scenario.units + rule.span, scenario.rules.previous[-rule.span :]

    def state() -> State:
        trial = aligned(np.full(rule.span + rows, len(scenario.models), dtype=np.int64))
        trial[rule.span - len(previous) : rule.span] = previous
        count, cost = aligned(np.zeros((2, rows), dtype=np.int64))
        count[0] = rule.has[previous].sum()
        has, cap = np.array([*rule.has, 0], dtype=np.int64), window_caps(scenario, rule, rows, per_window)
        return State(rule.span, rule.at_most, has, cap, trial[rule.span :], count, cost)

    return Term(
        state,
        change,
        refresh,
        weight=weight,
        uphill_moves=UPHILL_MOVES,
        counts=Windows([rule], [1], per_window),
    )


@inlined
def _slide(state: State, move: Ints, keep: bool) -> float:
    count, delta = state.carriers[move[LOW]], 0
    for position in range(move[LOW], move[HIGH] + state.span - 1):
        count += state.has[state.trial[position]] - state.has[state.trial[position - state.span]]
        cost = min(max(count - state.at_most, 0), state.cap[position])
        delta += cost - state.cost[position]
        if keep:
            state.cost[position], state.carriers[position + 1] = cost, count
    move[WORK] += 2 * (move[HIGH] - move[LOW]) + state.span
    return float(delta)


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    write_trial(sequence, move, state.trial)
    delta = _slide(state, move, False)
    copy_span(sequence, move, state.trial)
    return delta


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    copy_span(sequence, move, state.trial)
    return _slide(state, move, True)
