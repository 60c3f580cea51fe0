"""One sheet that explains a stoppage: each segment's time, its halts, the buffers, and the deliveries."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from linesim.common.arrays import Floats
from linesim.common.words import counted
from linesim.engines.simulated_run import Run
from linesim.report import style
from linesim.report.bottleneck import CAUSES, SegmentTimes, bottlenecks_of, segments_of, stoppage_of
from linesim.scenario.scenario_words import measure

_MOST_UNITS_UNAVERAGED = 300
"""In a longer run, a buffer's level is averaged over whole cycles, since single steps would blur the plot."""
_MOST_NAMES = 24
_SMALL_HALTED_SHARE = 0.15
_STRIP_HEIGHT, _LANE_HEIGHT, _GAP = 0.3, 0.6, 0.12
"""In inches, while there is room: a segment's strip, a buffer's lane, and the space between them."""


@style.styled()
def flow_figure(run: Run) -> Figure:
    """The figure of flow.png, with its four panels."""
    segments = segments_of(run)
    count = len(segments)
    along = min(count * _STRIP_HEIGHT + (count - 1) * (_LANE_HEIGHT + 2 * _GAP) + 0.15, 8)
    heights = [min(0.4 * count + 0.1, 5), along, 1.7, 0.8]
    figure = style.new_figure(11, sum(heights) + 3.5)
    shares, line, delivered, late = map(style.axes_for, figure.subplots(4, height_ratios=heights))
    _draw_shares(shares, run, segments)
    _draw_line(line, run, segments)
    _draw_deliveries(delivered, late, run, stoppage_of(segments))
    for ax in (line, delivered, late):
        ax.set_xlim(0, 1.005 * run.trace.leaving.max())
        ax.xaxis.set_major_formatter("{x:,.10g}")
        ax.grid(axis="x")
    delivered.tick_params(labelbottom=False)
    late.set_xlabel(style.with_unit("Time since the first launch", run.scenario.time_unit))
    return figure


def buffer_levels(run: Run, buffer: int) -> tuple[Floats, Floats]:
    """The times at which the level changes, and the level between each two."""
    puts, takes = run.trace.puts[:, buffer], run.trace.takes[:, buffer]
    line, end = run.scenario.checked_line, run.trace.leaving.max()
    times = np.unique(np.concatenate([[0, end], puts, takes]))
    levels = (np.searchsorted(puts, times, "right") - np.searchsorted(takes, times, "right"))[:-1]
    cycle = line.cycle / line.scale
    if len(puts) <= _MOST_UNITS_UNAVERAGED:
        return times, levels.astype(np.float64)
    step = cycle * np.ceil(end / cycle / (2 * _MOST_UNITS_UNAVERAGED))
    edges = step * np.arange(np.ceil(end / step) + 1)
    held = np.concatenate([[0], np.cumsum(levels * np.diff(times))])
    return edges, np.diff(np.interp(edges, times, held)) / step


def _keys(segments: list[SegmentTimes]) -> list[tuple[Artist, str]]:
    seen = [cause for cause in CAUSES if any(each.halted[cause] for each in segments)]
    looks = {"running": style.RUNNING} | {cause: style.HALTS[cause] for cause in seen}
    return [(Patch(color=color), state.capitalize()) for state, color in looks.items()]


def _name_rows(ax: Axes, heights: Any, names: list[str], step: int) -> None:
    ax.set_yticks(heights[::step], names[::step])
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)


def _draw_shares(ax: Axes, run: Run, segments: list[SegmentTimes]) -> None:
    times = np.array([[*(each.halted[cause] for cause in CAUSES), each.running] for each in segments])
    shares, rows = times / times.sum(axis=1, keepdims=True), np.arange(len(segments))
    rights = shares.cumsum(axis=1)
    # On a good day the halts are a small share of the time, so the axis ends soon after them.
    halted = rights[:, -2].max()
    axis_end = 1.4 * halted if 0 < halted < _SMALL_HALTED_SHARE else 1
    few = len(segments) <= _MOST_NAMES
    for column, (state, color) in enumerate((style.HALTS | {"running": style.RUNNING}).items()):
        left, right = rights[:, column] - shares[:, column], np.minimum(rights[:, column], axis_end)
        style.draw_bars(ax, f"{state} share", left, right, rows - 0.36, rows + 0.36, facecolors=color)
        for row in np.flatnonzero((right - left > 0.06 * axis_end) & few).tolist():
            look: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": 8}
            words = f"{shares[row, column]:.1%}"
            ax.text((left[row] + right[row]) / 2, row, words, look, color=style.ink_on(color))
    joint = "\n" if len(segments) <= _MOST_NAMES // 2 else ": "
    names = [f"Segment {each.number}{joint}{style.label(each.stations, 30)}" for each in segments]
    _name_rows(ax, rows, names, 1 + len(names) // _MOST_NAMES)
    ax.set(xlim=(0, axis_end), ylim=(len(rows) - 0.5, -0.5))
    ax.set_xlabel("Share of the segment's time" + (" (running goes on to 100%)" if axis_end < 1 else ""))
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    is_random, worst = run.scenario.checked_line.is_random, bottlenecks_of(segments)
    facts = [
        len(worst) == 1 and not is_random and f"segment {worst[0].number} holds the line back",
        f"policy {run.scenario.policy}",
        is_random and "one run is shown, and others differ",
    ]
    subtitle = "  ·  ".join(fact for fact in facts if fact)
    style.titled(ax, "Where the time goes", run.scenario.name, subtitle[0].upper() + subtitle[1:])
    style.side_legend(ax, _keys(segments))


def _draw_line(ax: Axes, run: Run, segments: list[SegmentTimes]) -> None:
    """Draw the line from the top down: a segment's strip, its buffer's lane, the next segment's strip."""
    trace, line = run.trace, run.scenario.checked_line
    tops = -(_STRIP_HEIGHT + _LANE_HEIGHT + 2 * _GAP) * np.arange(len(segments))
    begins = np.array([line.entry[trace.segment == each].min() for each in range(len(tops))]) / line.scale
    ends = begins + [each.running + sum(each.halted.values()) for each in segments]
    style.draw_bars(ax, "running", begins, ends, tops - _STRIP_HEIGHT, tops, facecolors=style.RUNNING)
    # The edge keeps a short halt visible, but would fill a crowded strip.
    edge = min(0.3, 40 * len(tops) / max(len(trace.halts), 1))
    for cause, color in style.HALTS.items():
        own = trace.halts[trace.halts["cause"] == cause]
        top = tops[own["segment"]]
        look = {"facecolors": color, "edgecolors": color, "linewidths": edge, "snap": False}
        style.draw_bars(ax, cause, own["start"], own["end"], top - _STRIP_HEIGHT, top, **look)
    floors, stations = tops[1:] + _GAP, np.flatnonzero(line.capacity)
    for buffer, (floor, station) in enumerate(zip(floors, stations, strict=True)):
        times, levels = buffer_levels(run, buffer)
        place = _LANE_HEIGHT / line.capacity[station]
        ax.stairs(floor + place * levels, times, baseline=floor, fill=True, color=style.STOCK, gid="level")
        ax.hlines([floor, floor + _LANE_HEIGHT], 0, times[-1], color=style.MUTED, linewidth=0.5)
        ax.hlines(floor + place * line.stock[station], 0, times[-1], color=style.INK, lw=0.6, ls=(0, (4, 3)))
    step = 1 + len(segments) // (_MOST_NAMES // 2)
    names = [f"Segment {each.number}" for each in segments][::step]
    lanes = [f"Buffer after\n{style.label(line.stations[station], 24)}" for station in stations if step == 1]
    _name_rows(
        ax,
        [*(tops - _STRIP_HEIGHT / 2)[::step], *(floors + _LANE_HEIGHT / 2)[: len(lanes)]],
        names + lanes,
        1,
    )
    if lanes:
        marks = ["0"] * len(lanes) + [f"{capacity:,}" for capacity in line.capacity[stations].tolist()]
        ax.set_yticks([*floors, *(floors + _LANE_HEIGHT)], marks, minor=True)
        ax.tick_params(axis="y", which="minor", length=0, labelsize=7, labelcolor=style.MUTED)
        ax.tick_params(axis="y", which="major", pad=14)
    ax.set_ylim(tops[-1] - _STRIP_HEIGHT - 0.08, 0.05)
    style.heading(ax, "Halts and buffer levels" if len(stations) else "Halts")
    if len(stations):
        held = "Units in the buffer" + (
            ",\nas a short average" if run.scenario.units > _MOST_UNITS_UNAVERAGED else ""
        )
        usual = Line2D([], [], color=style.INK, lw=0.6, ls=(0, (4, 3)))
        style.side_legend(ax, [(Patch(color=style.STOCK), held), (usual, "Usual stock")])


def _draw_deliveries(counts: Axes, late: Axes, run: Run, stoppage: float) -> None:
    scenario, line, trace = run.scenario, run.scenario.checked_line, run.trace
    left, numbers = trace.leaving.max(axis=1), np.arange(scenario.units + 1)
    planned = (numbers[:-1] * line.cycle + line.timetable.deadline.max()) / line.scale
    looks: dict[str, tuple[Floats, dict[str, Any]]] = {
        "Plan": (planned, {"color": style.MUTED, "linewidth": 0.9}),
        "Delivered": (left, {"color": style.ACCENT, "linewidth": 1.5}),
    }
    entries = [
        (counts.step([0, *times], numbers, where="post", gid=name.lower(), **look)[0], name)
        for name, (times, look) in looks.items()
    ]
    counts.set(ylabel="Units", ylim=(0, 1.04 * scenario.units))
    counts.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=True))
    style.side_legend(counts, entries)
    delays = (left - planned).round(6)
    done = np.count_nonzero((left - planned[-1]).round(6) <= 0)
    subtitle = "The last unit leaves on time"
    if delays[-1]:
        subtitle = (
            f"{done:,} of {counted(scenario.units, 'unit')} by the planned end  ·  "
            f"the last leaves {style.label(measure(scenario, 'stoppage', delays[-1]))} late"
        )
    if from_stock := round(stoppage - delays[-1], 5):
        subtitle += (
            f"  ·  {style.label(measure(scenario, 'stoppage', from_stock))} of the stoppage is met from stock"
        )
    style.titled(counts, "Units delivered against the plan", "", subtitle)
    late.fill_between(left, delays, color=style.TROUBLE_TINT, linewidth=0)
    late.plot(left, delays, color=style.TROUBLE, linewidth=1.2, gid="late")
    late.set(ylabel=style.with_unit("Late by", scenario.time_unit), ylim=(0, 1.08 * delays.max() or 1))
    for ax in (counts, late):
        ax.yaxis.set_major_formatter("{x:,.10g}")
        ax.grid(axis="y")
