"""The launch list: what to launch when, and where help is needed."""

import datetime
from collections import defaultdict
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np

from linesim.common.arrays import Indices
from linesim.common.numbers import Metrics
from linesim.formats.yaml_out import numeral
from linesim.scenario.breaches import new_misses
from linesim.scenario.rule_measures import rule_parts
from linesim.scenario.scenario import Scenario
from linesim.scenario.shift import DAY

if TYPE_CHECKING:
    from linesim.results.trace import Trace

MOST_STATIONS_NAMED = 100
SHEET = "Launch list"
HEADINGS = ("Position", "Order number", "Model", "Colour", "Options", "Launch time", "Help", "Status")


def launch_columns(
    scenario: Scenario, order: Indices, metrics: Metrics, trace: "Trace | None" = None
) -> dict[str, list[Any]]:
    """The list's columns by heading, without the empty ones. Launch times and help need a trace."""
    models, orders = order.tolist(), scenario.orders_in(order)
    colors = [unit.color for unit in orders] or [scenario.colors[model] for model in models]
    options = [unit.options for unit in orders] or [scenario.options[model] for model in models]
    columns: dict[str, list[Any]] = {
        "Position": list(range(1, len(models) + 1)),
        "Order number": [unit.number for unit in orders],
        "Model": [unit.model for unit in orders] or scenario.names(order),
        "Colour": colors if any(colors) else [],
        "Options": [", ".join(carried) for carried in options] if any(options) else [],
        "Launch time": _launch_times(scenario, trace) if trace else [],
        "Help": _help(scenario, order, trace) if trace else [],
    }
    if broken := [f"{name} {miss:.12g}" for name, miss in new_misses(scenario, order, metrics).items()]:
        columns["Status"] = [f"NOT FEASIBLE: {', '.join(broken)}"] + ["NOT FEASIBLE"] * (len(models) - 1)
    return {heading: columns[heading] for heading in sorted(columns, key=HEADINGS.index) if columns[heading]}


def _exact(time: float) -> Decimal:
    return Decimal(numeral(f"{time:.15g}"))


def _launch_times(scenario: Scenario, trace: "Trace") -> list[Any]:
    """Times of day if the scenario has a shift, and otherwise times since the first launch."""
    clock = scenario.clock
    if scenario.line:
        times = [_exact(time) for time in trace.arrival[:, 0].tolist()]
    elif scenario.cycle_time:
        times = [_exact(float(scenario.cycle_time) * position) for position in range(scenario.units)]
    else:
        return []
    if clock is None:
        return times
    seconds = (int(clock.at(time)) % DAY for time in times)
    return [datetime.time(second // 3600, second // 60 % 60, second % 60) for second in seconds]


def _help(scenario: Scenario, order: Indices, trace: "Trace") -> list[str]:
    """For each position, where the unit needs a utility worker or stops the line."""
    stations = scenario.line.stations if scenario.line else ()
    needs: dict[int, list[str]] = defaultdict(list)

    def span(time: float) -> str:
        return f"{numeral(f'{time:.6f}')} {scenario.time_unit}".strip()

    if stations:
        for unit, station in np.argwhere((trace.shed > 0) | trace.taken_over).tolist():
            need = (
                "take over"
                if trace.taken_over[unit, station]
                else f"{span(trace.shed[unit, station])} of work"
            )
            needs[unit].append(f"{stations[station]}: {need}")
        halting = "segment" if trace.segment.any() else "line"
        for stop in trace.stops:
            length = span(stop["end"] - stop["start"])
            needs[int(stop["unit"])].append(f"{stations[stop['station']]}: {halting} stops for {length}")
    for calls in rule_parts(scenario, "help_calls"):
        for unit, words in calls(scenario, order):
            needs[unit].append(words)
    return ["; ".join(_cut(needs.get(unit, []))) for unit in range(scenario.units)]


def _cut(needs: list[str]) -> list[str]:
    more = len(needs) - MOST_STATIONS_NAMED
    return [*needs[:MOST_STATIONS_NAMED], f"and {more} more"] if more > 0 else needs
