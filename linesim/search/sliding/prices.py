"""The change in cost that a move makes. Each SIMD lane holds it for the same move one position further on.

The move's cuts are counted from its first position, whose place in the row is `at`.
"""

from typing import Any

from linesim.common.arrays import Int16s, Ints
from linesim.compiled.jit import inlined
from linesim.compiled.lanes import filled, maximum, minimum
from linesim.compiled.strips import strip
from linesim.search.moves import FIRST_CUT, HIGH, LOW, SECOND_CUT, source_of
from linesim.search.sliding.board import COLOR, Board

_FAR = 2**40


@inlined
def differ(left: Any, right: Any) -> Any:
    """Per lane, 1 where the two differ and 0 elsewhere."""
    return minimum(maximum(left - right, right - left), 1)


@inlined
def purges(rows: Int16s, at: int, first: int, second: int, length: int, reverses: bool) -> Any:
    """The change in the number of changes of colour."""
    before, head = strip(rows, at - 1), strip(rows, at)
    tail, after = strip(rows, at + length - 1), strip(rows, at + length)
    old = differ(before, head) + differ(tail, after)
    if reverses:
        return differ(before, tail) + differ(head, after) - old
    first_end, past_first = strip(rows, at + first - 1), strip(rows, at + first)
    middle_end, past_second = strip(rows, at + second - 1), strip(rows, at + second)
    more = differ(before, past_second) + differ(first_end, after) - differ(first_end, past_first) - old
    if first == second:
        return more + differ(tail, head)
    return more + differ(tail, past_first) + differ(middle_end, head) - differ(middle_end, past_second)


@inlined
def _rise(new: Any, old: Any, limits: Any) -> Any:
    at_most, ceiling = limits
    return minimum(maximum(new, at_most), ceiling) - minimum(maximum(old, at_most), ceiling)


@inlined
def option_gained(rows: Int16s, at: int, length: int) -> Any:
    """For a swap: 1 if its first position gains the option, −1 if it loses it, and otherwise 0."""
    return strip(rows, at + length) - strip(rows, at + length - 1) - strip(rows, at + 1) + strip(rows, at)


@inlined
def swapped(rows: Int16s, at: int, length: int, span: int, limits: Any, gained: Any) -> Any:
    """The change in a rule's cost by a swap."""
    more, last = filled(gained, 0), at + length - 1
    for step in range(min(span, length - 1)):
        here = strip(rows, at + 1 + step) - strip(rows, at + 1 + step - span)
        there = strip(rows, last - step + span) - strip(rows, last - step)
        more = more + _rise(here + gained, here, limits) + _rise(there - gained, there, limits)
    return more


@inlined
def turned(rows: Int16s, at: int, length: int, span: int, limits: Any) -> Any:
    """The change in a rule's cost by a reversal, from the windows that reach into it from either side."""
    ends = strip(rows, at) + strip(rows, at + length)
    more = filled(ends, 0)
    for units in range(1, min(span, length)):
        inner_left, outer_left = strip(rows, at + units), strip(rows, at + units - span)
        inner_right, outer_right = strip(rows, at + length - units), strip(rows, at + length - units + span)
        more = more + _rise(ends - inner_right - outer_left, inner_left - outer_left, limits)
        more = more + _rise(inner_left + outer_right - ends, outer_right - inner_right, limits)
    return more


@inlined
def _across(rows: Int16s, span: int, limits: Any, opening: Any, closing: Any) -> Any:
    """The windows that begin in one piece and end in a later one, each against the old one that ended alike.

    A piece is its new start and end, and what to add to a new position and to the sum that is read there.
    """
    start, end, opening_shift, opening_added = opening
    later_start, later_end, shift, added = closing
    more, added = filled(added, 0), added - opening_added
    for stop in range(max(later_start + 1, start + span), min(later_end + 1, end + span)):
        sums = strip(rows, stop + shift)
        new = sums + added - strip(rows, stop - span + opening_shift)
        more = more + _rise(new, sums - strip(rows, stop - span + shift), limits)
    return more


@inlined
def exchanged(rows: Int16s, at: int, first: int, second: int, length: int, span: int, limits: Any) -> Any:
    """The change in a rule's cost by an exchange of two blocks."""
    start, end = strip(rows, at), strip(rows, at + length)
    to_first, to_second, zero = strip(rows, at + first), strip(rows, at + second), filled(start, 0)
    left, right = (-_FAR, 0, at, zero), (length, _FAR, at, zero)
    front = 0, length - second, at + second, start - to_second
    back = length - first, length, at + first - length, end - to_first
    more = _across(rows, span, limits, left, front) + _across(rows, span, limits, left, back)
    more = more + _across(rows, span, limits, front, back) + _across(rows, span, limits, front, right)
    more = more + _across(rows, span, limits, back, right)
    if first < second:
        middle = length - second, length - first, at + first + second - length, front[3] + back[3]
        more = more + _across(rows, span, limits, left, middle) + _across(rows, span, limits, front, middle)
        more = more + _across(rows, span, limits, middle, back) + _across(rows, span, limits, middle, right)
    return more


@inlined
def _color_after(board: Board, move: Ints, position: int) -> int:
    return board.rows[
        COLOR * board.stride + (position if position < move[LOW] else source_of(move, position))
    ]


@inlined
def overfills_batch(board: Board, move: Ints) -> bool:
    """Whether the move makes a run longer than the limit, in a sequence that keeps the limit."""
    low, high, counted = move[LOW], move[HIGH], -1
    for joint in (low, low + high - move[SECOND_CUT], low + high - move[FIRST_CUT], high):
        color = _color_after(board, move, joint)
        if joint > counted and color >= 0 and color == _color_after(board, move, joint - 1):
            start = counted = joint
            while start > 0 and _color_after(board, move, start - 1) == color:
                start -= 1
            while _color_after(board, move, counted) == color:
                counted += 1
            goes_on = start == 0 and _color_after(board, move, -1) == color
            if counted - start + board.carried * goes_on > board.batch_limit:
                return True
    return False
