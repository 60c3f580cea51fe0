"""Converts times that are written as m:ss or h:mm:ss into the document's time unit."""

from typing import Any

from linesim.common.errors import shown
from linesim.scenario.document import Document, FieldPath, PlacedDict, PlacedList
from linesim.scenario.shift import clock_seconds, seconds_per

TIME_KEYS = frozenset(
    {"cycle_time", "window", "walk", "reach", "time", "times", "utility_time", "utility_times", "by_worker"}
    | {"every", "lasts", "response"}
)
"""All values under these are times."""
_HOLDERS = frozenset({"stations", "models", "tasks", "work", "breakdowns", "outages", "utility_workers"})


def with_clock_times(document: Document) -> Document:
    """The document with such times as numbers. The unit is seconds unless the document names another."""
    unit, found = document.data.get("time_unit"), False

    def converted(value: Any, path: FieldPath, is_time: bool) -> Any:
        nonlocal found
        if isinstance(value, str):
            if not (is_time and ":" in value) or (seconds := clock_seconds(value.strip())) is None:
                return value
            if (length := seconds_per(str(unit or "s"))) is None:
                problem = f"{value} cannot be turned into {shown(unit)}"
                raise document.error(path, problem, "Write a plain number.")
            found = True
            return round(seconds / length, 6)
        copy: Any
        if isinstance(value, list):
            copy = PlacedList(converted(item, (*path, at), is_time) for at, item in enumerate(value))
        elif isinstance(value, dict):
            copy = PlacedDict(value)
            for key in value if is_time else (key for key in value if key in TIME_KEYS or key in _HOLDERS):
                copy[key] = converted(value[key], (*path, key), is_time or key in TIME_KEYS)
        else:
            return value
        copy.places = getattr(value, "places", {})
        return copy

    data = converted(document.data, (), False)
    return document.only(data if unit else {**data, "time_unit": "s"}) if found else document
