"""The precedence diagram: tasks from left to right, coloured by station."""

import textwrap
from itertools import pairwise

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Patch

from linesim.balancing.balancer import CheckedBalance
from linesim.balancing.check_balance import StationAssignment, average_load
from linesim.balancing.tables.read import descriptions_in
from linesim.common.arrays import Floats
from linesim.common.words import counted, figure
from linesim.report.graph_layout import GraphLayout, direct_links, lay_out
from linesim.report.style import (
    MUTED,
    axes_for,
    draw_bars,
    ink_on,
    label,
    model_colors,
    side_legend,
    styled,
    titled,
)

MOST_NAMED, MOST_DESCRIBED = 150, 60
MOST_IN_LEGEND = 24
LETTERS_PER_LINE, LINES_PER_NAME = 14, 3
# These are in inches, which are also the units of the axes.
LETTER_WIDTH, LINE_HEIGHT, GAP_ACROSS, GAP_DOWN, ARROW_LENGTH = 0.075, 0.135, 0.34, 0.14, 0.07
LONGEST_SIDE, LARGEST_AREA = 100, 1600
_S_CURVE = (1 - np.cos(np.linspace(0, np.pi, 13))) / 2


@styled()
def plot_precedence(balanced: CheckedBalance, ax: Axes | None = None) -> Axes:
    """Draw a box for each task, which also names its station. A large graph has no names or arrowheads."""
    given, stations = balanced.task_list, balanced.stations
    at = {task: number for number, station in enumerate(stations) for task in station.tasks}
    station_of = [at[task] for task in range(len(given.tasks))]
    links = direct_links(len(at), map(tuple, given.precedence.tolist()))
    named = len(at) <= MOST_NAMED
    layers = lay_out(station_of, links, lanes=named)
    described = descriptions_in(given.document) if len(at) <= MOST_DESCRIBED else {}
    names = [_wrapped(f"{name} {described.get(name, '')}".strip()) for name in given.tasks]
    times = [
        average_load(given, StationAssignment(stations[at[task]].worker, [task])) for task in range(len(at))
    ]
    facts = [f"S{number + 1} · {_short(float(time))}" for number, time in zip(station_of, times, strict=True)]
    letters = max(*(len(line) for lines in names for line in lines), 0.8 * max(map(len, facts)))
    box = np.array([LETTER_WIDTH * letters + 0.1, LINE_HEIGHT * (max(map(len, names)) + 1) + 0.07])
    pitch, counts = (
        np.add(box, (GAP_ACROSS, GAP_DOWN)),
        np.array([max(layers.column), max(layers.height)]) + 1,
    )
    if not (
        named := named and max(pitch * counts) <= LONGEST_SIDE and np.prod(pitch * counts) <= LARGEST_AREA
    ):
        pitch = np.minimum((15, 8) / counts, 0.4)
        box = pitch * (0.55, 0.8)
    width, height = np.maximum(pitch * counts, (6, 1.5))
    colors = model_colors(len(stations))
    entries = _legend(balanced, colors)
    height = max(height, 0.2 * len(entries))
    legend = 0.6 + 0.065 * max(len(words) for _, words in entries) if entries else 0
    ax = axes_for(ax, width + legend + 0.3, height + 0.75)
    ax.set(xlim=(-pitch[0] / 2, width - pitch[0] / 2), ylim=(height - pitch[1] / 2, -pitch[1] / 2))
    ax.set_axis_off()
    points = np.column_stack([layers.column, layers.height]) * pitch
    _draw_links(ax, layers, points, box[0] / 2, named)
    (left, low), (right, high) = (points[: len(at)] - box / 2).T, (points[: len(at)] + box / 2).T
    draw_bars(ax, "tasks", left, right, low, high, facecolors=[colors[at] for at in station_of], zorder=3)
    for task, (x, y) in enumerate(points[: len(at)] if named else ()):
        ink, name = ink_on(colors[at[task]]), "\n".join(label(line) for line in names[task])
        ax.text(
            x,
            y - LINE_HEIGHT / 2,
            name,
            size=8,
            color=ink,
            ha="center",
            va="center",
            gid="name",
            in_layout=False,
        )
        foot = y + box[1] / 2 - 0.7 * LINE_HEIGHT
        ax.text(x, foot, facts[task], size=6.5, color=ink, ha="center", va="center", in_layout=False)
    unit = f" in {label(given.time_unit, 20)}" if given.time_unit else ""
    explanation = f"Under each name: its station, and its {'average ' if given.is_mixed else ''}time{unit}."
    explanation = explanation if named else "The diagram is too large to show their names."
    sizes = f"{counted(len(at), 'task')} at {counted(len(stations), 'station')}."
    titled(ax, "Precedence", given.name, f"{sizes} {explanation}")
    if entries:
        side_legend(ax, entries)
    return ax


def _short(time: float) -> str:
    return figure(float(f"{time:.3g}") if time < 100 else round(time))


def _wrapped(name: str) -> list[str]:
    """A name as lines for its box. A long name keeps its end, which often tells it from its neighbours."""
    lines = textwrap.wrap(name, LETTERS_PER_LINE) or [""]
    return (
        lines
        if len(lines) <= LINES_PER_NAME
        else [*lines[: LINES_PER_NAME - 1], f"…{name[1 - LETTERS_PER_LINE :]}"]
    )


def _legend(balanced: CheckedBalance, colors: list[str]) -> list[tuple[Artist, str]]:
    """An entry for each station, or none if the colours are too many to tell apart."""
    given, count = balanced.task_list, len(balanced.stations)
    entries: list[tuple[Artist, str]] = []
    for at in range(count) if count <= MOST_IN_LEGEND else ():
        station = balanced.stations[at]
        worker = (
            f" ({'W' if given.numbered else ''}{label(given.workers[station.worker], 20)})"
            if given.workers
            else ""
        )
        load = figure(float(average_load(given, station)))
        entries.append((Patch(color=colors[at]), f"S{at + 1}{worker}: load {load}"))
    return entries


def _draw_links(ax: Axes, layers: GraphLayout, points: Floats, half: float, arrows: bool) -> None:
    """Draw each link level within a column, and curved between two columns."""
    lines, tips = [], []
    for route in layers.routes:
        curves = []
        for (x, y), (to_x, to_y) in pairwise(points[route]):
            across = np.linspace(x + half, to_x - half - (ARROW_LENGTH if arrows else 0), len(_S_CURVE))
            curves.append(np.column_stack([across, y + (to_y - y) * _S_CURVE]))
        lines.append(np.concatenate(curves))
        x, y = lines[-1][-1]
        tips.append([(x, y - ARROW_LENGTH / 2.4), (x + ARROW_LENGTH, y), (x, y + ARROW_LENGTH / 2.4)])
    width, alpha = (0.7, 1) if arrows else (0.3, 0.5)
    ax.add_collection(LineCollection(lines, colors=MUTED, lw=width, alpha=alpha, gid="links"), autolim=False)
    if arrows:
        ax.add_collection(PolyCollection(tips, facecolors=MUTED, linewidths=0), autolim=False)
