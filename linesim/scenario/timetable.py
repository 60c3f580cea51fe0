"""The line's geometry as offsets, which is all that the evaluator, the search and the bounds know of it.

Unit t, counted from 0, arrives at station k at `t·cycle + arrival[k]`. The recurrences count time from there.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from linesim.common.arrays import Ints, Mask
from linesim.common.frozen import read_only

if TYPE_CHECKING:
    from linesim.scenario.line import Line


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


def timetable_of(line: Line) -> Timetable:
    cycle, ends_segment = line.cycle, line.capacity > 0
    entry, furthest, buffers = np.zeros_like(line.window), 0, []
    waits = np.append(False, ~ends_segment[:-1]) & line.overlapping
    for k, beside in enumerate(line.beside.tolist()):
        entry[k] = entry[k - 1] + cycle if waits[k] else furthest if beside < 0 else entry[beside]
        put = max(furthest, entry[k] + line.window[k])
        furthest = put + line.stock[k] * cycle
        if ends_segment[k]:
            buffers.append((k, line.capacity[k], put, furthest))
    serves = np.zeros((len(line.teams), len(entry)), dtype=np.bool_)
    for zone, team in zip(serves, line.teams, strict=True):
        zone[list(team.stations)] = True
    slack, window = line.turns * cycle - line.walk, line.reach + line.window
    arrays = (
        entry - line.reach,
        window,
        line.reach + np.minimum(line.window, slack) if line.end_at_start else window,
        slack,
        line.turns,
        waits,
        np.where(np.append(waits[1:], False), cycle, window),
        np.cumsum(ends_segment, dtype=np.int64) - ends_segment,
        np.array(buffers, dtype=np.int64).reshape(-1, 4),
        line.outages,
        np.array([(team.count, team.response) for team in line.teams], dtype=np.int64).reshape(-1, 2),
        serves,
    )
    return Timetable(cycle, *map(read_only, arrays))  # type: ignore[arg-type]
