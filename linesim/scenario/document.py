"""Plain data that remembers where in which file each value stood."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from linesim.common.errors import ScenarioError

DEEPEST = 20
MOST_VALUES = 2_500_000

FieldPath = tuple[str | int, ...]
Place = int | str
"""A line of the document's own file, or a whole description such as `times.xlsx, cell B4`."""


class PlacedDict(dict[str, Any]):
    """A mapping that knows the place of each of its values."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.places: dict[str | int, Place] = {}


class PlacedList(list[Any]):
    """A list that knows the place of each of its items."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.places: dict[str | int, Place] = {}


class NullWord(str):
    """An unquoted `null` or `~`. It means no value, except under a key that holds a name."""


@dataclass(frozen=True)
class Document:
    """A scenario's keys as they were read, not checked yet, with the places for error messages."""

    data: Mapping[str, Any]
    source: str = ""
    notes: tuple[str, ...] = ()
    """What the reader guessed or left out."""
    tables: tuple[str, ...] = ()
    """What each table was read as."""
    left_out: tuple[str, ...] = ()
    """The parts of the tables that were not read."""
    orders_apart: bool = False
    """Whether each order is a variant of its own. It stays so, since sequences of indices depend on it."""
    invented_orders: bool = False
    """Whether the orders are not the user's, but only number the units for `replan`."""
    new_orders: frozenset[str] = frozenset()
    """The orders that a replan adds. They share no variant with planned ones, so they can go before them."""

    def error(self, path: FieldPath, problem: str, mend: str) -> ScenarioError:
        return ScenarioError(problem, mend, self.place(path))

    def place(self, path: FieldPath) -> str:
        """Such as `trim.yaml, line 12, models[Lux].times[2]`. List items count from 1."""
        node: Any = self.data
        found: Place | None = 1 if self.source and _has_lines(node) else None
        field = ""
        for step in path:
            found = getattr(node, "places", {}).get(step, found)
            node = _child(node, step)
            if isinstance(step, int):
                name = node.get("name") if isinstance(node, Mapping) else None
                field += f"[{name[:40] if name and isinstance(name, str) else step + 1}]"
            else:
                field += f".{step[:60]}" if field else step[:60]
        where = [self.source, f"line {found}"] if isinstance(found, int) else [found or self.source]
        # A keyword that gave the value is the start of its path already.
        return ", ".join(part for part in (*where, field) if part and (part is field or (part,) != path[:1]))

    def with_keys(self, changes: Mapping[str, Any], origin: str | None = "") -> "Document":
        """A copy with some top-level keys replaced. Their errors point at `origin`, unless it is None."""
        data = PlacedDict({**self.data, **changes})
        kept = getattr(self.data, "places", {})
        data.places = {
            key: origin if key in changes and origin is not None else kept.get(key, "") for key in data
        }
        return replace(self, data=data)

    def only(self, values: Mapping[str, Any]) -> "Document":
        """A document with just these keys, whose errors point at the places that they have in this one."""
        data = PlacedDict(values)
        data.places = getattr(self.data, "places", {})
        return replace(self, data=data)

    def column(self, key: str, field: str) -> list[str]:
        """One field of a list's entries, as text. The document is not checked yet, so may hold anything."""
        entries = self.data.get(key)
        entries = entries if isinstance(entries, list | tuple) else []
        return [str(entry.get(field, "")).strip() for entry in entries if isinstance(entry, Mapping)]

    def with_note(self, note: str) -> "Document":
        return replace(self, notes=(*self.notes, note))


def _has_lines(node: Any) -> bool:
    return any(isinstance(place, int) for place in getattr(node, "places", {}).values())


def _child(node: Any, step: str | int) -> Any:
    try:
        return node[step] if isinstance(node, Mapping | list | tuple) else None  # type: ignore[index]
    except (LookupError, TypeError):
        return None
