"""The teams of an `andon` line in the simulator, and the queue of calls that they answer.

Within one instant, all ordinary events go first. Then one waiting call is answered or, if none can be, one
new call joins the queue. This repeats until nothing is left to happen in that instant.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate

from simpy import Environment, Event
from simpy.events import ProcessGenerator

from linesim.scenario.line import CheckedTeam
from linesim.simulator.instant import Last
from linesim.simulator.station import SimulatedStation
from linesim.simulator.utility_workers import UtilityWorkers


@dataclass(eq=False, slots=True)
class AndonCall:
    """A worker's call for help with a unit, made at the time `made`."""

    station: SimulatedStation
    unit: int
    made: int
    settle: Callable[[], int | None]
    """Called as the utility worker arrives. Returns how long he stays, or None if no help is needed."""


class _Team:
    def __init__(self, team: CheckedTeam, first: int) -> None:
        self.response = team.response
        self.unused = list(reversed(range(first, first + team.count)))
        """The numbers of the members who have never been called, and so have no process yet."""
        self.free: list[tuple[int, Event]] = []
        """A heap of the other free members' numbers, each with the event that calls that member."""


class Teams:
    def __init__(self, env: Environment, teams: tuple[CheckedTeam, ...], log: UtilityWorkers) -> None:
        self._env, self._log = env, log
        self._serving: dict[int, list[_Team]] = {}
        for team, first in zip(teams, accumulate((team.count for team in teams), initial=0), strict=False):
            members = _Team(team, first)
            for station in team.stations:
                self._serving.setdefault(station, []).append(members)
        self._waiting: dict[AndonCall, None] = {}
        """The calls that wait, oldest first."""

    def call(self, call: AndonCall) -> None:
        def join(_: Event) -> None:
            self._waiting[call] = None
            # Only the new call needs a try: if an older one could be answered, it would have gone first.
            self._answer(call)

        Last(self._env, 1 + self._log.rank(call.station, call.unit)).callbacks.append(join)

    def lapse(self, call: AndonCall) -> None:
        """Drop a call whose operation has ended. A utility worker who is already on his way still comes."""
        if call in self._waiting:
            del self._waiting[call]
            self._log.note_wait(call.station, call.unit, call.made, answered=False)

    def _look_at_queue(self) -> None:
        def answer_oldest(_: Event) -> None:
            if any(map(self._answer, tuple(self._waiting))):
                self._look_at_queue()

        if self._waiting:
            Last(self._env, 0).callbacks.append(answer_oldest)

    def _answer(self, call: AndonCall) -> bool:
        """Send the lowest number of the first team that serves the station and has somebody free."""
        for team in self._serving.get(call.station.index, ()):
            if team.free:
                heapq.heappop(team.free)[1].succeed(call)
            elif team.unused:
                self._env.process(self._utility_worker(team, team.unused.pop(), call))
            else:
                continue
            del self._waiting[call]
            self._log.note_wait(call.station, call.unit, call.made, answered=True)
            return True
        return False

    def _utility_worker(self, team: _Team, number: int, call: AndonCall) -> ProcessGenerator:
        env = self._env
        while True:
            set_out = env.now
            if team.response:
                yield env.timeout(team.response)
            came = env.now
            self._log.note_response(call.station, call.unit, set_out, number)
            if (ticks := call.settle()) is not None:
                yield env.timeout(ticks)
                self._log.note_stint(call.station, call.unit, came, number, call.made)
            called = Event(env)
            heapq.heappush(team.free, (number, called))
            self._look_at_queue()
            call = yield called
