"""Set up the line, let it run, and tally what happened."""

import math
from collections.abc import Iterable
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray
from simpy import Environment
from simpy.core import EmptySchedule

from linesim.common.arguments import Progress
from linesim.common.errors import ScenarioError
from linesim.common.numbers import Metrics, plain
from linesim.common.registry import resolved
from linesim.results.trace import Trace
from linesim.results.trace_ticks import CALL, HALT, RESPONSE, STINT, Table, Ticks
from linesim.scenario.policies import POLICIES
from linesim.simulator.buffer import SimulatedBuffer
from linesim.simulator.conveyor import SimulatedConveyor
from linesim.simulator.floor import follows_into, segments_of
from linesim.simulator.station import Log, SimulatedStation
from linesim.simulator.utility_workers import UtilityWorkers
from linesim.simulator.worker import worker
from linesim.simulator.workload import PlanError, Workload

EVENTS_BETWEEN_REPORTS = 50_000


class Simulation:
    """One run of the line."""

    def __init__(self, workload: Workload) -> None:
        self._workload = workload
        self._env = env = Environment()
        line, units = workload.line, len(workload.times)
        self._log = Log.blank(workload.times.shape)
        segments = segments_of(line, units)
        self._stations = [
            SimulatedStation(env, index, number, workload, self._log, segment.borders[:, place, 1])
            for number, segment in enumerate(segments)
            for place, index in enumerate(segment.stations)
        ]
        for unit, index, lasts in workload.outages.tolist():
            outages = self._stations[index].outages
            outages[unit] = outages.get(unit, 0) + lasts
        self._puts, self._takes = np.full((2, units, len(segments) - 1), -1, dtype=np.int64)
        buffers = [
            SimulatedBuffer(
                env, index, int(line.capacity[index]), self._puts[:, number], self._takes[:, number]
            )
            for number, index in enumerate(segment.stations[-1] for segment in segments[:-1])
        ]
        self._conveyors = [
            SimulatedConveyor(env, segment, source, sink, may_halt=POLICIES[workload.policy].halts)
            for segment, source, sink in zip(segments, [None, *buffers], [*buffers, None], strict=True)
        ]
        self._utility_workers = UtilityWorkers(env, workload)
        behaviour = resolved(POLICIES[workload.policy].behaviour)
        policy = behaviour(env, workload, self._conveyors, self._utility_workers)
        for index, station in enumerate(self._stations):
            if follows_into(line, index):
                station.upstream = self._stations[index - 1]
            for turn in range(min(station.turns, units)):
                env.process(worker(policy, station, turn))
        for conveyor, segment in zip(self._conveyors, segments, strict=True):
            env.process(
                conveyor.run([self._stations[index] for index in segment.stations], policy.on_arrival)
            )

    def run(self, progress: Progress | None = None) -> "Simulation":
        """Run until the last unit has left.

        If a worker holds a unit past the border of a line that may not stop, this raises PlanError. Where a
        plug-in's behaviour alone is to blame, it raises ScenarioError.
        """
        try:
            self._run(progress)
        except PlanError as failure:
            if POLICIES.is_built_in(self._workload.policy) or self._workload.plan is not None:
                raise
            problem = f"under the policy {self._workload.policy}, {failure.args[0]}"
            mend = "Make the policy's behaviour let go at the border, or register it with `halts=True`."
            raise ScenarioError(problem, mend) from None
        if not POLICIES.is_built_in(self._workload.policy):
            self._check_work()
        return self

    def _check_work(self) -> None:
        """Refuse a plug-in's behaviour that loses work, since its line would seem to cost too little."""
        log, workload = self._log, self._workload
        done = np.where(log.taken_over, 0, log.end - log.start)
        wrong = done + log.shed != workload.times
        mend = "Put what the worker leaves into `station.shed[unit]`, as `work_at_most` does."
        if workload.facts.takes_over and not wrong.any():
            wrong = (log.shed > 0) & ~log.taken_over
            mend = "With `takes_over`, set `station.taken_over[unit]` in `on_arrival`."
        for unit, station in np.argwhere(wrong)[:1].tolist():
            operation = f"unit {unit + 1} at station {workload.line.stations[station]!r}"
            raise ScenarioError(
                f"under the policy {workload.policy}, the work on {operation} does not add up", mend
            )

    def _run(self, progress: Progress | None) -> None:
        env, operations = self._env, self._workload.times.size
        while progress and env.peek() < math.inf:
            with suppress(EmptySchedule):
                for _ in range(EVENTS_BETWEEN_REPORTS):
                    env.step()
            done = sum(station.left for station in self._stations)
            progress(done / operations, f"{done:,} operations")
        env.run()

    def metrics(self) -> Metrics:
        """The metrics that the policy reports, in the user's unit."""
        line, log = self._workload.line, self._log

        def for_crews(ticks: Iterable[float]) -> float:
            crews = line.workers.tolist()
            return sum(crew * each for crew, each in zip(crews, ticks, strict=True)) / line.scale

        halts = [halt for conveyor in self._conveyors for halt in conveyor.halts]

        def halted(wanted: str) -> float:
            return sum(end - start for start, end, cause, *_ in halts if cause == wanted) / line.scale

        tally: Metrics = {
            "stoppage": max(conveyor.stoppage for conveyor in self._conveyors) / line.scale,
            "stops": sum(cause == "stopped" for _, _, cause, *_ in halts),
            "blocked": halted("blocked"),
            "starved": halted("starved"),
            "downtime": halted("down"),
            "overload": for_crews(log.shed.sum(axis=0).tolist()),
            "utility_time": for_crews(log.utility.sum(axis=0).tolist()),
            "takeovers": int(log.taken_over.sum()),
            "idle": for_crews(station.idle for station in self._stations),
        }
        if not POLICIES[self._workload.policy].takes_over:
            # Part of an operation is priced by a ratio, so the last digits are noise.
            tally["utility_time"] = float(f"{tally['utility_time']:.13g}")
        return {name: plain(tally[name]) for name in self._workload.facts.metrics}

    def troubled(self) -> NDArray[np.bool_]:
        """Per station, whether it stopped the line or, where the line never stops, shed work."""
        if not POLICIES[self._workload.policy].halts:
            return np.any(self._log.shed, axis=0)
        stopped = np.zeros(len(self._stations), dtype=np.bool_)
        halts = self._halts()
        stopped[halts["station"][halts["cause"] == "stopped"]] = True
        return stopped

    def trace(self) -> Trace:
        line, log = self._workload.line, self._log
        return Trace(
            Ticks(
                scale=line.scale,
                walk=line.walk,
                turns=line.turns,
                arrival=log.arrival,
                leaving=log.leaving,
                start=log.start,
                end=log.end,
                work=self._workload.times,
                shed=log.shed,
                taken_over=log.taken_over,
                segment=np.array([station.segment for station in self._stations], dtype=np.int64),
                puts=self._puts,
                takes=self._takes,
                halts=self._halts(),
                stints=self._utility_workers.stints(),
                calls=self._utility_workers.calls(),
                responses=self._utility_workers.responses(),
            )
        )

    def _halts(self) -> Table:
        rows = [(number, *halt) for number, each in enumerate(self._conveyors) for halt in each.halts]
        table = np.array(rows, dtype=HALT)
        return table[np.argsort(table["start"], kind="stable")]


def empty_trace(units: int) -> Trace:
    """The trace of a scenario without stations."""
    log = Log.blank((units, 0))
    times = (log.arrival, log.leaving, log.start, log.end, log.shed, log.shed)
    tables = (np.empty(0, dtype=row) for row in (HALT, STINT, CALL, RESPONSE))
    none = np.empty(0, dtype=np.int64)
    return Trace(Ticks(1, none, none, *times, log.taken_over, none, log.shed, log.shed, *tables))
