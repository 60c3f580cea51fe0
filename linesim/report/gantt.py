"""The Gantt chart: who works on which unit when."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from linesim.common.arrays import Floats, Ints
from linesim.report.focus import Choice
from linesim.report.style import (
    HELP,
    MUTED,
    PALE,
    TROUBLE,
    WAITING,
    axes_for,
    blend,
    draw_bars,
    ink_on,
    label,
    styled,
)
from linesim.report.timeline import Timeline
from linesim.report.utility_names import utility_worker_name
from linesim.results.trace_ticks import Table

if TYPE_CHECKING:
    from linesim.engines.simulated_run import Run

FEW_UTILITY_WORKERS = 6
_HALF_BAR = 0.22
_MOST_TEXTS = 600
_TYPE, _SMALL_TYPE = 7, 5
_LETTER = 0.63
"""The width of a digit, as a share of the type's size."""


@styled()
def plot_gantt(run: "Run", ax: Axes | None = None, *, stations: Choice = None, units: Choice = None) -> Axes:
    """Draw a row per station, or per worker where they take turns, with a bar per operation.

    Args:
        run: What `simulate` returned.
        ax: The axes to draw on; by default those of a new figure.
        stations: Names or numbers from 1, like `["S9", "S10"]`, `"9-11"` or `"all"`. By default those in
            trouble.
        units: A stretch of positions, like `"100-140"`, `[100, 140]` or `"all"`. By default the worst.

    Returns:
        The axes.

    Raises:
        ScenarioError: If the scenario has no stations, or lacks those that are chosen.
    """
    view = Timeline(run, stations, units, most_stations=10)
    pool_rows = _pool_rows(view)
    # Workers who take turns have a row each, since their operations overlap.
    turns = view.line.turns
    names = [view.station_words(station, turn) for station in view.stations for turn in range(turns[station])]
    names += [label(utility_worker_name(run.scenario, worker), 36) for worker in pool_rows]
    ax = axes_for(ax, view.width, view.height(max(1.3 + 0.6 * len(names), 3.4)))

    below = np.cumsum(turns[view.stations])
    view.draw_halts(ax, np.append(-0.7, below - 0.6))
    _join_turns(ax, view)
    _draw_operations(ax, view)
    _draw_help(ax, view, pool_rows)
    _mark_trouble(ax, view)
    view.join_beside(ax, below - turns[view.stations] - 0.35, below - 0.65)

    step = 1 + len(names) // 70
    ax.set_yticks(range(0, len(names), step), names[::step])
    ax.set_ylim(len(names) - 0.45, -0.7)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.set_ylabel("Station or utility worker" if pool_rows else "Station")
    ax.grid(axis="x")
    view.finish(ax, "Gantt chart")
    return ax


def _row_count(view: Timeline) -> int:
    return int(view.line.turns[view.stations].sum())


def _rows(view: Timeline, units: Ints, stations: Ints) -> Ints:
    turns = view.line.turns[view.stations]
    return (np.cumsum(turns) - turns)[view.row_of[stations]] + units % view.line.turns[stations]


def _join_turns(ax: Axes, view: Timeline) -> None:
    shared = np.array([station for station in view.stations if view.line.turns[station] > 1], dtype=np.int64)
    if len(shared):
        top = _rows(view, np.zeros_like(shared), shared) - 0.5
        bottom = top + view.line.turns[shared] - 0.08
        draw_bars(ax, "turns", view.begin, view.end, top, bottom, facecolors=PALE, zorder=0)


def _ways(view: Timeline) -> Table:
    """The answers to calls that take time."""
    responses = view.trace.responses
    return responses[responses["end"] > responses["start"]]


def _pool_rows(view: Timeline) -> list[int]:
    """Each of a few utility workers has a row, and of a large pool those who work in view."""
    if not view.run.scenario.policy_facts.pooled:
        needed = view.run.utility_workers_needed or 0
        return list(range(needed)) if needed <= FEW_UTILITY_WORKERS else []
    pool = view.run.scenario.utility_workers or 0
    return (
        list(range(pool))
        if pool <= FEW_UTILITY_WORKERS
        else np.union1d(*(view.in_view(own)["helper"] for own in (view.trace.stints, _ways(view)))).tolist()
    )


def _draw_operations(ax: Axes, view: Timeline) -> None:
    per_station = [view.units_at(station) for station in view.stations]
    units = np.concatenate(per_station)
    stations = np.repeat(view.stations, [len(some) for some in per_station])
    own = ~view.trace.taken_over[units, stations]
    units, stations = units[own], stations[own]
    start, end, row = (
        view.trace.start[units, stations],
        view.trace.end[units, stations],
        _rows(view, units, stations),
    )
    roomy = view.points_per_time(ax) * view.cycle > 5
    look = {"facecolors": view.colors_of(units), "edgecolors": "white", "linewidths": 0.6 * roomy}
    draw_bars(ax, "work", start, end, row - _HALF_BAR, row + _HALF_BAR, zorder=2, antialiased=roomy, **look)
    walk = view.line.walk[stations] / view.line.scale
    if roomy and walk.any():
        draw_bars(ax, "walks", end, end + walk, row - 0.04, row + 0.04, facecolors=MUTED, zorder=2)
        view.marks.append((Line2D([], [], color=MUTED, linewidth=3), "Walk back"))
    chosen = view.chosen(units)
    _name_bars(ax, view, units[chosen], start[chosen], end[chosen], row[chosen])


def _name_bars(ax: Axes, view: Timeline, units: Ints, start: Floats, end: Floats, rows: Ints) -> None:
    """The order number or position on each bar with room for it, and its model if nearly all have room."""
    widths = (end - start) * view.points_per_time(ax) - 1.5
    # A whole order number in small type says more than its end in large.
    letters = (widths / (_LETTER * (_SMALL_TYPE if view.numbers else _TYPE))).astype(int)
    bar_height = 2 * _HALF_BAR * ax.bbox.height * 72 / ax.figure.dpi / (_row_count(view) + 1)
    if np.count_nonzero(letters > 0) > 4 * _MOST_TEXTS or bar_height < 6.5:
        return
    tags = [view.tag(unit, room) for unit, room in zip(units.tolist(), letters.tolist(), strict=True)]
    if sum(map(bool, tags)) > _MOST_TEXTS:
        return
    models = view.run.scenario.model_names(view.run.order[units])
    roomy = [
        bool(tag) and len(tag) + len(model) + 4 <= width / (_LETTER * _TYPE)
        for tag, model, width in zip(tags, models, widths, strict=True)
    ]
    named = sum(roomy) >= 0.8 * len(units)
    for bar in np.flatnonzero(list(map(bool, tags))):
        text = label(tags[bar]) + f" · {label(models[bar])}" * bool(named and roomy[bar])
        middle, ink = (start[bar] + end[bar]) / 2, ink_on(view.colors[view.models[units[bar]]])
        size = min(_TYPE, widths[bar] / (_LETTER * len(tags[bar])))
        ax.text(
            middle, rows[bar], text, ha="center", va="center_baseline", fontsize=size, color=ink, clip_on=True
        )


def _draw_help(ax: Axes, view: Timeline, pool_rows: list[int]) -> None:
    """Each stint and each wait for help under its station's bar, and each stint again on its worker's row."""
    stints, calls = view.on_rows(view.trace.stints), view.on_rows(view.trace.calls)
    lanes = (
        ("stints", stints, HELP, "Utility worker"),
        ("calls", calls[calls["end"] > calls["start"]], WAITING, "Waiting for help"),
    )
    for name, table, color, words in lanes:
        if len(table):
            low = _rows(view, table["unit"], table["station"]) + _HALF_BAR + 0.03
            look = {"facecolors": color, "edgecolors": color, "linewidths": 0.4, "zorder": 3}
            draw_bars(ax, name, table["start"], table["end"], low, low + 0.1, **look)
            view.marks.append((Patch(color=color), words))
    _count_sharers(ax, view, stints)
    if not pool_rows:
        return
    first_row = _row_count(view)
    ax.axhspan(first_row - 0.5, first_row + len(pool_rows), color=PALE, zorder=0)
    if len(ways := view.in_view(_ways(view))):
        rows = first_row + np.searchsorted(pool_rows, ways["helper"])
        draw_bars(ax, "ways", ways["start"], ways["end"], rows - 0.04, rows + 0.04, facecolors=HELP, zorder=3)
        view.marks.append((Line2D([], [], color=HELP, linewidth=2), "On the way"))
    stints = view.in_view(view.trace.stints)
    rows = first_row + np.searchsorted(pool_rows, stints["helper"])
    look = {"facecolors": HELP, "edgecolors": blend(HELP, "white", 0.45), "linewidths": 0.4, "zorder": 3}
    draw_bars(ax, "pool", stints["start"], stints["end"], rows - _HALF_BAR, rows + _HALF_BAR, **look)
    scale, taken = view.points_per_time(ax), dict.fromkeys(rows.tolist(), view.begin)
    for stint, row in zip(stints[:_MOST_TEXTS], rows.tolist(), strict=False):
        name = label(view.line.stations[stint["station"]], 12)
        middle, half = (stint["start"] + stint["end"]) / 2, (2.2 * len(name) + 1) / scale
        if middle - half >= taken[row] and middle + half <= view.end and len(stints) <= _MOST_TEXTS:
            ax.text(middle, row - _HALF_BAR - 0.03, name, ha="center", va="bottom", fontsize=7, color=HELP)
            taken[row] = middle + half


def _count_sharers(ax: Axes, view: Timeline, stints: Table) -> None:
    """Utility workers who share an operation have one strip, so their number stands under it."""
    shared, counts = np.unique(stints[["start", "end", "unit", "station"]], return_counts=True)
    middles, rows = (shared["start"] + shared["end"]) / 2, _rows(view, shared["unit"], shared["station"])
    shown = (counts > 1) & (middles >= view.begin) & (middles <= view.end)
    if view.points_per_time(ax) * view.cycle > 12 and np.count_nonzero(shown) <= _MOST_TEXTS:
        for middle, row, count in zip(middles[shown], rows[shown], counts[shown], strict=True):
            ax.text(
                middle, row + _HALF_BAR + 0.18, f"×{count}", ha="center", va="top", fontsize=7, color=HELP
            )


def _mark_trouble(ax: Axes, view: Timeline) -> None:
    above = _HALF_BAR + 0.09
    stops = view.on_rows(view.trace.stops)
    rows = _rows(view, stops["unit"], stops["station"])
    if len(stops):
        low, high = rows - _HALF_BAR, rows - 0.6 * _HALF_BAR
        draw_bars(ax, "overruns", stops["start"], stops["end"], low, high, facecolors=TROUBLE, zorder=2.5)
    middle = (stops["start"] + stops["end"]) / 2
    view.mark_trouble(ax, "cause", middle, rows - above, stops["end"] - stops["start"])
    down = view.on_rows(view.halts("down"))
    middle, rows = (down["start"] + down["end"]) / 2, _rows(view, down["unit"], down["station"])
    view.mark_trouble(ax, "outage", middle, rows - above, down["end"] - down["start"])
    units, stations = view.shedding()
    end, shed = view.trace.end[units, stations], view.trace.shed[units, stations]
    if view.run.scenario.policy_facts.takes_over:  # at its end, the mark would stand over the next unit's bar
        end = (view.trace.start[units, stations] + end) / 2
    view.mark_trouble(ax, "shed", end, _rows(view, units, stations) - above, shed)
