"""Checks the search's terms move by move: each predicted change must equal that of a full evaluation."""

import numpy as np

from linesim.common.arrays import Indices
from linesim.evaluator.one_sequence import measure, policy_metrics
from linesim.scenario.scenario import Scenario
from linesim.search.chain import Chain
from linesim.search.costs import NO_FLOOR, Scoring, costs_of
from linesim.search.terms.scored import moved

MOST_WORK_PER_MOVE = 100_000
"""If no move is found within this much work, none is possible."""


def check_terms(scenario: Scenario, start: Indices, steps: int, seed: int = 0) -> int:
    """Raises AssertionError at the first wrong prediction.

    Gives how many levels have only exact terms and were checked. The constraints count as one level.
    """
    costs = costs_of(scenario, Scoring(lambda sequence: policy_metrics(scenario, sequence), 0, False))
    if not costs or scenario.units - scenario.rules.frozen < 2:
        return 0
    chain = Chain(scenario, costs, start, seed)
    state, ranks = chain.state, 1 + len(scenario.objective.levels)
    level, weight = np.array([[cost.level + 1, cost.term.weight] for cost in costs]).T
    exact = np.bincount(level.astype(int), [not cost.term.exact for cost in costs], ranks) == 0

    def check(what: str, values: np.ndarray, sequence: Indices) -> None:
        found = np.bincount(level.astype(int), weight * values, ranks)
        true = np.array(scenario.objective.rank(measure(scenario, sequence)))
        if not np.allclose(found[exact], true[exact], rtol=1e-9, atol=1e-7):
            raise AssertionError(f"{what} is {found}, not {true}, for {sequence} after the move {state.move}")

    check("the start", state.value, start)
    for term in chain.term_states:
        if "guidance" in term._fields:
            term.guidance[:] = 0  # It guides the search, and is no part of the value.
    state.floor[:] = NO_FLOOR  # Without floors, no run ends early and no term is skipped.
    for step in range(steps):
        # At a huge temperature every move is made. At a negative one it is only drawn and priced.
        makes = step % 2 == 0
        if not chain.sweep(1e200 if makes else -1e200, 1, MOST_WORK_PER_MOVE)[0]:
            break
        if makes:
            check("the value", state.value, chain.sequence)
        else:
            check(
                "the prediction",
                state.value + chain.call_terms(state.change),
                moved(state.sequence, state.move),
            )
    return int(exact.sum())
