"""A scenario and its metrics in words."""

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.errors import listed
from linesim.common.words import Table, counted, figure
from linesim.scenario.checked_scenario import CheckedScenario
from linesim.scenario.throughput import metric_named

MOST_TRAITS = 8


def measure(scenario: CheckedScenario, metric: str, value: float) -> str:
    """A metric's value, with the time unit where it is a time."""
    return f"{figure(value)} {scenario.time_unit if metric_named(metric).is_time else ''}".strip()


def titled(scenario: CheckedScenario, metric: str) -> str:
    return (
        f"{metric} ({scenario.time_unit})" if scenario.time_unit and metric_named(metric).is_time else metric
    )


def units_words(scenario: CheckedScenario) -> str:
    return counted(scenario.units, "order" if scenario.ordered_units else "unit")


def unit_words(scenario: CheckedScenario, sequence: Indices, position: int) -> str:
    """Such as "order 0071 (Estate)", or without orders "unit 5". The position counts from 0."""
    if not scenario.ordered_units:
        return f"unit {position + 1:,}"
    order = scenario.orders_in(sequence[: position + 1])[-1]
    return f"order {order.number} ({order.model})"


def heading_of(scenario: CheckedScenario) -> str:
    heading = f"{scenario.name}: {units_words(scenario)}"
    if scenario.line is None:
        return f"{heading}, rules only"
    heading += f" on {counted(len(scenario.line.stations), 'station')}, policy {scenario.policy}"
    if scenario.policy_facts.pooled:
        heading += f" with {counted(scenario.utility_workers or 0, 'utility worker')}"
        if len(scenario.teams) > 1:
            heading += f" in {len(scenario.teams)} teams"
    return heading


def models_table(scenario: CheckedScenario) -> Table:
    """A row per model: its demand, its colours and options if any has some, and its times or their range."""
    names = scenario.models[: len(scenario.model_demand)]
    colors = {name: dict.fromkeys([color]) for name, color in zip(names, scenario.colors, strict=False)}
    options = {name: dict.fromkeys(own) for name, own in zip(names, scenario.options, strict=False)}
    for order in scenario.ordered_units:
        colors[order.model][order.color] = None
        options[order.model] |= dict.fromkeys(order.options)
    columns = {"Model": list(names), "Demand": list(map(figure, scenario.model_demand.tolist()))}
    for heading, traits in (("Colour", colors), ("Options", options)):
        if any(cells := [listed(filter(None, own), MOST_TRAITS) for own in traits.values()]):
            columns[heading] = cells
    headings, rows = list(columns), list(zip(*columns.values(), strict=True))
    if line := scenario.line:
        headings += line.stations
        lightest, heaviest = time_ranges(scenario) / line.scale
        ranges = (map(_range_words, *ends) for ends in zip(lightest.tolist(), heaviest.tolist(), strict=True))
        rows = [(*row, *own) for row, own in zip(rows, ranges, strict=True)]
    return Table("Models and their times" if scenario.line else "Models", headings, rows)


def time_ranges(scenario: CheckedScenario) -> Ints:
    """2 × the file's models × stations: the least and the most work on a unit of the model, in ticks."""
    times, bases = scenario.checked_line.times, scenario.bases
    shown = np.flatnonzero((scenario.demand > 0) | (scenario.model_demand[bases] == 0))
    shown = shown[np.argsort(bases[shown], kind="stable")]
    firsts = np.flatnonzero(np.diff(bases[shown], prepend=-1))
    return np.stack([extreme.reduceat(times[shown], firsts) for extreme in (np.minimum, np.maximum)])


def _range_words(least: float, most: float) -> str:
    return figure(least) if least == most else f"{figure(least)}–{figure(most)}"
