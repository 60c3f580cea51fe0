"""The hiring plan of the flexible spacing rules: who is called where, and how many to hire."""

import math
from fractions import Fraction
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from linesim.common.arrays import Indices
from linesim.common.errors import ScenarioError
from linesim.common.words import Table, counted
from linesim.report.exhibits import Exhibit
from linesim.report.style import (
    INK,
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
from linesim.rules.spacing.hires import Slots, calls, hiring, slots_of, stint_of
from linesim.rules.spacing.keys import of_kind
from linesim.scenario.scenario import Scenario

ORDER_COLUMN = "Order number"
CALL_COLUMNS = ("Cycles", "Station", "Position", ORDER_COLUMN, "Model", "Option")
_PERIODS = ("First half-day", "Second half-day", "After the last launch")


class FlexibleCall(NamedTuple):
    """A unit that a utility worker takes over. Stations and positions count from 1."""

    start: Fraction
    """In cycles from the first launch."""
    end: Fraction
    station: int
    position: int
    """0 and below for the previous units."""
    model: str
    option: str
    slots: range
    order: str
    """Its number; empty for a previous unit, and without an order list."""


class Period(NamedTuple):
    name: str
    cycles: range
    peak: int
    """The most utility workers that are busy at once."""


class HiringPlan(NamedTuple):
    calls: list[FlexibleCall]
    periods: list[Period]
    paid: int
    """Those called for previous units, who are hired already."""
    hires: int
    slots: Slots


def hiring_plan(scenario: Scenario, sequence: Indices) -> HiringPlan:
    rules = scenario.rules
    flexible = of_kind(scenario, "flexible")
    slots = slots_of(flexible, len(sequence))
    models = scenario.model_names(np.concatenate([rules.previous, sequence]))
    numbers = scenario.order_numbers(sequence)
    called = [
        FlexibleCall(
            position - 1 + start,
            position - 1 + end,
            rule.station,
            position,
            models[len(rules.previous) + position - 1],
            rule.option,
            taken,
            numbers[position - 1] if numbers and position > 0 else "",
        )
        for number, rule in enumerate(flexible)
        for start, end in [stint_of(rule)]
        for position in calls(rule, rules.previous, sequence)
        if (taken := slots.of_call(number, position))  # else he was done before the first cycle
    ]
    need = hiring(scenario, sequence)
    edges = (1, len(sequence) // 2 + 1, len(sequence) + 1, slots.total // slots.per_cycle + 1)
    periods = [Period(name, range(*edges[n : n + 2]), need.peaks[n]) for n, name in enumerate(_PERIODS)]
    called.sort(key=lambda call: (call.start, call.station, call.position, call.option))
    return HiringPlan(called, [period for period in periods if period.cycles], need.paid, need.hires, slots)


def hiring_tables(scenario: Scenario, sequence: Indices) -> tuple[Table, Table]:
    """How many to hire per half-day, and which station needs a utility worker for which unit."""
    plan = hiring_plan(scenario, sequence)
    totals = [(period.name, _span(period.cycles), str(period.peak)) for period in plan.periods]
    if plan.paid:
        totals.append(("Hired already, for previous units", "", f"−{plan.paid}"))
    totals.append(("To hire", "", str(plan.hires)))
    has_orders = bool(scenario.ordered_units)
    columns = tuple(name for name in CALL_COLUMNS if has_orders or name != ORDER_COLUMN)
    rows = [
        (
            _span(range(math.floor(call.start) + 1, math.ceil(call.end) + 1)),
            _station_name(scenario, call.station),
            str(call.position) if call.position > 0 else f"{call.position} (previous)",
            *([call.order] if has_orders else []),
            call.model,
            call.option,
        )
        for call in plan.calls
    ]
    return (
        Table("Utility workers to hire", ("Period", "Cycles", "Workers"), totals),
        Table("Calls for a utility worker", columns, rows),
    )


@styled()
def plot_hiring(scenario: Scenario, sequence: Indices, ax: Axes | None = None) -> Axes:
    """Stack the busy utility workers of each moment, coloured by station, under each half-day's peak."""
    if not of_kind(scenario, "flexible"):
        mend = "Give a spacing rule `kind: flexible` and its `station`."
        raise ScenarioError(
            "no rule calls utility workers, so there is no hiring plan", mend, "rules.spacing"
        )
    plan = hiring_plan(scenario, sequence)
    cycles, peak = plan.periods[-1].cycles[-1], max(period.peak for period in plan.periods)
    ax = axes_for(ax, float(np.clip(7 + cycles / 12, 9, 13)), min(2.6 + 0.3 * peak, 5))
    entries = _draw_calls(ax, scenario, plan, cycles)

    dashes = {"color": INK, "linewidth": 1.2, "linestyle": (0, (4, 2))}
    for number, period in enumerate(plan.periods):
        left, right = period.cycles[0] - 0.5, period.cycles[-1] + 0.5
        ax.add_line(Line2D([left, right], [period.peak] * 2, gid="peak", zorder=4, clip_on=False, **dashes))  # type: ignore[arg-type]
        if number:
            ax.axvline(left, color=MUTED, linewidth=0.7)
        is_tail = period.name == _PERIODS[-1]  # too narrow for its name to lie flat
        ax.annotate(
            f"{period.name}: {period.peak}",
            (right if is_tail else (left + right) / 2, 1),
            (4, 0) if is_tail else (0, -2),
            ax.get_xaxis_transform(),
            "offset points",
            ha="left" if is_tail else "center",
            va="top",
            rotation=90 * is_tail,
        )
    entries.append((Line2D([], [], **dashes), "Peak of the period"))  # type: ignore[arg-type]

    ax.set(
        xlim=(0.5, cycles + 0.5),
        ylim=(0, 1.15 * peak + 0.5),
        xlabel="Cycle",
        ylabel="Utility workers at work",
    )
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.grid(axis="y")
    facts = [f"{plan.hires} to hire", counted(len(plan.calls), "call")]
    if any(text.get_text().startswith("#") for text in ax.texts):
        facts.append("# is the unit's position")
    if plan.paid:
        facts.append(f"{plan.paid} hired already, for previous units")
    titled(ax, "Hiring plan", scenario.name, "  ·  ".join(facts))
    side_legend(ax, entries).set_bbox_to_anchor((1.035, 1))
    return ax


def _draw_calls(ax: Axes, scenario: Scenario, plan: HiringPlan, cycles: int) -> list[tuple[Artist, str]]:
    stations = sorted({rule.station for rule in of_kind(scenario, "flexible")})
    colors = dict(zip(stations, model_colors(len(stations)), strict=True))
    busy = np.zeros(plan.slots.total, dtype=int)
    with_positions = cycles <= 90 and max(period.peak for period in plan.periods) <= 8
    cells: list[tuple[float, float, int, Any]] = []
    for call in plan.calls:
        color, steps = colors[call.station], []
        for level, run in groupby(call.slots, key=lambda slot: int(busy[slot])):
            slots = list(run)
            left, right = plan.slots.start(slots[0]), plan.slots.start(slots[-1] + 1)
            steps.append((float(left) + 0.5, float(min(right, call.end)) + 0.5, level, color))
        busy[call.slots.start : call.slots.stop] += 1
        cells += steps
        if with_positions:
            begin, end, level, _ = max(steps, key=lambda step: step[1] - step[0])
            look = {"ha": "center", "va": "center", "fontsize": 7, "color": ink_on(color)}
            name = label(call.order, 10) or f"#{call.position}"
            ax.text((begin + end) / 2, level + 0.5, name, look, rotation=90 * (cycles * len(name) > 90))
    if cells:
        lefts, rights, levels, shades = map(np.array, zip(*cells, strict=True))
        edge = {"edgecolors": "white", "linewidths": 0.6 * (cycles <= 150)}
        draw_bars(ax, "calls", lefts, rights, levels, levels + 1, facecolors=shades.tolist(), **edge)
    options = {(call.station, call.option): None for call in plan.calls}
    entries: list[tuple[Artist, str]] = []
    for station in stations:
        if named := ", ".join(option for at, option in options if at == station):
            name = _station_name(scenario, station)
            words = f"Station {name}" if name == str(station) else name
            entries.append((Patch(color=colors[station]), label(f"{words}: {named}", 32)))
    return (
        entries
        if len(entries) <= 14
        else [*entries[:13], (Patch(visible=False), f"and {len(entries) - 13} more")]
    )


def _station_name(scenario: Scenario, station: int) -> str:
    named = scenario.line is not None and station <= len(scenario.line.stations)
    return scenario.line.stations[station - 1] if scenario.line and named else str(station)


def _span(cycles: range) -> str:
    return str(cycles[0]) if len(cycles) == 1 else f"{cycles[0]}–{cycles[-1]}"


EXHIBIT = Exhibit("hiring", "Hiring plan", plot_hiring, hiring_tables)
