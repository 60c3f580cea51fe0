"""Checks a balance against the task list itself, without any of the solvers' code or numbers."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from linesim.balancing.tasks import TaskList


class StationAssignment(NamedTuple):
    worker: int
    tasks: list[int]
    """In an order in which they can be done."""


def average_load(task_list: TaskList, station: StationAssignment) -> Fraction:
    """The station's time for a demand-weighted average unit, in the user's time unit."""
    demand = task_list.demand.tolist()
    rows = task_list.times[task_list.row_of(station.worker), station.tasks].tolist()
    work = sum(units * time for row in rows for units, time in zip(demand, row, strict=True))
    return Fraction(work, sum(demand) * task_list.scale)


def faults(task_list: TaskList, stations: Sequence[StationAssignment], cycle_time: Fraction) -> list[str]:
    """A phrase for each constraint that the balance breaks."""
    names, found = task_list.tasks, []
    done = [task for station in stations for task in station.tasks]
    if sorted(done) != list(range(len(names))):
        return ["not every task is done exactly once"]
    if sorted(station.worker for station in stations) != list(range(task_list.stations or len(stations))):
        return ["not every worker has exactly one station"]
    turn = {task: number for number, task in enumerate(done)}
    for earlier, later in task_list.precedence.tolist():
        if turn[earlier] > turn[later]:
            found.append(f"task {names[later]} comes before its predecessor {names[earlier]}")
    for number, (worker, tasks) in enumerate(stations, 1):
        unable = (task for task in tasks if not task_list.able[task_list.row_of(worker), task])
        found += [f"the worker at station {number} cannot do task {names[task]}" for task in unable]
    place = {task: number for number, station in enumerate(stations) for task in station.tasks}
    together, apart, only_at, _ = task_list.zoning
    found += [f"{names[a]} and {names[b]} are apart" for a, b in together.tolist() if place[a] != place[b]]
    found += [f"{names[a]} and {names[b]} are together" for a, b in apart.tolist() if place[a] == place[b]]
    found += [f"task {names[task]} is misplaced" for task, own in only_at.items() if place[task] not in own]
    longest = max(average_load(task_list, station) for station in stations)
    if (longest > cycle_time and not task_list.stations) or (
        longest != cycle_time and not task_list.cycle_time
    ):
        found.append(f"the longest load is {longest}, not {cycle_time}")
    return found
