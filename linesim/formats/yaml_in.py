"""Parses YAML and JSON, keeping every scalar as text and recording every value's line.

Values are built from the parser's events. So deep nesting and runaway aliases are refused before they use
much memory, and a name such as `no` or `007` is never taken for a truth value or a number.
"""

import json
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

import yaml

from linesim.common.errors import ScenarioError, shown
from linesim.scenario.document import DEEPEST, MOST_VALUES, Document, NullWord, PlacedDict, PlacedList

LONGEST_LIST = 100_000
_FENCE = re.compile(r"^ *```", re.MULTILINE)
# A non-ASCII space in the indentation, or after a line's first dash or key. Elsewhere it does no harm.
_WIDE_SPACE = re.compile(r"^ *(?:-|(?:- +)?\{?\w+:)?[\xa0\u2000-\u200a\u202f\u3000]", re.MULTILINE)
_QUOTE_FIRST = re.compile(r'\b(when|from|to): +"[^"]*" +[\w(]')
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def parse_yaml(text: str, source: str) -> Document:
    """The text as a document of keys. Anything but a mapping is refused."""
    data = parse_value(text, source)
    if data is None:
        raise ScenarioError("the file is empty", "`linesim init` writes a starter.", f"{source}, line 1")
    if not isinstance(data, dict):
        mend = "Start lines with keys such as `models:`; `linesim init` writes a starter."
        raise ScenarioError(f"the file holds {shown(data)}, not keys and values", mend, f"{source}, line 1")
    return Document(data, source)


def parse_value(text: str, source: str) -> Any:
    """Whatever value the text holds. `source` names it in errors."""
    _refuse_wide_spaces(text, source)
    try:
        return _Composer(text, source).only_document()
    except yaml.YAMLError as failure:
        if text.lstrip().startswith("{"):
            # Valid JSON may hold what YAML refuses, such as escaped surrogate pairs.
            try:
                plain = json.dumps(json.loads(text), ensure_ascii=False, indent=1)
                return _Composer(plain, source).only_document()
            except (ValueError, RecursionError, yaml.YAMLError):
                pass
        raise _syntax_error(failure, text, source) from None


def _refuse_wide_spaces(text: str, source: str) -> None:
    """Refuse no-break spaces and the like, which pasted text often has and YAML takes for letters."""
    if found := _WIDE_SPACE.search(text):
        line, name = text.count("\n", 0, found.end()) + 1, unicodedata.name(found[0][-1]).lower()
        mend = "Replace each with a plain space; pasted text often has them."
        raise ScenarioError(f"there is a special space here ({name})", mend, f"{source}, line {line}")


def _syntax_error(failure: yaml.YAMLError, text: str, source: str) -> ScenarioError:
    mark, opened = getattr(failure, "problem_mark", None), getattr(failure, "context_mark", None)
    line = mark.line if mark else text.encode()[: getattr(failure, "position", 0)].count(b"\n")
    problem = getattr(failure, "problem", None) or getattr(failure, "reason", "unreadable")
    mend = "Check the indentation, brackets and quotes"
    mend += f" from line {opened.line + 1} on." if opened and opened.line < line else " there."
    faulty = "".join(text.split("\n")[line : line + 1])
    if _QUOTE_FIRST.search(faulty):
        mend = """Put single quotes around the whole condition: '"tow bar" or sunroof'."""
    if "\t" in faulty:
        mend = "Indent with spaces, not tabs."
    if fence := _FENCE.search(text):
        line = text.count("\n", 0, fence.start())
        problem, mend = "it has a Markdown fence", "Delete the lines that start with ```."
    return ScenarioError(f"this is not valid YAML ({problem})", mend, f"{source}, line {line + 1}")


class _Composer:
    """Builds lists and mappings from YAML events, within limits on their depth and size."""

    def __init__(self, text: str, source: str) -> None:
        self.events: Iterator[Any] = yaml.parse(text, Loader=_LOADER)
        self.source = source
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = 0

    def only_document(self) -> Any:
        found = None
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                value = self._value(next(self.events), 0)
                if value is not None and found is not None:
                    raise self._error(event, "a second document starts here", "Keep one per file.")
                found = found if value is None else value
        return found

    def _value(self, event: Any, depth: int) -> Any:
        before = self.values
        self.values += 1
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            if event.tag == "!" or ((event.tag or "").startswith("!") and not event.value):
                mend = "In a condition, write `not`. A name that starts so takes quotes."
                raise self._error(event, f"YAML takes {shown(event.tag)} for a tag, and drops it", mend)
            value = _scalar(event)
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self._error(
                    event, f"the alias *{event.anchor} is unknown", "Define it above, or quote it."
                )
            value, size = self.anchors[event.anchor]
            self.values += size
        elif depth >= DEEPEST:
            raise self._error(event, f"the nesting is over {DEEPEST} deep", "Check the brackets.")
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._list(depth + 1)
        else:
            value = self._mapping(depth + 1)
        if self.values > MOST_VALUES:
            problem = f"the file holds over {MOST_VALUES:,} values, with its aliases written out"
            raise self._error(event, problem, "Use fewer aliases, or split the plan.")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self.anchors[event.anchor] = value, self.values - before
        return value

    def _list(self, depth: int) -> PlacedList:
        values = PlacedList()
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            if len(values) == LONGEST_LIST:
                problem = f"the list is longer than the limit of {LONGEST_LIST:,}"
                raise self._error(event, problem, "Split the plan into shifts.")
            values.places[len(values)] = event.start_mark.line + 1
            values.append(self._value(event, depth))
        return values

    def _mapping(self, depth: int) -> PlacedDict:
        mapping = PlacedDict()
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key, value = self._value(event, depth), self._value(next(self.events), depth)
            if not isinstance(key, str):
                raise self._error(event, f"{shown(key)} cannot be a key", "Put a name before the colon.")
            if key in mapping.places:
                problem = f"the key {shown(key)} is repeated from line {mapping.places[key]}"
                raise self._error(event, problem, "Keep one of them.")
            mapping.places[key] = event.start_mark.line + 1
            if key == "<<":
                self._merge(mapping, value, event)
            else:
                mapping[str(key)] = value
        return mapping

    def _merge(self, mapping: PlacedDict, value: Any, event: Any) -> None:
        """Apply YAML's merge key `<<`. The mapping's own keys win."""
        for defaults in value if isinstance(value, list) else [value]:
            if not isinstance(defaults, dict):
                raise self._error(event, f"{shown(defaults)} cannot be merged", "Merge a mapping.")
            mapping.update({**defaults, **mapping})

    def _error(self, event: Any, problem: str, mend: str) -> ScenarioError:
        return ScenarioError(problem, mend, f"{self.source}, line {event.start_mark.line + 1}")


def _scalar(event: Any) -> str | None:
    if event.style or event.value not in ("", "~", "null", "Null", "NULL"):
        return str(event.value)
    return NullWord(event.value) if event.value else None
