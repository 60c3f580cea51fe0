"""Checks a task file as a whole, and turns it into a task list in whole ticks."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from linesim.balancing.integer_problem import CANNOT, LARGEST_WORK, BalancingProblem
from linesim.balancing.task_spec import MOST_STATIONS, TASK_FORMAT_VERSION, UNABLE, TaskFileSpec, Times
from linesim.balancing.unread import Unread, bounds_hold
from linesim.balancing.zoning import Zoning, checked_zoning, task_pairs
from linesim.common.arrays import Ints
from linesim.common.errors import argument, listed, shown, suggest
from linesim.common.words import figure
from linesim.scenario.build import MOST_UNITS, check_unique, check_version
from linesim.scenario.document import Document, FieldPath
from linesim.scenario.fields import Number
from linesim.scenario.section import parse
from linesim.scenario.ticks import FINEST_DIGITS

MOST_TASKS = 2000
MOST_WORKERS = 100
MOST_TIMES = 2_000_000


@dataclass(frozen=True, eq=False)
class TaskList:
    """A checked task file. Tasks, models and workers are indexed in the order of their names here."""

    name: str
    time_unit: str
    tasks: tuple[str, ...]
    models: tuple[str, ...]
    demand: Ints
    workers: tuple[str, ...]
    """Empty if all workers are identical. Then `times` and `able` have one row, which holds for everyone."""
    stations: int | None
    """None if the fewest stations are sought."""
    cycle_time: Fraction | None
    """None if the shortest is sought. If it and `stations` are both given, the cheapest sequence is."""
    scale: int
    times: Ints
    """Workers × tasks × models, in ticks; `scale` ticks make one of the user's units.

    Each is the task's full time multiplied by its frequency.
    """
    full_times: Ints
    """Likewise, for a unit that needs the task."""
    frequency: tuple[Fraction, ...]
    able: NDArray[np.bool_]
    """Workers × tasks: whether the worker can do the task."""
    precedence: Ints
    zoning: Zoning
    allowance: Decimal
    """A station's window, in cycle times."""
    end_at_start: bool
    numbered: bool
    """Whether tasks and workers have numbers for names, as in a benchmark file."""
    document: Document
    unread: tuple[Unread, ...]

    @property
    def has_frequencies(self) -> bool:
        """Whether only some of a model's units need a task, and it is not known which."""
        return any(0 < each < 1 for each in self.frequency)

    @property
    def is_mixed(self) -> bool:
        """Whether units may differ from the average one."""
        return len(self.models) > 1 or self.has_frequencies

    def row_of(self, worker: int) -> int:
        """The worker's row in `times` and `able`."""
        return worker if self.workers else 0

    @cached_property
    def average(self) -> tuple[BalancingProblem, Fraction]:
        """The problem for the demand-weighted average product, and its time step in the user's unit."""
        shares = self.demand // np.gcd.reduce(self.demand)
        weighted = self.times @ shares
        time_step = int(np.gcd.reduce(weighted.ravel()))
        times = np.where(self.able, weighted // time_step, CANNOT)
        rows = [self.row_of(worker) for worker in range(self.stations or 1)]
        return self.zoning.merged(times[rows], self.precedence), Fraction(
            time_step, self.scale * int(shares.sum())
        )


def build_tasks(document: Document, *, numbered: bool = False, unread: tuple[Unread, ...] = ()) -> TaskList:
    """Raises ScenarioError, with the place in the document, for the first fault."""
    check_version(document, TASK_FORMAT_VERSION)
    spec = parse(TaskFileSpec, document)
    _check_size(spec, document)
    tasks, models = tuple(task.name for task in spec.tasks), tuple(model.name for model in spec.models)
    check_unique(tasks, document, "tasks")
    check_unique(models, document, "models")
    precedence = _precedence(spec, document)
    rows = [_by_worker(spec, document, index) for index in range(len(tasks))]
    stations = _stations(spec, document)
    if spec.end_at_start and spec.allowance > 2:
        problem = "with end_at_start, a window may not be over two cycles long"
        raise document.error(("allowance",), problem, "Keep the allowance to 2, or drop end_at_start.")
    scale, times, full_times = _ticks(rows, spec, document)
    able = np.array([[own is not None for own in row] for row in rows]).T
    task_list = TaskList(
        name=spec.name or PurePath(document.source).stem or "line",
        time_unit=spec.time_unit or "",
        tasks=tasks,
        models=models,
        demand=np.array([model.demand for model in spec.models], dtype=np.int64),
        workers=tuple(spec.workers),
        stations=stations,
        scale=scale,
        times=times,
        full_times=full_times,
        frequency=tuple(task.frequency for task in spec.tasks),
        unread=unread,
        able=able,
        zoning=checked_zoning(spec, document, precedence, able, stations),
        cycle_time=Fraction(spec.cycle_time) if spec.cycle_time else None,
        precedence=precedence,
        allowance=Decimal(spec.allowance),
        end_at_start=spec.end_at_start,
        numbered=numbered,
        document=document,
    )
    if not times[..., task_list.demand > 0].any() or not task_list.average[0].fastest.any():
        raise document.error(("tasks",), "there is no work to share out", "Give a task a time above zero.")
    if not stations:
        _check_fit(task_list)
    return task_list


def _check_fit(given: TaskList) -> None:
    """Refuse a task, or a block of tasks, that is longer than the cycle time."""
    (problem, time_step), block_of = given.average, given.zoning.block_of
    longest = int(problem.fastest.argmax())
    if given.cycle_time and (time := int(problem.fastest[longest]) * time_step) > given.cycle_time:
        tasks = np.flatnonzero(block_of == longest).tolist()
        names = listed([given.tasks[task] for task in tasks])
        subject = (
            f"the tasks {names} must share a station, and take" if tasks[1:] else f"the task {names} takes"
        )
        mean = " for the average unit" if given.is_mixed else ""
        limit = figure(float(given.cycle_time))
        fault = f"{subject} {figure(float(time))}{mean}, more than the cycle time of {limit}"
        mend = "Split the work, or give a longer cycle time."
        if not bounds_hold(given.unread):
            mend += (
                f" Not read, though it may shorten the work: {listed(each.name for each in given.unread)}."
            )
        raise given.document.error(("tasks", tasks[0]), fault, mend)


def _check_size(spec: TaskFileSpec, document: Document) -> None:
    units = sum(model.demand for model in spec.models)
    if not spec.tasks:
        raise document.error(("tasks",), "there are no tasks", "Add one like `- {name: Fit, times: 12}`.")
    if not units:
        raise document.error(("models",), "there is nothing to build", "Give a model a demand above zero.")
    times = len(spec.tasks) * len(spec.models) * max(1, len(spec.workers))
    for key, size, most, what in (
        ("tasks", len(spec.tasks), MOST_TASKS, "tasks"),
        ("stations", spec.stations or 0, MOST_STATIONS, "stations"),
        ("workers", len(spec.workers), MOST_WORKERS, "workers"),
        ("models", units, MOST_UNITS, "units"),
        ("tasks", times, MOST_TIMES, "times (tasks × models × workers)"),
    ):
        if size > most:
            problem = f"{size:,} {what} are more than the limit of {most:,}"
            raise document.error((key,), problem, "Balance the line in sections, or for one shift's demand.")


def _stations(spec: TaskFileSpec, document: Document) -> int | None:
    """The number of stations, or None if the fewest are sought."""
    for index, worker in enumerate(spec.workers):
        if worker in spec.workers[:index]:
            raise document.error(("workers", index), f"the name {shown(worker)} is used twice", "Rename one.")
    if spec.workers and spec.stations not in (None, len(spec.workers)):
        problem = f"{spec.stations} stations for {len(spec.workers)} workers"
        raise document.error(("stations",), problem, "Leave it out: each worker gets one station.")
    if spec.workers and spec.cycle_time and not spec.stations:
        mend = f"Leave it out, or add {argument('stations', len(spec.workers))} to balance for the sequence."
        raise document.error(("cycle_time",), "the workers settle the number of stations", mend)
    if not ((stations := len(spec.workers) or spec.stations) or spec.cycle_time):
        mend = f"Give it with {argument('stations', ...)}, or else give {argument('cycle_time', ...)}."
        raise document.error((), "the number of stations is missing", mend)
    return stations


def _precedence(spec: TaskFileSpec, document: Document) -> Ints:
    """A row (earlier task, later task) for each link. A cycle of links is refused."""
    number = {task.name: index for index, task in enumerate(spec.tasks)}
    pairs = task_pairs(spec, document, "predecessors", "the predecessor ")
    try:
        TopologicalSorter({task.name: task.predecessors for task in spec.tasks}).prepare()
    except CycleError as failure:
        ring = failure.args[1]
        index = number[ring[-1]]
        path = ("tasks", index, "predecessors", spec.tasks[index].predecessors.index(ring[-2]))
        problem = f"the predecessors form a cycle: {' -> '.join(ring)}"
        raise document.error(path, problem, "Remove one of these links.") from None
    return pairs


def _by_worker(spec: TaskFileSpec, document: Document, index: int) -> list[list[Number] | None]:
    """One task's times per worker and model, with None for a worker who is unable."""
    task, path = spec.tasks[index], ("tasks", index)
    if task.times is None and not task.by_worker:
        raise document.error((*path, "times"), "this key is missing", "Add the task's time.")
    usual = None if task.times is None else _by_model(task.times, spec, document, (*path, "times"))
    own = {}
    for worker, times in task.by_worker.items():
        place = (*path, "by_worker", worker)
        if worker not in spec.workers:
            mend = suggest(worker, spec.workers) if spec.workers else "List them all under `workers`."
            raise document.error(place, f"there is no worker {shown(worker)}", mend)
        own[worker] = None if times is None else _by_model(times, spec, document, place)
    row = [own.get(worker, usual) for worker in spec.workers] or [usual]
    if not any(row):
        mend = f"Give at least one worker a time for it, in place of {UNABLE} or Inf."
        raise document.error(path, f"nobody can do the task {shown(task.name)}", mend)
    return row


def _by_model(times: Times, spec: TaskFileSpec, document: Document, path: FieldPath) -> list[Number]:
    if not isinstance(times, tuple | dict):
        return [times] * len(spec.models)
    models = dict.fromkeys(model.name for model in spec.models)
    if isinstance(times, tuple):
        if len(times) != len(models):
            mend = f"Give one for each of {listed(models)}; decimals take a point, not a comma."
            raise document.error(path, f"{len(times)} times for {len(models)} models", mend)
        return list(times)
    for name in times:
        if name not in models:
            raise document.error((*path, name), f"there is no model {shown(name)}", suggest(name, models))
    if missing := [name for name in models if name not in times]:
        raise document.error(path, f"no time for {listed(missing)}", "Write 0 where a model lacks the task.")
    return [times[name] for name in models]


def _ticks(
    rows: list[list[list[Number] | None]], spec: TaskFileSpec, document: Document
) -> tuple[int, Ints, Ints]:
    """The ticks in one of the user's time units, and `TaskList.times` and `full_times`."""
    numbers = {time for row in rows for own in row for time in own or ()}
    exact = {number: round(Fraction(number), FINEST_DIGITS) for number in numbers}
    scale = math.lcm(*(number.denominator for number in exact.values()))
    scale *= math.lcm(*(task.frequency.denominator for task in spec.tasks))
    ticks = {number: int(value * scale) for number, value in exact.items()}
    demands = [model.demand for model in spec.models]
    slowest = sum(ticks[max(max(own) for own in row if own)] for row in rows)
    if slowest * sum(demands) // math.gcd(*demands) > LARGEST_WORK:
        mend = "Round the times and frequencies to fewer decimals, or take a larger time unit."
        raise document.error(("tasks",), "the times have too many digits to add up exactly", mend)
    nothing = [0] * len(demands)
    times = [[[ticks[time] for time in own] if own else nothing for own in row] for row in rows]
    full = np.array(times, dtype=np.int64).transpose(1, 0, 2)
    needing, among = np.array([task.frequency.as_integer_ratio() for task in spec.tasks]).T[..., None]
    return scale, full // among * needing, full
