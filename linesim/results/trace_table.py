"""A trace as one long table, with a row for each span of time."""

from collections.abc import Iterator, Sequence
from math import isnan
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Indices, Ints
from linesim.common.numbers import plain
from linesim.formats.cells import write_csv
from linesim.results.trace_ticks import Ticks
from linesim.scenario.scenario import Scenario

HEADER = ("activity", "start", "end", "unit", "model", "station", "helper", "shed")
ORDER = "order"
_OTHER_HALTS = ("down", "blocked", "starved")
_ACTIVITIES = (
    "idle",
    "working",
    "takeover",
    "calling",
    "responding",
    "helping",
    "stop",
    "walking",
    "buffered",
    *_OTHER_HALTS,
)
_SPAN = np.dtype(
    {
        "names": ["start", "end", "unit", "station", "activity", "helper", "shed"],
        "formats": ["f8", "f8", "i4", "i4", "i1", "i4", "f8"],
    }
)
_ROWS_AT_ONCE = 50_000


class Names(NamedTuple):
    """What the units, by position, and the stations are called."""

    models: Sequence[str] = ()
    stations: Sequence[str] = ()
    orders: Sequence[str] = ()
    """Empty without an order list."""

    @classmethod
    def of(cls, scenario: Scenario, sequence: Indices) -> "Names":
        stations = scenario.line.stations if scenario.line else ()
        return cls(
            tuple(scenario.model_names(sequence)), stations, tuple(scenario.order_numbers(sequence) or ())
        )


def write_trace(path: Path, trace: Ticks, names: Names) -> None:
    """Write the table as CSV. Units, utility workers, turns and segments count from 1 in it."""
    spans, turn = _in_order(trace), trace.turn if trace.turn.any() else None
    has_segments = bool(trace.segment.any())

    def rows() -> Iterator[tuple[object, ...]]:
        for first in range(0, len(spans), _ROWS_AT_ONCE):
            part = spans[first : first + _ROWS_AT_ONCE]
            for span, segment in zip(part.tolist(), _segments(trace, part).tolist(), strict=True):
                start, end, unit, station, activity, worker, shed = span
                when = _ACTIVITIES[activity], plain(start), plain(end)
                where = unit + 1, names.models[unit], names.stations[station]
                rest = worker or None, None if isnan(shed) else plain(shed), *names.orders[unit : unit + 1]
                whose = () if turn is None else (turn.item(unit, station) + 1,)
                yield *when, *where, *rest, *whose, *([segment] if has_segments else [])

    optional = {ORDER: bool(names.orders), "turn": turn is not None, "segment": has_segments}
    write_csv(path, (*HEADER, *(name for name, present in optional.items() if present)), rows())


def trace_columns(trace: Ticks, names: Names) -> dict[str, Any]:
    """The same table by column, with NaN for an empty cell."""
    spans = _in_order(trace)

    def named(texts: Sequence[str], column: str) -> NDArray[np.object_]:
        return np.array(texts, dtype=object)[spans[column]]

    when = named(_ACTIVITIES, "activity"), spans["start"], spans["end"]
    where = spans["unit"] + 1, named(names.models, "unit"), named(names.stations, "station")
    who = np.where(spans["helper"], spans["helper"], np.nan)
    columns = dict(zip(HEADER, (*when, *where, who, spans["shed"]), strict=True))
    columns |= {ORDER: named(names.orders, "unit")} if names.orders else {}
    columns |= {"turn": trace.turn[spans["unit"], spans["station"]] + 1} if trace.turn.any() else {}
    if trace.segment.any():
        columns["segment"] = _segments(trace, spans)
    return columns


def _segments(trace: Ticks, spans: NDArray[np.void]) -> Ints:
    """Each span's segment, counted from 1. A `starved` span belongs to the segment after its station's."""
    segments: Ints = trace.segment[spans["station"]] + 1 + (spans["activity"] == _ACTIVITIES.index("starved"))
    return segments


def _in_order(trace: Ticks) -> NDArray[np.void]:
    """All spans in the scenario's time unit, sorted by start."""
    spans = np.concatenate(list(_all_spans(trace)))
    for time in ("start", "end", "shed"):
        spans[time] /= trace.scale
    return spans[np.lexsort([spans[name] for name in ("station", "unit", "end", "start")])]


def _all_spans(trace: Ticks) -> Iterator[NDArray[np.void]]:
    """The spans of each activity. Every operation gets one row with its `shed`, even if it took no time."""
    own, stints, calls = ~trace.taken_over, trace.stints, trace.calls
    unit, station = np.nonzero(own)
    working = {"start": trace.start[own], "end": trace.end[own], "unit": unit, "station": station}
    yield _spans("working", working, shed=trace.shed[own])
    intervals = trace.intervals
    for activity in ("idle", "walking"):
        yield _spans(activity, intervals[intervals["activity"] == activity])
    yield _spans("stop", trace.stops)
    beside = own[stints["unit"], stints["station"]]
    helping, taken = stints[beside], stints[~beside]
    yield _spans("helping", helping, helping["helper"] + 1)
    yield _spans("takeover", taken, taken["helper"] + 1, trace.shed[taken["unit"], taken["station"]])
    yield _spans("calling", calls[calls["end"] > calls["start"]])
    coming = trace.responses[trace.responses["end"] > trace.responses["start"]]
    yield _spans("responding", coming, coming["helper"] + 1)
    for cause in _OTHER_HALTS:
        yield _spans(cause, trace.halts[trace.halts["cause"] == cause])
    unit, buffer = np.indices(trace.puts.shape).reshape(2, -1)
    stays = {"start": trace.puts.ravel(), "end": trace.takes.ravel(), "unit": unit}
    yield _spans("buffered", stays | {"station": np.flatnonzero(np.diff(trace.segment))[buffer]})


def _spans(activity: str, columns: Any, worker: Any = 0, shed: Any = np.nan) -> NDArray[np.void]:
    spans = np.empty(len(columns["start"]), _SPAN)
    for name in ("start", "end", "unit", "station"):
        spans[name] = columns[name]
    spans["activity"], spans["helper"], spans["shed"] = _ACTIVITIES.index(activity), worker, shed
    return spans
