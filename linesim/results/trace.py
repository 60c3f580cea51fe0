"""What happened in one simulated run."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from linesim.common.arrays import Floats, Ints
from linesim.common.errors import ScenarioError, argument
from linesim.common.notebook import data_frame
from linesim.common.words import counted
from linesim.results.trace_table import Names, trace_columns
from linesim.results.trace_ticks import Table, Ticks

if TYPE_CHECKING:
    from pandas import DataFrame


class Trace:
    """What happened in one simulated run. `Run.trace` is one.

    Every time is in the scenario's unit, on a clock that is 0 at the first launch, runs on during stops, and
    leaves out breaks.

    Units (positions in the sequence), stations, segments and utility workers count from 0. The arrays have a
    row per unit and a column per station. A scenario without stations gives no columns, and empty
    tables.
    """

    def __init__(self, ticks: Ticks, names: Names | None = None) -> None:
        self._ticks, self._names = ticks, names or Names()

    @cached_property
    def arrival(self) -> Floats:
        """When each unit entered each station or came within its `reach`. An outage there comes first."""
        return self._ticks.arrival / self._ticks.scale

    @cached_property
    def leaving(self) -> Floats:
        """When each unit left each station, after any stop. `end_at_start` shortens the last unit's stay."""
        return self._ticks.leaving / self._ticks.scale

    @cached_property
    def start(self) -> Floats:
        """When each operation began. One that is taken over begins when the unit arrives."""
        return self._ticks.start / self._ticks.scale

    @cached_property
    def end(self) -> Floats:
        """When the station's worker stopped working on the unit, or the utility worker who took it over."""
        return self._ticks.end / self._ticks.scale

    @cached_property
    def work(self) -> Floats:
        """The time that the operation needed, as drawn where times vary."""
        return self._ticks.work / self._ticks.scale

    @cached_property
    def shed(self) -> Floats:
        """The part of `work` that the station's worker did not do. It is not multiplied by the crew."""
        return self._ticks.shed / self._ticks.scale

    @property
    def taken_over(self) -> NDArray[np.bool_]:
        """Whether a utility worker did the whole operation, and the station's worker skipped the unit."""
        return self._ticks.taken_over

    @property
    def turn(self) -> Ints:
        """Which of a station's workers had the unit, where they take `turns`; elsewhere 0."""
        return self._ticks.turn

    @property
    def segment(self) -> Ints:
        """Per station, the segment that it is in. Each buffer ends one."""
        return self._ticks.segment

    @cached_property
    def puts(self) -> Floats:
        """When each unit entered each buffer. There is a column per buffer."""
        return self._ticks.puts / self._ticks.scale

    @cached_property
    def takes(self) -> Floats:
        """When each unit left each buffer for the next segment."""
        return self._ticks.takes / self._ticks.scale

    @cached_property
    def halts(self) -> Table:
        """`segment, start, end, cause, unit, station` of each time that a conveyor stood, in order of start.

        The cause is `stopped` (for unfinished work), `down` (an outage or a breakdown), `blocked` (the buffer
        ahead is full) or `starved` (the one behind is empty). For the last two, the station is the buffer's.
        """
        return self._ticks.in_time_units(self._ticks.halts)

    @cached_property
    def stops(self) -> Table:
        """`unit, station, start, end` of each halt for unfinished work, in order of start."""
        return self._ticks.in_time_units(self._ticks.stops)

    @cached_property
    def stints(self) -> Table:
        """`unit, station, start, end, helper, called` of each utility worker's stint, in order of start.

        A stint is his work on one operation. `called` can be before `start` only under `andon`, where a call
        may have to wait. `forced` and `free` have no stints, as they do not say who does the work that is
        left. Under `side-by-side`, several utility workers may share an operation, and each has a row.
        """
        return self._ticks.in_time_units(self._ticks.stints)

    @cached_property
    def calls(self) -> Table:
        """`unit, station, start, end, answered` of each wait for help under `andon`, in order of start."""
        return self._ticks.in_time_units(self._ticks.calls)

    @cached_property
    def responses(self) -> Table:
        """`unit, station, start, end, helper` of each answer to a call under `andon`, in order of start.

        The utility worker sets out at `start`, and arrives after his team's `response` time. A stint follows
        if work is left for him.
        """
        return self._ticks.in_time_units(self._ticks.responses)

    @cached_property
    def intervals(self) -> Table:
        """`unit, station, start, end, activity` of the stations' workers, by station, `turn` and time.

        The activity is `idle` (waiting for that unit), `working` (on it) or `walking` (back from it). A
        worker's intervals follow each other without a gap from his first unit's arrival. None is empty.
        """
        return self._ticks.in_time_units(self._ticks.intervals)

    def conveyor_time(self, real_time: ArrayLike, segment: int = 0) -> Any:
        """How long a segment's conveyor has moved by each real time: that time, less all its halts so far.

        A unit stands `conveyor_time(t) - conveyor_time(arrival)` into its station's window at the time `t`.

        Args:
            real_time: A time, or an array of times.
            segment: Which one, on a line with buffers.

        Returns:
            A time for each.

        Raises:
            ScenarioError: If the line has no such segment.
        """
        last = self._ticks.puts.shape[1]
        if segment not in range(last + 1):
            mend = f"Segments count from 0, and the last is {last}."
            raise ScenarioError(f"there is no segment {segment!r}", mend, argument("segment"))
        own = self.halts[self.halts["segment"] == segment]
        start, end = own["start"], own["end"]
        halted = np.concatenate([[0], np.cumsum(end - start)])
        begun = np.searchsorted(start, real_time, side="right")
        return np.maximum(real_time, np.concatenate([[-np.inf], end])[begun]) - halted[begun]

    def to_frame(self) -> "DataFrame":
        """The table that `simulate(trace=...)` writes, with a row for each span, in order of time.

        Returns:
            The columns `activity`, `start`, `end`, `unit`, `model`, `station`, `helper` and `shed`, then
            `order` with an order list, `turn` where workers take turns, and `segment` with buffers. Models
            and stations go by name. `unit`, `turn`, `segment` and `helper`, the utility worker, count from 1.

        Raises:
            ImportError: If pandas is not installed.
        """
        return data_frame(trace_columns(self._ticks, self._names)).astype({"helper": "Int64"})

    def __repr__(self) -> str:
        units, stations = self._ticks.start.shape
        sizes = {"unit": units, "station": stations, "stop": len(self._ticks.stops)}
        return f"<Trace: {', '.join(counted(size, noun) for noun, size in sizes.items())}>"


def ticks_of(trace: Trace) -> Ticks:
    """The trace in exact ticks. This is no method of `Trace`, because it is not public."""
    return trace._ticks
