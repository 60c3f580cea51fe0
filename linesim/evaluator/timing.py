"""What a policy's recurrence gives: every operation's start, end and shed work."""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.scenario.line import Line


class Timing(NamedTuple):
    """The outcome of one sequence. All times are in ticks, and arrays are units × stations."""

    start: Ints
    """When each operation starts, counted from the first launch and including all halts."""
    end: Ints
    """When it ends. For an operation that is taken over, both times are the utility worker's."""
    shed: Ints
    """The work that the station's worker leaves undone."""
    utility: Ints | Floats
    """The time that a utility worker spends on that."""
    idle: Ints
    """Per station, how long the worker waits between being ready and starting."""
    stoppage: int = 0
    """How long the line stands still; with buffers, how long its worst segment does."""
    stops: int = 0
    takeovers: int = 0
    blocked: int = 0
    starved: int = 0
    downtime: int = 0

    def total(self, metric: str, line: Line) -> float:
        """The value of one of the policy's metrics in the user's units, with each crew's workers counted."""
        if metric in ("stops", "takeovers"):
            return float(getattr(self, metric))
        if metric in ("stoppage", "blocked", "starved", "downtime"):
            return float(getattr(self, metric) / line.scale)
        amounts = {"overload": self.shed, "utility_time": self.utility, "idle": self.idle}[metric]
        return float(np.sum(amounts @ line.workers)) / line.scale
