"""The page's lists of the worst stations and stretches, as text that is ready to print."""

from typing import NamedTuple

import numpy as np

from linesim.engines.simulated_run import Run
from linesim.report.causes import cost_name
from linesim.report.hotspots import Hotspots, Spot, positions_words, shares_of
from linesim.report.many_runs import TOO_CLOSE, shown_mean
from linesim.results.trace import ticks_of
from linesim.scenario.scenario_words import measure

_LONGEST_BAR = 90
Cell = str | list[tuple[str, str]]
"""A text, or names with their shares."""


class SpotRow(NamedTuple):
    name: str
    amount: str
    width: int
    """The width of its bar, in pixels."""
    cells: list[Cell]
    worst: tuple[int, int]


class SpotList(NamedTuple):
    title: str
    columns: list[str]
    rows: list[SpotRow]


def _above_the_window(run: Run, hotspots: Hotspots) -> list[Cell]:
    """Each station's overload from operations that are longer than its window.

    It is empty for other metrics, since stops overlap and utility workers have times of their own.
    """
    line, stations = run.scenario.checked_line, [spot.worst[1] for spot in hotspots.stations]
    above = [(ticks_of(each.trace).work - line.timetable.window).clip(min=0) for each in hotspots.runs]
    excess = np.mean(above, axis=0).sum(axis=0) * line.workers / line.scale
    if hotspots.metric != "overload" or not excess[stations].any():
        return [""] * len(stations)
    means = (shown_mean(time, len(above)) for time in excess[stations].tolist())
    return [measure(run.scenario, "overload", mean) for mean in means]


def hotspot_lists(run: Run, hotspots: Hotspots) -> list[SpotList]:
    scenario, line, numbers = run.scenario, run.scenario.checked_line, run.order_numbers
    cost = cost_name(scenario, hotspots.metric).capitalize()
    work = np.mean([each.trace.work for each in hotspots.runs], axis=(0, 1))
    loads = (work * line.scale + line.walk) / (line.turns * line.cycle)
    of_runs = f", mean of {len(hotspots.runs):,} runs" if len(hotspots.runs) > 1 else ""

    def listing(title: str, spots: list[Spot], heading: str, columns: dict[str, list[Cell]]) -> SpotList:
        names = map(str, columns.pop(heading))
        columns["Caused by"] = [shares_of(spot.options) for spot in spots]
        columns = {name: cells for name, cells in columns.items() if any(cells)}
        rows = [
            SpotRow(
                name,
                measure(scenario, hotspots.metric, spot.amount),
                round(_LONGEST_BAR * spot.amount / (spots[0].amount or 1)),
                cells,
                spot.worst,
            )
            for name, spot, *cells in zip(names, spots, *columns.values(), strict=True)
        ]
        doubt = f" (the first two {TOO_CLOSE})" if hotspots.has_rival and spots is hotspots.stretches else ""
        return SpotList(title + of_runs + doubt, [heading, cost, *columns], rows)

    stations, stretches = hotspots.stations, hotspots.stretches
    of_stations: dict[str, list[Cell]] = {
        "Station": [line.stations[spot.worst[1]] for spot in stations],
        "Above the window": _above_the_window(run, hotspots),
        "Load": [f"{loads[spot.worst[1]]:.1%}" for spot in stations],
        "Worst positions": [positions_words(spot.units) if stretches else "" for spot in stations],
    }
    of_stretches: dict[str, list[Cell]] = {
        "Positions": [positions_words(spot.units) for spot in stretches],
        "From order": [numbers[spot.units.start] if numbers else "" for spot in stretches],
        "Most at": [shares_of(spot.stations)[:2] for spot in stretches],
    }
    lists = [
        listing("Worst stations", stations, "Station", of_stations),
        listing("Worst stretches of the sequence", stretches, "Positions", of_stretches),
    ]
    return [each for each in lists if each.rows]
