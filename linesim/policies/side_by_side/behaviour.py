"""The worker follows a plan, and utility workers do the shed work beside him."""

from functools import cached_property
from math import ceil

from simpy import Event

from linesim.common.errors import ScenarioError, shown
from linesim.policies.shedding.behaviour import FollowsPlan
from linesim.simulator.station import SimulatedStation
from linesim.simulator.utility_workers import Job
from linesim.simulator.workload import PlanError

MOST_ON_ONE_UNIT = 10_000


class SideBySide(FollowsPlan):
    def on_arrival(self, station: SimulatedStation, unit: int) -> None:
        """Work out when the worker will let go and what he will shed, since help may start before he does."""
        now, index, promised = int(self.env.now), station.index, self._promised
        his_last = unit - station.turns
        start = max(now, promised[index][his_last] + station.walk) if his_last >= 0 else now
        if station.upstream:
            start = max(start, promised[station.upstream.index][unit])
        work = station.work[unit]
        own = min(work, self.time_allowed(station, unit, start))
        promised[index].append(start + own)
        if own < work:
            self._call(station, unit, self._utility_time(station, unit, work - own), start + own - now)

    def work(self, station: SimulatedStation, unit: int) -> Event:
        letting_go = super().work(station, unit)
        if shed := station.shed[unit]:
            station.utility[unit] = self._utility_time(station, unit, shed)
        if done := self._helped.pop((station.index, unit), None):
            letting_go.callbacks.append(done.trigger)
        return letting_go

    def _call(self, station: SimulatedStation, unit: int, ticks: float, room: int) -> None:
        """Send the fewest utility workers who can do `ticks` within `room`, to finish with the worker."""
        if ticks and room <= 0:
            raise PlanError(f"unit {unit + 1} leaves no time for help at station {station.name!r}")
        count = ceil(ticks / room * (1 - 1e-12)) if ticks else 1  # the last digits of a ratio are noise
        if count > MOST_ON_ONE_UNIT:
            problem = (
                f"unit {unit + 1} needs {count:,} utility workers at once at station {shown(station.name)}"
            )
            raise ScenarioError(problem, "Give its times in the same unit as the cycle time.")
        self._helped[station.index, unit] = done = Event(self.env)
        for _ in range(count):
            self.utility_workers.send(Job(station, unit, done), ticks, delay=max(0, room - ticks / count))

    def _utility_time(self, station: SimulatedStation, unit: int, shed: int) -> float:
        """The utility time for the shed work, fastest tasks first. Random times stretch all alike."""
        work, utility_work = station.work[unit], station.utility_work[unit]
        tasks = self.workload.line.tasks.get((int(self.workload.sequence[unit]), station.index))
        if not tasks or not utility_work:
            return shed * utility_work / work
        nominal, nominal_utility = map(sum, zip(*tasks, strict=True))
        rest, total = shed * nominal / work, 0.0
        for time, utility in sorted((task for task in tasks if task[0]), key=lambda task: task[1] / task[0]):
            share = min(rest, time)
            total += share * utility / time
            rest -= share
        return total * (utility_work / nominal_utility)

    @cached_property
    def _promised(self) -> list[list[int]]:
        """Per station and unit that has arrived, when the worker expects to let go."""
        return [[] for _ in self.workload.line.stations]

    @cached_property
    def _helped(self) -> dict[tuple[int, int], Event]:
        """By station and unit, the end event of each operation that has help coming but has not started."""
        return {}
