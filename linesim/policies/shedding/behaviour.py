"""The behaviour of the planned policies: the worker lets go where the plan says."""

from functools import cached_property

from simpy import Event

from linesim.simulator.behaviour import Behaviour
from linesim.simulator.station import SimulatedStation
from linesim.simulator.workload import PlanError, PlannedShedding


class FollowsPlan(Behaviour):
    def work(self, station: SimulatedStation, unit: int) -> Event:
        return self.work_at_most(station, unit, self.time_allowed(station, unit, int(self.env.now)))

    def time_allowed(self, station: SimulatedStation, unit: int, start: int) -> int:
        """How long a worker who starts on the unit at the time `start` may work on it."""
        shed = self._plan.shed.item(unit, station.index)
        if not self.workload.drawn:
            # The border is ignored on purpose, so that a plan that sheds too little is seen to fail.
            if not 0 <= shed <= station.work[unit]:
                raise PlanError(f"unit {unit + 1} cannot shed what is planned at station {station.name!r}")
            return station.work[unit] - shed
        if not shed:
            return self.time_left(station, unit) - (start - int(self.env.now))
        # A worker who comes after the planned end sheds it all.
        return max(0, self._plan.end.item(unit, station.index) - start)

    @cached_property
    def _plan(self) -> PlannedShedding:
        assert self.workload.plan is not None
        return self.workload.plan
