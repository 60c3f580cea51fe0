"""Reads yesterday's result.json, so that today's rules can look back at the units launched before."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from pydantic import Field

from linesim.common.errors import ScenarioError, shown, suggest
from linesim.formats.file_io import read_text
from linesim.formats.yaml_in import parse_value
from linesim.scenario.build import check_version
from linesim.scenario.document import Document, PlacedDict, PlacedList
from linesim.scenario.fields import Names, Text
from linesim.scenario.orders import unused_name
from linesim.scenario.rule_keys import keys_in_use, needs_colors
from linesim.scenario.section import Section, parse
from linesim.scenario.spec import Order, ScenarioSpec, names_in_conditions

RESULT_VERSION = 1


class _StoredModel(Section):
    name: Text
    color: Text | None = None
    options: Names = Field([])


class _Stored(Section):
    sequence: Names
    previous: Names = Field([])
    models: list[_StoredModel] = Field([])
    orders: list[Order] = Field([])


class _Unit(NamedTuple):
    model: str
    color: str | None = None
    options: tuple[str, ...] = ()


def _launched(path: Path) -> list[_Unit]:
    """Every unit that a result knows of, oldest first."""
    data = parse_value(read_text(path), str(path))
    if not isinstance(data, dict) or "metrics" not in data:
        raise ScenarioError(
            "this is not a result", "Name the result.json that `linesim run` wrote.", str(path)
        )
    check_version(Document(data, str(path)), RESULT_VERSION)
    known = PlacedDict({key: data[key] for key in _Stored.model_fields if key in data})
    known.places = getattr(data, "places", {})
    stored = parse(_Stored, Document(known, str(path)))
    models = {model.name: _Unit(model.name, model.color, tuple(model.options)) for model in stored.models}
    names = stored.previous if stored.orders else (*stored.previous, *stored.sequence)
    orders = [_Unit(order.model, order.color, tuple(order.options)) for order in stored.orders]
    return [models.get(name, _Unit(name)) for name in names] + orders


def with_previous(document: Document, path: Path) -> Document:
    """The document with a result's units as `previous`. Unknown ones become models without demand."""
    spec, units = parse(ScenarioSpec, document), _launched(path)
    today = {model.name: model for model in spec.models}
    described = any(unit.color or unit.options for unit in units)
    models, taken = PlacedList(document.data["models"]), set(today)
    models.places = dict(getattr(document.data["models"], "places", {}))
    names: dict[_Unit, str] = {}
    conditioned = names_in_conditions(spec)
    for unit in dict.fromkeys(units):
        same = today.get(unit.model)
        if same and not (described and _differs(unit, same.color, same.options)):
            names[unit] = unit.model
            continue
        if needs_colors(spec.rules) and not unit.color:
            problem = f"{shown(unit.model)} has no colour here, and is no model of today"
            raise ScenarioError(
                problem, f"Add it with a colour and no demand. {suggest(unit.model, today)}", str(path)
            )
        names[unit] = unused_name(unit.model, taken)
        models.places[len(models)] = str(path)
        # A renamed model gets its old name as an option, so that conditions on that name still match it.
        known_as = [unit.model] if names[unit] != unit.model and unit.model in conditioned else []
        traits = {"color": unit.color, "options": [*unit.options, *known_as]}
        models.append(
            {"name": names[unit], "demand": 0, **{key: value for key, value in traits.items() if value}}
        )
    written = document.data.get("rules")
    rules = PlacedDict(
        {**(written if isinstance(written, Mapping) else {}), "previous": [names[u] for u in units]}
    )
    rules.places = getattr(written, "places", {}) | {"previous": str(path)}
    if not any(key.uses_previous for key, _ in keys_in_use(spec.rules)):
        document = document.with_note(
            "The previous units make no difference, since none of the scenario's rules looks back at them."
        )
    return document.with_keys({"models": models, "rules": rules}, None)


def _differs(unit: _Unit, color: str | None, options: Sequence[str]) -> bool:
    return unit.color not in (None, color) or set(unit.options) != set(options)
