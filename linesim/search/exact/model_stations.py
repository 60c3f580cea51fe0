"""The stations as the exact models see them: plain integers in the coarsest tick that keeps times exact."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from linesim.common.arrays import Ints
from linesim.scenario.line import Line
from linesim.scenario.scenario import Scenario


@dataclass(frozen=True)
class ModelStation:
    """One station's part of the timetable, in the model's ticks."""

    index: int
    cycle: int
    arrival: int
    window: int
    last_window: int
    slack: int
    stride: int
    lead: int
    """The `lead` of the station before."""
    times: Ints
    """Per model."""
    longest: int
    """The longest time among the models that are built."""
    follows: bool
    """Whether its worker may have to wait for the station before."""
    workers: int
    grain: int
    """The line's ticks in one tick here."""
    tick: Fraction
    """One tick in the user's unit."""

    @property
    def price(self) -> Fraction:
        """What a tick of the whole crew adds to a metric."""
        return self.workers * self.tick

    @property
    def can_overrun(self) -> bool:
        """Whether a punctual worker can miss a deadline, or be late for the next unit or station."""
        return self.longest > self.slack or self.longest > self.last_window


def stations_of(scenario: Scenario, *, every: bool) -> list[ModelStation]:
    """The line's stations. Unless `every` one is wanted, those that can never be late are left out."""
    line = scenario.checked_line
    grain, timetable = _grain(line), line.timetable
    stations: list[ModelStation] = []
    for index in range(len(line.stations)):
        times = line.times[:, index] // grain
        station = ModelStation(
            index=index,
            cycle=line.cycle // grain,
            arrival=int(timetable.arrival[index]) // grain,
            window=int(timetable.window[index]) // grain,
            last_window=int(timetable.last_window[index]) // grain,
            slack=int(timetable.slack[index]) // grain,
            stride=int(timetable.stride[index]),
            lead=int(timetable.lead[index - 1]) // grain,
            times=times,
            longest=int(times[scenario.demand > 0].max()),
            follows=bool(timetable.waits[index] and stations),
            workers=int(line.workers[index]),
            grain=grain,
            tick=Fraction(grain, line.scale),
        )
        if every or station.can_overrun or station.follows:
            stations.append(station)
    return stations


def _grain(line: Line) -> int:
    """The greatest common divisor of all the line's times, in its ticks."""
    whole = np.gcd.reduce(np.concatenate([*line.timetable[1:5], line.times.ravel()]))
    return math.gcd(int(whole), line.cycle, *(time for tasks in line.tasks.lists for time, _ in tasks))
