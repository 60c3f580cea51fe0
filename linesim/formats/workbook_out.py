"""Writes a scenario as a workbook that a planner can edit, and that reads back as the same scenario."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from graphlib import CycleError, TopologicalSorter
from itertools import compress, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from linesim.common.errors import ScenarioError
from linesim.formats.file_io import replacing
from linesim.formats.load import load
from linesim.formats.tables.headings import role_of
from linesim.formats.tables.key_places import STATION_COLUMNS, list_tables, setting_rows, value_at
from linesim.formats.tables.marks import names_in_conditions
from linesim.formats.xlsx_out import Heading, Sheet, write_xlsx
from linesim.formats.yaml_out import numeral
from linesim.scenario.rule_keys import keys_in_use
from linesim.scenario.scenario import Scenario, exact_data
from linesim.scenario.spec import station_names
from linesim.scenario.table_layout import Column
from linesim.scenario.work import operations_of

MOST_OPTION_COLUMNS = 30
_TEXTS = ("name", "names", "condition")
_TRAITS = (
    Column("Colour", "color", "name"),
    Column("Options", "options", "names", note="Names between commas"),
    Column("Earliest", "earliest", "count", rare=True),
    Column("Due position", "latest", "count", note="The last position allowed, from 1"),
)
Data = dict[str, Any]


def write_workbook(path: Path, scenario: Scenario) -> None:
    """It is read back first, since a table may take a name such as Total for something else."""
    for key, _ in keys_in_use(scenario.spec.rules):
        if not (key.table or key.settings):
            mend = "End the file's name in .yaml, or give that RuleKey a `table` or `settings`."
            raise ScenarioError(f"a workbook has no place for the rule {key.name}", mend, str(path))
    data = _spelt_out(scenario)
    with TemporaryDirectory() as folder:
        trial, sheets = Path(folder, "the workbook.xlsx"), _sheets(data, scenario)
        try:
            write_xlsx(trial, sheets)
        except ScenarioError as failure:
            raise ScenarioError(failure.problem, failure.mend, str(path)) from None
        try:
            fault = _difference(_meant(data, scenario), _meant(_spelt_out(back := load(trial)), back), "")
        except ScenarioError as refusal:
            fault = f"{refusal.place.removeprefix(str(trial)).lstrip(', ')}: {refusal.problem}"
        if fault:
            mend = "Rename what a table would take for a heading or a total, or end the file's name in .yaml."
            raise ScenarioError(f"a workbook would not read back as this scenario ({fault})", mend, str(path))
        with replacing(path) as scratch:
            scratch.write_bytes(trial.read_bytes())


def _spelt_out(scenario: Scenario) -> Data:
    """With every station named, and each model's times as its tasks at each station."""
    data, spec = exact_data(scenario), scenario.spec
    for station, name in zip(data.get("stations", ()), station_names(spec), strict=True):
        station["name"] = name
    is_timed = any(model.times or model.utility_times for model in spec.models)
    has_demand = all("demand" in model for model in data["models"])
    for index, model in enumerate(data["models"]):
        for key in ("times", "utility_times", *(() if has_demand else ("demand",))):
            model.pop(key, None)
        if is_timed:
            model["times"] = [tasks or [(0, 0)] for tasks in operations_of(spec, scenario.document, index)]
    return data


def _meant(data: Data, scenario: Scenario) -> Data:
    return data | {"objective": scenario.objective.levels, "rules": data.get("rules", {})}


def _difference(written: Any, read: Any, field: str) -> str:
    if written == read:
        return ""
    if isinstance(written, dict) and isinstance(read, dict):
        pairs = [(written.get(key), read.get(key), f"{field}.{key}") for key in written | read]
    elif isinstance(written, list) and isinstance(read, list) and len(written) == len(read):
        pairs = [(a, b, f"{field}[{at}]") for at, (a, b) in enumerate(zip(written, read, strict=True), 1)]
    else:
        return f"{field.lstrip('.')} would differ"
    return next(filter(None, (_difference(*pair) for pair in pairs)))


def _sheets(data: Data, scenario: Scenario) -> dict[str, Sheet]:
    models = (Column("Model", "name", "name"), Column("Demand", "demand", "count", rare=True), *_TRAITS)
    sheets = {
        "Orders": _orders(data.get("orders", []), names_in_conditions([], data)),
        "Stations": _table((Column("Station", "name", "name"), *STATION_COLUMNS), data.get("stations", [])),
        "Models": _table(models, data["models"]),
    }
    if "times" in data["models"][0]:
        sheets["Times"] = _times(data)
    for listed in list_tables():
        entries = value_at(data, listed.key)
        if (entries := entries if isinstance(entries, list) else []) or not listed.rare:
            sheets[listed.title] = _table(listed.columns, entries)
    if names := data.get("sequence"):
        by_number = {order.number for order in scenario.orders}.issuperset(names)
        sheets["Sequence"] = ["Position", "Order number" if by_number else "Model"], [*enumerate(names, 1)]
    # Tables without stations have another default objective.
    objective = {} if scenario.line else {"objective": list(scenario.objective.levels)}
    return sheets | {"Settings": _settings(objective | data)}


def _table(columns: Sequence[Column], entries: Sequence[Any]) -> Sheet:
    used = [
        column
        for column in columns
        if not column.rare or any(value_at(entry, column.key) is not None for entry in entries)
    ]
    rows = [[_cell(value_at(entry, column.key)) for column in used] for entry in entries]
    return [Heading(each.heading, each.note, each.kind in _TEXTS) for each in used], rows


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float | Decimal):
        # A spreadsheet keeps 15 digits of a number.
        return float(value) if numeral(f"{float(value):.15g}") == numeral(value) else numeral(value)
    if isinstance(value, list):
        return ("; " if any("," in name for name in value) else ", ").join(value)
    return "" if value is None else value


def _orders(orders: list[Data], mentioned: dict[str, str]) -> Sheet:
    options = _option_columns(orders)
    if any(option.casefold() not in mentioned for option in options):
        options = []  # Marks that nothing looks at would get a warning when they are read.
    traits = [column for column in _TRAITS if not (options and column.key == "options")]
    header, rows = _table(
        (Column("Order number", "number", "name"), Column("Model", "model", "name"), *traits), orders
    )
    marks = (["x" if option in order.get("options", ()) else "" for option in options] for order in orders)
    note = "An option: mark each order that has it with x. Add a column for any other."
    return [*header, *(Heading(option, note, align="center") for option in options)], [
        [*row, *marked] for row, marked in zip(rows, marks, strict=True)
    ]


def _option_columns(orders: list[Data]) -> list[str]:
    """None if they are too many to take in, or if columns would list an order's options another way."""
    sorter = TopologicalSorter[str]()
    for options in (order.get("options", ()) for order in orders):
        for option in options:
            sorter.add(option)
        for before, after in pairwise(options):
            sorter.add(after, before)
    try:
        options = list(sorter.static_order())
    except CycleError:
        return []
    return options if len(options) <= MOST_OPTION_COLUMNS and not any(map(role_of, options)) else []


def _times(data: Data) -> Sheet:
    stations, models = [station["name"] for station in data["stations"]], data["models"]
    operations = [tasks for model in models for tasks in model["times"]]
    has_tasks = any(len(tasks) > 1 for tasks in operations)
    has_utility = any(time != utility for tasks in operations for time, utility in tasks)
    if not (has_tasks or has_utility or any(map(role_of, stations))):
        rows = [[model["name"], *(_cell(tasks[0][0]) for tasks in model["times"])] for model in models]
        return ["Model", *stations], rows
    wanted = {"Model": True, "Station": True, "Task": has_tasks, "Time": True, "Utility time": has_utility}
    return [heading for heading in wanted if wanted[heading]], [
        list(compress([model["name"], station, number, _cell(time), _cell(utility)], wanted.values()))
        for model in models
        for station, tasks in zip(stations, model["times"], strict=True)
        for number, (time, utility) in enumerate(tasks, 1)
    ]


def _settings(data: Data) -> Sheet:
    rows = []
    for setting in setting_rows():
        value = value_at(data, setting.key)
        if value is None:
            values: list[Any] = [] if setting.rare else [None]
        elif setting.kind == "breaks":
            values = [f"{each['start']}-{each['end']}" for each in value]
        elif setting.kind == "objective":
            values = [_objective(value)]
        elif setting.kind == "flag":
            values = [value is not False]
        else:
            values = [None if isinstance(value, list) else value]  # a list has a sheet of its own
        rows += [[setting.heading, _cell(each), setting.note] for each in values]
    return ["Setting", Heading("Value", align="left"), "Note"], rows


def _objective(objective: Any) -> str:
    if isinstance(objective, list):
        return f"[{', '.join(f'{{{_objective(level)}}}' for level in objective)}]"
    if isinstance(objective, Mapping):
        return ", ".join(f"{metric}: {numeral(weight)}" for metric, weight in objective.items())
    return objective
