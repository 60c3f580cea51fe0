"""What each operation costs, and which of the tasks' conditions are to blame for it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints, Mask
from linesim.engines.simulated_run import Run
from linesim.report.bottleneck import tells_halts_apart
from linesim.results.trace import ticks_of
from linesim.scenario.conditions import Condition, Units, parsed, quoted
from linesim.scenario.scenario import Scenario

COMMON = "(common work)"
"""Takes the cost for which no condition is to blame. No real condition can have this name."""


class Cause(NamedTuple):
    name: str
    amount: float


class Extra(NamedTuple):
    """The tasks of one station that have one condition."""

    when: str
    time: float
    holds: Mask
    """Whether the condition holds, for each entry of `scenario.models`."""


class Blame(NamedTuple):
    """Each costly operation's cost in parts, a part for each condition. The arrays have an entry per part."""

    conditions: list[str]
    condition: Ints
    unit: Ints
    station: Ints
    amount: Floats

    def causes(self, chosen: Mask | slice = slice(None)) -> list[Cause]:
        totals = np.bincount(self.condition[chosen], self.amount[chosen], len(self.conditions))
        return worst_first(self.conditions, totals)


def worst_first(names: Sequence[str], amounts: np.ndarray) -> list[Cause]:
    """The names with their amounts, the largest first. Those with an amount of 0 are left out."""
    causes = (Cause(name, round(amount, 6)) for name, amount in zip(names, amounts.tolist(), strict=True))
    return sorted((cause for cause in causes if cause.amount), key=lambda cause: -cause.amount)


def cause_metric(runs: Sequence[Run]) -> str | None:
    """The policy's own metric. None if the trace does not say which operation is to blame for it."""
    scenario = runs[0].scenario
    if scenario.line is None:
        return None
    if scenario.policy_facts.pooled and not any(len(run.trace.stops) for run in runs):
        return "utility_time"  # The line never stopped, so show what that took.
    metric = scenario.policy_facts.objective
    return metric if metric in ("overload", "takeovers", "stops", "stoppage", "utility_time") else None


def cost_of(run: Run, metric: str | None) -> Floats:
    """Each operation's part of the `cause_metric`, as units × stations.

    For a stoppage, these are the stops for unfinished work in all segments. `cost_name` names their sum.
    """
    scenario, trace, cost = run.scenario, run.trace, np.zeros(run.trace.shed.shape)
    if metric == "overload":
        cost += trace.shed * scenario.checked_line.workers
    elif metric == "takeovers":
        cost += trace.taken_over
    elif metric == "stops":
        np.add.at(cost, (trace.stops["unit"], trace.stops["station"]), 1)
    elif metric in ("stoppage", "utility_time"):
        spans = trace.stops if metric == "stoppage" else trace.stints
        crew = 1 if metric == "stoppage" else scenario.checked_line.workers[spans["station"]]
        np.add.at(cost, (spans["unit"], spans["station"]), (spans["end"] - spans["start"]) * crew)
    return cost


def cost_name(scenario: Scenario, metric: str) -> str:
    """The name for the sum of the parts that `cost_of` gives."""
    return "stop time" if metric == "stoppage" and tells_halts_apart(scenario) else metric.replace("_", " ")


def downtime_of(run: Run) -> Floats:
    """Each station's downtime."""
    down = run.trace.halts[run.trace.halts["cause"] == "down"]
    return np.bincount(down["station"], down["end"] - down["start"], len(run.trace.segment)).astype(float)


def extras_of(scenario: Scenario) -> list[list[Extra]]:
    """Each station's conditional work, in the order written. A condition keeps its first spelling."""
    traits = zip(scenario.bases.tolist(), scenario.colors, scenario.options, strict=True)
    units = Units((scenario.models[base], color, *options) for base, color, options in traits)
    spelt: dict[Condition, tuple[str, Mask]] = {}
    times: dict[str, dict[Condition, float]] = defaultdict(lambda: defaultdict(float))
    for task in scenario.work:
        if task.when is not None:
            if (condition := parsed(task.when)) not in spelt:
                spelt[condition] = (
                    quoted(condition) if isinstance(condition, str) else task.when,
                    units.meeting(task.when),
                )
            times[task.station][condition] += float(task.time)
    return [
        [Extra(spelt[condition][0], time, spelt[condition][1]) for condition, time in times[name].items()]
        for name in scenario.checked_line.stations
    ]


def blame_of(runs: Sequence[Run], costs: Floats) -> Blame | None:
    """Split each operation's mean cost among the conditions, as docs/guides/reports.md describes.

    `costs` is runs × units × stations. Gives None if no task has a condition, or nothing costs anything.
    """
    extras = extras_of(runs[0].scenario)
    if not (any(extras) and costs.any()):
        return None
    numbers, parts = {COMMON: 0}, []
    for station in np.flatnonzero(costs.any(axis=(0, 1))).tolist():
        adding = _conditions_adding_time(runs[0], station, extras[station])
        own = np.array([0, *(numbers.setdefault(each.when, len(numbers)) for each in adding)])
        for run, cost in zip(runs, costs[:, :, station] / len(runs), strict=True):
            costly = np.flatnonzero(cost)
            weights = _weights(run, station, adding, costly)
            rows, columns = np.nonzero(weights)
            amounts = (weights * cost[costly] / weights.sum(axis=0))[rows, columns]
            parts.append((own[rows], costly[columns], np.full(len(rows), station), amounts))
    condition, unit, place, amount = map(np.concatenate, zip(*parts, strict=True))
    return Blame(list(numbers), condition, unit, place, amount)


def _weights(run: Run, station: int, adding: list[Extra], costly: Ints) -> Floats:
    """The time that each condition adds to each of the `costly` units. The first row is for `COMMON`."""
    weights = np.zeros((len(adding) + 1, len(costly)))
    long, first = _long_units(run, station), _last_on_time(run, station)[costly]
    turns = int(run.scenario.checked_line.turns[station])
    for row, (_, adds, holds) in enumerate(adding, 1):
        counted = holds[run.order] & long
        before = _accumulate_by_worker(np.add, counted.astype(np.int64), turns) - counted
        weights[row] = adds * (before[costly] - before[first] + holds[run.order[costly]])
    weights[0] = ~weights.any(axis=0)
    return weights


def _conditions_adding_time(run: Run, station: int, extras: list[Extra]) -> list[Extra]:
    """The conditions and the models that make a unit longer here, each with the time that it adds."""
    scenario, line = run.scenario, run.scenario.checked_line
    work, demand = line.times[:, station] / line.scale, scenario.demand
    rest = work - sum(each.time * each.holds for each in extras)
    by_name = {each.when: each for each in extras}
    if np.ptp(rest[demand > 0]) > 0.5 / line.scale:  # The models' own times differ.
        for model in np.flatnonzero(scenario.model_demand).tolist():
            name, holds = quoted(scenario.models[model]), scenario.bases == model
            more = by_name[name].time if name in by_name else 0
            by_name[name] = Extra(name, rest[model] + more, holds)
    adding = []
    for each in by_name.values():
        having, lacking = demand * each.holds, demand * ~each.holds
        if having.any() and lacking.any():
            # Where tasks are alternatives, such as two kinds of roof, only their difference counts.
            longer = np.average(work, weights=having) - np.average(work, weights=lacking)
            if (adds := round(float(min(each.time, longer)), 9)) > 0:
                adding.append(each._replace(time=adds))
    return adding


def _long_units(run: Run, station: int) -> Mask:
    """Per position, whether the unit takes its worker longer than the time until his next unit."""
    line = run.scenario.checked_line
    return ticks_of(run.trace).work[:, station] > line.timetable.slack[station]


def _last_on_time(run: Run, station: int) -> Ints:
    """Per position, the last unit up to it whose arrival found the same worker ready."""
    ticks, turns = ticks_of(run.trace), int(run.scenario.checked_line.turns[station])
    back = np.where(ticks.taken_over[:, station], 0, ticks.end[:, station] + ticks.walk[station])
    on_time = np.ones(len(back), dtype=np.bool_)
    on_time[turns:] = (
        _accumulate_by_worker(np.maximum, back, turns)[:-turns] <= ticks.arrival[turns:, station]
    )
    return _accumulate_by_worker(np.maximum, np.arange(len(back)) * on_time, turns)


def _accumulate_by_worker(how: np.ufunc, values: Ints, turns: int) -> Ints:
    """A running sum or maximum that is kept separately for each worker who takes a turn."""
    padded = np.pad(values, (0, -len(values) % turns)).reshape(-1, turns)
    return how.accumulate(padded, axis=0).ravel()[: len(values)]
