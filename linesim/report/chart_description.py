"""The chart description: what the time charts of a run show, whoever draws them.

Matplotlib draws it in `gantt.py` and `movement.py`, and `page/data.py` packs it for the page's script. It is
made from the trace, the line and the policy's facts, so it serves any policy. Times are in the user's unit.
"""

from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.common.words import figure
from linesim.engines.simulated_run import Run
from linesim.report.focus import line_to_plot
from linesim.report.style import HALTS, TROUBLE, colors_of_models
from linesim.results.trace import Trace
from linesim.results.trace_ticks import HALT, Table

FEW_UTILITY_WORKERS = 6
"""Up to this many utility workers always have a row each in the Gantt chart."""
EVENT = np.dtype([*HALT.descr, ("amount", "f8"), ("marked", "?")])
"""A halt, or work that is shed or taken over. `amount` is the time lost or shed."""


class Mark(NamedTuple):
    """How the charts mark the operation that caused an event, and what they call the event."""

    symbol: str
    color: str
    place: float
    """Where the mark stands between the event's start (0) and its end (1)."""
    legend: str
    title: str
    """In the page's list of events."""
    tip: str
    """In the operation's tooltip."""


MARKS = {
    "stopped": Mark("cause", TROUBLE, 0.5, "Cause of the stop", "Stop", "Stops"),
    "down": Mark("outage", HALTS["down"], 0.5, "Station down", "Outage", "Station down"),
    "shed": Mark("shed", TROUBLE, 1, "Shed work", "Overload", "Shed"),
    "taken": Mark("shed", TROUBLE, 0.5, "Taken over", "Takeover", "Taken over"),
}
"""By the event's cause. A segment that is blocked or starved only waits, so no operation is marked."""


class Chart:
    """The description of a whole run. The arrays of numbers have an entry per station."""

    def __init__(self, run: Run) -> None:
        line, trace = line_to_plot(run.scenario), run.trace
        self.scenario, self.line, self.trace = run.scenario, line, trace
        self.models = run.scenario.bases[run.order]
        """The model at each position. An order has its own model's colour, whatever its options."""
        self.colors = colors_of_models(run.scenario)
        self.numbers = run.order_numbers
        self.cycle = line.cycle / line.scale
        self.entry, self.window = line.entry / line.scale, line.window / line.scale
        self.reach, self.walk = line.reach / line.scale, line.walk / line.scale
        self.stretch = np.unique(line.entry, return_inverse=True)[1]
        """Each station's stretch of the conveyor. Stations beside each other share one."""
        self.overlaps_next = line.overlapping & (line.window > line.cycle)
        self.overlaps_next[-1] = False
        self.events = _events(trace)
        self.calls = trace.calls[trace.calls["end"] > trace.calls["start"]]
        self.ways = trace.responses[trace.responses["end"] > trace.responses["start"]]
        """The times that utility workers are on their way to a call."""
        self.sharers = _sharers(trace.stints)
        self.legend = self._legend()

    def on_floor(self, stations: list[int]) -> list[int]:
        """The stations from the start of the line to its end, so with those of one stretch together."""
        return sorted(stations, key=self.stretch.__getitem__)

    def paths(self, station: int) -> list[Ints]:
        """For each worker who takes a turn at the station, the units that he works on.

        He follows each from its `start` to its `end`, walks back to the next, and waits for its `start`.
        """
        units, turns = np.flatnonzero(~self.trace.taken_over[:, station]), int(self.line.turns[station])
        return [units[units % turns == turn] for turn in range(turns)]

    def depth(self, units: Any, stations: Any, times: Any) -> Floats:
        """How far a unit is past the station's entry, in conveyor time, or where its worker waits for it."""
        segments, times = np.broadcast_arrays(self.trace.segment[stations], times)
        moved = np.zeros(times.shape)
        for segment in np.unique(segments).tolist():
            moved[segments == segment] = self.trace.conveyor_time(times[segments == segment], segment)
        return np.maximum(moved - units * self.cycle - self.entry[stations], -self.reach[stations])

    def notes(self, station: int, turn: int | None = None) -> list[str]:
        """The lines under a station's name. With `turn`, those of the row of one of its workers."""
        turns, beside, notes = self.line.turns[station], self.line.beside[station], []
        if turns > 1:
            notes.append(f"{turns} take turns" if turn is None else f"worker {turn + 1} of {turns}")
        if beside >= 0 and not turn:
            notes.append(f"beside {self.line.stations[beside]}")
        if self.reach[station] and not turn:
            notes.append(f"reach {figure(float(self.reach[station]))} {self.scenario.time_unit}".strip())
        return notes

    def pool(self) -> list[int]:
        """The utility workers who have a row of their own in the Gantt chart."""
        called = np.union1d(self.trace.stints["helper"], self.trace.responses["helper"]).tolist()
        if self.scenario.policy_facts.pooled:
            return sorted({*called, *range(min(self.scenario.utility_workers or 0, FEW_UTILITY_WORKERS))})
        return called if len(called) <= FEW_UTILITY_WORKERS else []

    def _legend(self) -> dict[str, str]:
        """The words for each thing that occurs in this run, by the name that it is drawn under."""
        buffered, causes = self.line.capacity.any(), self.events["cause"]
        halts = {cause: f"Segment {cause}" for cause in HALTS}
        if not buffered:
            halts = {"stopped": "Line stop", "down": "Line down"}
        entries = [
            *((cause, words, cause in causes) for cause, words in halts.items()),
            *((f"{cause} mark", mark.legend, cause in causes) for cause, mark in MARKS.items()),
            ("buffers", "Buffer", buffered),
            ("stints", "Utility worker", len(self.trace.stints)),
            ("calls", "Waiting for help", len(self.calls)),
            ("ways", "On the way", len(self.ways)),
            ("walks", "Walk back", True),
            ("idle", "Idle", True),
            ("beside", "Beside each other", (self.line.beside >= 0).any()),
            ("reach", "Reach upstream", self.reach.any()),
            ("next", "Next station begins", self.overlaps_next.any()),
        ]
        return {name: words for name, words, occurs in entries if occurs}


def _events(trace: Trace) -> Table:
    """The halts, and then the operations that shed work, each from when its help begins until its end."""
    units, stations = at = np.nonzero(trace.shed)
    events = np.zeros(len(trace.halts) + len(units), EVENT)
    halts, shed = events[: len(trace.halts)], events[len(trace.halts) :]
    halts[list(HALT.names or ())] = trace.halts
    halts["amount"], halts["marked"] = halts["end"] - halts["start"], np.isin(halts["cause"], list(MARKS))
    helped_from, stops_line = trace.end.copy(), np.zeros(trace.end.shape, dtype=np.bool_)
    helped_from[trace.stints["unit"], trace.stints["station"]] = trace.stints["start"]
    stops_line[trace.stops["unit"], trace.stops["station"]] = True
    shed["unit"], shed["station"], shed["segment"] = units, stations, trace.segment[stations]
    shed["start"] = np.where(trace.taken_over[at], trace.start[at], helped_from[at])
    shed["end"], shed["amount"] = trace.end[at], trace.shed[at]
    shed["cause"] = np.where(trace.taken_over[at], "taken", "shed")
    shed["marked"] = ~stops_line[at]  # The stop's mark stands in the same place.
    return events


def _sharers(stints: Table) -> Ints:
    """For the first of the stints that share an operation, how many they are. For the others, 0."""
    firsts = np.flatnonzero(np.diff(stints["unit"], prepend=-1) | np.diff(stints["station"], prepend=-1))
    counts = np.zeros(len(stints), dtype=np.int64)
    counts[firsts] = np.diff(firsts, append=len(stints))
    return counts
