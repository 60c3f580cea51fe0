"""The kinds of move, and how one is drawn around a position."""

from linesim.common.arrays import Int16s, Ints
from linesim.compiled.jit import inlined
from linesim.search.moves import FIRST_CUT, HIGH, LOW, REVERSES, SECOND_CUT, WORK

SWAP, SHIFT, REVERSAL, BLOCK_SHIFT, BLOCK_SWAP, COLOR_SWAP, RUN_SHIFT, RUN_SWAP, RUN_REVERSAL = range(9)
PLAIN_KINDS = (SWAP, SHIFT, REVERSAL, BLOCK_SHIFT, BLOCK_SWAP)
COLOR_KINDS = (COLOR_SWAP, RUN_SHIFT, RUN_SWAP, RUN_REVERSAL)
LONGEST_BLOCK = 9
LONGEST_SCAN = 64
"""How far COLOR_SWAP looks for a unit of the same colour."""


@inlined
def _run_start(sequence: Ints | Int16s, color: Ints, position: int, begin: int, move: Ints) -> int:
    while position > begin and color[sequence[position - 1]] == color[sequence[position]]:
        position -= 1
        move[WORK] += 1
    return position


@inlined
def _run_end(sequence: Ints | Int16s, color: Ints, position: int, end: int, move: Ints) -> int:
    while position + 1 < end and color[sequence[position + 1]] == color[sequence[position]]:
        position += 1
        move[WORK] += 1
    return position + 1


@inlined
def propose(
    sequence: Ints | Int16s,
    color: Ints,
    begin: int,
    end: int,
    kind: int,
    here: int,
    there: int,
    bits: int,
    move: Ints,
) -> bool:
    """Fill in a move between two free positions. False if it would change nothing or does not fit."""
    if kind == COLOR_SWAP:
        last = min(there + LONGEST_SCAN, end - 1)
        while there < last and color[sequence[there]] != color[sequence[here]]:
            there += 1
            move[WORK] += 1
    low, high = min(here, there), max(here, there) + 1
    block = 2 + (bits & 7) * (bits >> 3 & 7) // 7
    if kind >= RUN_SHIFT:
        low_end, high_start = (
            _run_end(sequence, color, low, end, move),
            _run_start(sequence, color, high - 1, begin, move),
        )
        # Mostly whole colour runs move. Now and then a part does, so that batches can be split and filled.
        if bits & 3:
            low = _run_start(sequence, color, low, begin, move)
        if bits & 12:
            high = _run_end(sequence, color, high - 1, end, move)
        first, second = low_end, high_start
        if kind == RUN_SHIFT:
            first = second = low_end if here < there else high_start
    elif kind in (SHIFT, BLOCK_SHIFT):
        size = 1 if kind == SHIFT else block
        first = second = low + size if here < there else high - size
    else:
        size = block if kind == BLOCK_SWAP else 1
        first, second = low + size, high - size
    reverses = kind in (REVERSAL, RUN_REVERSAL)
    if reverses:
        first = second = low
    elif not low < first <= second < high:
        return False
    move[LOW], move[FIRST_CUT], move[SECOND_CUT], move[HIGH], move[REVERSES] = (
        low,
        first,
        second,
        high,
        reverses,
    )
    is_swap = high - low <= 2 or (first == low + 1 and second == high - 1)
    return not (is_swap and sequence[low] == sequence[high - 1])
