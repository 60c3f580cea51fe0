"""What a policy's recurrence gives: every operation's start, end and shed work."""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.scenario.line import Line


class Timing(NamedTuple):
    """Units × stations, in ticks on the real clock. One that is taken over is the utility worker's."""

    start: Ints
    end: Ints
    shed: Ints
    utility: Ints | Floats
    idle: Ints
    """Per station."""
    stoppage: int = 0
    stops: int = 0
    takeovers: int = 0
    blocked: int = 0
    starved: int = 0
    downtime: int = 0

    def total(self, metric: str, line: Line) -> float:
        """A policy metric in the user's units."""
        if metric in ("stops", "takeovers"):
            return float(getattr(self, metric))
        if metric in ("stoppage", "blocked", "starved", "downtime"):
            return float(getattr(self, metric) / line.scale)
        amounts = {"overload": self.shed, "utility_time": self.utility, "idle": self.idle}[metric]
        return float(np.sum(amounts @ line.workers)) / line.scale
