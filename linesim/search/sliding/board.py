"""The board: the sequence as rows of 16-bit numbers, and how a move rearranges them.

A rule's row holds prefix sums: how many units before each position have its option. A window's count is then
the difference of two entries, so the sums may wrap around.
"""

from typing import Any, NamedTuple

from linesim.common.arrays import Floats, Int16s, Ints
from linesim.compiled.jit import inlined
from linesim.compiled.lanes import filled
from linesim.compiled.strips import WIDTH, backwards, put_strip, strip
from linesim.search.moves import FIRST_CUT, HIGH, LOW, REVERSES, SECOND_CUT, WORK, is_swap

MODEL, COLOR, KIND, FIRST_RULE = range(4)
"""The rows. No cost tells two units of one kind apart. Outside the sequence the colour is −1."""
LARGEST_COUNT = 32_000


class Board(NamedTuple):
    rows: Int16s
    """It begins at the first row's position 0. Each row has margins on both sides."""
    stride: int
    scratch: Int16s
    rules: int
    span: Ints
    at_most: Ints
    ceiling: Ints
    """A window costs no more with a count above this."""
    groups: int
    """How many groups of rules with equal weight there are. The heaviest comes first."""
    first_rule: Ints
    """Per group, and one for the end."""
    weight: Floats
    per_weight: Floats
    """Its reciprocal."""
    largest_gain: Floats
    """Per group, the most that a move is assumed to gain in the later groups."""
    above_floor: Ints
    """Per group, how far its count is above its lower bound."""
    above_best: Ints
    """Per group, how far its count is above that of the best sequence."""
    prices: Int16s
    """A strip per group: the change in its count, for the move at each position."""
    paint_group: int
    """The group that the purges count in, or −1."""
    batch_limit: int
    """The longest run of one colour that is allowed, or 0."""
    carried: int
    """The previous units that count towards the first run."""
    best: Int16s


@inlined
def _copy(source: Int16s, start: int, length: int, added: Any, target: Int16s, at: int) -> None:
    """Copy `length` entries and add `added` to each. It writes on to the end of the last strip."""
    for done in range(0, length, WIDTH):
        put_strip(target, at + done, strip(source, start + done) + added)


@inlined
def keep_as_best(board: Board, units: int) -> None:
    _copy(board.rows, 0, units, 0, board.best, 0)


@inlined
def _swap(board: Board, low: int, last: int) -> None:
    rows = board.rows
    for row in range(FIRST_RULE + board.rules):
        here, there = row * board.stride + low, row * board.stride + last
        if row < FIRST_RULE:
            rows[here], rows[there] = rows[there], rows[here]
            continue
        more = (rows[there + 1] - rows[there] - rows[here + 1] + rows[here]) & 0xFFFF
        if more:
            after = strip(rows, there + 1)
            _copy(rows, here + 1, last - low, more, rows, here + 1)
            put_strip(rows, there + 1, after)


@inlined
def make(board: Board, move: Ints) -> None:
    """Make the move in every row."""
    rows, scratch, low = board.rows, board.scratch, move[LOW]
    first, second, length = move[FIRST_CUT] - low, move[SECOND_CUT] - low, move[HIGH] - low
    if is_swap(move):
        _swap(board, low, low + length - 1)
        move[WORK] += 30 + board.rules * (4 + length // 128)
        return
    for row in range(FIRST_RULE + board.rules):
        at, sums = row * board.stride + low, row >= FIRST_RULE
        start, end, after = rows[at] * sums, rows[at + length] * sums, strip(rows, at + length)
        if move[REVERSES]:
            sign = filled(after, 1 - 2 * sums)
            for done in range(0, length, WIDTH):
                turned = backwards(strip(rows, at + length + sums - WIDTH - done))
                put_strip(scratch, done, turned * sign + (start + end))
        else:
            to_first, to_second = rows[at + first] * sums, rows[at + second] * sums
            _copy(rows, at + second, length - second, start - to_second, scratch, 0)
            added = start + end - to_second - to_first
            _copy(rows, at + first, second - first, added, scratch, length - second)
            _copy(rows, at, first, end - to_first, scratch, length - first)
        _copy(scratch, 0, length, 0, rows, at)
        put_strip(rows, at + length, after)
    move[WORK] += 20 + (FIRST_RULE + board.rules) * (10 + length // 20)
