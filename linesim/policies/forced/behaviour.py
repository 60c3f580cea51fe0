"""The worker lets go at the station's border."""

from simpy import Event

from linesim.simulator.behaviour import Behaviour
from linesim.simulator.station import SimulatedStation


class Forced(Behaviour):
    def work(self, station: SimulatedStation, unit: int) -> Event:
        return self.work_at_most(station, unit, self.time_left(station, unit))
