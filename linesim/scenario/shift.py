"""Time units in seconds, and the shift whose start and breaks give each launch its time of day."""

import re
from dataclasses import dataclass
from decimal import Decimal

from linesim.common.errors import shown
from linesim.scenario.document import Document
from linesim.scenario.fields import seconds_of_day
from linesim.scenario.spec import ScenarioSpec

DAY = 86_400
_CLOCK = re.compile(r"(?:([0-9]{1,4}):(?=[0-5][0-9]:))?([0-9]{1,4}):([0-5][0-9](?:[.,][0-9]{1,9})?)")
_SPELLINGS = {
    Decimal("0.001"): "ms",
    Decimal("0.036"): "tmu",
    Decimal("0.6"): "cmin",
    Decimal(1): "s sec secs second seconds",
    Decimal(60): "min mins minute minutes",
    Decimal(3600): "h hr hrs hour hours",
}
SECONDS_PER_UNIT = {word: seconds for seconds, words in _SPELLINGS.items() for word in words.split()}


def clock_seconds(text: str) -> Decimal | None:
    """The seconds in m:ss or h:mm:ss."""
    if not (clock := _CLOCK.fullmatch(text)):
        return None
    return int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + Decimal(clock[3].replace(",", "."))


def seconds_per(unit: str | None) -> Decimal | None:
    """Times without a unit count as seconds."""
    return SECONDS_PER_UNIT.get((unit or "s").strip().lower().removesuffix("."))


@dataclass(frozen=True)
class ShiftClock:
    """From the time on the line to the time of day."""

    start: int
    """Seconds since midnight."""
    breaks: tuple[tuple[int, int], ...]
    """Seconds since the start, and length, in order."""
    seconds_per_unit: Decimal

    def at(self, time: Decimal) -> Decimal:
        """Seconds since the first day's midnight at a time on the line. Breaks come round every day."""
        working_day = DAY - sum(length for _, length in self.breaks)
        days, seconds = divmod(time * self.seconds_per_unit, working_day)
        for begin, length in self.breaks:
            seconds += length if seconds >= begin else 0
        return self.start + days * DAY + seconds


def build_clock(spec: ScenarioSpec, document: Document) -> ShiftClock | None:
    if spec.shift is None:
        return None
    if (seconds := seconds_per(spec.time_unit)) is None:
        problem = f"a shift's clock cannot count in {shown(spec.time_unit)}"
        raise document.error(("time_unit",), problem, "Use s, min, h, ms, cmin or TMU.")
    if not (spec.cycle_time or spec.conveyor):
        raise document.error(("shift",), "clock times need a cycle time", "Add `cycle_time: ...`.")
    start, breaks = seconds_of_day(spec.shift.start), []
    for index, pause in enumerate(spec.shift.breaks):
        begins = seconds_of_day(pause.start)
        length = (seconds_of_day(pause.end) - begins) % DAY
        if not 0 < length <= DAY // 2:
            problem = "the break does not end within 12 hours after it starts"
            raise document.error(("shift", "breaks", index, "end"), problem, "Use the 24-hour clock.")
        breaks.append(((begins - start) % DAY, length, index))
    breaks.sort()
    for (begin, length, index), following in zip(breaks, [*breaks[1:], (DAY,)], strict=False):
        if begin + length > following[0]:
            problem = "the break runs into another one, or into the shift's start"
            raise document.error(("shift", "breaks", index), problem, "Shorten it, or join the two.")
    return ShiftClock(start, tuple((begin, length) for begin, length, _ in breaks), seconds)
