"""One worker as a state machine, for the Lagrangian bound. His state is how late he starts on a unit."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.scenario.timetable import Timetable


class Steps(NamedTuple):
    """Tables of lateness levels × models. They never overstate what a sequence costs the worker."""

    cost: Floats
    """The cost of starting on that model at that level of lateness."""
    after: Ints
    """The level at which the worker then starts on the next unit."""
    closing: Floats
    """The extra cost if the last unit is of that model and leaves the worker at that level."""


class Detail(NamedTuple):
    """How fine the tables may be."""

    models: Ints
    """One model for each set of models that have the same times."""
    most_levels: int
    most_prices: int


def without_turns(timetable: Timetable) -> list[int]:
    """The stations with a single worker. One who takes turns does not build neighbouring units."""
    return [k for k, stride in enumerate(timetable.stride.tolist()) if stride == 1]


def past_last_window(timetable: Timetable, k: int, levels: Ints) -> Ints:
    """Per level, as a column: by how much a last unit that leaves the worker so late overruns."""
    return np.maximum(0, levels[:, None] - max(0, int(timetable.last_window[k] - timetable.slack[k])))


def tabulated(
    step: Callable[[Ints], tuple[Ints, Ints]], latest: int, most_levels: int
) -> tuple[Ints, Ints, Ints, bool]:
    """The levels of lateness, each step's cost and next level, and whether the levels are exact.

    `step` takes a column of lateness and gives each model's cost and next lateness. If more than
    `most_levels` values occur, the levels are an even grid up to `latest`, and lateness is rounded down to
    it.
    """
    levels, known = np.zeros(1, dtype=np.int64), 0
    while known < len(levels) <= most_levels:
        known, levels = len(levels), np.union1d(levels, np.maximum(0, step(levels[:, None])[1]))
    if not (exact := len(levels) <= most_levels):
        grain = np.gcd.reduce(levels)
        levels = np.unique(np.arange(most_levels) * (latest // grain) // (most_levels - 1)) * grain
    cost, ready = step(levels[:, None])
    return levels, cost, np.searchsorted(levels, np.maximum(0, ready), side="right") - 1, exact
