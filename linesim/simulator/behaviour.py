"""The base class of a policy's behaviour in the simulator."""

from abc import ABC, abstractmethod

from simpy import Environment, Event

from linesim.simulator.conveyor import SimulatedConveyor
from linesim.simulator.station import SimulatedStation
from linesim.simulator.utility_workers import UtilityWorkers
from linesim.simulator.workload import Workload


class Behaviour(ABC):
    """Decides when a station's worker lets go of a unit. One instance serves one run of the line.

    A subclass defines `work`. All times are whole ticks, and `unit` is a position in the sequence, from 0.
    `station.work[unit]` is the time that the operation needs. Work that is left undone goes into
    `station.shed[unit]`. Under a policy with `halts`, the worker simply goes on past the border, and the
    conveyor waits for him.

    If a utility worker does the shed work, put his time into `station.utility[unit]`, and call
    `self.utility_workers.send(Job(station, unit, self.env.timeout(ticks)), ticks)`. For a takeover, do that
    in `on_arrival`, and set the unit's `station.taken_over`, `start` and `end`. `work` is then not called.
    """

    def __init__(
        self,
        env: Environment,
        workload: Workload,
        conveyors: list[SimulatedConveyor],
        utility_workers: UtilityWorkers,
    ) -> None:
        self.env, self.workload = env, workload
        self.conveyors, self.utility_workers = conveyors, utility_workers

    def on_arrival(self, station: SimulatedStation, unit: int) -> None:  # noqa: B027
        """Called as a unit enters a station, whose worker may still be busy with an earlier one."""

    @abstractmethod
    def work(self, station: SimulatedStation, unit: int) -> Event:
        """Called as the worker starts on a unit. Returns the SimPy event at which he lets go of it."""

    def time_left(self, station: SimulatedStation, unit: int) -> int:
        """The time until the unit reaches the station's border, if its conveyor moves from now on."""
        return station.border[unit] - self.conveyors[station.segment].moved()

    def work_at_most(self, station: SimulatedStation, unit: int, ticks: int) -> Event:
        """Work until the unit is done or the time is up, and shed the rest."""
        needed = station.work[unit]
        if needed <= ticks:
            return self.env.timeout(needed)
        station.shed[unit] = needed - ticks
        return self.env.timeout(ticks)
