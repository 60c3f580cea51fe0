"""A segment's conveyor: it carries units over the stations' borders, and halts when one cannot go on."""

from collections.abc import Callable, Sequence

import numpy as np
from simpy import Environment, Event
from simpy.events import ProcessGenerator

from linesim.common.arrays import Ints
from linesim.simulator.buffer import SimulatedBuffer
from linesim.simulator.floor import Segment
from linesim.simulator.station import SimulatedStation
from linesim.simulator.workload import PlanError

Halt = tuple[float, float, str, int, int]
"""Its start, end, cause, unit and station."""


class SimulatedConveyor:
    """The process that moves one segment. Distance is measured in ticks of movement."""

    def __init__(
        self,
        env: Environment,
        segment: Segment,
        source: SimulatedBuffer | None,
        sink: SimulatedBuffer | None,
        may_halt: bool,
    ) -> None:
        self._env = env
        self._segment, self._source, self._sink = segment, source, sink
        self._may_halt = may_halt
        self._halted_since: float | None = None
        self.stoppage = 0
        self.halts: list[Halt] = []

    def moved(self) -> int:
        """How far it has moved so far."""
        since = self._halted_since
        return int(self._env.now if since is None else since) - self.stoppage

    def run(
        self, stations: Sequence[SimulatedStation], on_arrival: Callable[[SimulatedStation, int], None]
    ) -> ProcessGenerator:
        """Carry every unit through the segment's `stations`, and call `on_arrival` as it enters each."""
        env, timeout, source, sink = self._env, self._env.timeout, self._source, self._sink
        distances, crossings = self._crossings()
        now = taken = put = 0
        for distance, crossing in zip(distances.data, crossings.data, strict=True):
            if distance:
                yield timeout(distance)
                now += distance
            if crossing < 0:
                if source and crossing == -1:
                    yield from self._wait(source.take(), "starved", taken, source.station)
                    taken += 1
                elif sink:
                    yield from self._wait(sink.put(put), "blocked", put, sink.station)
                    put += 1
                now = int(env.now)
                continue
            station = stations[crossing >> 1]
            if crossing & 1:
                unit = station.left
                if station.end[unit] < 0 and not station.taken_over[unit]:
                    yield from self._hold(station, unit)
                    now = int(env.now)
                station.leaving[unit] = now
                station.left = unit + 1
            else:
                unit = station.entered
                if unit in station.outages:
                    yield from self._wait(timeout(station.outages[unit]), "down", unit, station.index)
                    now = int(env.now)
                station.arrival[unit] = now
                on_arrival(station, unit)
                station.entered = unit + 1
                station.arrived[unit % station.turns].give()

    def _crossings(self) -> tuple[Ints, Ints]:
        """For all crossings of borders in turn, the distance from the one before, and a code.

        The code is −1 for a take from a buffer and −2 for a put. Otherwise it is twice the station's index in
        the segment, plus 1 if the unit leaves the station.
        """
        segment = self._segment
        marks = segment.borders.reshape(len(segment.borders), -1)
        kinds = list(range(marks.shape[1]))
        if self._source:
            marks, kinds = np.column_stack([segment.heads, marks]), [-1, *kinds]
        if self._sink:
            marks, kinds = np.column_stack([marks, segment.tails]), [*kinds, -2]
        # A stable sort takes simultaneous crossings earlier unit first, then upstream first.
        order = np.argsort(marks, axis=None, kind="stable")
        distances = np.diff(marks.ravel()[order], prepend=0)
        order %= len(kinds)
        return distances, np.array(kinds)[order] if self._source or self._sink else order

    def _hold(self, station: SimulatedStation, unit: int) -> ProcessGenerator:
        """Wait for the unit's worker. Work that ends in this very instant is on time, and is no stop."""
        self._halted_since = since = self._env.now
        while station.end[unit] < 0:
            yield station.finished.wait()
        if self._env.now > since and not self._may_halt:
            raise PlanError(f"unit {unit + 1} misses its deadline at station {station.name!r}")
        self._move_on(since, "stopped", unit, station.index)

    def _wait(self, event: Event, cause: str, unit: int, station: int) -> ProcessGenerator:
        self._halted_since = since = self._env.now
        yield event
        self._move_on(since, cause, unit, station)

    def _move_on(self, since: float, cause: str, unit: int, station: int) -> None:
        self._halted_since = None
        if (now := self._env.now) > since:
            self.stoppage += int(now - since)
            self.halts.append((since, now, cause, unit, station))
