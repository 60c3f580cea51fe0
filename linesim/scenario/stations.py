"""Checks that the stations' sizes, places and buffers make a possible line."""

from collections.abc import Callable, Iterator

from linesim.common.errors import shown, suggest
from linesim.scenario.document import Document, FieldPath
from linesim.scenario.line import Line
from linesim.scenario.spec import ScenarioSpec, station_names

MOST_WORKERS = 1000
MOST_TURNS = 100
MOST_CYCLES_PER_WINDOW = 1000
LARGEST_BUFFER = 10_000

Fault = tuple[str, str, str]
"""A station's key, the problem and the mend."""


def station_index(spec: ScenarioSpec, document: Document) -> Callable[[str, FieldPath], int]:
    """A function from a station's name, and the place where it is written, to its index."""
    indices = {name: index for index, name in enumerate(station_names(spec))}

    def index_of(name: str, path: FieldPath) -> int:
        if name not in indices:
            mend = suggest(name, indices) if indices else "Add `stations`, with their names."
            raise document.error(path, f"there is no station {shown(name)}", mend)
        return indices[name]

    return index_of


def neighbours_of(spec: ScenarioSpec, document: Document) -> Iterator[int]:
    """Per station, the one that it is `beside`, or −1."""
    names, earlier = station_names(spec), dict[str, int]()
    for index, station in enumerate(spec.stations):
        if station.beside is not None and station.beside not in earlier:
            if station.beside in names:
                problem = f"{shown(station.beside)} is no earlier station of this segment"
                mend = "List it before this one, with no buffer between them."
            else:
                problem, mend = f"there is no station {shown(station.beside)}", suggest(station.beside, names)
            raise document.error(("stations", index, "beside"), problem, mend)
        yield earlier.get(station.beside or "", -1)
        earlier[names[index]] = index
        if station.buffer:
            earlier.clear()


def buffers_of(spec: ScenarioSpec, document: Document) -> tuple[list[int], list[int]]:
    """Per station, the capacity and the stock of the buffer after it."""
    capacities, stocks = [], []
    for index, station in enumerate(spec.stations):
        buffer, path = station.buffer, ("stations", index, "buffer")
        capacities.append(capacity := buffer.capacity if buffer else 0)
        stocks.append(stock := capacity // 2 if buffer is None or buffer.stock is None else buffer.stock)
        if buffer and index == len(spec.stations) - 1:
            raise document.error(path, "no station follows this buffer", "Remove it, or move it between two.")
        if capacity > LARGEST_BUFFER:
            raise document.error(
                (*path, "capacity"), "the buffer is too large", f"Keep it to {LARGEST_BUFFER:,}."
            )
        if stock > capacity:
            problem = f"a stock of {stock} is above the capacity"
            raise document.error((*path, "stock"), problem, f"Keep it to {capacity}.")
    return capacities, stocks


def check_stations(line: Line, document: Document) -> None:
    for check in (_faults_of_size, _faults_of_layout):
        for index in range(len(line.stations)):
            for key, problem, mend in check(line, index):
                raise document.error(("stations", index, key), problem, mend)


def shown_time(line: Line, ticks: int) -> str:
    """A number of ticks in the user's unit, for a message."""
    return f"{ticks / line.scale:.12g}"


def _faults_of_size(line: Line, k: int) -> Iterator[Fault]:
    if line.turns[k] > MOST_TURNS:
        yield "turns", "too many workers take turns", f"Keep it to {MOST_TURNS}."
    if line.walk[k] >= (whole := int(line.turns[k]) * line.cycle):
        problem = f"a walk of {shown_time(line, line.walk[k])} leaves no time to work"
        yield "walk", problem, f"Keep it below {shown_time(line, whole)}."
    if line.workers[k] > MOST_WORKERS:
        yield "workers", "the crew is too large", f"Keep it to {MOST_WORKERS:,}."
    if line.window[k] > MOST_CYCLES_PER_WINDOW * line.cycle:
        problem = f"the window is over {MOST_CYCLES_PER_WINDOW:,} cycles long"
        yield "window", problem, "Give it in the same unit as the cycle time."


def _faults_of_layout(line: Line, k: int) -> Iterator[Fault]:
    cycle, window, walk, timetable = line.cycle, int(line.window[k]), int(line.walk[k]), line.timetable
    for key, used in (
        ("beside", line.beside[k] >= 0),
        ("reach", line.reach[k]),
        ("turns", line.turns[k] > 1),
    ):
        if used and line.overlapping:
            yield key, f"{key} is for separate stations, and these overlap", "Use `layout: separate`."
    if timetable.waits[k] and line.window[k - 1] > cycle + window:
        problem = f"a unit would leave this station before it leaves {shown(line.stations[k - 1])}"
        least = shown_time(line, line.window[k - 1] - cycle)
        yield "window", problem, f"Make this window at least {least}, or use `layout: separate`."
    if line.reach[k] and line.reach[k] > (
        room := line.entry[k] - line.entry[timetable.segment == timetable.segment[k]][0]
    ):
        mend = (
            f"Keep it to {shown_time(line, room)}." if room else "Remove it, and lengthen the window instead."
        )
        yield "reach", "the worker would pass the start of the segment", mend
    if line.end_at_start and line.turns[k] > 1:
        yield "turns", "workers who take turns cannot all end at the start", "Drop end_at_start."
    if line.end_at_start and window + 2 * walk > 2 * cycle:
        problem = "with end_at_start, the worker may reach the last unit too late to be back in time"
        yield (
            "window",
            problem,
            f"Keep the window to {shown_time(line, 2 * (cycle - walk))}, or drop end_at_start.",
        )
