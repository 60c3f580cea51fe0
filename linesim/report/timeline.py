"""What the Gantt and the movement chart share: a time axis, halts, marks, a title and a legend."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from linesim.common.arrays import Floats, Ints
from linesim.common.errors import ScenarioError
from linesim.common.words import counted, figure
from linesim.report.focus import Choice, focus_of, line_to_plot
from linesim.report.style import (
    HALT_TINTS,
    HALTS,
    INK,
    MUTED,
    TROUBLE,
    colors_by_demand,
    draw_bars,
    label,
    side_legend,
    titled,
    with_unit,
)
from linesim.results.trace_ticks import Table
from linesim.scenario.words import measure, units_words

if TYPE_CHECKING:
    from linesim.engines.simulated_run import Run

OUTSIDE = "#dde1e6"
"""Units that share the time with the chosen ones."""
_MOST_MODELS = 14
_MOST_MARKS = 5000
_MOST_DESCRIBED = 25
_MARKS = {
    "cause": ("X", TROUBLE, "Cause of the stop"),
    "shed": ("v", TROUBLE, "Shed work"),
    "outage": ("s", HALTS["down"], "Station down"),
}


class Timeline:
    """The part of a run that a chart shows."""

    def __init__(self, run: "Run", stations: Choice, units: Choice, most_stations: int) -> None:
        if not hasattr(run, "trace"):
            raise ScenarioError("only a simulated run can be plotted", "Pass what linesim.simulate returns.")
        focus = focus_of(run, stations, units, most_stations)
        self.run, self.trace, self.line = run, run.trace, line_to_plot(run.scenario)
        # As on the floor, so that those who share a stretch come together.
        self.stations, self.units = sorted(focus.stations, key=self.line.entry.__getitem__), focus.units
        first, last = (self.units[0], self.stations), (self.units[-1], self.stations)
        begin = self.trace.arrival[first].min()
        back = self.trace.end[last] + self.line.walk[self.stations] / self.line.scale
        end = np.maximum(self.trace.leaving[last], back).max()
        margin = 0.01 * (end - begin)
        self.begin, self.end = float(begin - margin), float(end + margin)
        self.cycle = self.line.cycle / self.line.scale
        self.models = run.scenario.bases[run.order]
        """Per position. Orders go by their own model, whatever variant they are sequenced as."""
        self.numbers = run.order_numbers
        self.colors = colors_by_demand(run.scenario.model_demand)
        self.marks: list[tuple[Artist, str]] = []
        self.row_of = np.full(len(self.line.stations), -1)
        self.row_of[self.stations] = np.arange(len(self.stations))

    @property
    def width(self) -> float:
        """Of the figure, in inches."""
        per_cycle, most = (0.42, 17) if self.numbers else (0.3, 13)  # order numbers need more room
        return float(np.clip(5.5 + per_cycle * (self.end - self.begin) / self.cycle, 8, most))

    def height(self, wanted: float) -> float:
        """Of the figure, in inches: enough for the legend, and no more than a screen can show."""
        return float(np.clip(wanted, 2.3 + 0.18 * len(self._model_entries()), 14))

    def points_per_time(self, ax: Axes) -> float:
        """Roughly, since the layout is settled only when the figure is drawn."""
        return 0.95 * ax.bbox.width * 72 / ax.figure.dpi / (self.end - self.begin)

    def units_at(self, station: int) -> Ints:
        """Every unit that is in the station at some time in view, and one of each worker to either side."""
        first = int(np.searchsorted(self.trace.leaving[:, station], self.begin))
        last = int(np.searchsorted(self.trace.arrival[:, station], self.end))
        turns = int(self.line.turns[station])
        return np.arange(max(first - turns, 0), min(last + turns, self.run.scenario.units))

    def in_view(self, table: Table) -> Table:
        return table[(table["end"] >= self.begin) & (table["start"] <= self.end)]

    def on_rows(self, table: Table) -> Table:
        return self.in_view(table[self.row_of[table["station"]] >= 0])

    def halts(self, cause: str | None = None) -> Table:
        """Those in view, of the segments that have a row."""
        halts = self.in_view(self.trace.halts)
        halts = halts[np.isin(halts["segment"], self.trace.segment[self.stations])]
        return halts[halts["cause"] == cause] if cause else halts

    def conveyor_time(self, stations: Any, times: Any) -> Floats:
        """Each on the conveyor of its station."""
        segments, times = np.broadcast_arrays(self.trace.segment[stations], times)
        moved = np.zeros(times.shape)
        for segment in np.unique(segments).tolist():
            moved[segments == segment] = self.trace.conveyor_time(times[segments == segment], segment)
        return moved

    def chosen(self, units: Ints) -> Any:
        return (units >= self.units.start) & (units < self.units.stop)

    def colors_of(self, units: Ints) -> Floats:
        shades = to_rgba_array([*self.colors, OUTSIDE])
        return shades[np.where(self.chosen(units), self.models[units], -1)]

    def tag(self, unit: int, letters: int) -> str:
        """What fits so many letters: the order number or its end, without orders the position, or nothing."""
        if not self.numbers:
            return str(unit + 1) * (len(str(unit + 1)) <= letters)
        if len(number := self.numbers[unit]) <= letters:
            return number
        return f"…{number[1 - letters :]}" if letters > self._telling else ""

    @cached_property
    def _telling(self) -> int:
        """How many of their last letters tell the chosen orders apart, and at least 3."""
        numbers, letters = (self.numbers or [])[self.units.start : self.units.stop], 3
        while len({number[-letters:] for number in numbers}) < len(numbers):
            letters += 1
        return letters

    def station_words(self, station: int, turn: int | None = None) -> str:
        """Its name and, where there is room, how it is manned. `turn` names one of those who take turns."""
        line = self.line
        beside, turns, reach = int(line.beside[station]), int(line.turns[station]), int(line.reach[station])
        far = f"{figure(reach / line.scale)} {label(self.run.scenario.time_unit, 20)}"
        worker = f"{turns} take turns" if turn is None else f"worker {turn + 1} of {turns}"
        notes = [
            f"segment {self.trace.segment[station] + 1}" * (self._heads_segment(station) and not turn),
            worker * (turns > 1),
            f"beside {label(line.stations[beside], 21)}" * (beside >= 0 and not turn),
            f"reach {far.strip()}" * (reach > 0 and not turn),
        ]
        name, notes = label(line.stations[station], 28), list(filter(None, notes))
        if len(self.stations) > _MOST_DESCRIBED:
            return name if turn is None or turns == 1 else f"{name}, {worker}"
        return "\n".join([name, *notes])

    def _heads_segment(self, station: int) -> bool:
        """Whether its row is the first of its segment, on a line that has several."""
        row, segment = self.row_of[station], self.trace.segment
        return bool(segment[-1] and (row == 0 or segment[self.stations[row - 1]] != segment[station]))

    def join_beside(self, ax: Axes, tops: np.ndarray, bottoms: np.ndarray) -> None:
        """A bracket on the stations that work on a unit at the same time, given where their rows lie."""
        _, firsts, counts = np.unique(self.line.entry[self.stations], return_index=True, return_counts=True)
        look: dict[str, Any] = {"color": INK, "transform": ax.get_yaxis_transform(), "clip_on": False}
        for first, count in zip(firsts[counts > 1], counts[counts > 1], strict=True):
            heights = np.repeat([tops[first], bottoms[first + count - 1]], 2)
            ax.plot([1.001, 1.005, 1.005, 1.001], heights, gid="beside", linewidth=1.4, **look)
        if (counts > 1).any():
            key = Line2D([], [], marker="$]$", markersize=10, linestyle="none", mew=0, color=INK)
            self.marks.append((key, "Beside each other"))

    def shedding(self) -> tuple[Ints, Ints]:
        """The units and stations of the operations that end in view with work shed.

        Those that also stop the line are left out: they bear the stop's mark, in the same place.
        """
        shed = self.trace.shed > 0
        shed[self.trace.stops["unit"], self.trace.stops["station"]] = False
        units, rows = np.nonzero(shed[:, self.stations])
        stations = np.array(self.stations)[rows]
        ends = self.trace.end[units, stations]
        seen = (ends >= self.begin) & (ends <= self.end)
        return units[seen], stations[seen]

    def draw_halts(self, ax: Axes, edges: Floats) -> None:
        """A band over its segment's rows for each halt. The stations' rows lie between the `edges`."""
        segments, firsts = np.unique(self.trace.segment[self.stations], return_index=True)
        borders, cut_up = edges[[*firsts, -1]], bool(self.line.capacity.any())
        for cause, tint in HALT_TINTS.items():
            if not len(halts := self.halts(cause)):
                continue
            # The edge keeps a short halt visible, but would paint a crowded chart all over.
            edge = 0.7 if len(halts) < 200 else 0
            look: dict[str, Any] = {"facecolors": tint, "edgecolors": tint, "linewidths": edge, "zorder": 0.6}
            name, start, end = "stops" if cause == "stopped" else cause, halts["start"], halts["end"]
            if cut_up:
                place = np.searchsorted(segments, halts["segment"])
                draw_bars(ax, name, start, end, borders[place], borders[place + 1], **look)
                words = f"Segment {cause}"
            else:
                draw_bars(ax, name, start, end, 0, 1, transform=ax.get_xaxis_transform(), **look)
                words = "Line stop" if cause == "stopped" else "Line down"
            self.marks.append((Patch(color=tint), words))
        if len(segments) > 1:
            dashes: dict[str, Any] = {"color": MUTED, "linewidth": 1, "linestyle": (0, (6, 3))}
            ax.hlines(borders[1:-1], self.begin, self.end, gid="buffers", zorder=1, **dashes)
            self.marks.append((Line2D([], [], **dashes), "Buffer"))

    def mark_trouble(self, ax: Axes, kind: str, times: Floats, heights: np.ndarray, amounts: Floats) -> None:
        """A mark on each operation that met trouble of this kind, with the amount where there is room."""
        if not len(times):
            return
        marker, color, words = _MARKS[kind]
        words = "Taken over" if self.run.scenario.policy_facts.takes_over else words
        scale = self.points_per_time(ax)
        size = float(np.clip(scale * self.cycle, 2.5 if len(times) > 500 else 5, 7))
        look: dict[str, Any] = {"marker": marker, "color": color, "linestyle": "none", "mec": "white"}
        (marks,) = ax.plot(times, heights, markersize=size, mew=size / 14, zorder=5, gid=kind, **look)
        marks.set_rasterized(len(times) > _MOST_MARKS)
        self.marks.append((Line2D([], [], markersize=8, **look), self._with_time_unit(words)))
        if scale * self.cycle < 14:
            return
        for time, height, amount in zip(times, heights, amounts, strict=True):
            text = figure(
                float(f"{amount:.{2 if scale * self.cycle < 40 else 4}g}") if amount < 100 else round(amount)
            )
            place: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "bottom"}
            note = ax.annotate(text, (time, height), (0, 3.5), color=color, fontsize=7, zorder=5, **place)
            note.set_in_layout(False)

    def finish(self, ax: Axes, title: str) -> None:
        ax.set_xlim(self.begin, self.end)
        ax.xaxis.set_major_formatter("{x:,.10g}")
        ax.set_xlabel(with_unit("Time since the first launch", self.run.scenario.time_unit))
        titled(ax, title, self.run.scenario.name, self._subtitle())
        side_legend(ax, [*self._model_entries(), *self.marks])

    def _with_time_unit(self, words: str) -> str:
        return with_unit(words, self.run.scenario.time_unit)

    def _subtitle(self) -> str:
        scenario = self.run.scenario
        units = units_words(scenario)
        if len(self.units) < scenario.units:
            units = f"{self.units.start + 1:,}–{self.units.stop:,} of {scenario.units:,}"
            units = f"Positions {units}" if self.numbers else f"Units {units}"
        stations = counted(len(self.line.stations), "station")
        if len(self.stations) < len(self.line.stations):
            stations = f"{len(self.stations)} of {stations}"
        metric = scenario.policy_facts.objective
        cost = f"{metric.replace('_', ' ')} {label(measure(scenario, metric, self.run.metrics[metric]))}"
        scope = "in all" if self.run.intervals is None else "on average; one run is shown"
        return f"{units}  ·  {stations}  ·  policy {scenario.policy}  ·  {cost} {scope}"

    def _model_entries(self) -> Sequence[tuple[Artist, str]]:
        models, counts = np.unique(self.models[self.units.start : self.units.stop], return_counts=True)
        commonest = np.sort(models[np.argsort(-counts, kind="stable")[:_MOST_MODELS]])
        names = self.run.scenario.models
        entries = [(Patch(color=self.colors[model]), label(names[model], 24)) for model in commonest]
        if len(models) > _MOST_MODELS:
            entries.append((Patch(visible=False), f"and {len(models) - _MOST_MODELS} more"))
        if len(self.units) < self.run.scenario.units:
            entries.append((Patch(color=OUTSIDE), "Other units"))
        return entries
