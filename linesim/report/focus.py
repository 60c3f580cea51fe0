"""Which stations and units a chart shows: those that the user chose, or else where the trouble is."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING

import numpy as np

from linesim.common.arrays import Floats
from linesim.common.errors import ScenarioError, shown, suggest
from linesim.scenario.line import Line
from linesim.scenario.scenario import Scenario

if TYPE_CHECKING:
    from linesim.engines.simulated_run import Run

Choice = str | int | Iterable[str | int] | None
"""A flag's text, such as "S9,S10" or "100-140", or a list of its parts. Numbers start from 1."""

STRETCH_UNITS = 20
"""The units shown by default. A sequence of up to 1.5 times as many is shown whole."""
_MOST_CYCLES_APART = 14
"""Stations that lie further apart have too few units in common to be shown together."""
_LEAST_SHARE_TO_WIDEN = 0.05
"""A distant station makes every bar narrower, so it needs this share of the worst station's trouble."""
_FEWEST_STATIONS = 3
_SHED_WEIGHT = 0.001
"""Where a line has both stops and shed work, the stops matter far more."""
_DASH = re.compile(r"\.\.|[-–:]")
_NUMBER = re.compile(r"[0-9]{1,12}")


@dataclass(frozen=True)
class Focus:
    """The stations and the positions that a chart shows, both numbered from 0."""

    stations: list[int]
    units: range


def check_choice(scenario: Scenario, stations: Choice = None, units: Choice = None) -> None:
    """Raise the error of a bad choice before the search starts, and not when its result is plotted."""
    if stations is not None:
        _chosen_stations(line_to_plot(scenario), stations)
    if units is not None:
        _chosen_units(scenario.units, units)


def line_to_plot(scenario: Scenario) -> Line:
    if scenario.line is None:
        mend = "Give the scenario `stations`, and its models `times`."
        raise ScenarioError("there are no stations to plot", mend, "stations")
    return scenario.line


def _trouble_of(run: "Run") -> Floats:
    """Per unit and station: the stops and downtime that the operation met, and a little of its overload."""
    halts = run.trace.halts
    own = halts[np.isin(halts["cause"], ("stopped", "down"))]
    trouble = _SHED_WEIGHT * run.trace.shed * line_to_plot(run.scenario).workers
    np.add.at(trouble, (own["unit"], own["station"]), own["end"] - own["start"])
    return trouble


def focus_of(run: "Run", stations: Choice = None, units: Choice = None, most_stations: int = 8) -> Focus:
    """What to show: the stations and units that are chosen, and the worst ones where none are."""
    line = line_to_plot(run.scenario)
    rows = None if stations is None else _chosen_stations(line, stations)
    stretch = None if units is None else _chosen_units(run.scenario.units, units)
    within = np.ix_(stretch or range(run.scenario.units), rows or range(len(line.stations)))
    weight = _trouble_of(run)[within]
    if not weight.any():  # Nothing went wrong, so show where work came closest to its deadline.
        trace = run.trace
        weight = ((trace.end - trace.arrival) / (trace.leaving - trace.arrival))[within] ** 16
    if rows is None:
        rows = _worst_stations(line, weight.sum(axis=0), most_stations)
        weight = weight[:, rows]
    return Focus(rows, stretch or worst_stretch(weight.sum(axis=1)))


def _worst_stations(line: Line, weight: Floats, most: int) -> list[int]:
    """Up to `most` stations: the one of greatest `weight`, others in trouble near it, and neighbours."""
    if len(weight) <= most:
        return list(range(len(weight)))
    worst, *others = np.argsort(-weight, kind="stable").tolist()
    rows = [worst]
    for station in others:
        most_apart = _MOST_CYCLES_APART * line.cycle
        if weight[station] < _LEAST_SHARE_TO_WIDEN * weight[worst]:
            most_apart = int(np.ptp(line.timetable.arrival[rows]))
        compact = np.ptp(line.timetable.arrival[[*rows, station]]) <= most_apart
        if len(rows) < most and weight[station] > 0 and compact:
            rows.append(station)
    partners = np.flatnonzero(line.entry == line.entry[worst]).tolist()
    rows += [station for station in partners if station not in rows][: most - len(rows)]
    neighbours = sorted(set(others) - set(rows), key=lambda station: abs(station - worst))
    return sorted(rows + neighbours[: max(0, _FEWEST_STATIONS - len(rows))])


def worst_stretch(weight: Floats) -> range:
    """The `STRETCH_UNITS` positions in a row with the greatest total `weight`."""
    if len(weight) <= 1.5 * STRETCH_UNITS:
        return range(len(weight))
    # A slight Hann window settles ties in favour of the stretch with the trouble in its middle.
    window = 1 + 0.01 * np.hanning(STRETCH_UNITS)
    first = int(np.convolve(weight, window, mode="valid").argmax())
    return range(first, first + STRETCH_UNITS)


def _chosen_stations(line: Line, choice: Choice) -> list[int]:
    count = len(line.stations)
    by_name = {name: number for number, name in enumerate(line.stations)}

    def find(word: str) -> int | None:
        if word in by_name:
            return by_name[word]
        return int(word) - 1 if _NUMBER.fullmatch(word) and 1 <= int(word) <= count else None

    rows: set[int] = set()
    for part in [choice] if isinstance(choice, str) and choice in by_name else _parts(choice, "stations"):
        if isinstance(part, Integral) and 1 <= int(part) <= count:
            rows.add(int(part) - 1)  # An integer is always a station's number, never its name.
            continue
        word = str(part).strip()
        for first, last in _range_ends(word, count):
            low, high = find(first), find(last)
            if low is not None and high is not None:
                rows.update(range(min(low, high), max(low, high) + 1))
                break
        else:
            if word.lower() == "all":
                return list(range(count))
            numbers = f"Stations may also be given by number, from 1 to {count}."
            mend = f"{suggest(word, line.stations)} {numbers}"
            raise ScenarioError(f"there is no station {shown(word)}", mend, "stations")
    return sorted(rows)


def _chosen_units(count: int, choice: Choice) -> range:
    """The stretch from the first position named to the last."""
    positions: list[int] = []
    mend = f"Give positions from 1 to {count}, such as 1-{min(count, 30)}, or all."
    for part in _parts(choice, "units"):
        word = str(part).strip()
        if word.lower() == "all":
            return range(count)
        ends = next((pair for pair in _range_ends(word, count) if all(map(_NUMBER.fullmatch, pair))), None)
        if ends is None:
            raise ScenarioError(f"{shown(word)} is not a position or a range of them", mend, "units")
        if not all(1 <= int(end) <= count for end in ends):
            raise ScenarioError(f"{shown(word)} reaches outside the sequence", mend, "units")
        if int(ends[0]) > int(ends[1]):
            raise ScenarioError(f"the range {shown(word)} runs backwards", mend, "units")
        positions += map(int, ends)
    return range(min(positions) - 1, max(positions))


def _parts(choice: Choice, place: str) -> list[object]:
    if isinstance(choice, str):
        parts: list[object] = [part for part in choice.split(",") if part.strip()]
    else:
        parts = list(choice) if isinstance(choice, Iterable) else [choice]
    if not parts:
        raise ScenarioError(f"no {place} are chosen", "Name at least one, or leave the choice out.", place)
    return parts


def _range_ends(word: str, count: int) -> list[tuple[str, str]]:
    """The first and last that a word may stand for. Names hold dashes too, so each dash is tried."""
    splits = ((word[: dash.start()].strip(), word[dash.end() :].strip()) for dash in _DASH.finditer(word))
    return [(word, word), *((first, last or str(count)) for first, last in splits)]
