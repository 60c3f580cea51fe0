"""A checked line: its stations and their work in ticks, and the timetable that follows from them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from linesim.common.arrays import Floats, Int32s, Ints
from linesim.common.frozen import Frozen, read_only
from linesim.scenario.timetable import Timetable

Tasks = tuple[tuple[int, int], ...]
"""The time and the utility time of each task of an operation."""


@dataclass(frozen=True, eq=False)
class TaskLists(Frozen, Mapping[tuple[int, int], Tasks]):
    """By (model, station), where an operation is more than one task. Equal lists are kept once."""

    index: Int32s
    """Models × stations: the operation's place in `lists`, or −1."""
    lists: tuple[Tasks, ...]

    def __getitem__(self, cell: tuple[int, int]) -> Tasks:
        if (place := self.index.item(cell)) < 0:
            raise KeyError(cell)
        return self.lists[place]

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return ((model, station) for model, station in np.argwhere(self.index >= 0).tolist())

    def __len__(self) -> int:
        return int(np.count_nonzero(self.index >= 0))


@dataclass(frozen=True)
class CheckedTeam:
    """A team of utility workers, with the indices of its stations and its response time in ticks."""

    name: str
    count: int
    stations: tuple[int, ...]
    response: int


@dataclass(frozen=True, eq=False)
class Line(Frozen):
    """The stations and the work. Every time is in ticks; `scale` ticks make one of the user's units.

    The simulator and the pictures read its geometry. Whatever calculates reads the `timetable`.
    """

    scale: int
    cycle: int
    overlapping: bool
    end_at_start: bool
    """False where the policy gives it no effect."""
    stations: tuple[str, ...]
    window: Ints
    walk: Ints
    workers: Ints
    times: Ints
    """Models × stations."""
    utility_times: Ints
    tasks: TaskLists
    cv: Floats
    """Per station; all zero without `variability`."""
    distribution: tuple[str, ...]
    beside: Ints = field(metadata={"usual": -1})
    """The station whose entry each one shares, or −1."""
    reach: Ints = field(metadata={"usual": 0})
    turns: Ints = field(metadata={"usual": 1})
    capacity: Ints = field(metadata={"usual": 0})
    """The capacity of the buffer after each station, or 0 where there is none."""
    stock: Ints = field(metadata={"usual": 0})
    outages: Ints = field(metadata={"usual": 0})
    """A row of unit, station and length for each outage. It is empty under a policy that never halts."""
    breakdown_chance: Floats = field(metadata={"usual": 0})
    """Per station, the chance that a unit's arrival brings a breakdown."""
    breakdown_lasts: Floats = field(metadata={"usual": 0})
    """Per station, the mean length of a breakdown."""
    teams: tuple[CheckedTeam, ...] = field(compare=False)
    """At least one where utility workers are pooled, and none elsewhere."""

    @property
    def is_random(self) -> bool:
        """Whether one replication can differ from another."""
        return bool(self.cv.any() or self.breakdown_chance.any())

    @property
    def is_plain(self) -> bool:
        """Whether it has no buffers, outages or breakdowns, so that only unfinished work can halt it."""
        return not (self.capacity.any() or len(self.outages) or self.breakdown_chance.any())

    @property
    def entry(self) -> Ints:
        """From a unit's launch until it crosses each station's upstream border, on an undisturbed line."""
        return self.timetable.arrival + self.reach

    @cached_property
    def timetable(self) -> Timetable:
        return timetable_of(self)

    def tasks_of(self, model: int, station: int) -> Tasks:
        """The time and the utility time of each task that the model has at the station."""
        whole = (int(self.times[model, station]), int(self.utility_times[model, station]))
        return self.tasks.get((model, station), (whole,))


def timetable_of(line: Line) -> Timetable:
    """Lay the stations and buffers out along the conveyor, and turn their places into times."""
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
