"""The worker-movement chart: how far each worker has drifted into his station."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from linesim.common.arrays import Floats, Ints
from linesim.common.words import figure
from linesim.engines.simulated_run import Run
from linesim.report.focus import Choice
from linesim.report.style import (
    HELP,
    INK,
    MUTED,
    PALE,
    RASTER_FROM,
    UPSTREAM,
    axes_for,
    draw_bars,
    label,
    styled,
    with_unit,
)
from linesim.report.timeline import Timeline

_LANE = 0.74
"""The share of a row that lies between the station's borders."""
_DIGIT_WIDTH = 3.9
"""In points."""
_MOST_TEXTS = 300
_MOST_BENDS = 2000
"""With more halts than this in view, the bend that each puts into a path is too small to see."""


@styled()
def plot_movement(run: Run, ax: Axes | None = None, *, stations: Choice = None, units: Choice = None) -> Axes:
    """Draw each worker's position in his station against time.

    A position is the conveyor's travel time from the station's entry, so the far border is the window.
    A worker with `reach` may start below 0.

    Args:
        run: What `simulate` returned.
        ax: The axes to draw on; by default those of a new figure.
        stations: As for `plot_gantt`.
        units: As for `plot_gantt`.

    Returns:
        The axes.

    Raises:
        ScenarioError: If the scenario has no stations, or lacks those that are chosen.
    """
    view = Timeline(run, stations, units, most_stations=6)
    ax = axes_for(ax, view.width, view.height(max(1.3 + 1.1 * len(view.stations), 4.2)))
    view.draw_halts(ax, np.append(1, -0.11 - np.arange(len(view.stations))))
    _draw_workers(ax, view)
    _draw_utility_workers(ax, view)
    # In the middle of a takeover, the utility worker's thick path would hide the amount.
    view.draw_marks(ax, partial(_height_of_unit, view), shed_at_end=True)
    _draw_lanes(ax, view)
    view.finish(ax, "Worker movement")
    return ax


def _height(view: Timeline, stations: Any, depth: Any) -> Floats:
    """The height of a place that is `depth` past the station's entry. Lanes begin at 0, −1, −2 and so on."""
    reach, window = view.chart.reach[stations], view.chart.window[stations]
    return _LANE * (depth + reach) / (window + reach) - view.row_of[stations]


def _height_of_unit(view: Timeline, units: Any, stations: Any, time: Any) -> Floats:
    return _height(view, stations, view.chart.depth(units, stations, time))


def _riding(view: Timeline, units: Ints, stations: Ints, start: Floats, end: Floats) -> tuple[Floats, Ints]:
    """Straight pieces that follow each unit from `start` to `end`, and the index of each piece's unit."""
    halts = view.halts()
    bends = np.unique([halts["start"], halts["end"]]) if len(halts) <= _MOST_BENDS else np.empty(0)
    first = np.searchsorted(bends, start, side="right")
    pieces = (np.maximum(np.searchsorted(bends, end) - first, 0) + 1) * (end > start)
    span = np.repeat(np.arange(len(start)), pieces)
    bend = first[span] + np.arange(len(span)) - (np.cumsum(pieces) - pieces)[span]
    edges = np.concatenate([[-np.inf], bends, [np.inf]])
    times = np.stack([np.maximum(edges[bend], start[span]), np.minimum(edges[bend + 1], end[span])], axis=1)
    heights = _height_of_unit(view, units[span, None], stations[span, None], times)
    return np.stack([times, heights], axis=-1), span


def _draw_lines(ax: Axes, name: str, pieces: Floats, **look: Any) -> None:
    lines = LineCollection(pieces, gid=name, **look)  # type: ignore[arg-type]
    lines.set_rasterized(len(pieces) > RASTER_FROM)
    ax.add_collection(lines, autolim=False)


def _draw_workers(ax: Axes, view: Timeline) -> None:
    trace = view.trace
    worked, following, at = [], [], []
    for station in view.stations:
        near = view.units_at(station)
        for own in view.chart.paths(station):
            some = slice(max(np.searchsorted(own, near[0]) - 1, 0), np.searchsorted(own, near[-1], "right"))
            worked.append(own[some])
            following.append(np.append(own[1:], -1)[some][: len(own)])
            at.append(station)
    units, after = np.concatenate(worked), np.concatenate(following)
    stations = np.repeat(at, [len(some) for some in worked])
    start, end = trace.start[units, stations], trace.end[units, stations]
    weight = float(np.clip(view.points_per_cycle(ax) / 8, 0.5, 2.4))

    pieces, span = _riding(view, units, stations, start, end)
    colors = view.colors_of(units[span])
    _draw_lines(ax, "work", pieces, colors=colors, linewidths=weight, capstyle="round", zorder=3)
    if weight <= 0.5:
        return  # The chart is too dense to tell the walks from the work.

    _name_work(ax, view, units, stations)
    back = end + view.chart.walk[stations]
    target = _height_of_unit(view, np.where(after < 0, np.inf, after), stations, back)
    walks = np.stack([end, _height_of_unit(view, units, stations, end), back, target], axis=1)
    dashes: dict[str, Any] = {"color": MUTED, "linewidth": 0.7, "linestyle": (0, (3, 2))}
    _draw_lines(ax, "walks", walks.reshape(-1, 2, 2), zorder=2, **dashes)
    view.add_key("walks", Line2D([], [], **dashes))

    # The worker waits at the entry for the next unit, and then follows it until he can start on it.
    units, stations, back = after[after >= 0], stations[after >= 0], back[after >= 0]
    arrival, start = trace.arrival[units, stations], trace.start[units, stations]
    waits = [(back, arrival), (np.maximum(back, arrival), start)]
    idle = np.concatenate([_riding(view, units, stations, begin, until - 1e-9)[0] for begin, until in waits])
    if len(idle):
        _draw_lines(ax, "idle", idle, color=INK, linewidth=0.75 * weight, zorder=3.5)
        view.add_key("idle", Line2D([], [], color=INK, linewidth=1.8))


def _name_work(ax: Axes, view: Timeline, units: Ints, stations: Ints) -> None:
    """Write order numbers under the lanes, and the worker's number on the paths of those who take turns."""
    room = view.points_per_cycle(ax)
    if room < 12 or np.count_nonzero(view.chosen(units)) > _MOST_TEXTS or len(view.stations) > 12:
        return
    look: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": 6, "clip_on": True}
    disc = {"boxstyle": "circle,pad=0.15", "fc": "white", "ec": MUTED, "lw": 0.5}
    letter, taken = _DIGIT_WIDTH / view.points_per_time(ax), dict.fromkeys(view.stations, view.begin)
    units, stations = units[view.chosen(units)], stations[view.chosen(units)]
    starts, ends = view.trace.start[units, stations], view.trace.end[units, stations]
    for start, end, unit, station in sorted(
        zip(starts, ends, units.tolist(), stations.tolist(), strict=True)
    ):
        tag = view.tag(unit, int(0.85 * room / _DIGIT_WIDTH)) if view.chart.numbers else ""
        if tag and start >= taken[station]:
            under, taken[station] = -view.row_of[station] - 0.06, start + letter * (len(tag) + 0.5)
            ax.text(start, under, label(tag), look | {"ha": "left"}, color=MUTED, gid="order")
        if (turns := int(view.line.turns[station])) > 1:
            middle = (start + end) / 2
            height = float(_height_of_unit(view, unit, station, middle))
            ax.text(middle, height, str(unit % turns + 1), look, color=INK, bbox=disc, zorder=4, gid="turn")


def _draw_utility_workers(ax: Axes, view: Timeline) -> None:
    stints = view.on_rows(view.trace.stints)
    if len(stints):
        pieces, _ = _riding(view, stints["unit"], stints["station"], stints["start"], stints["end"])
        width = float(np.clip(view.points_per_cycle(ax) / 3, 1.5, 6))
        _draw_lines(ax, "stints", pieces, color=HELP, linewidth=width, capstyle="round", zorder=2.5)
        view.add_key("stints", Line2D([], [], color=HELP, linewidth=5))


def _draw_lanes(ax: Axes, view: Timeline) -> None:
    chart, stations = view.chart, np.array(view.stations)
    entries, reach = -np.arange(len(stations)), chart.reach[stations]
    borders, tops = _height(view, stations, 0), entries + _LANE
    draw_bars(ax, "lanes", view.begin, view.end, borders, tops, facecolors=PALE, zorder=0.4)
    if (far := reach > 0).any():
        draw_bars(
            ax, "reach", view.begin, view.end, entries[far], borders[far], facecolors=UPSTREAM, zorder=0.4
        )
        view.add_key("reach", Patch(color=UPSTREAM))
    solid: dict[str, Any] = {"color": "#98a2ad", "linewidth": 0.8}
    ax.hlines([*borders, *tops], view.begin, view.end, gid="borders", zorder=1, **solid)
    view.legend.append((Line2D([], [], **solid), "Station border"))
    if len(shared := stations[chart.overlaps_next[stations]]):
        dots: dict[str, Any] = {"color": MUTED, "linewidth": 0.7, "linestyle": (0, (1, 2.5))}
        ax.hlines(_height(view, shared, chart.cycle), view.begin, view.end, gid="next", zorder=1, **dots)
        view.add_key("next", Line2D([], [], **dots))

    view.join_beside(ax, tops, entries)

    step = 1 + len(stations) // 70
    names = [view.station_words(station) for station in view.stations[::step]]
    ax.set_yticks(entries[::step] + _LANE / 2, names, fontweight="bold")
    if len(stations) <= 25:
        windows = [figure(window) for window in chart.window[stations].tolist()]
        apart = borders - entries > 0.015 * len(stations) + 0.05
        upstream = [f"−{figure(each)}" for each in reach[apart].tolist()]
        ax.set_yticks(
            [*borders, *tops, *entries[apart]], ["0"] * len(stations) + windows + upstream, minor=True
        )
    ax.tick_params(axis="y", which="major", length=0, pad=8)
    ax.tick_params(axis="y", which="minor", length=0, labelsize=7, labelcolor=MUTED)
    ax.set_ylim(entries[-1] - 0.13, 1)
    ax.spines["left"].set_visible(False)
    ax.set_ylabel(with_unit("Position in the station, as conveyor time", view.run.scenario.time_unit))
