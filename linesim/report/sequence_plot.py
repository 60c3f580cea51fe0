"""The sequence at a glance: a column per unit, and a row for each trait and rule."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from linesim.common.arrays import Indices, Ints
from linesim.common.words import counted, figure
from linesim.report import style
from linesim.report.sequence_rows import Marks, Row, rows_of
from linesim.report.style import axes_for, draw_bars, label, styled
from linesim.scenario.metrics import CONSTRAINT_METRICS
from linesim.scenario.rule_measures import rules_of, sequence_metrics
from linesim.scenario.scenario import Scenario
from linesim.scenario.scenario_words import units_words

_STRIP = 350
"""A longer sequence wraps, so that a unit stays a few pixels wide."""
_MOST_STRIPS = 4
_MOST_NAMED = 20
_TINT = {"facecolors": style.TROUBLE_TINT, "zorder": 1}
_LIMIT: dict[str, Any] = {"color": style.TROUBLE, "linewidth": 0.6, "linestyle": (0, (3, 2))}


@styled()
def plot_sequence(scenario: Scenario, sequence: Indices, ax: Axes | None = None) -> Axes:
    """Draw a column per unit, with rows for its model, its colour, the rules and the options."""
    rows, left_out = rows_of(scenario, sequence, wraps=len(sequence) > _STRIP)
    strips = min(-(-len(sequence) // _STRIP), _MOST_STRIPS)
    length = len(sequence) if strips == 1 else 50 * -(-len(sequence) // (50 * strips))
    pitch = sum(row.height for row in rows) + 1.8 * (strips > 1)
    entries = _legend(rows)
    height = 1.3 + (0.28 if length <= 60 else 0.2 if strips == 1 else 0.14) * pitch * strips
    if scenario.ordered_units and length <= 60:
        height += 0.7  # for the order numbers
    ax = axes_for(ax, float(np.clip(5 + 0.35 * length, 8.5, 13)), max(height, 1 + 0.19 * len(entries)))

    ticks = {}
    for strip, first in enumerate(range(0, len(sequence), length)):
        top = strip * pitch
        for row in rows:
            _draw_row(ax, row, slice(first, first + length), top + row.height - 0.5, length)
            ticks[top + row.height - (0.5 if row.is_thin else 0.63 if row.curve is None else 0.78)] = (
                row.title
            )
            top += row.height
        if strips > 1:
            _number_strip(ax, range(first, min(first + length, len(sequence))), top)
        if first < scenario.rules.frozen <= first + length and scenario.rules.frozen < len(sequence):
            dashes: dict[str, Any] = {"color": style.INK, "linewidth": 1.2, "linestyle": (0, (3, 2))}
            ax.plot([scenario.rules.frozen - first + 0.5] * 2, [strip * pitch, top], gid="frozen", **dashes)
            entries.append((Line2D([], [], **dashes), "End of the frozen units"))

    ax.set_yticks(list(ticks), list(ticks.values()))
    ax.set(xlim=(0.4, length + 0.6), ylim=(top + (0.15 if strips == 1 else 1.2), 0))
    ax.set_xlabel("Position in the sequence")
    ax.tick_params(axis="y", length=0)
    ax.spines[["left", "bottom"]].set_visible(False)
    ax.xaxis.set_major_locator(MaxNLocator(16, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    if strips > 1:
        ax.set_xticks([])
        ax.tick_params(axis="y", labelsize=7.5)
    elif length <= 60 and (numbers := scenario.order_numbers(sequence)):
        names = [f"{label(number, 16)} ({position})" for position, number in enumerate(numbers, 1)]
        ax.set_xticks(range(1, length + 1), names, rotation=90, fontsize=7.5)
        ax.set_xlabel("Order number (position)")
    style.titled(ax, "Sequence", scenario.name, _subtitle(scenario, sequence, left_out))
    if entries:
        style.side_legend(ax, entries)
    return ax


def _runs(values: NDArray[Any]) -> tuple[Ints, Ints]:
    """Where each run of equal values starts, and where the next does."""
    edges = np.concatenate([[0], np.flatnonzero(values[1:] != values[:-1]) + 1, [len(values)]])
    return edges[:-1], edges[1:]


def _draw_row(ax: Axes, row: Row, part: slice, middle: float, length: int) -> None:
    cells = row.cells[part]
    room = 0.75 * ax.bbox.width * 72 / ax.figure.dpi / length
    low, high = middle - (0.36 if row.is_thin else 0.62), middle + 0.36
    low -= 0.3 * (row.curve is not None)
    draw_bars(ax, "track", 0.5, len(cells) + 0.5, low, high, facecolors=style.PALE, zorder=0.5)
    if row.curve is not None:
        _draw_curve(ax, row, part, low, high)
        return
    if row.broken is not None:
        first, last = _runs(row.broken[part])
        broken = row.broken[part][first]
        draw_bars(ax, "broken", first[broken] + 0.5, last[broken] + 0.5, middle - 0.5, middle + 0.5, **_TINT)

    each = np.arange(len(cells))
    first, last = (each, each + 1) if room >= 4 and row.kind != "color" else _runs(cells)
    first, last = first[cells[first] >= 0], last[cells[first] >= 0]
    shades = [row.shades[cell] for cell in cells[first]]
    # White paint needs an outline.
    edge = (style.MUTED, 0.4) if row.kind == "color" else ("white", 0.7 * (room >= 4))
    look: dict[str, Any] = {"facecolors": shades, "edgecolors": edge[0], "linewidths": edge[1], "zorder": 2}
    draw_bars(ax, row.kind, first + 0.5, last + 0.5, low, high, **look)
    for left, right, shade in zip(first, last, shades, strict=True) if row.names and length <= 60 else ():
        if 4.6 * len(name := row.names[cells[left]]) + 2 <= room * (right - left):
            words = {"ha": "center", "va": "center_baseline", "fontsize": 7.5, "color": style.ink_on(shade)}
            ax.text((left + right + 1) / 2, (low + high) / 2, label(name), words)
    for marks in row.marks:
        at = np.flatnonzero(marks.at[part]) + (0.5 if marks.before_unit else 1)
        look = {"markersize": float(np.clip(room, 3.5, 6)), "clip_on": False, **_look_of(marks)}
        if len(at):
            ax.plot(at, np.full(len(at), low - 0.3), gid=marks.name, **look)


def _look_of(marks: Marks) -> dict[str, Any]:
    return {"linestyle": "none", "mew": 0, "marker": marks.marker, "color": marks.color}


def _draw_curve(ax: Axes, row: Row, part: slice, top: float, bottom: float) -> None:
    """A bar per unit, up or down from the middle, to one scale in all strips."""
    assert row.curve is not None
    middle, values = (top + bottom) / 2, row.curve[part]
    scale = (top - middle) / (max(float(np.abs(row.curve).max()), row.limit[0] if row.limit else 0) or 1)
    at, shades = np.arange(1, len(values) + 1), [row.shades[cell] for cell in row.cells[part]]
    look = {"facecolors": shades, "antialiased": False, "zorder": 2}
    draw_bars(ax, row.kind, at - 0.5, at + 0.5, middle, middle + scale * values, **look)
    if row.limit is not None:
        ax.plot([0.5, len(values) + 0.5], [middle + scale * row.limit[0]] * 2, gid="limit", **_LIMIT)


def _number_strip(ax: Axes, units: range, bottom: float) -> None:
    step = int(MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(0, max(len(units), _STRIP))[1])
    for position in (units.start + 1, *range(units.start + step, units.stop + 1, step)):
        at = position - units.start
        ax.plot([at, at], [bottom, bottom + 0.25], color=style.MUTED, linewidth=0.6)
        ax.text(at, bottom + 0.35, f"{position:,}", ha="center", va="top", fontsize=7.5)


def _legend(rows: list[Row]) -> list[tuple[Artist, str]]:
    entries: list[tuple[Artist, str]] = []
    for row in rows:
        if row.names and len(used := np.unique(row.cells)) <= _MOST_NAMED:
            prefix = "Colour " if row.kind == "color" else ""
            for cell in used:
                patch = Patch(facecolor=row.shades[cell], edgecolor=style.MUTED, linewidth=0.4 * bool(prefix))
                entries.append((patch, prefix + label(row.names[cell], 22)))
    marks = (each for row in reversed(rows) for each in row.marks if each.at.any())
    entries += [(Line2D([], [], **_look_of(each)), each.words) for each in marks]
    keys = {
        words: row.shades[cell]
        for row in rows
        for cell, words in enumerate(row.keys)
        if (row.cells == cell).any()
    }
    entries += [(Patch(color=shade), words) for words, shade in keys.items()]
    entries += [(Line2D([], [], **_LIMIT), row.limit[1]) for row in rows if row.limit]
    if any(row.broken is not None and row.broken.any() for row in rows):
        entries.append((Patch(color=style.TROUBLE_TINT), "Broken window"))
    return entries


def _subtitle(scenario: Scenario, sequence: Indices, left_out: list[str]) -> str:
    metrics = sequence_metrics(scenario, sequence)
    firsts = [rule.metrics[0] for rule in rules_of(scenario) if rule.metrics and not rule.implicit]
    names = [metric.name for metric in firsts if not metric.is_constraint]
    names += [name for name in CONSTRAINT_METRICS if metrics.get(name)]
    facts = [units_words(scenario), counted(len(np.unique(scenario.bases[sequence])), "model")]
    facts += [f"{name.replace('_', ' ')} {figure(metrics[name])}" for name in dict.fromkeys(names)]
    return "\n".join("  ·  ".join(line) for line in (facts, left_out) if line)
