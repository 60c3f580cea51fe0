"""Turns a scenario's stations and times into a checked line in ticks, the engines' whole time units."""

from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from linesim.common.arrays import Ints
from linesim.common.errors import argument
from linesim.scenario.conditions import Units
from linesim.scenario.document import Document, FieldPath
from linesim.scenario.fields import Number, exact
from linesim.scenario.line import Line
from linesim.scenario.outages import breakdowns_of, breaks_down, outages_in_effect, outages_of
from linesim.scenario.policies import POLICIES
from linesim.scenario.spec import ScenarioSpec, station_names
from linesim.scenario.stations import buffers_of, check_stations, neighbours_of
from linesim.scenario.teams import teams_in_effect, teams_of
from linesim.scenario.work import Work

FINEST_DIGITS = 6
TICKS_PER_RANDOM_CYCLE = 10_000
# Sums of ticks must stay exact in the search's floating-point lanes.
LARGEST_TOTAL = 2**53
LONGEST_BREAKDOWN = 40
"""No drawn breakdown lasts this many times its mean."""
# A symmetric triangle reaches zero at this cv.
WIDEST_TRIANGLE = 6**-0.5


def varies(spec: ScenarioSpec) -> bool:
    """Whether the scenario has `variability`, or breakdowns that count under its policy."""
    return bool(spec.variability) or any(each.variability for each in spec.stations) or breaks_down(spec)


def needs_fine_ticks(spec: ScenarioSpec) -> bool:
    """Random times are rounded to ticks, and so are the shares that pooled utility workers take."""
    return varies(spec) or POLICIES[spec.policy].pooled


def ends_at_start(spec: ScenarioSpec) -> bool:
    return spec.end_at_start and not POLICIES[spec.policy].halts


def build_line(spec: ScenarioSpec, document: Document, bases: Ints, units: Units) -> Line:
    """The line, with a row of times per variant. `bases` gives each one's model, and `units` its options."""
    cycle, stations = cycle_time_of(spec, document), spec.stations
    windows = [_window(spec, document, index) for index in range(len(stations))]
    walks, reaches = [exact(each.walk) for each in stations], [exact(each.reach) for each in stations]
    work = Work(spec, document)

    numbers = {cycle, *windows, *walks, *reaches, *work.numbers()}
    numbers.update(exact(outage.lasts) for outage in outages_in_effect(spec))
    numbers.update(exact(team.response) for team in teams_in_effect(spec))
    scale = 10 ** max(map(_decimal_places, numbers))
    while needs_fine_ticks(spec) and cycle * scale < TICKS_PER_RANDOM_CYCLE:
        scale *= 10
    ticks = {number: round(round(number, FINEST_DIGITS) * scale) for number in numbers}

    longest, crew = max(*ticks.values(), work.longest(ticks)), sum(station.workers for station in stations)
    breakdown_chance, breakdown_lasts = breakdowns_of(spec, document, cycle, scale)
    longest += int(LONGEST_BREAKDOWN * breakdown_lasts.sum())
    spans = sum(model.demand for model in spec.models) + len(windows) + len(spec.outages)
    if longest * spans * crew > LARGEST_TOTAL * 256:
        mend = "Round the times to fewer decimals, or take a larger time unit."
        raise document.error(("models",), "the times are too long and fine to add up exactly", mend)

    def column(values: Iterable[int]) -> Ints:
        return np.array(list(values), dtype=np.int64)

    cv, distribution = zip(*(_variability(spec, document, k) for k in range(len(windows))), strict=True)
    times, utility_times, tasks = work.in_ticks(ticks, bases, units)
    capacity, stock = buffers_of(spec, document)
    line = Line(
        scale=scale,
        cycle=ticks[cycle],
        overlapping=spec.layout == "overlapping",
        end_at_start=ends_at_start(spec),
        stations=station_names(spec),
        window=column(ticks[window] for window in windows),
        walk=column(ticks[walk] for walk in walks),
        workers=column(station.workers for station in stations),
        times=times,
        utility_times=utility_times,
        tasks=tasks,
        cv=np.array(cv, dtype=np.float64),
        distribution=distribution,
        beside=column(neighbours_of(spec, document)),
        reach=column(ticks[reach] for reach in reaches),
        turns=column(station.turns for station in stations),
        capacity=column(capacity),
        stock=column(stock),
        outages=outages_of(spec, document, ticks),
        breakdown_chance=breakdown_chance,
        breakdown_lasts=breakdown_lasts,
        teams=teams_of(spec, document, ticks),
    )
    check_stations(line, document)
    return line


def _decimal_places(number: Number) -> int:
    if isinstance(number, int):
        return 0
    return max(0, -int(round(number, FINEST_DIGITS).normalize().as_tuple().exponent))


def cycle_time_of(spec: ScenarioSpec, document: Document) -> Number:
    if spec.conveyor and spec.cycle_time:
        raise document.error(("conveyor",), "both conveyor and cycle_time are given", "Keep one of them.")
    if spec.conveyor:
        return _travel(spec.conveyor.spacing, spec.conveyor.speed, document, ("conveyor",))
    if spec.cycle_time is None:
        keys = "`cycle_time: ...` or `conveyor: {speed: ..., spacing: ...}`"
        mend = f"Add {keys}, or pass {argument('cycle_time', ...)}."
        raise document.error(("cycle_time",), "a line with stations needs a cycle time", mend)
    return _travel(spec.cycle_time, 1, document, ("cycle_time",))


def _window(spec: ScenarioSpec, document: Document, index: int) -> Number:
    station, path = spec.stations[index], ("stations", index)
    if station.window and station.length:
        raise document.error((*path, "length"), "both length and window are given", "Keep one of them.")
    if station.window:
        return _travel(station.window, 1, document, (*path, "window"))
    if station.length is None and spec.window:
        return _travel(spec.window, 1, document, ("window",))
    if station.length is None:
        mend = f"Add the time that a unit spends there, or pass {argument('window', ...)}."
        raise document.error((*path, "window"), "no window is given", mend)
    if spec.conveyor is None:
        mend = "Give `conveyor: {speed: ..., spacing: ...}` in place of cycle_time, or give a window."
        raise document.error((*path, "length"), "a length needs the conveyor's speed", mend)
    return _travel(station.length, spec.conveyor.speed, document, (*path, "length"))


def _travel(length: float, speed: float, document: Document, path: FieldPath) -> Decimal:
    """`length / speed` as an exact time. Raises ScenarioError if it is out of range."""
    time = Decimal(exact(length)) / exact(speed)
    if not 1e-6 <= float(time) <= 1e12:
        raise document.error(path, f"a time of {time:.3g} is out of range", "Take another time unit.")
    return time


def _variability(spec: ScenarioSpec, document: Document, index: int) -> tuple[float, str]:
    """A station's coefficient of variation and distribution: its own, or else the line's."""
    own = spec.stations[index].variability
    given = [variability for variability in (own, spec.variability) if variability]
    distribution = next((each.distribution for each in given if each.distribution), "lognormal")
    cv = float(given[0].cv) if given else 0.0
    widest = WIDEST_TRIANGLE if distribution == "triangular" else 2
    if cv > widest:
        path = ("stations", index, "variability", "cv") if own else ("variability", "cv")
        mend = f"Keep it to {widest:.3g}. It is a ratio: 5% is 0.05."
        raise document.error(path, f"a cv of {cv:g} is too wide for a {distribution} time", mend)
    return cv, distribution
