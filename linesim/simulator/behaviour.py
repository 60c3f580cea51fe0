"""What a policy decides, and what it can see of the line."""

from abc import ABC, abstractmethod

from simpy import Environment, Event

from linesim.simulator.conveyor import Conveyor
from linesim.simulator.station import Station
from linesim.simulator.utility_workers import UtilityWorkers
from linesim.simulator.workload import Workload


class Behaviour(ABC):
    def __init__(
        self, env: Environment, workload: Workload, conveyors: list[Conveyor], utility_workers: UtilityWorkers
    ) -> None:
        self.env, self.workload = env, workload
        self.conveyors, self.utility_workers = conveyors, utility_workers

    def on_arrival(self, station: Station, unit: int) -> None:  # noqa: B027
        """A unit enters a station, whose worker may still be busy."""

    @abstractmethod
    def work(self, station: Station, unit: int) -> Event:
        """The station's worker starts on a unit. The event is his letting go of it."""

    def time_left(self, station: Station, unit: int) -> int:
        """Until the unit reaches the station's border, if its conveyor moves from now on."""
        return station.border[unit] - self.conveyors[station.segment].moved()

    def work_at_most(self, station: Station, unit: int, ticks: int) -> Event:
        """Work until the unit is done or the time is up, and shed the rest."""
        needed = station.work[unit]
        if needed <= ticks:
            return self.env.timeout(needed)
        station.shed[unit] = needed - ticks
        return self.env.timeout(ticks)
