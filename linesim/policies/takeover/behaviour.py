"""A utility worker does the whole of an operation that the station's worker could not finish."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from simpy import Event

from linesim.simulator.behaviour import Behaviour
from linesim.simulator.station import SimulatedStation
from linesim.simulator.utility_workers import Job


@dataclass(slots=True)
class _Backlog:
    """The work that one worker still has before him."""

    back_at: int = 0
    """When he will be back from the unit that he last started."""
    waiting: int = 0
    """The work and the walks for the units that stand in his station untouched."""


class Takeover(Behaviour):
    def on_arrival(self, station: SimulatedStation, unit: int) -> None:
        """A takeover starts at the arrival, so the worker chooses then, even in the midst of other work."""
        backlog, work = self._backlogs[station.index, unit % station.turns], station.work[unit]
        busy_for = max(0, backlog.back_at - int(self.env.now)) + backlog.waiting
        if busy_for + work <= self.time_left(station, unit):
            backlog.waiting += work + station.walk
        else:
            self._hand_over(station, unit)

    def work(self, station: SimulatedStation, unit: int) -> Event:
        backlog, work = self._backlogs[station.index, unit % station.turns], station.work[unit]
        backlog.waiting -= work + station.walk
        backlog.back_at = int(self.env.now) + work + station.walk
        return self.env.timeout(work)

    def _hand_over(self, station: SimulatedStation, unit: int) -> None:
        def finish(_: Event) -> None:
            station.end[unit] = int(self.env.now)

        station.taken_over[unit] = True
        station.start[unit] = int(self.env.now)
        station.shed[unit] = station.work[unit]
        station.utility[unit] = ticks = station.utility_work[unit]
        done = self.env.timeout(ticks)
        done.callbacks.append(finish)
        self.utility_workers.send(Job(station, unit, done), ticks)

    @cached_property
    def _backlogs(self) -> dict[tuple[int, int], _Backlog]:
        """Each worker's backlog, by station and turn."""
        return defaultdict(_Backlog)
