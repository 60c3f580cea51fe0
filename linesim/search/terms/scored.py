"""Lets the compiled search call a Python function that scores whole sequences, as if it were a term."""

import ctypes
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.search.moves import FIRST_CUT, HIGH, LOW, REVERSES, SECOND_CUT, UNITS, WORK

_CALLBACK = ctypes.CFUNCTYPE(
    ctypes.c_double, ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_double
)
REMEMBERED_UNITS = 2_000_000
REMEMBERED_WORK = 5_000


def moved(sequence: Ints, move: Ints) -> Indices:
    """The sequence that the move would give."""
    low, first, second, high = (move[field] for field in (LOW, FIRST_CUT, SECOND_CUT, HIGH))
    span = (
        [sequence[low:high][::-1]]
        if move[REVERSES]
        else [sequence[second:high], sequence[first:second], sequence[low:first]]
    )
    return np.concatenate([sequence[:low], *span, sequence[high : move[UNITS]]], dtype=np.int32)


class ScoredState:
    """Takes the place of a compiled term's state in one chain. `work` is about one score's nanoseconds."""

    def __init__(self, score: Callable[[Indices], float], work: int, sequence: Ints, move: Ints) -> None:
        self._sequence, self._move, self._value = sequence, move, 0.0
        self.failure: BaseException | None = None

        @lru_cache(maxsize=max(2, REMEMBERED_UNITS // int(move[UNITS] + 30)))
        def remembered(key: bytes) -> float:
            move[WORK] += work
            return score(np.frombuffer(key, dtype=np.int32).copy())

        self._score = remembered
        self.change, self.refresh = _CALLBACK(self._change), _CALLBACK(self._refresh)

    def _change(self, *addresses: object) -> float:
        return self._guarded(after_move=True) - self._value

    def _refresh(self, *addresses: object) -> float:
        before, self._value = self._value, self._guarded(after_move=False)
        return self._value - before

    def _guarded(self, after_move: bool) -> float:
        """The score. An exception cannot cross compiled code, so it is stored, and the chain raises it."""
        try:
            sequence, move = self._sequence, self._move
            move[WORK] += REMEMBERED_WORK
            trial = moved(sequence, move) if after_move else sequence[: move[UNITS]].astype(np.int32)
            return self._score(trial.tobytes())
        except BaseException as failure:
            self.failure = failure
            self._move[WORK] = 2**62
            return np.inf
