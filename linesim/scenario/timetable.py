"""The line's geometry as offsets, which is all that the evaluator, the search and the bounds know of it.

Unit t, counted from 0, arrives at station k at `t·cycle + arrival[k]`. The recurrences count time from there.
"""

from typing import NamedTuple

from linesim.common.arrays import Ints, Mask


class Timetable(NamedTuple):
    """Per station, in ticks."""

    cycle: int
    arrival: Ints
    """From a unit's launch until the worker may start on it."""
    window: Ints
    """From then until its deadline."""
    last_window: Ints
    """The same for the sequence's last unit."""
    slack: Ints
    """How long after a unit's arrival the worker may let go, and still be ready for his next."""
    stride: Ints
    """So many positions later comes his next."""
    waits: Mask
    """Whether the worker must wait for the station before to let go."""
    lead: Ints
    """How long after a unit's arrival he may let go, and still not delay the next station."""
    segment: Ints
    buffers: Ints
    """A row for each: its station, its capacity, and the times from a unit's launch to put and take."""
    outages: Ints
    """A row for each: the unit, the station, and how long it lasts."""
    teams: Ints
    """A row for each: how many utility workers it has, and their response time."""
    serves: Mask
    """Teams × stations."""

    @property
    def deadline(self) -> Ints:
        return self.arrival + self.window

    @property
    def coupled(self) -> bool:
        return bool(self.waits.any())

    @property
    def shortens_last(self) -> bool:
        return bool((self.last_window < self.window).any())

    @property
    def ring(self) -> int:
        """A power of two that no stride exceeds: the rows of a ring that keeps each worker's state."""
        return 1 << int(self.stride.max() - 1).bit_length()
