"""The utility workers: each is a process who is called, comes to a unit, works on it and leaves."""

import heapq
from typing import NamedTuple

import numpy as np
from simpy import Environment, Event
from simpy.events import ProcessGenerator

from linesim.results.trace_ticks import CALL, RESPONSE, STINT, Table
from linesim.simulator.instant import Last
from linesim.simulator.station import SimulatedStation
from linesim.simulator.workload import Workload


class Job(NamedTuple):
    """One utility worker's task at one unit."""

    station: SimulatedStation
    unit: int
    done: Event
    """The event at which the utility worker leaves."""


class UtilityWorkers:
    """An unlimited pool of utility workers, which grows when none is free, and the log of their work.

    A policy with a limited number runs its own processes, and only writes to the log.
    """

    def __init__(self, env: Environment, workload: Workload) -> None:
        self._env = env
        self._operations, self._stations = workload.times.size, len(workload.line.stations)
        self._joined = 0
        self._free: list[tuple[int, Event]] = []
        """A heap of the free workers' numbers, each with the event that calls that worker."""
        self._stints: list[tuple[int, int, float, float, int, float]] = []
        self._responses: list[tuple[int, int, float, float, int]] = []
        self._calls: list[tuple[float, int, int, float, bool]] = []

    def rank(self, station: SimulatedStation, unit: int) -> int:
        """The order of simultaneous calls: the earlier unit first, then the upstream station."""
        return unit * self._stations + station.index

    def send(self, job: Job, ticks: float, delay: float = 0) -> None:
        """After `delay`, send the free worker with the lowest number to a job that takes about `ticks`."""
        # Jobs that take no time go first, so that their workers are free again for the others.
        rank = self._operations * (2 if ticks else 1) + self.rank(job.station, job.unit)
        Last(self._env, rank, delay).callbacks.append(lambda _: self._call(job))

    def _call(self, job: Job) -> None:
        if self._free:
            heapq.heappop(self._free)[1].succeed(job)
        else:
            self._env.process(self._utility_worker(self._joined, job))
            self._joined += 1

    def _utility_worker(self, number: int, job: Job) -> ProcessGenerator:
        env = self._env
        while True:
            came = env.now
            yield job.done
            self.note_stint(job.station, job.unit, came, number, came)
            call = Event(env)
            heapq.heappush(self._free, (number, call))
            job = yield call

    def note_stint(
        self, station: SimulatedStation, unit: int, came: float, number: int, called: float
    ) -> None:
        """Log that a utility worker has just left a unit."""
        self._stints.append((unit, station.index, came, self._env.now, number, called))

    def note_response(self, station: SimulatedStation, unit: int, set_out: float, number: int) -> None:
        """Log that a utility worker who answered a call has just reached the station."""
        self._responses.append((unit, station.index, set_out, self._env.now, number))

    def note_wait(self, station: SimulatedStation, unit: int, called: float, answered: bool) -> None:
        """Log that a wait for help has just ended."""
        self._calls.append((called, unit, station.index, self._env.now, answered))

    def stints(self) -> Table:
        table = np.array(self._stints, dtype=STINT)
        lasts = table["end"] > table["start"]
        return table[np.lexsort((table["helper"], table["station"], table["unit"], lasts, table["start"]))]

    def responses(self) -> Table:
        return np.sort(np.array(self._responses, dtype=RESPONSE), order=["start", "unit", "station"])

    def calls(self) -> Table:
        rows = [(unit, station, start, *rest) for start, unit, station, *rest in sorted(self._calls)]
        return np.array(rows, dtype=CALL)
