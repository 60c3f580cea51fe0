"""The array that describes a move to every term.

It rearranges positions LOW..HIGH (HIGH not included). Either it reverses them, or it cuts them at
FIRST_CUT and SECOND_CUT and exchanges the outer two blocks. That covers swaps, shifts and block moves.
"""

from linesim.common.arrays import Ints
from linesim.compiled.jit import inlined

LOW, FIRST_CUT, SECOND_CUT, HIGH, REVERSES, UNITS, WORK = range(7)
"""Terms add to WORK about the nanoseconds that they took, which paces the search repeatably."""
FIELDS = 7
PIECES = 4


@inlined
def piece(move: Ints, index: int) -> tuple[int, int, int]:
    """A piece of the new sequence, from LOW to its end: its first unit's old position, length and step."""
    if index == 0:
        if move[REVERSES]:
            return move[HIGH] - 1, move[HIGH] - move[LOW], -1
        return move[SECOND_CUT], move[HIGH] - move[SECOND_CUT], 1
    if index == 1:
        return move[FIRST_CUT], move[SECOND_CUT] - move[FIRST_CUT], 1
    if index == 2:
        return move[LOW], move[FIRST_CUT] - move[LOW], 1
    return move[HIGH], move[UNITS] - move[HIGH], 1


@inlined
def untouched(move: Ints) -> tuple[int, int]:
    """The stretch inside the move whose units stay where they are. It may be empty."""
    if not move[REVERSES] and move[FIRST_CUT] - move[LOW] == move[HIGH] - move[SECOND_CUT]:
        return move[FIRST_CUT], move[SECOND_CUT]
    return move[LOW], move[LOW]


@inlined
def source_of(move: Ints, position: int) -> int:
    """Where the unit stands now that the move would put at this position."""
    low, first, second, high = move[LOW], move[FIRST_CUT], move[SECOND_CUT], move[HIGH]
    if position >= high:
        return position
    if move[REVERSES]:
        return low + high - 1 - position
    middle = low + high - second
    last = middle + second - first
    return position + (
        second - low if position < middle else first - middle if position < last else low - last
    )


@inlined
def is_swap(move: Ints) -> bool:
    """Whether only the units at its two ends change places."""
    return not move[REVERSES] and move[FIRST_CUT] - move[LOW] == 1 and move[HIGH] - move[SECOND_CUT] == 1


@inlined
def write_trial(sequence: Ints, move: Ints, trial: Ints) -> None:
    """Write positions LOW..HIGH of the sequence that the move would give."""
    low, first, second, high = move[LOW], move[FIRST_CUT], move[SECOND_CUT], move[HIGH]
    # One plain loop, since most moves are too short for anything cleverer to pay.
    middle = low + high - second
    last = middle + second - first
    reverses = move[REVERSES]
    for position in range(low, high):
        offset = second - low if position < middle else first - middle if position < last else low - last
        trial[position] = sequence[low + high - 1 - position if reverses else position + offset]


@inlined
def copy_span(source: Ints, move: Ints, target: Ints) -> None:
    for position in range(move[LOW], move[HIGH]):
        target[position] = source[position]
