"""The keys of a task file, with their types and the checks on single values."""

import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any

from pydantic import Field, PlainValidator

from linesim.common.errors import shown
from linesim.scenario.fields import (
    Count,
    Flag,
    InvalidValue,
    Names,
    Number,
    PositiveCount,
    PositiveDuration,
    Text,
    amount,
    items,
    positive_count,
    text,
    within,
)
from linesim.scenario.section import Section

TASK_FORMAT_VERSION = 1
MOST_STATIONS = 600
UNABLE = "cannot"
"""What a file says in place of a time, for a worker who cannot do the task."""

Times = Number | tuple[Number, ...] | dict[str, Number]
"""One time for every model, or one per model: in order or by name."""


def _times(value: Any) -> Times:
    if isinstance(value, Mapping):
        return {within(str(key), text, key): within(str(key), amount, time) for key, time in value.items()}
    return items(amount, value) if isinstance(value, list | tuple) else amount(value)


def _own_times(value: Any) -> Times | None:
    """One worker's times for a task, or None if the worker cannot do it."""
    if isinstance(value, str) and value.strip().lower() == UNABLE:
        return None
    if value is None or (isinstance(value, str) and not any(char.isdigit() for char in value)):
        mend = f"Write a time, with a point for decimals, or `{UNABLE}` if the worker is unable."
        raise InvalidValue(f"{shown(value)} is not a time", mend)
    return _times(value)


def _by_worker(value: Any) -> dict[str, Times | None]:
    if not isinstance(value, Mapping):
        raise InvalidValue(f"{shown(value)} is not a mapping", f"Write it like {{W1: 12, W2: {UNABLE}}}.")
    return {within(str(key), text, key): within(str(key), _own_times, own) for key, own in value.items()}


def _task_names(value: Any) -> tuple[str, ...]:
    return items(text, value) if isinstance(value, list | tuple) else (text(value),)


def _station_numbers(value: Any) -> tuple[int, ...]:
    numbers = items(positive_count, value) if isinstance(value, list | tuple) else (positive_count(value),)
    if max(numbers, default=0) > MOST_STATIONS:
        raise InvalidValue(f"there is no station {max(numbers)}", f"Use numbers from 1 to {MOST_STATIONS}.")
    return numbers


def _allowance(value: Any) -> Number:
    if not 1 <= (ratio := amount(value)) <= 10:
        mend = "Keep it from 1 to 10: for windows 10% longer than the cycle, write 1.1."
        raise InvalidValue(f"an allowance of {ratio} is out of range", mend)
    return ratio


def share(value: Any) -> Fraction:
    """A share from 0 to 1, written like 0.25, 25%, 1/4 or `1 in 4`."""
    written, mend = (
        str(value).strip(),
        "Write the share of the units that need the task, like 0.25, 25% or 1/4.",
    )
    ratio = re.fullmatch(r"([0-9]{1,9}) ?(?:/|in|of) ?([1-9][0-9]{0,8})", written)
    try:
        part = Fraction(amount(ratio[1] if ratio else written.removesuffix("%")))
    except InvalidValue:
        raise InvalidValue(f"{shown(value)} is not a frequency", mend) from None
    if (part := part / (int(ratio[2]) if ratio else 100 if written.endswith("%") else 1)) > 1:
        mend += " If each unit needs it several times, multiply its time instead."
        raise InvalidValue(f"a frequency of {written} is more than all the units", mend)
    # A spreadsheet stores a third as 0.333333333333333.
    return part.limit_denominator(10**6)


TaskNames = Annotated[tuple[str, ...], PlainValidator(_task_names)]


class ModelSpec(Section):
    name: Text
    demand: Count


class TaskSpec(Section):
    name: Text
    predecessors: TaskNames = ()
    together_with: TaskNames = ()
    apart_from: TaskNames = ()
    only_at: Annotated[tuple[int, ...], PlainValidator(_station_numbers)] = ()
    times: Annotated[Times | None, PlainValidator(_times)] = None
    frequency: Annotated[Fraction, PlainValidator(share)] = Fraction(1)
    by_worker: Annotated[dict[str, Times | None], PlainValidator(_by_worker)] = Field({})


class TaskFileSpec(Section):
    version: PositiveCount = TASK_FORMAT_VERSION
    name: Text | None = None
    time_unit: Text | None = None
    models: list[ModelSpec] = Field(default_factory=lambda: [ModelSpec(name="Product", demand=1)])
    workers: Names = Field([])
    stations: PositiveCount | None = None
    cycle_time: PositiveDuration | None = None
    allowance: Annotated[Number, PlainValidator(_allowance)] = Decimal("1.1")
    end_at_start: Flag = False
    tasks: list[TaskSpec]
