"""The key `spacing`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Annotated, Any

import numpy as np
from pydantic import Field, PlainValidator, WithJsonSchema

from linesim.common.arrays import Mask
from linesim.common.errors import shown, suggest
from linesim.common.frozen import Frozen
from linesim.scenario.checked_rules import RuleContext
from linesim.scenario.conditions import When
from linesim.scenario.fields import NAME_SCHEMA, Amount, Count, Positive, PositiveCount, Text, one_of, text
from linesim.scenario.rule_keys import RuleKey
from linesim.scenario.scenario import Scenario
from linesim.scenario.section import Many, Section
from linesim.scenario.spec import station_names
from linesim.scenario.table_layout import WEIGHT_COLUMN, WHEN_COLUMN, Column, ListTable

LONGEST_SPAN = 100_000
MOST_CYCLES = {"offset": 10_000, "busy": 100}
NameOrNumber = Annotated[str | int, PlainValidator(text), WithJsonSchema(NAME_SCHEMA)]


class Spacing(Section):
    """At most so many units with an option among any so many in a row."""

    option: Text | None = Field(default=None, description="The units with this option count")
    when: When | None = Field(
        default=None, description="In its place: the units that meet this condition count"
    )
    at_most: Count
    in_: PositiveCount = Field(description="Units in a row")
    kind: Annotated[str, *one_of(["soft", "hard", "flexible"])] = "soft"
    weight: Amount = 1
    station: NameOrNumber | None = Field(
        default=None, description="Where a flexible rule calls for help: a number or name"
    )
    offset: Amount | None = Field(default=None, description="Cycles from a unit's launch to that station")
    busy: Positive | None = Field(default=None, description="Cycles for which a call keeps a utility worker")


@dataclass(frozen=True, eq=False)
class SpacingRule(Frozen):
    option: str
    at_most: int
    span: int
    """The key `in`: the length of a window."""
    kind: str
    weight: float
    station: int
    """From 1; 0 unless the rule is flexible."""
    has: Mask
    """Per model, whether it counts."""
    offset: float | None = None
    """Cycles from a unit's launch to that station, if given."""
    busy: float | None = None
    """Cycles for which a call keeps a utility worker, if given."""
    is_condition: bool = False
    """Whether `option` is the text of a condition."""


def of_kind(scenario: Scenario, kind: str) -> tuple[SpacingRule, ...]:
    """The scenario's spacing rules that are `soft`, `hard` or `flexible`."""
    return tuple(rule for rule in scenario.rules.spacing if rule.kind == kind)


def _prepare(written: Sequence[Spacing], context: RuleContext) -> tuple[SpacingRule, ...]:
    return tuple(_checked(rule, index, context) for index, rule in enumerate(written))


def _checked(rule: Spacing, index: int, context: RuleContext) -> SpacingRule:
    if (rule.option is None) == (rule.when is None):
        problem = "both option and when are given" if rule.when else "this key is missing"
        raise context.error(problem, "Give either `option: NAME` or `when: CONDITION`.", index, "option")
    if rule.at_most > rule.in_:
        problem = f"at most {rule.at_most} in {rule.in_} can never be broken"
        raise context.error(problem, "Swap the two numbers, or drop the rule.", index, "at_most")
    if rule.in_ > LONGEST_SPAN:
        raise context.error("the window is too long", f"Keep it to {LONGEST_SPAN:,} units.", index, "in")
    for key, most in MOST_CYCLES.items():
        if (getattr(rule, key) or 0) > most:
            raise context.error("this counts cycles, and is too large", f"Keep it to {most:,}.", index, key)
    return SpacingRule(
        option=rule.option or rule.when or "",
        at_most=rule.at_most,
        span=rule.in_,
        kind=rule.kind,
        weight=float(rule.weight),
        station=_station_number(rule, index, context) if rule.kind == "flexible" else 0,
        offset=None if rule.offset is None else float(rule.offset),
        busy=None if rule.busy is None else float(rule.busy),
        has=context.meeting(rule.when)
        if rule.when
        else np.array([rule.option in each.options for each in context.spec.models]),
        is_condition=rule.when is not None,
    )


def _station_number(rule: Spacing, index: int, context: RuleContext) -> int:
    if rule.station is None:
        problem = "a flexible rule needs the station that calls for help"
        raise context.error(problem, "Add `station: N`, counted from 1.", index, "station")
    station, names = str(rule.station), station_names(context.spec)
    if station.isdecimal() and len(station) < 5 and 1 <= int(station) <= (len(names) or 1000):
        return int(station)
    if station in names:
        return names.index(station) + 1
    mend = suggest(station, names) if names else "Give its number, from 1 to 1000."
    raise context.error(f"there is no station {shown(station)}", mend, index, "station")


def _draw(rng: Random, condition: Callable[[], str]) -> list[dict[str, Any]]:
    from linesim.study.validate.plants import OPTIONS

    def rule() -> dict[str, Any]:
        units = {"when": condition()} if rng.random() < 0.7 else {"option": rng.choice(OPTIONS)}
        ratio = {"at_most": (most := rng.randint(0, 2)), "in": most + rng.randint(1, 3)}
        return units | ratio | rng.choice([{"kind": "hard"}, {}, {"weight": 2.5}])

    return [rule() for _ in range(rng.randint(1, 3))]


_COLUMNS = (
    Column("Option", "option", "name", "options", rare=True),
    WHEN_COLUMN,
    Column("At most", "at_most", "count", "max, maximum, hochstens, au plus", needed=True),
    Column(
        "In", "in", "count", "out of, in any, in a row, among, von, sur", needed=True, note="Units in a row"
    ),
    Column("Kind", "kind", "name", "type, art", note="soft is counted, hard must hold, flexible calls help"),
    WEIGHT_COLUMN,
    Column("Station", "station", "name", note="Where a flexible rule calls for help"),
    Column("Offset", "offset", "number", note="Of a flexible rule: cycles from the launch to that station"),
    Column("Busy", "busy", "number", note="Of a flexible rule: cycles for which a call keeps a worker"),
)
KEY = RuleKey(
    "spacing",
    Many[Spacing],
    (),
    "At most so many units with an option in a row",
    prepare=_prepare,
    table=ListTable("Spacing", "rules.spacing", "spacing rules", "at_most in", _COLUMNS),
    options=lambda written: (rule.option for rule in written if rule.option),
    draw=_draw,
)
