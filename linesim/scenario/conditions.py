"""Conditions such as `sunroof and not Estate`. They are parsed, and never run as code."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Annotated, Any, NamedTuple, get_args

import numpy as np
from pydantic import PlainValidator, WithJsonSchema

from linesim.common.arrays import Mask
from linesim.common.errors import shown
from linesim.scenario.fields import NAME_SCHEMA, InvalidValue, same_name, text

DEEPEST = 50
LONGEST = 10_000
_WORDS = ("not", "and", "or")
_TOKEN = re.compile(r'"(?:[^"]|"")*"|[()"]|[^\s()"]+')
_PLAIN_NAME = re.compile(r'[^\s()"]+')


class Joined(NamedTuple):
    word: str
    """`not`, `and` or `or`."""
    parts: tuple["Condition", ...]


Condition = str | Joined
"""A name, or conditions that a word joins."""


def checked_condition(value: Any) -> str:
    parsed(written := text(value))
    return written


_CHECK = PlainValidator(checked_condition)
When = Annotated[str, _CHECK, WithJsonSchema(NAME_SCHEMA)]
"""The type of a key that holds a condition."""


def holds_conditions(annotation: Any) -> bool:
    """Whether a type is made of `When`, as `When | None` and `Many[When]` are."""
    return annotation is _CHECK or any(map(holds_conditions, get_args(annotation)))


def quoted(name: str) -> str:
    """A name as it is written in a condition."""
    is_plain = _PLAIN_NAME.fullmatch(name) and name.lower() not in _WORDS
    return name if is_plain else '"' + name.replace('"', '""') + '"'


@lru_cache(maxsize=4096)
def parsed(written: str) -> Condition:
    if len(written) > LONGEST:
        raise InvalidValue(f"the condition is over {LONGEST:,} characters long", "Split it into several.")
    return _Parser(written).whole()


def names_of(condition: Condition) -> Iterator[str]:
    if isinstance(condition, str):
        yield condition
    else:
        for part in condition.parts:
            yield from names_of(part)


class Units:
    """Tells which units meet a condition. Each unit is given by its names: its model, colour and options."""

    def __init__(self, units: Iterable[Iterable[str | None]]) -> None:
        self._having: dict[str | None, list[int]] = defaultdict(list)
        self._count = 0
        for self._count, names in enumerate(units, 1):
            for name in names:
                self._having[name].append(self._count - 1)
        self._masks: dict[str, Mask] = {}

    @property
    def names(self) -> list[str]:
        return [name for name in self._having if name is not None]

    def meeting(self, written: str | None) -> Mask:
        """Per unit, whether it meets the condition. With None in its place, every unit does."""
        return (
            np.ones(self._count, dtype=np.bool_) if written is None else self._holds(parsed(written)).copy()
        )

    def _holds(self, condition: Condition) -> Mask:
        if isinstance(condition, str):
            if condition not in self._masks:
                self._masks[condition] = np.zeros(self._count, dtype=np.bool_)
                self._masks[condition][self._having.get(condition, [])] = True
            return self._masks[condition]
        first, *others = map(self._holds, condition.parts)
        for other in others:
            first = first & other if condition.word == "and" else first | other
        return ~first if condition.word == "not" else first


class _Parser:
    """A recursive-descent parser. `not` binds most tightly, then `and`, then `or`."""

    def __init__(self, written: str) -> None:
        self._written, self._tokens, self._next = written, list(_TOKEN.finditer(written)), 0

    def whole(self) -> Condition:
        condition = self._joined("or", 0)
        if self._peek() == ")":
            raise self._fault("this parenthesis closes nothing", "Remove it, or open one before.")
        if self._peek():
            raise self._unjoined()
        return condition

    def _joined(self, word: str, depth: int) -> Condition:
        parts: list[Condition] = []
        while not parts or self._take(word):
            parts.append(self._joined("and", depth) if word == "or" else self._single(depth))
        return parts[0] if len(parts) == 1 else Joined(word, tuple(parts))

    def _single(self, depth: int) -> Condition:
        if depth > DEEPEST:
            raise self._fault(f"it is nested more than {DEEPEST} deep", "Write it more plainly.")
        if self._take("not"):
            return Joined("not", (self._single(depth + 1),))
        if self._take("("):
            inside = self._joined("or", depth + 1)
            if not self._take(")"):
                raise (
                    self._unjoined()
                    if self._peek()
                    else self._fault("a parenthesis is left open", "Close it.")
                )
            return inside
        token = self._peek()
        if token == '"':
            raise self._fault("a double quote is left open", "Close it after the name.")
        name = same_name(token[1:-1].replace('""', '"') if token.startswith('"') else token)
        if not name or token == ")" or token.lower() in _WORDS:
            raise self._fault(
                "a name is missing", "Add a model, colour or option; one like `or` takes double quotes."
            )
        self._next += 1
        return name

    def _peek(self) -> str:
        return self._tokens[self._next][0] if self._next < len(self._tokens) else ""

    def _take(self, word: str) -> bool:
        found = self._peek().lower() == word
        self._next += found
        return found

    def _unjoined(self) -> InvalidValue:
        mend = (
            "Join names with and, or and not. A name with a space takes double quotes, "
            """which YAML and a shell keep only inside single ones: '"tow bar"'."""
        )
        return self._fault(f"nothing joins {shown(self._peek())} to what stands before it", mend)

    def _fault(self, problem: str, mend: str) -> InvalidValue:
        where = f"character {self._tokens[self._next].start() + 1}" if self._peek() else "the end"
        return InvalidValue(f"at {where} of {shown(self._written)}, {problem}", mend)
