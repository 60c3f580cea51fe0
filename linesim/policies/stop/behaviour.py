"""The worker finishes every unit, and the conveyor waits for him."""

from simpy import Event

from linesim.simulator.behaviour import Behaviour
from linesim.simulator.station import SimulatedStation


class StopTheLine(Behaviour):
    def work(self, station: SimulatedStation, unit: int) -> Event:
        return self.env.timeout(station.work[unit])
