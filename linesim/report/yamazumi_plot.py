"""The yamazumi chart: each station's tasks, stacked per model, against the cycle time."""

import textwrap
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from linesim.common.arrays import Floats
from linesim.common.errors import ScenarioError
from linesim.common.words import figure
from linesim.report.style import (
    GRID,
    INK,
    MUTED,
    TROUBLE,
    axes_for,
    colors_of_models,
    draw_bars,
    ink_on,
    label,
    model_colors,
    side_legend,
    styled,
    titled,
    with_unit,
)
from linesim.scenario.line import Line
from linesim.scenario.scenario import Scenario
from linesim.scenario.scenario_words import time_ranges, units_words

MOST_MODELS = 12
MOST_BARS = 240
MOST_STATION_NAMES = 60
GROUP_WIDTH = 0.8
PLOT_HEIGHT = 3.9
"""Roughly the inches that are left for the bars. It decides which task names fit."""
LETTER_WIDTH, LETTER_HEIGHT = 0.058, 0.11


def station_loads(scenario: Scenario) -> Floats:
    """Models × stations: work and walk, in the user's unit."""
    if (line := scenario.line) is None:
        mend = "Add `stations` and each model's `times`."
        raise ScenarioError("a yamazumi chart needs stations", mend, scenario.document.source)
    return (line.times + line.walk) / line.scale


@styled()
def plot_yamazumi(
    scenario: Scenario, ax: Axes | None = None, task_names: Sequence[Sequence[str]] | None = None
) -> Axes:
    """Draw a bar for each model at each station, or with many models for the lightest and the heaviest.

    `task_names` has a list for each station.
    """
    loads, line = station_loads(scenario), scenario.line
    assert line
    series = _series(scenario, loads)
    stations, cycle = np.arange(len(line.stations)), line.cycle / line.scale
    inches = float(np.clip(len(stations) * (0.25 + 0.3 * len(series)), 5.5, 15))
    ax = axes_for(ax, inches + 2.6, 5.4)
    # A window of many cycles would dwarf the work.
    spans = line.reach + line.window
    windows = np.where(spans <= (line.turns + 1) * line.cycle, spans / line.scale, np.nan)
    top = 1.06 * np.nanmax([cycle * line.turns.max(), loads[scenario.demand > 0].max(), *windows])
    ax.set(xlim=(-0.5, len(stations) - 0.5), ylim=(0, top), ylabel=with_unit("Time", scenario.time_unit))
    entries: list[tuple[Artist, str]] = []
    width = GROUP_WIDTH / len(series)
    colors = model_colors(len(series))
    if _is_by_model(scenario):
        colors = list(compress(colors_of_models(scenario), scenario.model_demand))
    for slot, ((name, models), color) in enumerate(zip(series, colors, strict=True)):
        lefts = stations - GROUP_WIDTH / 2 + slot * width
        blocks = _stack(ax, line, models, lefts, width, color)
        if task_names:
            _name_tasks(ax, blocks, task_names, lefts + width / 2, width * inches / len(stations), top, color)
        entries.append((Patch(color=color), name))
    if line.walk.any():
        entries.append((Patch(color=GRID), "Walk"))
    if _is_by_model(scenario):
        built = np.flatnonzero(scenario.model_demand)
        lightest, heaviest = time_ranges(scenario)[:, built] / line.scale
        slots, at = np.nonzero(lightest < heaviest)
        if len(at):
            middles = at - GROUP_WIDTH / 2 + (slots + 0.5) * width
            look: dict[str, Any] = {
                "linestyle": "none",
                "markersize": 4,
                "mfc": "white",
                "mec": INK,
                "mew": 0.6,
            }
            (marks,) = ax.plot(middles, lightest[slots, at], marker="o", gid="lightest", **look)
            entries.append((marks, "Its lightest order"))

    average = scenario.demand @ loads / scenario.units
    left, right = stations - GROUP_WIDTH / 2 - 0.04, stations + GROUP_WIDTH / 2 + 0.04
    if np.count_nonzero(scenario.demand) > 1:
        entries.append((ax.hlines(average, left, right, INK, linewidth=1.8, gid="average"), "Average unit"))
    entries.append((ax.axhline(cycle, color=TROUBLE, linestyle="--", linewidth=1, gid="cycle"), "Cycle time"))
    if (shared := line.turns > 1).any():
        turns = ax.hlines(cycle * line.turns[shared], left[shared], right[shared], TROUBLE, gid="turns")
        entries.append((turns, "Cycle time × turns"))
    if np.isfinite(windows).any():
        entries.append((ax.hlines(windows, left, right, MUTED, ":", linewidth=1.2, gid="window"), "Window"))
    _name_stations(ax, line, inches)
    ax.grid(axis="y")
    side_legend(ax, entries)
    cycle_time = f"{figure(cycle)} {label(scenario.time_unit, 20)}".strip()
    filled = average.sum() / (cycle * line.turns.sum())
    subtitle = f"Cycle time {cycle_time}; the average unit fills {filled:.0%} of the line"
    titled(ax, "Yamazumi", scenario.name, subtitle)
    return ax


def _is_by_model(scenario: Scenario) -> bool:
    """Whether there is room for a bar for each model."""
    models, stations = np.count_nonzero(scenario.model_demand), len(scenario.stations)
    return bool(models <= 2 or (models <= MOST_MODELS and models * stations <= MOST_BARS))


def _series(scenario: Scenario, loads: Floats) -> list[tuple[str, list[int]]]:
    """Per bar of a group: its name, and which of `scenario.models` it shows at each station."""
    built = np.flatnonzero(scenario.demand)
    if not _is_by_model(scenario):
        every = units_words(scenario) if scenario.ordered_units else f"{len(built):,} models"
        return [
            (f"Lightest of {every}", built[loads[built].argmin(axis=0)].tolist()),
            (f"Heaviest of {every}", built[loads[built].argmax(axis=0)].tolist()),
        ]
    series = []
    for model in np.flatnonzero(scenario.model_demand).tolist():
        own = built[scenario.bases[built] == model]
        name = label(scenario.models[model], 24)
        if np.ptp(loads[own], axis=0).any():
            name += ", heaviest order"
        series.append((name, own[loads[own].argmax(axis=0)].tolist()))
    return series


def _stack(ax: Axes, line: Line, models: list[int], lefts: Floats, width: float, color: str) -> list[Floats]:
    """Draw one bar of stacked tasks at each station. Gives the heights at which the tasks begin and end."""
    blocks = [
        np.cumsum([0, *(time for time, _ in line.tasks_of(model, station))]) / line.scale
        for station, model in enumerate(models)
    ]
    left = np.repeat(lefts, [len(edges) - 1 for edges in blocks])
    low, high = np.concatenate([edges[:-1] for edges in blocks]), np.concatenate([e[1:] for e in blocks])
    look = {"edgecolors": "white", "linewidths": 0.6 if len(models) <= MOST_STATION_NAMES else 0}
    draw_bars(ax, "tasks", left, left + width, low, high, facecolors=color, **look)
    if line.walk.any():
        ends = np.array([edges[-1] for edges in blocks])
        draw_bars(
            ax, "walk", lefts, lefts + width, ends, ends + line.walk / line.scale, facecolors=GRID, **look
        )
    return blocks


def _name_tasks(
    ax: Axes,
    blocks: list[Floats],
    names: Sequence[Sequence[str]],
    middles: Floats,
    bar_inches: float,
    top: float,
    color: str,
) -> None:
    """Write each task's name across its block if it fits, or else upright if that fits."""
    for edges, tasks, middle in zip(blocks, names, middles, strict=True):
        for name, low, high in zip(tasks, edges, edges[1:], strict=False):
            length, height = len(name) * LETTER_WIDTH, (high - low) / top * PLOT_HEIGHT
            across = length <= bar_inches and height >= LETTER_HEIGHT
            if across or (length <= height and min(bar_inches, height) >= LETTER_HEIGHT):
                look: dict[str, Any] = {
                    "fontsize": 7,
                    "color": ink_on(color),
                    "rotation": 0 if across else 90,
                }
                backing = {"facecolor": color, "linewidth": 0, "pad": 0}
                ax.text(middle, (low + high) / 2, label(name), ha="center", va="center", bbox=backing, **look)


def _name_stations(ax: Axes, line: Line, inches: float) -> None:
    shown = range(0, len(line.stations), -(-len(line.stations) // MOST_STATION_NAMES))
    names = [label(line.stations[station], 24) for station in shown]
    letters = max(1, int(inches / len(names) / 0.072))
    if all(len(word) <= letters for name in names for word in name.split()):
        ax.set_xticks(shown, [textwrap.fill(name, letters) for name in names])
    else:
        ax.set_xticks(shown, names, rotation=45, ha="right", rotation_mode="anchor")
    ax.tick_params(axis="x", length=0)
