"""The compiled loop: draw a move, slide it along the sequence, and make it where it passes.

A strip of positions counts as one evaluation, since it takes about as long and gives one move at most.
"""

from typing import Any

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.generator import GAMMA, scramble
from linesim.compiled.jit import inlined
from linesim.compiled.lanes import filled
from linesim.compiled.records import unpack
from linesim.compiled.strips import WIDTH, first_lane, lanes_above, put_strip, strip
from linesim.search.metropolis import (
    AT_BEST,
    BEGIN,
    CLIMBS,
    END,
    EVALUATIONS,
    NOISE,
    RANDOM,
    ROULETTE_SLOTS,
    THRESHOLDS,
    State,
)
from linesim.search.moves import FIRST_CUT, HIGH, LOW, REVERSES, SECOND_CUT, UNITS, WORK, is_swap
from linesim.search.proposals import RUN_SHIFT, propose
from linesim.search.sliding import prices
from linesim.search.sliding.board import COLOR, FIRST_RULE, KIND, LARGEST_COUNT, Board, keep_as_best, make

SIGNATURE = "void(int64, int64, float64, int64, int64)"
LONGEST_SLIDE = 8
"""The most strips along which one move is tried."""
LARGEST_RULE_GAIN = 2
"""The most that a move is assumed to gain on a group's later rules, in counts."""


@inlined
def _rule_change(board: Board, rule: int, move: Ints, alive: int, zero: Any) -> Any:
    rows, low, span = board.rows, move[LOW], board.span[rule]
    at, length = (FIRST_RULE + rule) * board.stride + low, move[HIGH] - low
    limits = filled(zero, board.at_most[rule]), filled(zero, board.ceiling[rule])
    move[WORK] += 4
    if is_swap(move):
        gained = prices.option_gained(rows, at, length)
        if not alive & lanes_above(gained * gained, zero):
            return zero
        move[WORK] += 4 + 3 * min(span, length)
        return prices.swapped(rows, at, length, span, limits, gained)
    if move[REVERSES]:
        move[WORK] += 3 * min(span, length)
        return prices.turned(rows, at, length, span, limits)
    move[WORK] += 12 + 3 * span + 2 * min(span, length)
    return prices.exchanged(rows, at, move[FIRST_CUT] - low, move[SECOND_CUT] - low, length, span, limits)


@inlined
def _prefilter(board: Board, move: Ints, alive: int, threshold: float, paint_first: bool) -> int:
    """The lanes that may pass, as bits. Their prices are then on the board."""
    rows, low, length = board.rows, move[LOW], move[HIGH] - move[LOW]
    zero = purges = filled(strip(rows, low), 0)
    if is_swap(move):
        at = KIND * board.stride + low
        alive &= lanes_above(prices.differ(strip(rows, at), strip(rows, at + length - 1)), zero)
    if board.paint_group >= 0:
        first, second = move[FIRST_CUT] - low, move[SECOND_CUT] - low
        purges = prices.purges(rows, COLOR * board.stride + low, first, second, length, move[REVERSES])
        if paint_first:
            alive &= ~lanes_above(purges, filled(zero, _room(board, board.paint_group, threshold)))
    ahead = 0  # these lanes have gained in a heavier group
    for group in range(board.groups):
        more, room = purges * int(group == board.paint_group), _room(board, group, threshold)
        allowed = filled(zero, room + max(0, min(LARGEST_RULE_GAIN, board.above_floor[group])))
        for rule in range(board.first_rule[group], board.first_rule[group + 1]):
            alive &= ahead | ~lanes_above(more, allowed)
            if not alive:
                return 0
            more = more + _rule_change(board, rule, move, alive, zero)
        alive &= ahead | ~lanes_above(more, filled(zero, room))
        ahead |= lanes_above(zero, more)
        put_strip(board.prices, group * WIDTH, more)
    return alive


@inlined
def _room(board: Board, group: int, threshold: float) -> int:
    return int(min((threshold + board.largest_gain[group]) * board.per_weight[group], LARGEST_COUNT))


@inlined
def _shift(move: Ints, low: int) -> None:
    by = low - move[LOW]
    for cut in (LOW, FIRST_CUT, SECOND_CUT, HIGH):
        move[cut] += by


@inlined
def _make_one(state: State, board: Board, alive: int, turn: int, threshold: float, noise: float) -> float:
    """Make the move at the first lane from `turn` on that passes. Its change in cost, or else infinity."""
    move, low = state.move, state.move[LOW]
    while alive:
        lane = first_lane(alive >> turn << turn or alive)
        alive ^= 1 << lane
        delta = above_best = 0.0
        for group in range(board.groups):
            more = board.prices[group * WIDTH + lane]
            delta += board.weight[group] * more
            above_best += board.weight[group] * (board.above_best[group] + more)
        move[WORK] += 10
        if delta > threshold:
            continue
        _shift(move, low + lane)
        if board.batch_limit:
            colors = COLOR * board.stride
            if not (is_swap(move) and board.rows[colors + move[LOW]] == board.rows[colors + move[HIGH] - 1]):
                move[WORK] += 30 + 2 * min(board.batch_limit, 50)
                if prices.overfills_batch(board, move):
                    continue
        if state.counters[AT_BEST] and above_best > noise:
            keep_as_best(board, move[UNITS])
            state.counters[AT_BEST] = 0
        make(board, move)
        for group in range(board.groups):
            more = board.prices[group * WIDTH + lane]
            board.above_floor[group] += more
            board.above_best[group] = 0 if above_best < -noise else board.above_best[group] + more
        state.counters[AT_BEST] |= above_best < -noise
        return delta
    return np.inf


@inlined
def _draw(state: State, board: Board, move_class: int, bits: int) -> bool:
    move, begin, end, reach = state.move, state.counters[BEGIN], state.counters[END], state.reach[move_class]
    here = begin + ((bits >> 16 & 0xFFFFFF) * (end - begin) >> 24)
    nearest = max(begin, here - reach)
    there = nearest + ((bits >> 40 & 0xFFFFFF) * (min(end - 1, here + reach) - nearest) >> 24)
    there += there >= here
    if not propose(board.rows, state.color, begin, end, state.kind[move_class], here, there, bits & 63, move):
        return False
    if move[REVERSES] and move[HIGH] - move[LOW] <= 3:  # as a swap it is cheaper
        move[FIRST_CUT], move[SECOND_CUT], move[REVERSES] = move[LOW] + 1, move[HIGH] - 1, False
    return True


def sweep(address: int, board_address: int, temperature: float, evaluations: int, work: int) -> None:
    """Make moves until the evaluations or the work are used up. AT_BEST refers to the board's best."""
    state, board = unpack(address, State), unpack(board_address, Board)
    move, begin, end = state.move, state.counters[BEGIN], state.counters[END]
    counter, noise = np.uint64(state.counters[RANDOM]), NOISE * temperature
    done = climbs = move[WORK] = 0
    while done < evaluations and move[WORK] < work:
        counter += GAMMA
        bits: int = np.int64(scramble(counter))  # type: ignore[assignment]
        move_class, began = state.roulette[bits >> 8 & (ROULETTE_SLOTS - 1)], move[WORK]
        move[WORK] += 40
        if _draw(state, board, move_class, bits):
            low, length = move[LOW], move[HIGH] - move[LOW]
            last = end - length
            # A move of whole runs fits only where it was drawn.
            strips = 1 if state.kind[move_class] >= RUN_SHIFT else (last - begin) // WIDTH + 1
            for _ in range(min(strips, LONGEST_SLIDE, evaluations - done)):
                counter += GAMMA
                draw: int = np.int64(scramble(counter))  # type: ignore[assignment]
                low = max(begin, min(low, last + 1 - WIDTH))
                _shift(move, low)
                threshold = temperature * state.thresholds[draw & (THRESHOLDS - 1)]
                # Paint refuses most cheaply, but now and then a heavier rule must be able to overrule it.
                alive = _prefilter(
                    board, move, (1 << min(WIDTH, last + 1 - low)) - 1, threshold, bits & 192 != 0
                )
                delta = _make_one(state, board, alive, draw >> 16 & (WIDTH - 1), threshold, noise)
                if delta < np.inf:
                    climbs += delta > noise
                    state.gain[move_class] += delta < -noise
                    state.travel[move_class] += length
                move[WORK] += 20
                done += 1
                low = low + WIDTH if low + WIDTH <= last else begin
        state.work[move_class] += move[WORK] - began
    state.counters[RANDOM] = np.int64(counter)
    state.counters[EVALUATIONS], state.counters[CLIMBS] = done, climbs
