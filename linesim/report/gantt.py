"""The Gantt chart: who works on which unit when."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from linesim.common.arrays import Floats, Ints
from linesim.engines.simulated_run import Run
from linesim.report.chart_description import FEW_UTILITY_WORKERS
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

_HALF_BAR = 0.22
_MOST_TEXTS = 600
_FONT_SIZE, _SMALL_FONT_SIZE = 7, 5
_DIGIT_WIDTH = 0.63
"""As a share of the font size."""


@styled()
def plot_gantt(run: Run, ax: Axes | None = None, *, stations: Choice = None, units: Choice = None) -> Axes:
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
    _shade_turns(ax, view)
    _draw_operations(ax, view)
    _draw_help(ax, view, pool_rows)
    _mark_events(ax, view)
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
    """The row of each operation."""
    turns = view.line.turns[view.stations]
    return (np.cumsum(turns) - turns)[view.row_of[stations]] + units % view.line.turns[stations]


def _shade_turns(ax: Axes, view: Timeline) -> None:
    shared = np.array([station for station in view.stations if view.line.turns[station] > 1], dtype=np.int64)
    if len(shared):
        top = _rows(view, np.zeros_like(shared), shared) - 0.5
        bottom = top + view.line.turns[shared] - 0.08
        draw_bars(ax, "turns", view.begin, view.end, top, bottom, facecolors=PALE, zorder=0)


def _pool_rows(view: Timeline) -> list[int]:
    """The utility workers who get a row. Of a large pool, only those who are busy in view."""
    scenario = view.run.scenario
    if scenario.policy_facts.pooled and (scenario.utility_workers or 0) > FEW_UTILITY_WORKERS:
        busy = (view.in_view(spans)["helper"] for spans in (view.trace.stints, view.chart.ways))
        return np.union1d(*busy).tolist()
    return view.chart.pool()


def _draw_operations(ax: Axes, view: Timeline) -> None:
    per_station = [view.units_at(station) for station in view.stations]
    units = np.concatenate(per_station)
    stations = np.repeat(view.stations, [len(some) for some in per_station])
    own = ~view.trace.taken_over[units, stations]
    units, stations = units[own], stations[own]
    start, end = view.trace.start[units, stations], view.trace.end[units, stations]
    row = _rows(view, units, stations)
    roomy = view.points_per_cycle(ax) > 5
    look = {"facecolors": view.colors_of(units), "edgecolors": "white", "linewidths": 0.6 if roomy else 0}
    draw_bars(ax, "work", start, end, row - _HALF_BAR, row + _HALF_BAR, zorder=2, antialiased=roomy, **look)
    walk = view.chart.walk[stations]
    if roomy and walk.any():
        draw_bars(ax, "walks", end, end + walk, row - 0.04, row + 0.04, facecolors=MUTED, zorder=2)
        view.add_key("walks", Line2D([], [], color=MUTED, linewidth=3))
    chosen = view.chosen(units)
    _name_bars(ax, view, units[chosen], start[chosen], end[chosen], row[chosen])


def _name_bars(ax: Axes, view: Timeline, units: Ints, start: Floats, end: Floats, rows: Ints) -> None:
    """Write the order number or position on each bar with room, and the model if nearly all have room."""
    widths = (end - start) * view.points_per_time(ax) - 1.5
    # A whole order number in a small font says more than its end in a large one.
    letters = (widths / (_DIGIT_WIDTH * (_SMALL_FONT_SIZE if view.chart.numbers else _FONT_SIZE))).astype(int)
    bar_height = 2 * _HALF_BAR * ax.bbox.height * 72 / ax.figure.dpi / (_row_count(view) + 1)
    if np.count_nonzero(letters > 0) > 4 * _MOST_TEXTS or bar_height < 6.5:
        return
    tags = [view.tag(unit, room) for unit, room in zip(units.tolist(), letters.tolist(), strict=True)]
    if sum(map(bool, tags)) > _MOST_TEXTS:
        return
    models = view.run.scenario.model_names(view.run.order[units])
    roomy = [
        bool(tag) and len(tag) + len(model) + 4 <= width / (_DIGIT_WIDTH * _FONT_SIZE)
        for tag, model, width in zip(tags, models, widths, strict=True)
    ]
    named = sum(roomy) >= 0.8 * len(units)
    for bar in np.flatnonzero(list(map(bool, tags))):
        text = f"{label(tags[bar])} · {label(models[bar])}" if named and roomy[bar] else label(tags[bar])
        middle, ink = (start[bar] + end[bar]) / 2, ink_on(view.chart.colors[view.chart.models[units[bar]]])
        size = min(_FONT_SIZE, widths[bar] / (_DIGIT_WIDTH * len(tags[bar])))
        ax.text(
            middle, rows[bar], text, ha="center", va="center_baseline", fontsize=size, color=ink, clip_on=True
        )


def _draw_help(ax: Axes, view: Timeline, pool_rows: list[int]) -> None:
    """Draw each stint and wait for help under its station's bar, and each stint on its worker's row."""
    for name, spans, color in (("stints", view.trace.stints, HELP), ("calls", view.chart.calls, WAITING)):
        if len(table := view.on_rows(spans)):
            low = _rows(view, table["unit"], table["station"]) + _HALF_BAR + 0.03
            look = {"facecolors": color, "edgecolors": color, "linewidths": 0.4, "zorder": 3}
            draw_bars(ax, name, table["start"], table["end"], low, low + 0.1, **look)
            view.add_key(name, Patch(color=color))
    _count_sharers(ax, view)
    if not pool_rows:
        return
    first_row = _row_count(view)
    ax.axhspan(first_row - 0.5, first_row + len(pool_rows), color=PALE, zorder=0)
    if len(ways := view.in_view(view.chart.ways)):
        rows = first_row + np.searchsorted(pool_rows, ways["helper"])
        draw_bars(ax, "ways", ways["start"], ways["end"], rows - 0.04, rows + 0.04, facecolors=HELP, zorder=3)
        view.add_key("ways", Line2D([], [], color=HELP, linewidth=2))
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


def _count_sharers(ax: Axes, view: Timeline) -> None:
    """Utility workers who share an operation have one strip, so write their number under it."""
    stints, counts = view.trace.stints, view.chart.sharers
    middles, rows = (stints["start"] + stints["end"]) / 2, _rows(view, stints["unit"], stints["station"])
    shown = (
        (counts > 1) & (view.row_of[stints["station"]] >= 0) & (middles >= view.begin) & (middles <= view.end)
    )
    if view.points_per_cycle(ax) > 12 and np.count_nonzero(shown) <= _MOST_TEXTS:
        for middle, row, count in zip(middles[shown], rows[shown], counts[shown], strict=True):
            ax.text(middle, row + _HALF_BAR + 0.18, f"×{count}", ha="center", va="top", size=7, color=HELP)


def _mark_events(ax: Axes, view: Timeline) -> None:
    """Colour the part of each bar that stops the line, and put the events' marks above the bars."""
    if len(stops := view.on_rows(view.trace.stops)):
        rows = _rows(view, stops["unit"], stops["station"])
        low, high = rows - _HALF_BAR, rows - 0.6 * _HALF_BAR
        draw_bars(ax, "overruns", stops["start"], stops["end"], low, high, facecolors=TROUBLE, zorder=2.5)
    view.draw_marks(ax, lambda units, stations, _: _rows(view, units, stations) - _HALF_BAR - 0.09)
