"""The search term for spacing rules with windows of up to 31 units, eight rules to a SIMD vector.

Each lane keeps, as bits, which of the last units have its rule's option, and their count. The windows inside
a moved block are as before, also if it is reversed, so only those across a cut are counted again.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Int32s, Ints
from linesim.compiled.jit import inlined
from linesim.compiled.lanes import as_floats, filled, if_above, load, maximum, minimum, store, total
from linesim.compiled.records import aligned, unpack
from linesim.rules.spacing.keys import SpacingRule
from linesim.scenario.scenario import Scenario
from linesim.search.moves import HIGH, LOW, PIECES, UNITS, WORK, piece, untouched
from linesim.search.terms.term import PADDING, Term, UphillMoves, Windows, in_blocks

LONGEST_SPAN = 31
# Most moves leave this cost as it is, so the search gets on with few uphill moves.
UPHILL_MOVES = UphillMoves(0.03, 0.00018)


class State(NamedTuple):
    blocks: int
    models: int
    rows: int
    reach: Ints
    """Per block, its longest span less one."""
    has: Int32s
    at_most: Int32s
    span: Int32s
    oldest_bit: Int32s
    weight: Floats
    cap: Int32s
    """The most that the window ending at each position can cost."""
    bits: Int32s
    carriers: Int32s
    trouble: Int32s
    """The cost of the window that ends at each position."""


def window_caps(scenario: Scenario, rule: SpacingRule, rows: int, per_window: bool) -> Ints:
    """Per position, the most that the window ending there costs. With `per_window`, a short one is 0."""
    position = np.arange(rows)
    full = (position >= rule.span - 1 - len(scenario.rules.previous)) & (position < scenario.units)
    return full.astype(np.int64) if per_window else np.full(rows, rule.span)


def short_rules(
    scenario: Scenario, rules: Sequence[SpacingRule], weights: Sequence[float], per_window: bool
) -> Term:
    """The rules' weighted excess, or with `per_window` their broken windows. Sort the rules by span."""
    rows, previous = scenario.units + PADDING, scenario.rules.previous
    span = in_blocks([rule.span for rule in rules], np.int32, 1)
    has = in_blocks(np.array([[*rule.has, False] for rule in rules]).T, np.int32)
    cap = in_blocks(np.array([window_caps(scenario, rule, rows, per_window) for rule in rules]).T, np.int32)
    recent = [rule.has[previous[::-1][: rule.span]] for rule in rules]

    def state() -> State:
        bits, count, cost = (aligned(np.zeros_like(cap)) for _ in range(3))
        bits[:, 0] = in_blocks([flags @ 2 ** np.arange(len(flags)) for flags in recent], np.int32)
        count[:, 0] = in_blocks([flags.sum() for flags in recent], np.int32)
        return State(
            blocks=len(span),
            models=len(scenario.models) + 1,
            rows=rows,
            reach=span.max(axis=1).astype(np.int64) - 1,
            has=has,
            at_most=in_blocks([rule.at_most for rule in rules], np.int32),
            span=span,
            oldest_bit=aligned(1 << (span - 1)),
            weight=in_blocks(weights, np.float64),
            cap=cap,
            bits=bits,
            carriers=count,
            trouble=cost,
        )

    counts = Windows(rules, weights, per_window)
    return Term(
        state, change, refresh, step=float(np.mean(weights)), uphill_moves=UPHILL_MOVES, counts=counts
    )


@inlined
def _launch(state: State, block: int, model: int, bits: Any, count: Any) -> tuple[Any, Any]:
    has = load(state.has, block * state.models + model)
    leaving = minimum(bits & load(state.oldest_bit, block), filled(bits, 1))
    return bits + bits + has, count + has - leaving


@inlined
def _cost(state: State, block: int, position: int, count: Any) -> Any:
    excess = maximum(count - load(state.at_most, block), filled(count, 0))
    return minimum(excess, load(state.cap, block * state.rows + position))


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    delta, zero = filled(state.weight, 0.0), filled(state.bits, 0)
    for block in range(state.blocks):
        row, position, reach, more = block * state.rows, move[LOW], state.reach[block], zero
        bits, count = (
            load(state.bits, row + position),
            load(state.carriers, row + position),
        )
        for index in range(PIECES - 1):
            source, length, step = piece(move, index)
            old = source if step > 0 else position
            for done in range(min(length, reach)):
                bits, count = _launch(state, block, sequence[source + done * step], bits, count)
                rise = _cost(state, block, position + done, count) - load(state.trouble, row + old + done)
                # A shorter rule's window may lie inside the piece already.
                more = more + if_above(load(state.span, block), filled(bits, done + 1), rise, zero)
            if length > reach and step > 0:
                after = row + source + length
                bits, count = load(state.bits, after), load(state.carriers, after)
            elif length > reach:
                for done in range(reach, -1, -1):
                    bits, count = _launch(state, block, sequence[position + done], bits, count)
            position += length
        for tail in range(position, position + reach):
            bits, count = _launch(state, block, sequence[tail], bits, count)
            more = more + (_cost(state, block, tail, count) - load(state.trouble, row + tail))
        delta = delta + as_floats(more) * load(state.weight, block)
        move[WORK] += 15 + 4 * reach
    return total(delta)


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    state = unpack(address, State)
    delta = filled(state.weight, 0.0)
    gap, after_gap = untouched(move)
    for block in range(state.blocks):
        row, position, reach, more = block * state.rows, move[LOW], state.reach[block], filled(state.bits, 0)
        bits, count = (
            load(state.bits, row + position),
            load(state.carriers, row + position),
        )
        while position < min(move[HIGH] + reach + 1, move[UNITS] + reach):
            if gap + reach < position < after_gap:
                position = after_gap
                bits, count = (
                    load(state.bits, row + position),
                    load(state.carriers, row + position),
                )
            cell = row + position
            bits, count = _launch(state, block, sequence[position], bits, count)
            cost = _cost(state, block, position, count)
            more = more + (cost - load(state.trouble, cell))
            store(state.trouble, cell, cost)
            store(state.bits, cell + 1, bits)
            store(state.carriers, cell + 1, count)
            position += 1
        delta = delta + as_floats(more) * load(state.weight, block)
        move[WORK] += 15 + 4 * reach + 2 * (move[HIGH] - move[LOW] - after_gap + gap)
    return total(delta)
