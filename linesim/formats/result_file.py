"""Reads what an earlier run hands on: the units launched before today's, and a replan's holds."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from pydantic import Field

from linesim.common.errors import ScenarioError, shown, suggest
from linesim.formats.file_io import WORKBOOK_SUFFIXES, read_text
from linesim.formats.yaml_in import parse_value
from linesim.scenario.build import check_version
from linesim.scenario.document import Document, PlacedDict, PlacedList
from linesim.scenario.fields import Names, PositiveCount, Text
from linesim.scenario.orders import unused_name
from linesim.scenario.rule_keys import keys_in_use, needs_colors
from linesim.scenario.section import Section, parse
from linesim.scenario.spec import Model, Order, ScenarioSpec, names_in_conditions

RESULT_VERSION = 1
NAME_A_RESULT = "Name the result.json or the launch list that `linesim run` wrote."


class _StoredModel(Section):
    name: Text
    color: Text | None = None
    options: Names = Field([])


class _Stored(Section):
    sequence: Names
    previous: Names = Field([])
    models: list[_StoredModel] = Field([])
    orders: list[Order] = Field([])
    holds: dict[Text, PositiveCount] = Field({})
    rushes: dict[Text, PositiveCount] = Field({})


class PastUnit(NamedTuple):
    """A unit that was launched before the sequence."""

    model: str
    color: str | None = None
    options: tuple[str, ...] = ()


class EarlierResult(NamedTuple):
    """What a result knows. Its units come oldest first."""

    previous: list[PastUnit]
    sequence: list[PastUnit]
    holds: Mapping[str, int]
    """For a replan, the first position that each held order was allowed."""
    rushes: Mapping[str, int]
    """The last position that each rushed order was allowed."""


def read_result(path: Path) -> EarlierResult | None:
    """None if the file holds no result."""
    data = parse_value(read_text(path), str(path))
    if not isinstance(data, dict) or "metrics" not in data:
        return None
    check_version(Document(data, str(path)), RESULT_VERSION)
    known = PlacedDict({key: data[key] for key in _Stored.model_fields if key in data})
    known.places = getattr(data, "places", {})
    stored = parse(_Stored, Document(known, str(path)))
    models = {model.name: PastUnit(model.name, model.color, tuple(model.options)) for model in stored.models}
    previous, sequence = (
        [models.get(name, PastUnit(name)) for name in names] for names in (stored.previous, stored.sequence)
    )
    orders = [PastUnit(order.model, order.color, tuple(order.options)) for order in stored.orders]
    return EarlierResult(previous, orders or sequence, stored.holds, stored.rushes)


def with_previous(document: Document, path: Path) -> Document:
    """The document with the units of a result or a launch list as `previous`."""
    if path.suffix.lower() in (".csv", *WORKBOOK_SUFFIXES):
        return with_past_units(document, _in_launch_list(path, parse(ScenarioSpec, document)), str(path))
    if (earlier := read_result(path)) is None:
        raise ScenarioError("this is not a result", NAME_A_RESULT, str(path))
    return with_past_units(document, earlier.previous + earlier.sequence, str(path))


def _option_pattern(spec: ScenarioSpec) -> re.Pattern[str]:
    """Finds each option in a cell. Commas separate them, except within a name that the scenario has."""
    units: list[Model | Order] = [*spec.models, *spec.orders]
    with_commas = {option for unit in units for option in unit.options if "," in option}
    whole = (rf"{re.escape(name)}(?=\s*(?:,|$))" for name in sorted(with_commas, key=len, reverse=True))
    return re.compile("|".join([*whole, r"[^,\s][^,]*"]))


def _in_launch_list(path: Path, spec: ScenarioSpec) -> list[PastUnit]:
    """The units of a launch list as linesim writes it, in the order of their positions."""
    from linesim.formats.tables.gather import read_grids
    from linesim.formats.tables.reading import Reading

    sheets = [grid.rows for grid in read_grids(path, Reading()) if grid.rows]
    headed = [rows for rows in sheets if {"Position", "Model"} <= {cell.text for cell in rows[0]}]
    if len(headed) != 1:
        raise ScenarioError(
            "this is not a launch list, with one table of Position and Model", NAME_A_RESULT, str(path)
        )
    (header, *rows), units, last = headed[0], [], 0
    pattern = _option_pattern(spec)
    for row in rows:
        cells = {
            heading.text: row[at] if at < len(row) else row[0].blank_at(at)
            for at, heading in enumerate(header)
        }
        position = cells["Position"]
        if not (position.text.isdecimal() and int(position.text) > last):
            mend = "Put the rows in the order in which they were launched, and number them again."
            raise position.error(f"{shown(position.text)} is not a position after {last:,}", mend)
        color, options = (cells[name].name() if name in cells else "" for name in ("Colour", "Options"))
        carried = tuple(option.strip() for option in pattern.findall(options))
        units.append(PastUnit(cells["Model"].name("model"), color or None, carried))
        last = int(position.text)
    return units


def with_past_units(document: Document, units: Sequence[PastUnit], origin: str) -> Document:
    """The document with these units as `previous`. Unknown ones become models without demand."""
    spec = parse(ScenarioSpec, document)
    today = {model.name: model for model in spec.models}
    described = any(unit.color or unit.options for unit in units)
    models, taken = PlacedList(document.data["models"]), set(today)
    models.places = dict(getattr(document.data["models"], "places", {}))
    names: dict[PastUnit, str] = {}
    conditioned = names_in_conditions(spec)
    for unit in dict.fromkeys(units):
        same = today.get(unit.model)
        if same and not (described and _differs(unit, same.color, same.options)):
            names[unit] = unit.model
            continue
        if needs_colors(spec.rules) and not unit.color:
            problem = f"{shown(unit.model)} has no colour here, and is no model of today"
            raise ScenarioError(
                problem, f"Add it with a colour and no demand. {suggest(unit.model, today)}", origin
            )
        names[unit] = unused_name(unit.model, taken)
        models.places[len(models)] = origin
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
    rules.places = getattr(written, "places", {}) | {"previous": origin}
    if not any(key.uses_previous for key, _ in keys_in_use(spec.rules)):
        document = document.with_note(
            "The previous units make no difference, since none of the scenario's rules looks back at them."
        )
    return document.with_keys({"models": models, "rules": rules}, None)


def _differs(unit: PastUnit, color: str | None, options: Sequence[str]) -> bool:
    return unit.color not in (None, color) or set(unit.options) != set(options)
