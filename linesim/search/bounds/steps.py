"""What a unit costs one worker alone, and how late it leaves him, for each lateness that he can have."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.scenario.timetable import Timetable


class Steps(NamedTuple):
    """Levels of lateness × models. No sequence costs the worker more by these than it truly does."""

    cost: Floats
    """Of starting that model so late."""
    after: Ints
    """The level that this leads to."""
    closing: Floats
    """What it adds if the last unit is that model, and leaves him so late."""


class Detail(NamedTuple):
    models: Ints
    """One of each kind."""
    most_levels: int
    most_prices: int


def without_turns(timetable: Timetable) -> list[int]:
    """A worker who takes turns does not build neighbours."""
    return [k for k, stride in enumerate(timetable.stride.tolist()) if stride == 1]


def past_last_window(timetable: Timetable, k: int, levels: Ints) -> Ints:
    """A column: by how much a unit that leaves the worker so late has overrun, if it is the last."""
    return np.maximum(0, levels[:, None] - max(0, int(timetable.last_window[k] - timetable.slack[k])))


def tabulated(
    step: Callable[[Ints], tuple[Ints, Ints]], latest: int, most_levels: int
) -> tuple[Ints, Ints, Ints, bool]:
    """The levels, each step's cost and next level, and whether they are all that occur or an even grid."""
    levels, known = np.zeros(1, dtype=np.int64), 0
    while known < len(levels) <= most_levels:
        known, levels = len(levels), np.union1d(levels, np.maximum(0, step(levels[:, None])[1]))
    if not (exact := len(levels) <= most_levels):
        grain = np.gcd.reduce(levels)
        levels = np.unique(np.arange(most_levels) * (latest // grain) // (most_levels - 1)) * grain
    cost, ready = step(levels[:, None])
    return levels, cost, np.searchsorted(levels, np.maximum(0, ready), side="right") - 1, exact
