"""The search terms of paint. Runs inside a moved block stay as they are, so only those at its ends count."""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.jit import inlined
from linesim.compiled.records import aligned, unpack
from linesim.rules.paint.measure import forced_change_after, longest_possible_run, open_run
from linesim.scenario.scenario import Scenario
from linesim.search.moves import FIRST_CUT, HIGH, LOW, PIECES, SECOND_CUT, UNITS, WORK, piece
from linesim.search.terms.term import ColorRuns, Term


class State(NamedTuple):
    counts_excess: int
    """Whether the value is the units past the limit, or else the purges."""
    limit: int
    color_of: Ints
    color: Ints
    """Per position; at −1 the previous unit's, or −1."""
    run_before: Ints
    """Length of the run up to and with each position."""
    run_after: Ints
    cost: Ints


def terms(scenario: Scenario, metric: str) -> list[Term]:
    paint = scenario.rules.paint
    if metric == "purges":
        return [_term(scenario, False, paint.batch_limit if paint.on_limit == "purge" else None)]
    return [_term(scenario, True, forced_change_after(scenario))]


def _term(scenario: Scenario, counts_excess: bool, limit: int | None) -> Term:
    def state() -> State:
        color, before, after, cost = aligned(np.zeros((4, scenario.units + 2), dtype=np.int64))
        color[:] = -2
        color[0], before[0] = open_run(scenario)
        return State(
            counts_excess, limit or 2**40, scenario.color_index, color[1:], before[1:], after[1:], cost
        )

    reachable_limit = limit if limit and longest_possible_run(scenario) > limit else 0
    counts = ColorRuns(*open_run(scenario), is_limit=counts_excess, limit=reachable_limit)
    # The sliding search counts only changes of colour, and not the purges that a limit adds.
    return Term(state, change, refresh, counts=counts if counts_excess or not reachable_limit else None)


@inlined
def _inside(state: State, run: int) -> int:
    """What a run costs, apart from the change of colour before it."""
    if run <= state.limit:
        return 0
    return run - state.limit if state.counts_excess else (run - 1) // state.limit


@inlined
def _append(state: State, color: int, run: int, source: int, length: int, step: int) -> tuple[int, int, int]:
    """Add a piece to an open run: the cost at the joint, and the open run's new colour and length."""
    if length == 0:
        return 0, color, run
    end, cost = source + (length - 1) * step, 0
    head = min(length, state.run_after[source] if step > 0 else state.run_before[source])
    if state.color[source] != color:
        cost, run = _inside(state, run) + (color >= 0 and not state.counts_excess), 0
    if head == length:
        return cost, state.color[source], run + head
    tail = state.run_before[end] if step > 0 else state.run_after[end]
    return cost + _inside(state, run + head), state.color[end], tail


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    low, delta = move[LOW], 0
    color, run = state.color[low - 1], state.run_before[low - 1]
    for index in range(PIECES):
        source, length, step = piece(move, index)
        cost, color, run = _append(state, color, run, source, length, step)
        delta += cost
    delta += _inside(state, run)
    color, run = state.color[low - 1], state.run_before[low - 1]
    for cut in (move[FIRST_CUT], move[SECOND_CUT], move[HIGH], move[UNITS]):
        cost, color, run = _append(state, color, run, low, cut - low, 1)
        delta -= cost
        low = cut
    move[WORK] += 25
    return float(delta - _inside(state, run))


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    delta = 0
    for position in range(move[LOW], move[UNITS]):
        color, last_color = state.color_of[sequence[position]], state.color[position - 1]
        run = state.run_before[position - 1] + 1 if color == last_color else 1
        cost = _inside(state, run) - _inside(state, run - 1)
        cost += color != last_color and last_color >= 0 and not state.counts_excess
        delta += cost - state.cost[position]
        settled = position >= move[HIGH] and run == state.run_before[position]
        state.color[position], state.run_before[position], state.cost[position] = color, run, cost
        if settled:
            break
    for position in range(move[HIGH] - 1, -1, -1):
        run = state.run_after[position + 1] + 1 if state.color[position] == state.color[position + 1] else 1
        if position < move[LOW] and run == state.run_after[position]:
            break
        state.run_after[position] = run
    move[WORK] += 20 + 4 * (move[HIGH] - move[LOW])
    return float(delta)
