"""The changes that `advise` tries, each as an edit of the scenario that a person could make by hand."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from linesim.common.errors import ScenarioError, argument
from linesim.scenario.conditions import Units
from linesim.scenario.fields import InvalidValue, Number, as_float, exact, positive, positive_count
from linesim.scenario.scenario import Scenario
from linesim.scenario.spec import Model, Operation, Station, Task

LENGTHEN, RELIEVE, BUFFER = "lengthen", "relieve", "buffer"
DEFAULT_CYCLE_SHARES = {LENGTHEN: 0.1, RELIEVE: 0.05}
"""The size of a change, as a share of the cycle time, if no amount is given."""


class Change(NamedTuple):
    kind: str
    station: int
    """The station's index. For a buffer, it is the station before the buffer."""
    amount: Number


def checked_amounts(scenario: Scenario, given: Mapping[str, Any]) -> dict[str, Number]:
    """The amount for each kind of change. If none is given, every kind that fits the line gets a default."""
    if scenario.line is None:
        raise scenario.document.error(("stations",), "there is no line to change", "Add stations and times.")
    has_buffers, amounts = scenario.line.capacity.any(), {}
    for kind, value in given.items():
        try:
            if value is not None:
                amounts[kind] = (positive_count if kind == BUFFER else positive)(value)
        except InvalidValue as invalid:
            raise ScenarioError(invalid.problem, invalid.mend, argument(kind)) from None
    if list(amounts) == [BUFFER] and not has_buffers:
        mend = "Add `buffer: {capacity: 1}` to a station, or try another change."
        raise ScenarioError("the line has no buffer", mend, argument(BUFFER))
    cycle = scenario.line.cycle / scenario.line.scale
    usual = {kind: positive(f"{share * cycle:.2g}") for kind, share in DEFAULT_CYCLE_SHARES.items()}
    return amounts or usual | ({BUFFER: 1} if has_buffers else {})


def changes_of(scenario: Scenario, amounts: Mapping[str, Number]) -> list[Change]:
    """Each kind of change at each station where it applies."""
    return [
        Change(kind, station, amount)
        for kind, amount in amounts.items()
        for station, described in enumerate(scenario.stations)
        if kind != BUFFER or described.buffer
    ]


def applied(scenario: Scenario, change: Change) -> Scenario:
    """The changed scenario, checked as a file is. Its models keep their numbers, so a sequence fits both."""
    if change.kind == RELIEVE:
        return _relieved(scenario, change.station, change.amount)
    stations = list(scenario.stations)
    station = stations[change.station]
    if change.kind == LENGTHEN:
        stations[change.station] = _lengthened(scenario, station, change.amount)
    else:
        assert station.buffer
        larger = station.buffer.replace(capacity=station.buffer.capacity + change.amount)
        stations[change.station] = station.replace(buffer=larger)
    return scenario.replace(stations=stations)


def _lengthened(scenario: Scenario, station: Station, amount: Number) -> Station:
    if station.length and (conveyor := scenario.spec.conveyor):
        return station.replace(length=exact(station.length) + amount * exact(conveyor.speed))
    return station.replace(window=exact(station.window or scenario.spec.window or 0) + amount)


def _relieved(scenario: Scenario, station: int, amount: Number) -> Scenario:
    """The scenario with `amount` less work for every unit at the station.

    It is taken first from the work that all units have, then from each model's times, and last from work by
    option.
    """
    name, work = scenario.checked_line.stations[station], list(scenario.work)
    here = [index for index, task in enumerate(work) if task.station == name]
    for index in here:
        if work[index].when is None:
            cut = min(amount, exact(work[index].time))
            work[index], amount = _shorter_task(work[index], cut), amount - cut
    shorter = [_shorter_model(model, station, name, amount) for model in scenario.spec.models]
    owed = np.array([amount - cut for _, cut in shorter], dtype=object)[scenario.bases]
    if owed.any() and here:
        traits = zip(scenario.bases.tolist(), scenario.colors, scenario.options, strict=True)
        units = Units((scenario.models[base], color, *options) for base, color, options in traits)
        for index in here:
            if work[index].when and (meets := units.meeting(work[index].when) & (scenario.demand > 0)).any():
                cut = min(owed[meets].min(), exact(work[index].time))
                work[index] = _shorter_task(work[index], cut)
                owed[meets] -= cut
    changes: dict[str, Any] = {"work": work} if here else {}
    if any(cut for _, cut in shorter):
        changes["models"] = [model for model, _ in shorter]
    return scenario.replace(**changes)


def _shorter_task(task: Task, cut: Number) -> Task:
    utility = {} if task.utility_time is None else {"utility_time": _less(task.utility_time, [cut])}
    return task.replace(time=_less(task.time, [cut]), **utility)


def _shorter_model(model: Model, station: int, name: str, amount: Number) -> tuple[Model, Number]:
    """The model with up to `amount` less time at the station, and the time taken. Earlier tasks lose
    first.
    """
    if model.times is None or not amount:
        return model, 0
    operation = model.times[name] if isinstance(model.times, Mapping) else model.times[station]
    cuts: list[Number] = []
    for time in operation if isinstance(operation, Sequence) else [operation]:
        cuts.append(min(amount - sum(cuts), exact(time)))

    def shorter(times: Any) -> Any:
        if isinstance(times, Mapping):
            return {key: _less(each, cuts) if key == name else each for key, each in times.items()}
        return [_less(each, cuts) if index == station else each for index, each in enumerate(times)]

    utility = {} if model.utility_times is None else {"utility_times": shorter(model.utility_times)}
    return model.replace(times=shorter(model.times), **utility), sum(cuts)


def _less(operation: Operation, cuts: Sequence[Number]) -> Operation:
    """The operation with each task shortened by its cut, but not below 0."""
    if isinstance(operation, Sequence):
        return [as_float(max(0, exact(time) - cut)) for time, cut in zip(operation, cuts, strict=True)]
    return as_float(max(0, exact(operation) - sum(cuts)))
