"""A station: the units that have come and gone, and the log of what was done to them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from simpy import Environment, Event

from linesim.common.arrays import Floats, Ints
from linesim.simulator.workload import Workload


class Log(NamedTuple):
    """Units × stations, in ticks on the real clock. A time is −1 until its station fills it in."""

    arrival: Ints
    leaving: Ints
    start: Ints
    end: Ints
    shed: Ints
    utility: Floats
    taken_over: NDArray[np.bool_]

    @classmethod
    def blank(cls, shape: tuple[int, ...]) -> "Log":
        arrival, leaving, start, end = np.full((4, *shape), -1, dtype=np.int64)
        shed = np.zeros(shape, dtype=np.int64)
        return cls(arrival, leaving, start, end, shed, np.zeros(shape), np.zeros(shape, dtype=np.bool_))


class Signal:
    """An event that can happen again and again. It costs nothing while nobody waits for it."""

    __slots__ = ("_env", "_next")

    def __init__(self, env: Environment) -> None:
        self._env = env
        self._next: Event | None = None

    def wait(self) -> Event:
        if self._next is None:
            self._next = Event(self._env)
        return self._next

    def give(self) -> None:
        if self._next is not None:
            self._next.succeed()
            self._next = None


class SimulatedStation:
    """One station's state during a run. `work`, `start`, `end`, `shed` and the like have a time per unit.

    They are memoryviews of the log, which give plain ints at a third of the cost of NumPy's indexing.
    """

    def __init__(
        self, env: Environment, index: int, segment: int, workload: Workload, log: Log, border: Ints
    ) -> None:
        self.index, self.segment = index, segment
        self.name = workload.line.stations[index]
        self.walk = int(workload.line.walk[index])
        self.work = workload.times[:, index].data
        self.utility_work = workload.utility_times[:, index].data
        self.border = border.data
        """Per unit, how far its conveyor has moved when it leaves this station."""
        self.arrival = log.arrival[:, index].data
        self.leaving = log.leaving[:, index].data
        self.start = log.start[:, index].data
        self.end = log.end[:, index].data
        self.shed = log.shed[:, index].data
        self.utility: memoryview[float] = log.utility[:, index].data  # type: ignore[assignment]
        self.taken_over = log.taken_over[:, index].data
        self.turns = int(workload.line.turns[index])
        self.outages: dict[int, int] = {}
        """By unit, how long its arrival halts the segment."""
        self.upstream: SimulatedStation | None = None
        """The station whose worker may follow a unit into this one."""
        self.arrived = [Signal(env) for _ in range(self.turns)]
        """For each of the workers who take turns, the signal that one of his units has arrived."""
        self.finished = Signal(env)
        self.entered = self.left = 0
        """How many units have entered, and how many have left."""
        self.idle = 0
