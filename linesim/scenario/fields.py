"""The kinds of value in a user's file.

The YAML reader hands over every scalar as text, so `007` stays a name here and `0.1` stays exact.
"""

import numbers
import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from typing import Annotated, Any

from pydantic import PlainValidator, WithJsonSchema

from linesim.common.errors import shown, suggest
from linesim.scenario.document import FieldPath

Number = int | Decimal
LARGEST = 10**12
_NUMERAL = re.compile(r"[+-]?([0-9]{1,40}\.?[0-9]{0,60}|\.[0-9]{1,60})([eE][+-]?[0-9]{1,3})?")
_CLOCK = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?(?: ?([ap])m)?")
_SURROGATE = re.compile("[\ud800-\udfff]")
_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class InvalidValue(ValueError):
    """A value that does not suit its field. `below` leads from the field to the value."""

    def __init__(self, problem: str, mend: str, below: FieldPath = ()) -> None:
        super().__init__(problem)
        self.problem, self.mend, self.below = problem, mend, below


def within(step: str | int, read: Callable[[Any], Any], value: Any) -> Any:
    """Read one item of a list or mapping, so that an error points at that item."""
    try:
        return read(value)
    except InvalidValue as invalid:
        raise InvalidValue(invalid.problem, invalid.mend, (step, *invalid.below)) from None


def text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | numbers.Number) or not str(value).strip():
        raise InvalidValue(
            f"{shown(value)} is not a name", "Write some text, in quotes if it holds punctuation."
        )
    if _SURROGATE.search(name := str(value).strip()):
        raise InvalidValue(f"{shown(value)} holds half a character", "Type the name again.")
    return same_name(name)


def same_name(value: Any) -> str:
    """The name without padding and in Unicode's NFC form, since macOS stores accents apart from letters."""
    return unicodedata.normalize("NFC", str(value).strip())


def amount(value: Any) -> Number:
    """A finite number of zero or more, exactly as it was written."""
    if type(value) is int and 0 <= value <= LARGEST:
        return value
    numeral = str(value).strip() if isinstance(value, str | numbers.Number) else ""
    if not _NUMERAL.fullmatch(numeral):
        mend = (
            "Use a decimal point, and no thousands mark." if "," in numeral else "Write one like 54 or 0.9."
        )
        raise InvalidValue(f"{shown(value)} is not a finite number", mend)
    number = Decimal(numeral)
    if number < 0:
        raise InvalidValue(f"{numeral} is negative", "Use zero or more.")
    if number > LARGEST:
        raise InvalidValue(
            f"{numeral} is too large", f"Keep it to {LARGEST:,}; for times, take a larger unit."
        )
    return int(number) if number == int(number) else number


def positive(value: Any) -> Number:
    if (number := amount(value)) == 0:
        raise InvalidValue("0 is too small", "Use a number above zero.")
    return number


def count(value: Any) -> int:
    if not isinstance(number := amount(value), int):
        raise InvalidValue(f"{number} is not a whole number", "Round it.")
    return number


def positive_count(value: Any) -> int:
    return count(positive(value))


def flag(value: Any) -> bool:
    if (truth := _TRUTHS.get(str(value).strip().lower())) is None:
        raise InvalidValue(f"{shown(value)} is neither true nor false", "Write true or false.")
    return truth


def seconds_of_day(value: Any) -> int:
    match = _CLOCK.fullmatch(str(value).strip().lower())
    if not match or int(match[1]) > (12 if match[4] else 24):
        raise InvalidValue(f"{shown(value)} is not a time of day", 'Write it like "06:00" or "14:30:15".')
    hours = int(match[1]) % 12 + 12 * (match[4] == "p") if match[4] else int(match[1]) % 24
    return hours * 3600 + int(match[2]) * 60 + int(match[3] or 0)


def time_of_day(value: Any) -> str:
    """The time on the 24-hour clock, with seconds only if there are any."""
    seconds = seconds_of_day(value)
    clock = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
    return f"{clock}:{seconds % 60:02}" if seconds % 60 else clock


def plain_number(number: Number) -> float:
    """An int or a float, for a derived value that need not be read back exactly."""
    return number if isinstance(number, int) else float(f"{number:.15g}")


def as_float(number: Number) -> float:
    """An int or a float, as Python users expect. A number with too many digits for that stays a Decimal."""
    return number if isinstance(number, int) or exact(float(number)) != number else float(number)  # type: ignore[return-value]


def exact(number: float | Number) -> Number:
    """The decimal number that the user wrote, such as exactly 0.1 for the float 0.1."""
    return number if isinstance(number, int) else Decimal(str(number))


def items(read: Callable[[Any], Any], value: Any) -> tuple[Any, ...]:
    """Read each item of a list with `read`, so that an error points at the item."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple):
        raise InvalidValue(f"{shown(value)} is not a list", "Put the items in brackets: [a, b].")
    return tuple(within(index, read, item) for index, item in enumerate(value))


class LateJsonSchema:
    """An annotation whose JSON Schema is made when it is asked for, so that it lists what is registered."""

    def __init__(self, make: Callable[[], dict[str, Any]]) -> None:
        self._make = make

    def __get_pydantic_json_schema__(self, *_: Any) -> dict[str, Any]:
        return self._make()


def one_of(choices: Collection[str]) -> tuple[PlainValidator, LateJsonSchema]:
    """The annotations of a field that takes one of a few words, in any case."""

    def read(value: Any) -> str:
        if (word := str(value).strip().lower()) not in choices:
            raise InvalidValue(f"{shown(value)} is unknown", suggest(word, choices))
        return word

    return PlainValidator(read), LateJsonSchema(lambda: {"enum": list(choices)})


NAME_SCHEMA = {"type": ["string", "number", "boolean"]}
AMOUNT_SCHEMA = {"type": "number", "minimum": 0}
Text = Annotated[str, PlainValidator(text), WithJsonSchema(NAME_SCHEMA)]
Names = Annotated[
    Sequence[str],
    PlainValidator(lambda value: items(text, value)),
    WithJsonSchema({"type": "array", "items": NAME_SCHEMA}),
]
Amount = Annotated[
    float, PlainValidator(lambda value: as_float(amount(value))), WithJsonSchema(AMOUNT_SCHEMA)
]
Positive = Annotated[
    float,
    PlainValidator(lambda value: as_float(positive(value))),
    WithJsonSchema({"type": "number", "exclusiveMinimum": 0}),
]
# The loader turns m:ss into a number before these see it.
_CLOCK_SCHEMA = {"type": "string", "pattern": "^[0-9]+(:[0-5][0-9]){1,2}([.,][0-9]+)?$"}
DURATION_SCHEMA = {"anyOf": [AMOUNT_SCHEMA, _CLOCK_SCHEMA]}
Duration = Annotated[Amount, WithJsonSchema(DURATION_SCHEMA)]
PositiveDuration = Annotated[
    Positive, WithJsonSchema({"anyOf": [{"type": "number", "exclusiveMinimum": 0}, _CLOCK_SCHEMA]})
]
Count = Annotated[int, PlainValidator(count), WithJsonSchema({"type": "integer", "minimum": 0})]
PositiveCount = Annotated[
    int, PlainValidator(positive_count), WithJsonSchema({"type": "integer", "minimum": 1})
]
TimeOfDay = Annotated[
    str, PlainValidator(time_of_day), WithJsonSchema({"type": "string", "pattern": "^[0-9]{1,2}:[0-5][0-9]"})
]
Flag = Annotated[bool, PlainValidator(flag), WithJsonSchema({"type": "boolean"})]
