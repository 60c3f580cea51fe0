"""The keys of a scenario. These classes check a file, give its JSON Schema, and build a line in Python."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field, PlainValidator, TypeAdapter, WithJsonSchema, WrapValidator

from linesim.common.errors import shown, suggest
from linesim.common.frozen import FrozenMapping
from linesim.scenario.conditions import When, holds_conditions, names_of, parsed
from linesim.scenario.document import FieldPath
from linesim.scenario.fields import (
    AMOUNT_SCHEMA,
    DURATION_SCHEMA,
    Amount,
    Count,
    Duration,
    Flag,
    InvalidValue,
    LateJsonSchema,
    Names,
    Positive,
    PositiveCount,
    PositiveDuration,
    Text,
    TimeOfDay,
    amount,
    as_float,
    count,
    items,
    one_of,
    text,
    within,
)
from linesim.scenario.metrics import METRICS
from linesim.scenario.policies import DEFAULT_POLICY, POLICIES
from linesim.scenario.rule_keys import Rules, rules_section
from linesim.scenario.section import Many, Section

FORMAT_VERSION = 1
DISTRIBUTIONS = ("lognormal", "normal", "triangular")

Operation = float | Sequence[float]
"""One time, or the times of the operation's tasks."""


def _amount(value: Any) -> float:
    return as_float(amount(value))


def _operation(value: Any) -> Operation:
    return items(_amount, value) if isinstance(value, list | tuple) else _amount(value)


def _times(value: Any) -> Sequence[Operation] | Mapping[str, Operation]:
    if isinstance(value, Mapping):
        return FrozenMapping(
            {within(str(key), text, key): within(str(key), _operation, time) for key, time in value.items()}
        )
    return items(_operation, value)


def _metric(value: Any) -> str:
    if not isinstance(value, str) or value.strip() not in METRICS:
        raise InvalidValue(f"{shown(value)} is not a metric", suggest(value, METRICS))
    return value.strip()


def _weighted_sum(value: Any) -> Mapping[str, float]:
    if not isinstance(value, Mapping):
        return FrozenMapping({_metric(value): 1})
    weights = {within(str(key), _metric, key): within(str(key), _amount, value[key]) for key in value}
    if not any(weights.values()):
        raise InvalidValue("nothing is weighed", "Give a metric a weight above zero, like {stoppage: 1}.")
    return FrozenMapping(weights)


def _objective(value: Any) -> Sequence[Mapping[str, float]]:
    if not isinstance(value, list | tuple):
        return (_weighted_sum(value),)
    if not value:
        raise InvalidValue("the list is empty", "Name a metric, or leave the key out.")
    return items(_weighted_sum, value)


def _objective_schema() -> dict[str, Any]:
    metric = {"enum": list(METRICS)}
    weights = {"type": "object", "propertyNames": metric, "additionalProperties": AMOUNT_SCHEMA}
    level = {"anyOf": [metric, weights]}
    return {"anyOf": [level, {"type": "array", "items": level}]}


def _rules(value: Any) -> Rules:
    return rules_section().model_validate(value)


_OPERATION = {"anyOf": [DURATION_SCHEMA, {"type": "array", "items": DURATION_SCHEMA}]}
Times = Annotated[
    Sequence[Operation] | Mapping[str, Operation],
    PlainValidator(_times),
    WithJsonSchema({"type": ["array", "object"], "items": _OPERATION, "additionalProperties": _OPERATION}),
]
Levels = Annotated[
    Sequence[Mapping[str, float]],
    PlainValidator(_objective),
    LateJsonSchema(_objective_schema),
]
# The reader puts what these files hold in their place, before the scenario is checked.
Files = Annotated[Any, WithJsonSchema({"type": ["string", "array"], "items": {"type": "string"}})]


class Variability(Section):
    """Random times around the given ones, on the whole line or at one station."""

    cv: Amount = Field(description="Standard deviation of a time, divided by its mean")
    distribution: Annotated[str, *one_of(DISTRIBUTIONS)] | None = None


class Conveyor(Section):
    """The cycle time as a speed and a spacing, so that stations can be given by their length."""

    speed: Positive = Field(description="Length per unit of time")
    spacing: Positive = Field(description="Distance from one unit to the next")


class Buffer(Section):
    """A store after a station, which ends a segment of the conveyor."""

    capacity: PositiveCount = Field(description="The most units that it holds")
    stock: Count | None = Field(
        default=None, description="Units in it on an undisturbed line; by default half"
    )


class Breakdowns(Section):
    """Random outages at a station."""

    every: PositiveDuration = Field(description="Mean running time from one to the next")
    lasts: PositiveDuration = Field(description="Mean length")


class Station(Section):
    """A stretch of the conveyor, and the worker or crew there."""

    name: Text | None = Field(default=None, kw_only=False, description="By default S1, S2 and so on")
    window: PositiveDuration | None = Field(
        default=None, description="Time that a unit spends in the station"
    )
    length: Positive | None = Field(
        default=None, description="In place of the window, where a conveyor is given"
    )
    walk: Duration = Field(default=0, description="Time from leaving one unit to being ready for the next")
    workers: PositiveCount = Field(default=1, description="Size of a crew that works as one")
    beside: Text | None = Field(
        default=None, description="An earlier station that works on the unit meanwhile"
    )
    reach: Duration = Field(default=0, description="How much earlier the worker may start, upstream")
    turns: PositiveCount = Field(default=1, description="Workers who take the units in turn")
    buffer: Buffer | None = None
    breakdowns: Breakdowns | None = None
    variability: Variability | None = None


class Model(Section):
    """A product: how many to build, and its work at each station."""

    name: Text = Field(kw_only=False, description="As sequences and orders call it")
    demand: Count = Field(default=0, description="Units to build; needed unless there is an order list")
    times: Times | None = Field(
        default=None, description="One per station, in order or by name; a list gives tasks"
    )
    utility_times: Times | None = Field(
        default=None, description="What a utility worker needs; by default the same"
    )
    options: Names = Field(default=(), description="Options that spacing rules refer to")
    color: Text | None = None
    earliest: PositiveCount | None = Field(default=None, description="First position allowed")
    latest: PositiveCount | None = Field(default=None, description="Last position allowed")


class Task(Section):
    """A piece of work at a station, on the units that meet a condition."""

    name: Text | None = Field(default=None, kw_only=False, description="For the reader")
    station: Text = Field(description="The name of a station")
    time: Duration = Field(description="What the station's worker needs")
    utility_time: Duration | None = Field(
        default=None, description="What a utility worker needs; by default the same"
    )
    when: When | None = Field(default=None, description="A condition such as `sunroof and not Estate`")


class Order(Section):
    """One unit of the order list."""

    number: Text = Field(kw_only=False, description="Its own, and kept as text")
    model: Text = Field(kw_only=False, description="The name of a model")
    color: Text | None = Field(default=None, description="In place of the model's")
    options: Names = Field(default=(), description="In addition to the model's")
    earliest: PositiveCount | None = Field(default=None, description="First position allowed")
    latest: PositiveCount | None = Field(default=None, description="Due position")


class Outage(Section):
    """A station's segment halts when a unit arrives there."""

    station: Text = Field(description="The name of a station")
    position: PositiveCount = Field(description="Of that unit in the sequence")
    lasts: Duration = Field(description="How long the segment halts")


class Team(Section):
    """Utility workers who answer calls in a zone of the line, under `andon`."""

    name: Text | None = Field(default=None, kw_only=False, description="By default Team 1, Team 2 and so on")
    count: Count = Field(description="How many utility workers it has")
    stations: Names | None = Field(default=None, description="Those that it serves; by default all")
    response: Duration = Field(default=0, description="Time from taking a call to being at the unit")


def _number_or_teams(value: Any, _: Any) -> int | Sequence[Team]:
    if isinstance(value, Mapping):
        raise InvalidValue("one team stands in place of a list", "Write it like [{count: 2, response: 8}].")
    if isinstance(value, list | tuple):
        return TypeAdapter(Many[Team]).validate_python(value) or 0
    return count(value)


class Break(Section):
    """A pause of the whole line, between two times of day."""

    start: TimeOfDay
    end: TimeOfDay


class Shift(Section):
    """The working day, which gives the launch list clock times."""

    start: TimeOfDay = Field(description="Time of day of the first launch")
    breaks: Many[Break] = Field(default=(), description="The whole line pauses during each")


class ScenarioSpec(Section):
    version: PositiveCount = Field(default=FORMAT_VERSION, description="Format version of this file")
    name: Text | None = None
    time_unit: Text | None = Field(default=None, description="A label for output")
    cycle_time: PositiveDuration | None = Field(default=None, description="Time from one launch to the next")
    conveyor: Conveyor | None = Field(default=None, description="In place of cycle_time")
    policy: Annotated[str, *one_of(POLICIES)] = Field(
        default=DEFAULT_POLICY, description="What happens when work overruns"
    )
    layout: Annotated[str, *one_of(["separate", "overlapping"])] = "separate"
    end_at_start: Flag = Field(
        default=False, description="Every worker is back at his border after the last unit"
    )
    window: PositiveDuration | None = Field(
        default=None, description="The window of each station that gives none"
    )
    stations: Many[Station] = Field(default=(), description="In the order that a unit passes them")
    models: Many[Model] = Field(description="What is built")
    work: Many[Task] = Field(
        default=(), description="Tasks that depend on a unit's model, colour and options"
    )
    orders: Many[Order] = Field(default=(), description="One per unit, in place of the models' demand")
    sequence: Names | None = Field(
        default=None, description="The sequence in use today, as models or order numbers"
    )
    baseline: Names | None = Field(
        default=None, description="What `displacement` counts from, if not `sequence`"
    )
    objective: Levels | None = Field(
        default=None, description="A metric, a weighted sum, or a list by priority"
    )
    rules: Annotated[Rules, PlainValidator(_rules)] = Field(default_factory=lambda: _rules({}))
    utility_workers: Annotated[Count | tuple[Team, ...], WrapValidator(_number_or_teams)] | None = Field(
        default=None, description="How many there are under the andon policy, or their teams"
    )
    outages: Many[Outage] = Field(default=(), description="Halts that are known beforehand")
    variability: Variability | None = None
    tables: Files = Field(
        default=None, description="CSV or xlsx files with times, demand, orders or a sequence"
    )
    columns: Annotated[
        Any, WithJsonSchema({"type": "object", "additionalProperties": {"type": "string"}})
    ] = Field(default=None, description="What the tables' columns are, by heading")
    shift: Shift | None = Field(default=None, description="Gives the launch list clock times")


def conditions_in(spec: ScenarioSpec) -> Iterator[tuple[FieldPath, str]]:
    """Each condition of the work and the rules, with its place."""
    yield from ((("work", index, "when"), task.when) for index, task in enumerate(spec.work) if task.when)
    yield from _conditions_within(spec.rules, ("rules",))


def _conditions_within(
    value: Any, path: FieldPath, is_typed: bool = False
) -> Iterator[tuple[FieldPath, str]]:
    """They are found by their fields' types, so a rule need not say where it has any."""
    if isinstance(value, Section):
        for name, field in type(value).model_fields.items():
            is_typed = any(map(holds_conditions, (field.annotation, *field.metadata)))
            yield from _conditions_within(getattr(value, name), (*path, field.alias or name), is_typed)
    elif isinstance(value, Mapping | tuple | list):
        for step, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _conditions_within(item, (*path, step), is_typed)
    elif is_typed and isinstance(value, str):
        yield path, value


def names_in_conditions(spec: ScenarioSpec) -> set[str]:
    return {name for _, written in conditions_in(spec) for name in names_of(parsed(written))}


def station_names(spec: ScenarioSpec) -> tuple[str, ...]:
    return tuple(station.name or f"S{number}" for number, station in enumerate(spec.stations, 1))
