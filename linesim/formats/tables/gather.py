"""Picks a reader for each table by its header, and joins the tables with the scenario file's own keys."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from linesim.common.errors import ScenarioError, listed, shown, suggest
from linesim.formats.file_io import decode, is_workbook, read_bytes
from linesim.formats.tables.columns import (
    MODEL_KEYS,
    warn_of_clock_decimals,
    warn_of_odd_counts,
    warn_of_similar_names,
)
from linesim.formats.tables.entries import read_entries
from linesim.formats.tables.grid import Grid, parse_csv
from linesim.formats.tables.headed_table import HeadedTable, find_table, no_table
from linesim.formats.tables.headings import words
from linesim.formats.tables.key_places import WORK, list_tables, value_at
from linesim.formats.tables.lists import Listing, read_listing, read_orders
from linesim.formats.tables.long import read_long
from linesim.formats.tables.marks import MARK, find_marks, names_in_conditions
from linesim.formats.tables.meanings import is_one_product, settle_roles
from linesim.formats.tables.pairs import refuse_joined_pairs
from linesim.formats.tables.reading import Reading, role_flag, role_words
from linesim.formats.tables.scenario_draft import ScenarioDraft, placed_list
from linesim.formats.tables.settings import read_settings
from linesim.formats.tables.wide import read_wide
from linesim.scenario.document import Document, PlacedDict
from linesim.scenario.rule_record import RULES

# Tables are read in this order. The time unit must be known before the times, and the models' names
# before a table whose orientation they decide.
_KINDS: dict[str, tuple[str, Callable[[HeadedTable, ScenarioDraft], None] | None]] = {
    "settings": ("settings", read_settings),
    "orders": ("an order list", read_orders),
    "demand": ("demand", read_wide),
    "long": ("times", read_long),
    "wide": ("", read_wide),
    "launches": ("a launch list", None),
    "sequence": ("a sequence", None),
    "entries": ("", read_entries),
}
"""For each kind of table, its name in messages and its reader. Sequences are read apart from the draft."""
_SUBJECTS = {"station": "stations", "demand": "demand", "model": "models"}


def read_grids(path: Path, reading: Reading) -> list[Grid]:
    """The file's sheets that are to be read. A CSV file is one grid."""
    content = read_bytes(path)
    if is_workbook(content, path):
        from linesim.formats.tables.workbook import parse_workbook

        grids = parse_workbook(content, str(path))
    else:
        grids = [parse_csv(decode(content, path, reading.notes), str(path))]
    return reading.apply_roles(grids, path)


def gather(paths: Sequence[Path], own: Document, reading: Reading) -> tuple[Document, Listing | None]:
    """The scenario's keys from the tables in `paths`, and the sequence if a table holds one.

    `own` holds the scenario file's keys, which override the tables.
    """
    unit = own.data.get("time_unit")
    models, stations = (_own_names(own, key) for key in ("models", "stations"))
    draft = ScenarioDraft(unit if isinstance(unit, str) else None, reading, models, stations)
    tables = [table for path in paths for table in _tables(path, reading)]
    _settle_roles(tables, {*models, *stations}, reading)
    _look_ahead(tables, own, draft)
    listing = None
    kinds = [(_kind(table), table) for table in tables]
    for kind, table in sorted(kinds, key=lambda pair: list(_KINDS).index(pair[0])):
        what, read = _KINDS[kind]
        before = len(draft.times["times"])
        warn_of_odd_counts(table, reading)
        warn_of_clock_decimals(table, reading)
        if read:
            read(table, draft)
        else:
            draft.claim("launch positions", table.header[0])
            listing = read_listing(table, reading)
            if kind == "launches" and not (draft.orders or own.data.get("orders")):
                read_orders(table, draft)
        if len(draft.times["times"]) > before:
            what, draft.unit.name = "times", draft.unit.name or table.unit or None
        what = table.listed.what if table.listed else what
        subject = next((role for role in _SUBJECTS if table.has(role)), "model")
        reading.tables.append(_how_it_was_read(table, what or _SUBJECTS[subject], draft))
    warn_of_similar_names([*draft.models.values(), *draft.orders], reading)
    # Models keep the order of the table of times, wherever else they were named first.
    are_all_listed = len(draft.listed_models) == len(draft.models)
    if draft.has_work:
        named = [*draft.listed_models, *models]
    else:
        named = draft.listed_models if are_all_listed else []
    first = draft.times["times"] or [name for name in named if name in draft.models]
    draft.models = {name: draft.models[name] for name in first} | draft.models
    if draft.stations and sorted(stations) == sorted(draft.stations):
        draft.order.fix(stations)
    _warn_of_overridden(draft, own)
    data = _joined(draft.finished(), own)
    if "models" not in data:
        has_lists = any(table.listed for table in tables)
        mend = (
            "Give an order list or the demand too." if has_lists else "Add a row for each, under the header."
        )
        raise ScenarioError("no table lists any model", mend, str(paths[0]))
    if _is_demand_alone(data):
        data["objective"] = "mix_deviation"
    return replace(own, data=data), listing


def _look_ahead(tables: list[HeadedTable], own: Document, draft: ScenarioDraft) -> None:
    """Note what the work and the rules mention. They are read last, but decide how other tables are read."""
    draft.has_work = bool(own.data.get("work")) or any(table.listed is WORK for table in tables)
    draft.has_own_stations = bool(own.data.get("stations"))
    draft.worked.update(own.column("work", "station"))
    draft.mentioned = names_in_conditions(tables, own.data)
    for table in tables:
        find_marks(table, draft.mentioned)


def _warn_of_overridden(draft: ScenarioDraft, own: Document) -> None:
    tabled = {
        each.key: each.what for each in list_tables() if isinstance(value_at(draft.keys, each.key), list)
    }
    for key, what in (tabled | ({"orders": "orders"} if draft.orders else {})).items():
        if value_at(own.data, key) is not None:
            problem = f"this takes the place of the table of {what}, which is left out"
            draft.reading.warn(f"{own.place(tuple(key.split('.')))}: {problem}. Delete one of the two.")


def _own_names(own: Document, key: str) -> list[str]:
    return [name for name in own.column(key, "name") if name]


def _is_demand_alone(data: PlacedDict) -> bool:
    """Whether there are no stations, objective or costed rules, so that only the mix can be levelled."""
    rules = data.get("rules")
    keys_with_costs = {rule.key.name for rule in RULES.values() if rule.key and rule.cost_metrics}
    costs = isinstance(rules, Mapping) and rules.keys() & keys_with_costs
    return not (data.get("stations") or data.get("objective") or costs)


def _settle_roles(tables: list[HeadedTable], own: set[str], reading: Reading) -> None:
    """Settle each table's doubtful roles, with the help of the names in the other tables."""
    texts = [
        {cell.text for row in (table.header, *table.rows) for cell in row} if len(tables) > 1 else set()
        for table in tables
    ]
    for index, table in enumerate(tables):
        if table.listed in (None, WORK):
            known = own.union(*texts[:index], *texts[index + 1 :]) - {""}
            settle_roles(table, known, reading)
            if not table.listed:
                refuse_joined_pairs(table, known)


def _how_it_was_read(table: HeadedTable, what: str, draft: ScenarioDraft) -> str:
    """A sentence on what the table was read as, which names each heading whose role is not obvious."""
    left_out = {*draft.reading.left_out, *map(shown, (*draft.stations, *draft.models))}
    word_for = role_words()
    taken = [
        f"{shown(cell.text)} as {word_for[cell.role]}"
        for cell in table.header
        if cell.text and cell.role in word_for and shown(cell.text) not in left_out
        if not words(cell.text).startswith((word_for[cell.role], cell.role)) or "_" in cell.text
    ]
    if options := [shown(cell.text) for cell in table.header if cell.role == MARK]:
        taken.append(f"{listed(options)} as {'options' if len(options) > 1 else 'an option'}")
    return f"Read {table.grid.source} as {what}{f', with {listed(taken)}' if taken else ''}."


def _tables(path: Path, reading: Reading) -> list[HeadedTable]:
    before = len(reading.left_out)
    grids = read_grids(path, reading)
    if not any(grid.rows for grid in grids):
        if not grids and len(reading.left_out) > before:
            return []
        raise ScenarioError("the file is empty", "`linesim init line.xlsx` writes a template.", str(path))
    tables = []
    for grid in grids:
        table = find_table(grid, reading)
        if table and table.rows:
            tables.append(table)
        elif table and len(grids) == 1:
            mend = "Fill it in, or leave the file out." if table.listed else "Add a row for each model."
            raise table.header[0].error("nothing follows the header", mend)
        elif not table and grid.title:
            reading.left_out.append(f"the sheet {shown(grid.title)}")
            if any(len(row) > 1 for row in grid.rows):
                reading.warn(f"{grid.source}: left out, as it has no known header.")
    if not tables:
        raise no_table(str(path))
    return tables


def _kind(table: HeadedTable) -> str:
    """The table's key in `_KINDS`."""
    if table.listed:
        return "entries"
    if {"seq rank", "ident"} <= {words(cell.text) for cell in table.header} and not table.has("model"):
        raise table.header[0].error(
            "this is one file of a ROADEF day", "Give the folder that holds all four."
        )
    roles = table.columns("setting", "model", "station", "number", "position", *MODEL_KEYS).keys()
    if "setting" in roles:
        return "settings"
    if {"model", "station"} <= roles or is_one_product(table) or _lacks_stations(table):
        return "long"
    if {"number", "model"} <= roles:
        return "launches" if "position" in roles else "orders"
    if "number" in roles and "station" not in roles and len(table.header) > 1 + ("position" in roles):
        mend = f"Pass {role_flag('HEADING', 'model')} for the column that names them."
        raise table.header[0].error("the order list has no column of models", mend)
    if not roles & {"demand", "station"} and (roles & {"number", "position"} or len(table.header) == 1):
        return "sequence"
    return "demand" if "demand" in roles and len(table.header) == len(roles) else "wide"


def _lacks_stations(table: HeadedTable) -> bool:
    """Whether it is a table of times that lacks its stations: times by task, or several for one model."""
    if table.has("station") or table.has("number"):
        return False
    if table.has("task") or table.has("predecessors"):
        return table.has("time") or table.has("predecessors") or not table.has("model")
    names = [cell.text for at in table.columns("model").values() for cell in table.column(at)]
    return table.has("time") and len(set(names)) < len(names)


def _joined(data: PlacedDict, own: Document) -> PlacedDict:
    """The tables' keys in `data`, overridden by the scenario file's."""
    for key, value in own.data.items():
        if key == "tables" or (value is None and key in data):
            continue
        if key in ("stations", "models") and key in data:
            value = _joined_rows(data[key], own, key)
        elif isinstance(value, Mapping) and isinstance(data.get(key), Mapping):
            value = _overlaid(data[key], value)
        data[key] = value
        data.places[key] = getattr(own.data, "places", {}).get(key, "")
    return data


def _joined_rows(rows: list[PlacedDict], own: Document, key: str) -> Any:
    """The scenario's stations or models add keys to the tables' ones of the same name."""
    if not isinstance(own.data[key], list):
        return own.data[key]
    by_name, seen = {row["name"]: row for row in rows}, set()
    for index, entry in enumerate(own.data[key]):
        name = str(entry.get("name", "")).strip() if isinstance(entry, Mapping) else ""
        if not name or name in seen:
            mend = "Give each its own `name`, as in the tables."
            raise own.error((key, index), "this needs a name that no other entry has", mend)
        if name not in by_name and key == "stations":
            raise own.error((key, index), f"the tables have no station {shown(name)}", suggest(name, by_name))
        seen.add(name)
        by_name[name] = _overlaid(by_name.get(name, PlacedDict()), entry)
    return placed_list(list(by_name.values()), "name")


def _overlaid(below: PlacedDict, above: Mapping[str, Any]) -> PlacedDict:
    joined = PlacedDict({**below, **above})
    joined.places = below.places | getattr(above, "places", {})
    return joined
