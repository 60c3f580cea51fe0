"""`cycle_time` and `window` as flags or keywords, which replace what a scenario or a table says."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from linesim.common.errors import ScenarioError, argument
from linesim.scenario.document import Document, PlacedDict, PlacedList
from linesim.scenario.fields import InvalidValue, Number, exact, positive
from linesim.scenario.section import parse
from linesim.scenario.shift import clock_seconds, seconds_per
from linesim.scenario.spec import ScenarioSpec


def with_cycle_time(document: Document, value: Any) -> Document:
    """A conveyor keeps its spacing and changes its speed, so windows given as lengths change with it."""
    cycle = _time(document, value, argument("cycle_time"))
    if isinstance(written := document.data.get("conveyor"), Mapping) and (
        conveyor := parse(ScenarioSpec, document.only({"models": (), "conveyor": written})).conveyor
    ):
        speed = Decimal(exact(conveyor.spacing)) / cycle
        return document.with_keys(
            {"conveyor": {"speed": speed, "spacing": conveyor.spacing}}, argument("cycle_time")
        )
    return document.with_keys({"cycle_time": cycle}, argument("cycle_time"))


def with_window(document: Document, value: Any) -> Document:
    window, written = _time(document, value, argument("window")), document.data.get("stations")
    if not isinstance(written, list):
        return document
    stations = PlacedList(_widened(each, window) if isinstance(each, Mapping) else each for each in written)
    stations.places = getattr(written, "places", {})
    return document.with_keys({"stations": stations}, None)


def _widened(station: Mapping[str, Any], window: Number) -> PlacedDict:
    changed = PlacedDict(
        {key: value for key, value in station.items() if key != "length"} | {"window": window}
    )
    changed.places = getattr(station, "places", {}) | {"window": argument("window")}
    return changed


def _time(document: Document, value: Any, place: str) -> Number:
    unit = seconds_per(str(document.data.get("time_unit") or "s"))
    seconds = clock_seconds(value) if isinstance(value, str) else None
    try:
        return positive(round(seconds / unit, 6) if seconds and unit else value)
    except InvalidValue as invalid:
        raise ScenarioError(invalid.problem, invalid.mend, place) from None
