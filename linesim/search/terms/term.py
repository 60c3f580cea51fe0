"""The interface between the search and every cost.

A term prices a move without evaluating the whole sequence. It is a state and two functions of (the state's
address, sequence, move, limit), which are compiled with Numba:

- `change` prices a move without making it. Once it knows that the change is above `limit`, it may return any
  value above that.
- `refresh` brings the state up to date after `sequence` has been moved, and returns how the value changed.
  The first call covers the whole sequence, and so returns the whole value.

Two fields of a state have a meaning of their own: `trouble` marks the positions at which moves should be
tried more often, and `guidance` is the price of anything that `change` adds only to steer the search.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Indices
from linesim.compiled.jit import c_function
from linesim.compiled.lanes import lanes_for
from linesim.compiled.records import aligned

SIGNATURE = "float64(int64, CPointer(int64), CPointer(int64), float64)"
MOST_IN_16_BITS = 2**15 - 1
PADDING = 32
"""How many blank units follow `sequence` in memory. A blank's model index is the number of models."""


class UphillMoves(NamedTuple):
    """How many moves should raise the cost, per as many moves as there are units. It sets the temperature."""

    at_first: float
    near_the_end: float


USUAL_UPHILL_MOVES = UphillMoves(1.5, 0.009)


class Windows(NamedTuple):
    """For `Term.counts`: the weighted units above a limit in every window of neighbouring positions."""

    rules: Sequence[Any]
    """Each has a window's length `span`, the limit `at_most`, and per model whether it counts, `has`."""
    weights: Sequence[float]
    per_window: bool
    """Whether a window above its limit counts once, however far above."""


class ColorRuns(NamedTuple):
    """For `Term.counts`: the changes of colour, or with `is_limit` the units past the longest run allowed."""

    first_color: int
    """That of the unit before the sequence, or −1."""
    carried: int
    """The units before the sequence that count towards its first run."""
    is_limit: bool
    limit: int
    """Or 0, where no run can exceed it."""


@dataclass(frozen=True)
class Term:
    """One cost that the search can price move by move."""

    state: Callable[[], Any]
    """Makes a fresh named tuple for one chain."""
    change: Callable[..., float]
    """Gives what a move would add to the value."""
    refresh: Callable[..., float]
    """Updates the state after a move, and gives what that added."""
    weight: float = 1.0
    """The term's value times this is its part of the objective."""
    step: float = 1.0
    """A typical rise in the value."""
    exact: bool = True
    """Whether the value is the metric's. If not, it is a surrogate."""
    uphill_moves: UphillMoves = USUAL_UPHILL_MOVES
    local: bool = True
    """Whether moves in stretches that lie well apart change the value independently."""
    seldom_refuses: bool = False
    """Whether it so seldom refuses a move that the others had better be asked first."""
    needs_restarts: bool = False
    """Whether a run's result is so much a matter of luck that many short ones beat a long one."""
    largest_gain: float = math.inf
    """A move that would need to gain more than this here is refused before the term prices it."""
    counts: Windows | ColorRuns | None = None
    """What the value counts, if the sliding search can price it too."""
    floor: float = 0.0
    """A value that it cannot go below."""

    @property
    def counts_color_changes(self) -> bool:
        return isinstance(self.counts, ColorRuns) and not self.counts.is_limit


@dataclass(frozen=True)
class ScoredTerm:
    """A cost with no incremental form: each move takes a whole score, of about `work` nanoseconds."""

    score: Callable[[Indices], float]
    work: int
    step: float = 1.0
    weight: float = 1.0
    exact: bool = True
    uphill_moves: UphillMoves = USUAL_UPHILL_MOVES
    local: bool = False
    seldom_refuses: bool = False
    needs_restarts: bool = False
    largest_gain: float = math.inf
    counts: None = None
    floor: float = 0.0
    counts_color_changes: bool = False


Bounded = Iterator[tuple[Term | ScoredTerm, float]]
"""Terms, each with a value that it cannot go below."""


@cache
def compiled(function: Callable[..., Any], signature: str = SIGNATURE) -> Any:
    """The function compiled to C, once for each process."""
    return c_function(function, signature)


def in_blocks(columns: Any, dtype: Any, fill: float = 0) -> NDArray[Any]:
    """Lay the last axis out in SIMD vectors: (..., n) becomes (blocks, ..., lanes)."""
    columns = np.asarray(columns)
    width = lanes_for(8 * np.dtype(dtype).itemsize)
    blocks = -(-columns.shape[-1] // width)
    padded = np.full((*columns.shape[:-1], blocks * width), fill, dtype=dtype)
    padded[..., : columns.shape[-1]] = columns
    return aligned(np.moveaxis(padded.reshape(*columns.shape[:-1], blocks, width), -2, 0))


def in_rows(columns: Any, row: np.dtype[Any]) -> NDArray[Any]:
    """As `in_blocks`, for a `row_type`: (..., n) becomes (blocks, ...)."""
    (width,), columns = row[0].shape, np.asarray(columns)
    padded = np.zeros((*columns.shape[:-1], -(-columns.shape[-1] // width) * width), dtype=row[0].base)
    padded[..., : columns.shape[-1]] = columns
    return aligned(np.moveaxis(padded.view(row), -1, 0))


def state_type(name: str, counts: Iterable[str], rows: Iterable[str], lanes: Any, **others: Any) -> Any:
    """A named tuple for a term whose state has the same fields in several integer widths."""
    array = NDArray[lanes]
    fields = [*((each, int) for each in counts), *((each, array) for each in rows)]
    return NamedTuple(name, [*fields, *others.items()])


def typical_step(times: Any, demand: Any) -> float:
    """How much one unit's time differs from another's, on stations given as columns."""
    return float(np.std(np.asarray(times, dtype=np.float64)[demand > 0], axis=0).mean()) or 1.0
