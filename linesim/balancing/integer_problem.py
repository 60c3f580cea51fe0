"""The balancing problem in whole numbers, which the solvers take, and the assignment that they return."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Ints, Mask

CANNOT = 2**58
"""The time of a task that a worker is unable to do: above every cycle time, and still safe to add to."""
LARGEST_WORK = 2**53
"""The limit on the sum of all times. Up to it, a float holds every whole number exactly."""


class Links(NamedTuple):
    """Adjacency lists in two arrays: task `t` is linked to `tasks[first[t]:first[t + 1]]`."""

    first: Ints
    tasks: Ints


def adjacency_lists(pairs: Ints, tasks: int) -> Links:
    """Link the first task of each row of `pairs` to the second. `tasks` is the number of tasks."""
    pairs = pairs[np.argsort(pairs[:, 0], kind="stable")]
    return Links(np.searchsorted(pairs[:, 0], np.arange(tasks + 1)), pairs[:, 1].copy())


class Zones(NamedTuple):
    """The zoning constraints as arrays, for compiled code."""

    active: bool
    """Whether there are any constraints."""
    apart: Links
    """Per task, the tasks that may not share its station."""
    allowed: Mask
    """Tasks × stations: whether the task may be done there."""
    last: Ints
    """Per task, the last station that its own and its successors' zoning allow; -1 if there is none."""


class Assignment(NamedTuple):
    """A solution: a station for each task and a worker for each station, all counted from 0."""

    station_of: Ints
    worker_at: Ints

    def mirrored(self) -> "Assignment":
        """The same assignment with the stations in reverse order."""
        return Assignment(len(self.worker_at) - 1 - self.station_of, self.worker_at[::-1].copy())


@dataclass(frozen=True, eq=False)
class BalancingProblem:
    """Task times, precedence and zoning, with what the solvers derive from them."""

    times: Ints
    """Workers × tasks. There is one station for each worker."""
    precedence: Ints
    """Rows of (earlier task, later task)."""
    apart: Ints = field(default_factory=lambda: np.zeros((0, 2), dtype=np.int64))
    """Rows of two tasks that may not share a station."""
    only_at: Mapping[int, Sequence[int]] = field(default_factory=dict)
    """The stations of the tasks that are tied to some. They may lie beyond the line."""

    @property
    def stations(self) -> int:
        return int(self.times.shape[0])

    @property
    def tasks(self) -> int:
        return int(self.times.shape[1])

    @cached_property
    def mirrored(self) -> "BalancingProblem":
        """The problem with all precedence reversed. One direction is often far easier than the other."""
        only_at = {task: [self.stations - 1 - k for k in own] for task, own in self.only_at.items()}
        return BalancingProblem(self.times, self.precedence[:, ::-1].copy(), self.apart, only_at)

    def with_stations(self, stations: int) -> "BalancingProblem":
        """The same tasks on another number of stations. Only for identical workers."""
        times = np.broadcast_to(self.times[0], (stations, self.tasks))
        return BalancingProblem(times, self.precedence, self.apart, self.only_at)

    @cached_property
    def zones(self) -> Zones:
        allowed = np.ones((self.tasks, self.stations), dtype=np.bool_)
        last = np.full(self.tasks, self.stations - 1)
        for task, own in self.only_at.items():
            allowed[task] = np.isin(np.arange(self.stations), own)
            before = self.leads_to[:, task]
            last[before] = np.minimum(last[before], np.flatnonzero(allowed[task]).max(initial=-1))
        apart = adjacency_lists(np.vstack([self.apart, self.apart[:, ::-1]]), self.tasks)
        return Zones(bool(len(self.apart) or self.only_at), apart, allowed, last)

    @cached_property
    def successors(self) -> Links:
        return adjacency_lists(self.precedence, self.tasks)

    @property
    def predecessors(self) -> Links:
        return self.mirrored.successors

    @cached_property
    def order(self) -> list[int]:
        """The tasks, each after its predecessors, and otherwise as they were listed."""
        return self.order_by(range(self.tasks))

    def order_by(self, rank: Sequence[float]) -> list[int]:
        """The tasks, each after its predecessors, and otherwise the lowest rank first."""
        first, earlier = self.predecessors
        sorter = TopologicalSorter({t: earlier[first[t] : first[t + 1]].tolist() for t in range(self.tasks)})
        sorter.prepare()
        order: list[int] = []
        ready: list[tuple[float, int]] = []
        while sorter.is_active():
            for task in sorter.get_ready():
                heappush(ready, (rank[task], task))
            order.append(heappop(ready)[1])
            sorter.done(order[-1])
        return order

    @cached_property
    def leads_to(self) -> NDArray[np.bool_]:
        """The transitive closure, tasks × tasks: whether the second is the first or must follow it."""
        first, later = self.successors
        reach = np.eye(self.tasks, dtype=np.bool_)
        for task in reversed(self.order):
            reach[task] |= reach[later[first[task] : first[task + 1]]].any(axis=0)
        return reach

    @cached_property
    def fastest(self) -> Ints:
        """Per task, the time of its fastest worker."""
        return self.times.min(axis=0)

    @cached_property
    def by_speed(self) -> Ints:
        """Per task, the workers from the fastest to the slowest."""
        return np.argsort(self.times, axis=0, kind="stable").T.copy()

    @cached_property
    def tail(self) -> Ints:
        """Per task, its positional weight: the fastest times of it and all that follow it, summed."""
        return np.array([self.fastest[row].sum() for row in self.leads_to], dtype=np.int64)

    @cached_property
    def twin(self) -> Ints:
        """Per worker, the nearest earlier worker with identical times, or -1. This breaks symmetry."""
        latest: dict[bytes, int] = {}
        twins = np.empty(self.stations, dtype=np.int64)
        for worker, row in enumerate(self.times):
            twins[worker] = latest.get(row.tobytes(), -1)
            latest[row.tobytes()] = worker
        return twins

    @property
    def alike(self) -> bool:
        """Whether all workers have identical times."""
        return bool((self.twin[1:] >= 0).all())

    @cached_property
    def longest_cycle(self) -> int:
        """An upper bound on the cycle time of any assignment that the workers are able to do."""
        return int(np.where(self.times < CANNOT, self.times, 0).sum(axis=1).max())

    def loads(self, assignment: Assignment) -> Ints:
        """The total time at each station."""
        loads = np.zeros(self.stations, dtype=np.int64)
        workers = assignment.worker_at[assignment.station_of]
        np.add.at(loads, assignment.station_of, self.times[workers, np.arange(self.tasks)])
        return loads

    def cycle(self, assignment: Assignment) -> int:
        return int(self.loads(assignment).max())
