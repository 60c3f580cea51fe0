"""What the Gantt and the movement plot share: the part in view, halts, marks, a title and a legend."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from linesim.common.arrays import Floats, Ints
from linesim.common.errors import ScenarioError
from linesim.common.words import counted, figure
from linesim.engines.simulated_run import Run
from linesim.report.chart_description import MARKS, Chart, Mark
from linesim.report.focus import Choice, focus_of
from linesim.report.style import (
    HALT_TINTS,
    INK,
    MUTED,
    draw_bars,
    label,
    side_legend,
    titled,
    with_unit,
)
from linesim.results.trace_ticks import Table
from linesim.scenario.scenario_words import measure, units_words

OUTSIDE = "#dde1e6"
"""The colour of units that are in view but outside the chosen positions."""
_MOST_MODELS_IN_LEGEND = 14
_MOST_VECTOR_MARKS = 5000
_MOST_STATIONS_WITH_NOTES = 25
_MARKERS = {"cause": "X", "shed": "v", "outage": "s"}


class Timeline:
    """The stations, units and time that a plot shows of a run's `Chart`."""

    def __init__(self, run: Run, stations: Choice, units: Choice, most_stations: int) -> None:
        if not hasattr(run, "trace"):
            raise ScenarioError("only a simulated run can be plotted", "Pass what linesim.simulate returns.")
        focus, chart = focus_of(run, stations, units, most_stations), Chart(run)
        self.run, self.chart, self.trace, self.line = run, chart, run.trace, chart.line
        self.stations, self.units = chart.on_floor(focus.stations), focus.units
        first, last = (self.units[0], self.stations), (self.units[-1], self.stations)
        begin = self.trace.arrival[first].min()
        end = np.maximum(self.trace.leaving[last], self.trace.end[last] + chart.walk[self.stations]).max()
        margin = 0.01 * (end - begin)
        self.begin, self.end = float(begin - margin), float(end + margin)
        self.legend: list[tuple[Artist, str]] = []
        self.row_of = np.full(len(self.line.stations), -1)
        self.row_of[self.stations] = np.arange(len(self.stations))

    @property
    def width(self) -> float:
        """The figure's width in inches."""
        per_cycle, most = (0.42, 17) if self.chart.numbers else (0.3, 13)  # Order numbers need room.
        return float(np.clip(5.5 + per_cycle * (self.end - self.begin) / self.chart.cycle, 8, most))

    def height(self, wanted: float) -> float:
        """The figure's height in inches: enough for the legend, and no more than a screen can show."""
        return float(np.clip(wanted, 2.3 + 0.18 * len(self._model_entries()), 14))

    def points_per_time(self, ax: Axes) -> float:
        """The scale of the time axis. It is rough, since the layout is settled only when drawn."""
        return 0.95 * ax.bbox.width * 72 / ax.figure.dpi / (self.end - self.begin)

    def points_per_cycle(self, ax: Axes) -> float:
        return self.points_per_time(ax) * self.chart.cycle

    def units_at(self, station: int) -> Ints:
        """Every unit that is in the station at some time in view, and one of each worker to either side."""
        first = int(np.searchsorted(self.trace.leaving[:, station], self.begin))
        last = int(np.searchsorted(self.trace.arrival[:, station], self.end))
        turns = int(self.line.turns[station])
        return np.arange(max(first - turns, 0), min(last + turns, self.run.scenario.units))

    def in_view(self, table: Table) -> Table:
        return table[(table["end"] >= self.begin) & (table["start"] <= self.end)]

    def on_rows(self, table: Table) -> Table:
        """The table's rows that are in view and at one of the stations shown."""
        return self.in_view(table[self.row_of[table["station"]] >= 0])

    def halts(self) -> Table:
        """The halts in view, of the segments that have a row."""
        halts = self.in_view(self.trace.halts)
        return halts[np.isin(halts["segment"], self.trace.segment[self.stations])]

    def add_key(self, name: str, sample: Artist) -> None:
        """Add a legend entry, with the chart's words for `name`."""
        self.legend.append((sample, self.chart.legend[name]))

    def chosen(self, units: Ints) -> Any:
        """Whether each unit is among the chosen positions."""
        return (units >= self.units.start) & (units < self.units.stop)

    def colors_of(self, units: Ints) -> Floats:
        shades = to_rgba_array([*self.chart.colors, OUTSIDE])
        return shades[np.where(self.chosen(units), self.chart.models[units], -1)]

    def tag(self, unit: int, letters: int) -> str:
        """The order number or its end, or without orders the position. Empty if `letters` is too few."""
        if not self.chart.numbers:
            return str(unit + 1) if len(str(unit + 1)) <= letters else ""
        if len(number := self.chart.numbers[unit]) <= letters:
            return number
        return f"…{number[1 - letters :]}" if letters > self._distinct_letters else ""

    @cached_property
    def _distinct_letters(self) -> int:
        """How many of their last letters tell the chosen orders apart, and at least 3."""
        numbers, letters = (self.chart.numbers or [])[self.units.start : self.units.stop], 3
        while len({number[-letters:] for number in numbers}) < len(numbers):
            letters += 1
        return letters

    def station_words(self, station: int, turn: int | None = None) -> str:
        """A row's label: the station's name and, where there is room, its notes."""
        name = label(self.line.stations[station], 28)
        notes = [label(note, 28) for note in self.chart.notes(station, turn)]
        if len(self.stations) > _MOST_STATIONS_WITH_NOTES:
            return name if turn is None or self.line.turns[station] == 1 else f"{name}, {notes[0]}"
        if self._heads_segment(station) and not turn:
            notes.insert(0, f"segment {self.trace.segment[station] + 1}")
        return "\n".join([name, *notes])

    def _heads_segment(self, station: int) -> bool:
        """Whether its row is the first of its segment, on a line that has several."""
        row, segment = self.row_of[station], self.trace.segment
        return bool(segment[-1] and (row == 0 or segment[self.stations[row - 1]] != segment[station]))

    def join_beside(self, ax: Axes, tops: np.ndarray, bottoms: np.ndarray) -> None:
        """Draw a bracket on the stations that share a stretch, given where their rows lie."""
        stretches = self.chart.stretch[self.stations]
        _, firsts, counts = np.unique(stretches, return_index=True, return_counts=True)
        look: dict[str, Any] = {"color": INK, "transform": ax.get_yaxis_transform(), "clip_on": False}
        for first, count in zip(firsts[counts > 1], counts[counts > 1], strict=True):
            heights = np.repeat([tops[first], bottoms[first + count - 1]], 2)
            ax.plot([1.001, 1.005, 1.005, 1.001], heights, gid="beside", linewidth=1.4, **look)
        if (counts > 1).any():
            key = Line2D([], [], marker="$]$", markersize=10, linestyle="none", mew=0, color=INK)
            self.add_key("beside", key)

    def draw_halts(self, ax: Axes, edges: Floats) -> None:
        """Draw a band over its segment's rows for each halt. The rows lie between the `edges`."""
        segments, firsts = np.unique(self.trace.segment[self.stations], return_index=True)
        borders, in_view = edges[[*firsts, -1]], self.halts()
        for cause, tint in HALT_TINTS.items():
            if not len(halts := in_view[in_view["cause"] == cause]):
                continue
            # The edge keeps a short halt visible, but would paint a crowded chart all over.
            edge = 0.7 if len(halts) < 200 else 0
            look: dict[str, Any] = {"facecolors": tint, "edgecolors": tint, "linewidths": edge, "zorder": 0.6}
            name, start, end = "stops" if cause == "stopped" else cause, halts["start"], halts["end"]
            if self.line.capacity.any():
                place = np.searchsorted(segments, halts["segment"])
                draw_bars(ax, name, start, end, borders[place], borders[place + 1], **look)
            else:
                draw_bars(ax, name, start, end, 0, 1, transform=ax.get_xaxis_transform(), **look)
            self.add_key(cause, Patch(color=tint))
        if len(segments) > 1:
            dashes: dict[str, Any] = {"color": MUTED, "linewidth": 1, "linestyle": (0, (6, 3))}
            ax.hlines(borders[1:-1], self.begin, self.end, gid="buffers", zorder=1, **dashes)
            self.add_key("buffers", Line2D([], [], **dashes))

    def draw_marks(self, ax: Axes, height_of: Callable[..., Any], shed_at_end: bool = False) -> None:
        """Mark the operation behind each event. `height_of` takes units, stations and times."""
        events = self.on_rows(self.chart.events)
        for cause, mark in MARKS.items():
            own = events[(events["cause"] == cause) & events["marked"]]
            place = 1 if shed_at_end and mark.symbol == "shed" else mark.place
            times = own["end"] - (1 - place) * (own["end"] - own["start"])
            if (seen := (times >= self.begin) & (times <= self.end)).any():
                own, times = own[seen], times[seen]
                self._mark(ax, mark, times, height_of(own["unit"], own["station"], times), own["amount"])

    def _mark(self, ax: Axes, mark: Mark, times: Floats, heights: Floats, amounts: Floats) -> None:
        """Draw marks of one kind, each with its amount where there is room."""
        room = self.points_per_cycle(ax)
        size = float(np.clip(room, 2.5 if len(times) > 500 else 5, 7))
        look: dict[str, Any] = {
            "marker": _MARKERS[mark.symbol],
            "color": mark.color,
            "ls": "",
            "mec": "white",
        }
        (marks,) = ax.plot(times, heights, markersize=size, mew=size / 14, zorder=5, gid=mark.symbol, **look)
        marks.set_rasterized(len(times) > _MOST_VECTOR_MARKS)
        words = with_unit(mark.legend, self.run.scenario.time_unit)
        self.legend.append((Line2D([], [], markersize=8, **look), words))
        if room < 14:
            return
        for time, height, amount in zip(times, heights, amounts, strict=True):
            text = figure(float(f"{amount:.{2 if room < 40 else 4}g}") if amount < 100 else round(amount))
            place: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "bottom"}
            note = ax.annotate(text, (time, height), (0, 3.5), color=mark.color, size=7, zorder=5, **place)
            note.set_in_layout(False)

    def finish(self, ax: Axes, title: str) -> None:
        """Add the time axis, the title and the legend."""
        ax.set_xlim(self.begin, self.end)
        ax.xaxis.set_major_formatter("{x:,.10g}")
        ax.set_xlabel(with_unit("Time since the first launch", self.run.scenario.time_unit))
        titled(ax, title, self.run.scenario.name, self._subtitle())
        side_legend(ax, [*self._model_entries(), *self.legend])

    def _subtitle(self) -> str:
        scenario = self.run.scenario
        units = units_words(scenario)
        if len(self.units) < scenario.units:
            units = f"{self.units.start + 1:,}–{self.units.stop:,} of {scenario.units:,}"
            units = f"Positions {units}" if self.chart.numbers else f"Units {units}"
        stations = counted(len(self.line.stations), "station")
        if len(self.stations) < len(self.line.stations):
            stations = f"{len(self.stations)} of {stations}"
        metric = scenario.policy_facts.objective
        cost = f"{metric.replace('_', ' ')} {label(measure(scenario, metric, self.run.metrics[metric]))}"
        scope = "in all" if self.run.intervals is None else "on average; one run is shown"
        return f"{units}  ·  {stations}  ·  policy {scenario.policy}  ·  {cost} {scope}"

    def _model_entries(self) -> Sequence[tuple[Artist, str]]:
        models, counts = np.unique(self.chart.models[self.units.start : self.units.stop], return_counts=True)
        commonest = np.sort(models[np.argsort(-counts, kind="stable")[:_MOST_MODELS_IN_LEGEND]])
        names = self.run.scenario.models
        entries = [(Patch(color=self.chart.colors[model]), label(names[model], 24)) for model in commonest]
        if len(models) > _MOST_MODELS_IN_LEGEND:
            entries.append((Patch(visible=False), f"and {len(models) - _MOST_MODELS_IN_LEGEND} more"))
        if len(self.units) < self.run.scenario.units:
            entries.append((Patch(color=OUTSIDE), "Other units"))
        return entries
