"""A late worker calls one of a few utility workers. The line stops if help comes too late."""

from functools import cached_property

from simpy import Event

from linesim.policies.andon.dispatch import AndonCall, Teams
from linesim.simulator.behaviour import Behaviour
from linesim.simulator.station import SimulatedStation


class Andon(Behaviour):
    def work(self, station: SimulatedStation, unit: int) -> Event:
        if station.work[unit] <= self.time_left(station, unit):
            return self.env.timeout(station.work[unit])
        return self._work_and_call(station, unit)

    def _work_and_call(self, station: SimulatedStation, unit: int) -> Event:
        env, began, done = self.env, int(self.env.now), Event(self.env)
        work, utility_work = station.work[unit], station.utility_work[unit]

        def finish(_: Event) -> None:
            if not done.triggered:
                self._teams.lapse(call)
                done.succeed()

        def settle() -> int | None:
            rest = began + work - int(env.now)
            if rest <= 0:
                return None
            # A halt may have bought so much time that no help is needed any more.
            overrun = rest - self.time_left(station, unit)
            share = min(overrun, rest * work // (work + utility_work))
            if share <= 0:
                return None
            station.shed[unit] = share
            station.utility[unit] = stint = share * utility_work / work
            env.timeout(rest - share).callbacks.append(finish)
            return round(stint)

        call = AndonCall(station, unit, began, settle)
        self._teams.call(call)
        env.timeout(work).callbacks.append(finish)
        return done

    @cached_property
    def _teams(self) -> Teams:
        return Teams(self.env, self.workload.teams, self.utility_workers)
