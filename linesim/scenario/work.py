"""Each unit's tasks at each station: its model's `times`, then the `work` whose conditions it meets."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from linesim.common.arrays import Ints
from linesim.common.errors import listed, shown, suggest
from linesim.scenario.conditions import Units
from linesim.scenario.document import Document
from linesim.scenario.fields import Number, exact
from linesim.scenario.line import TaskLists, Tasks
from linesim.scenario.spec import Operation, ScenarioSpec, station_names
from linesim.scenario.stations import station_index

Ticks = Mapping[Number, int]
"""Each number of the scenario in ticks."""


class Work:
    """The scenario's tasks as they were written, before the length of a tick is known."""

    def __init__(self, spec: ScenarioSpec, document: Document) -> None:
        self._of_models = [operations_of(spec, document, index) for index in range(len(spec.models))]
        self._of_stations: dict[int, list[tuple[str | None, Number, Number]]] = defaultdict(list)
        index_of = station_index(spec, document)
        for index, task in enumerate(spec.work):
            station = index_of(task.station, ("work", index, "station"))
            utility_time = task.time if task.utility_time is None else task.utility_time
            self._of_stations[station].append((task.when, exact(task.time), exact(utility_time)))

    def numbers(self) -> Iterator[Number]:
        """Every time that is written, so that a tick can be chosen in which all are whole."""
        yield from (time for row in self._of_models for tasks in row for task in tasks for time in task)
        yield from (time for tasks in self._of_stations.values() for _, *times in tasks for time in times)

    def longest(self, ticks: Ticks) -> int:
        """An upper limit on the time of any operation, in ticks."""
        own = max(sum(ticks[max(task)] for task in tasks) for row in self._of_models for tasks in row)
        more = (sum(ticks[max(times)] for _, *times in tasks) for tasks in self._of_stations.values())
        return own + max(more, default=0)

    def in_ticks(self, ticks: Ticks, bases: Ints, units: Units) -> tuple[Ints, Ints, TaskLists]:
        """The times and the utility times as variants × stations, and the operations' tasks."""
        own = [[tuple((ticks[a], ticks[b]) for a, b in tasks) for tasks in row] for row in self._of_models]
        totals = ([[sum(task[side] for task in tasks) for tasks in row] for row in own] for side in (0, 1))
        times, utility_times = (np.array(side, dtype=np.int64)[bases] for side in totals)
        places: dict[Tasks, int] = {}

        def place(tasks: Tasks) -> int:
            return -1 if len(tasks) == 1 else places.setdefault(tasks, len(places))

        index = np.array([list(map(place, row)) for row in own], dtype=np.int32)[bases]
        for station, written in self._of_stations.items():
            more = [(ticks[time], ticks[utility_time]) for _, time, utility_time in written]
            holds = np.column_stack([units.meeting(when) for when, *_ in written])
            added = holds @ np.array(more, dtype=np.int64)
            times[:, station] += added[:, 0]
            utility_times[:, station] += added[:, 1]
            # Where a utility worker is as fast at every task, it does not matter which is shed.
            if all(a == b for a, b in (*more, *(task for row in own for task in row[station]))):
                index[:, station] = -1
                continue
            signatures = np.column_stack([bases, np.packbits(holds, axis=1)])
            _, firsts, kinds = np.unique(signatures, axis=0, return_index=True, return_inverse=True)
            lists = (
                (*own[bases[first]][station], *(more[at] for at in np.flatnonzero(holds[first])))
                for first in firsts
            )
            index[:, station] = np.array(list(map(place, lists)))[kinds.ravel()]
        return times, utility_times, TaskLists(index, tuple(places))


def operations_of(spec: ScenarioSpec, document: Document, index: int) -> list[list[tuple[Number, Number]]]:
    """For the model at `index`, each station's tasks as (time, utility time)."""
    own = _by_station(spec, document, index, "times", None)
    utility = _by_station(spec, document, index, "utility_times", own)
    row = []
    for station, (operation, utility_operation) in enumerate(zip(own, utility, strict=True)):
        tasks, helped = _task_times(operation), _task_times(utility_operation)
        if not isinstance(utility_operation, tuple):
            tasks = [sum(tasks)]
        if len(tasks) != len(helped):
            name = station_names(spec)[station]
            step = name if isinstance(spec.models[index].utility_times, Mapping) else station
            problem = f"{len(helped)} utility times for {len(tasks)} tasks at station {shown(name)}"
            mend = "Give one per task, or one number for the whole operation."
            raise document.error(("models", index, "utility_times", step), problem, mend)
        row.append(list(zip(tasks, helped, strict=True)))
    return row


def _task_times(operation: Any) -> list[Number]:
    return list(map(exact, operation)) if isinstance(operation, tuple) else [exact(operation)]


def _by_station(
    spec: ScenarioSpec, document: Document, index: int, key: str, default: Sequence[Operation] | None
) -> Sequence[Operation]:
    """A model's `times` or `utility_times` in the stations' order, with `default` where none is given."""
    times, path = getattr(spec.models[index], key), ("models", index, key)
    if times is None:
        if default is None and spec.models[index].demand and not spec.work:
            raise document.error(
                path, "this key is missing", "Add one time per station, or list the tasks under `work`."
            )
        return default or [0] * len(spec.stations)
    if isinstance(times, tuple):
        if len(times) != len(spec.stations):
            mend = f"Give one for each of {listed(station_names(spec))}; decimals take a point, not a comma."
            raise document.error(path, f"{len(times)} times for {len(spec.stations)} stations", mend)
        return times
    names = dict.fromkeys(station_names(spec))
    for name in times:
        if name not in names:
            raise document.error((*path, name), f"there is no station {shown(name)}", suggest(name, names))
    if default is not None:
        return [times.get(name, own) for name, own in zip(names, default, strict=True)]
    if missing := [name for name in names if name not in times]:
        raise document.error(
            path, f"no time for {listed(missing)}", "Add it; write 0 where there is no work."
        )
    return [times[name] for name in names]
