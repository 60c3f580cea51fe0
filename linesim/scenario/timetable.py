"""The line's geometry as times, which is all that the evaluator, the search and the bounds know of it.

Unit t, counted from 0, arrives at station k at `t·cycle + arrival[k]`. The recurrences count time from there.
"""

from typing import NamedTuple

from linesim.common.arrays import Ints, Mask


class Timetable(NamedTuple):
    """All times are in ticks. The arrays have an entry per station, unless they say otherwise."""

    cycle: int
    arrival: Ints
    """The time from a unit's launch until the worker may start on it."""
    window: Ints
    """The time from that arrival until the unit's deadline."""
    last_window: Ints
    """The window for the sequence's last unit, which `end_at_start` shortens."""
    slack: Ints
    """How long after a unit's arrival the worker may let go, and still be on time for his next unit."""
    stride: Ints
    """Positions between two units of the same worker (`turns`)."""
    waits: Mask
    """Whether the worker must wait for the station before to let go."""
    lead: Ints
    """How long after a unit's arrival the worker may let go, and still not delay the next station."""
    segment: Ints
    """The number of the station's segment. Buffers divide the line into segments."""
    buffers: Ints
    """A row per buffer: its station, its capacity, and the times from launch to a unit's put and take."""
    outages: Ints
    """A row per outage: the unit, the station, and how long it lasts."""
    teams: Ints
    """A row per team: how many utility workers it has, and their response time."""
    serves: Mask
    """Teams × stations: whether the team answers the station's calls."""

    @property
    def deadline(self) -> Ints:
        """The time from a unit's launch until it leaves each station."""
        return self.arrival + self.window

    @property
    def coupled(self) -> bool:
        """Whether any worker has to wait for the station before."""
        return bool(self.waits.any())

    @property
    def shortens_last(self) -> bool:
        return bool((self.last_window < self.window).any())

    @property
    def ring(self) -> int:
        """The rows of a ring buffer with a state for each worker: a power of two that no stride exceeds."""
        return 1 << int(self.stride.max() - 1).bit_length()
