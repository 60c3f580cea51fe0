"""The worst stations and the worst stretches of the sequence, each with what causes its cost."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats
from linesim.common.errors import shown
from linesim.engines.simulated_run import Run
from linesim.report.bottleneck import tells_halts_apart
from linesim.report.causes import COMMON, Cause, blame_of, worst_first
from linesim.report.focus import STRETCH_UNITS, worst_stretch
from linesim.report.many_runs import TOO_CLOSE, shown_mean, told_apart
from linesim.scenario.conditions import names_of, parsed
from linesim.scenario.scenario_words import measure, unit_words

MOST_STATIONS = 8
MOST_STRETCHES = 5
MOST_NAMED = 3
MOST_UNITS_WITHOUT_LISTS = 100
"""A run of up to this many units is easy to survey, so it gets lists only if options are to blame."""


class Spot(NamedTuple):
    """A station or a stretch of the sequence, with its cost and what causes that."""

    amount: float
    units: range
    """The stretch itself, or the station's worst stretch."""
    stations: list[Cause]
    options: list[Cause]
    """Empty where no task has a condition."""
    worst: tuple[int, int]
    """The unit and the station of the costliest operation among `units`, in the run that is shown."""


class Hotspots(NamedTuple):
    metric: str
    stations: list[Spot]
    stretches: list[Spot]
    """Empty where the whole sequence is hardly longer than one stretch."""
    options: list[Cause]
    runs: Sequence[Run]
    """The amounts are means over these. The first is the one that is shown."""
    has_rival: bool
    """Whether chance may have decided between the two worst stretches."""


def hotspots_of(runs: Sequence[Run], metric: str, costs: Floats) -> Hotspots | None:
    """The worst stations and stretches, given each operation's cost in each run. None if no list helps."""
    blame, names, cost = blame_of(runs, costs), runs[0].scenario.checked_line.stations, costs.mean(axis=0)
    if not cost.any() or (blame is None and len(cost) <= MOST_UNITS_WITHOUT_LISTS):
        return None

    def costliest(units: range, columns: range) -> tuple[int, int]:
        within = np.ix_(units, columns)
        part = costs[0][within] if costs[0][within].any() else cost[within]
        unit, column = divmod(int(part.argmax()), len(columns))
        return units[unit], columns[column]

    stations, totals = [], cost.sum(axis=0)
    count = min(MOST_STATIONS, np.count_nonzero(totals))
    for station in np.argsort(-totals, kind="stable")[:count].tolist():
        units, amount = worst_stretch(cost[:, station]), shown_mean(float(totals[station]), len(runs))
        worst = costliest(units, range(station, station + 1))
        options = blame.causes(blame.station == station) if blame else []
        stations.append(Spot(amount, units, [Cause(names[station], amount)], options, worst))
    stretches = []
    for units in _worst_stretches(cost.sum(axis=1)):
        options = blame.causes((blame.unit >= units.start) & (blame.unit < units.stop)) if blame else []
        where, amount = worst_first(names, cost[units].sum(axis=0)), float(cost[units].sum())
        worst = costliest(units, range(len(names)))
        stretches.append(Spot(shown_mean(amount, len(runs)), units, where, options, worst))
    by_run = [costs[:, spot.units].sum(axis=(1, 2)) for spot in stretches[:2]]
    has_rival = len(runs) > 1 and len(by_run) > 1 and not told_apart(*by_run)
    return Hotspots(metric, stations, stretches, blame.causes() if blame else [], runs, has_rival)


def _worst_stretches(cost: Floats) -> list[range]:
    """The worst stretch, then the worst that shares no unit with it, and so on."""
    stretches: list[range] = []
    left = cost.copy()
    while len(stretches) < MOST_STRETCHES and len(units := worst_stretch(left)) == STRETCH_UNITS < len(cost):
        if left[units].sum() <= 0:
            break
        stretches.append(units)
        left[units] = -2 * cost.sum()
    return sorted(stretches, key=lambda units: -cost[units].sum())


def shares_of(causes: list[Cause]) -> list[tuple[str, str]]:
    """The names of the largest few causes, each with its share in percent."""
    total = sum(amount for _, amount in causes)
    return [(name, f"{amount / total:.0%}") for name, amount in causes[:MOST_NAMED] if amount >= total / 100]


def positions_words(units: range) -> str:
    return f"{units.start + 1:,}–{units.stop:,}"


def _condition_words(when: str) -> str:
    """A condition in quotes. A single name that has quotes of its own does not get a second pair."""
    if when == COMMON:
        return when
    return shown(name if isinstance(name := parsed(when), str) else when)


def hotspot_words(run: Run, hotspots: Hotspots) -> list[str]:
    """Sentences on the worst stations' options and on the worst stretch."""

    def named(causes: list[Cause]) -> str:
        shares = shares_of(causes)
        names = {name for when, _ in shares if when != COMMON for name in names_of(parsed(when))}
        models = names.intersection(run.scenario.models)
        kind = "option" if not models else "model" if models == names else "model and option"
        return f"by {kind}: " + ", ".join(f"{_condition_words(when)} {share}" for when, share in shares)

    scenario = run.scenario
    sentences = [
        f"At {spot.stations[0].name}, {named(spot.options)}."
        for spot in hotspots.stations[:MOST_NAMED]
        if spot.options
    ]
    for spot in hotspots.stretches[:1]:
        first = unit_words(scenario, run.order, spot.units.start)
        start = f", from {first} on" if scenario.ordered_units else ""
        of = " of stops" if hotspots.metric == "stoppage" and tells_halts_apart(scenario) else ""
        where = f"{measure(scenario, hotspots.metric, spot.amount)}{of}, most at {spot.stations[0].name}"
        why = f"; {named(spot.options)}" if spot.options else ""
        subject = "On average, the" if len(hotspots.runs) > 1 else "The"
        sentences.append(
            f"{subject} worst stretch is positions {positions_words(spot.units)}{start}: {where}{why}."
        )
    if hotspots.has_rival:
        rival = positions_words(hotspots.stretches[1].units)
        sentences.append(f"It {TOO_CLOSE} from positions {rival}.")
    return sentences
