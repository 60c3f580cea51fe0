"""Flexible spacing rules: the utility workers that they call, and how many must be hired."""

import math
from bisect import bisect_left
from collections import deque
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.errors import shown
from linesim.common.numbers import plain
from linesim.rules.spacing.keys import SpacingRule, of_kind
from linesim.scenario.line import Line
from linesim.scenario.scenario import Scenario

STEPS_PER_CYCLE = 10_000
TOLERANCE = 0.01
"""In cycles: a rule whose timing is this near to the line's draws no warning."""


class Slots(NamedTuple):
    """Time cut into slots, at each launch and wherever a call can begin. Only there can more workers be busy.

    A call takes the slots at whose start it is under way. They count from 0, at the first launch.
    """

    phases: list[Fraction]
    """Where each slot of a cycle begins."""
    stints: list[range]
    """Per flexible rule, the slots of a call for position 1."""
    total: int

    @property
    def per_cycle(self) -> int:
        return len(self.phases)

    @property
    def most_busy(self) -> int:
        return sum(-(-len(stint) // self.per_cycle) for stint in self.stints)

    def of_call(self, rule: int, position: int) -> range:
        stint, shift = self.stints[rule], (position - 1) * self.per_cycle
        return range(max(0, stint.start + shift), max(0, stint.stop + shift))

    def start(self, slot: int) -> Fraction:
        """In cycles from the first launch."""
        return slot // self.per_cycle + self.phases[slot % self.per_cycle]

    def borders(self, units: int) -> list[int]:
        """The first slots of the second half-day, and of the time after the last launch's cycle."""
        return [units // 2 * self.per_cycle, units * self.per_cycle]


class Hiring(NamedTuple):
    """How many utility workers a sequence keeps busy, and so how many must be hired."""

    busy: Ints
    """Utility workers at work in each slot."""
    peaks: tuple[int, int, int]
    """In the first half-day, in the second, and after the last launch."""
    paid: int
    """The peak of those called for previous units."""

    @property
    def hires(self) -> int:
        return sum(self.peaks) - self.paid


def calls(rule: SpacingRule, previous: Indices, sequence: Indices) -> list[int]:
    """Positions of the units that a utility worker takes over. Previous units stand at 0, −1 and so on."""
    called: list[int] = []
    counted: deque[int] = deque()
    carriers = np.flatnonzero(rule.has[np.concatenate([previous, sequence])]) - len(previous) + 1
    for position in carriers.tolist():
        while counted and counted[0] <= position - rule.span:
            counted.popleft()
        if len(counted) < rule.at_most:
            counted.append(position)
        else:
            called.append(position)
            counted.clear()
    return called


def stint_of(rule: SpacingRule) -> tuple[Fraction, Fraction]:
    """When a call's work begins and ends, in cycles from the unit's launch.

    The paper's stations lie one cycle apart, and each call takes two.
    """
    start = Fraction(str(rule.station - 1 if rule.offset is None else rule.offset))
    return start, start + Fraction(str(rule.busy or 2))


def slots_of(flexible: Sequence[SpacingRule], units: int) -> Slots:
    """The slots of a day of so many units under these rules."""
    stints = [stint_of(rule) for rule in flexible]
    phases = sorted({Fraction(0), *(start % 1 for start, _ in stints)})

    def first_from(time: Fraction) -> int:
        return int(time) * len(phases) + bisect_left(phases, time % 1)

    cycles = units - 1 + max((math.ceil(end) for _, end in stints), default=1)
    return Slots(phases, [range(*map(first_from, stint)) for stint in stints], cycles * len(phases))


def hiring(scenario: Scenario, sequence: Indices) -> Hiring:
    flexible, units = of_kind(scenario, "flexible"), len(sequence)
    slots = slots_of(flexible, units)
    busy, for_previous = np.zeros((2, slots.total), dtype=np.int64)
    for number, rule in enumerate(flexible):
        for position in calls(rule, scenario.rules.previous, sequence):
            taken = slots.of_call(number, position)
            busy[taken.start : taken.stop] += 1
            for_previous[taken.start : taken.stop] += position <= 0
    first, second, after = (int(part.max(initial=0)) for part in np.split(busy, slots.borders(units)))
    return Hiring(busy, (first, second, after), int(for_previous.max(initial=0)))


def timing_on(line: Line, station: int, ticks: int) -> dict[str, float]:
    """The `offset` and `busy` of a call that takes `ticks` at this station, counted from 0.

    Both ends are rounded, not the length, so that a call that begins just as another ends still does.
    """
    arrival = int(line.timetable.arrival[station])
    start, end = (time * STEPS_PER_CYCLE // line.cycle for time in (arrival, arrival + ticks))
    return {"offset": plain(start / STEPS_PER_CYCLE), "busy": plain(max(1, end - start) / STEPS_PER_CYCLE)}


def timing_warnings(scenario: Scenario) -> Iterator[str]:
    """Rules whose calls are not timed as the line has them."""
    line = scenario.line
    for rule in scenario.rules.spacing:
        if rule.kind != "flexible":
            if rule.offset is not None or rule.busy is not None:
                yield f"The rule on {shown(rule.option)} is {rule.kind}, so offset and busy have no effect."
        elif line and rule.has.any():
            station, (start, end) = rule.station - 1, stint_of(rule)
            ticks = int(line.utility_times[rule.has, station].max())
            true = timing_on(line, station, ticks)
            if abs(start - true["offset"]) > TOLERANCE or true["busy"] - (end - start) > TOLERANCE:
                yield (
                    f"The flexible rule on {shown(rule.option)} does not time its calls as station "
                    f"{shown(line.stations[station])} has them, so hires may be too low. "
                    f"Give it `offset: {true['offset']}, busy: {true['busy']}`."
                )


def calls_in_words(scenario: Scenario, sequence: Indices) -> Iterator[tuple[int, str]]:
    """For the launch list: the position of each call, from 0, with its station and option."""
    for rule in of_kind(scenario, "flexible"):
        name = scenario.line.stations[rule.station - 1] if scenario.line else f"Station {rule.station}"
        for position in calls(rule, scenario.rules.previous, sequence):
            yield position - 1, f"{name}: take over ({rule.option})"
