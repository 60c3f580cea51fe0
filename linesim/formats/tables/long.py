"""Reads a table in long format, with a row for each time: of a model at a station, or of one task there."""

import re

from linesim.common.errors import listed, shown
from linesim.formats.tables.columns import MODEL_KEYS, STATION_KEYS, agree_units, fill, leave_out
from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.headed_table import HeadedTable, filled_down
from linesim.formats.tables.headings import unit_of, words
from linesim.formats.tables.meanings import operation_numbers
from linesim.formats.tables.numerals import Numerals
from linesim.formats.tables.reading import role_flag
from linesim.formats.tables.routings import Visit, add_routings
from linesim.formats.tables.scenario_draft import ScenarioDraft
from linesim.formats.tables.totals import without_subtotals

_RATE = re.compile(r"\b(?:(?:per|units|pcs|pieces|parts) (?:h|hr|hour|min|minute|shift)|[ujp]ph|throughput)$")
_LINE = re.compile(r"(?:(?:product|production|assembly) )?(?:line|linie|ligne|linea)(?: (?:id|name|code))?")
_EVERY_MODEL = ("all", "all models", "all variants", "common", "both", "alle", "*")


def read_long(table: HeadedTable, draft: ScenarioDraft) -> None:
    """Read the columns Model, Station and Time. With a Task column, several rows make one operation."""
    at = table.columns("model", "station", "time", "utility_time", "task", "cycle_time", "position")
    of_model, of_station = table.columns(*MODEL_KEYS), table.columns(*STATION_KEYS)
    _check_columns(table, at)
    draft.claim("times", table.header[at["time"]])
    if "task" in at and "demand" in of_model:
        _warn_of_quantity(table.header[of_model["demand"]], draft)
    units = table.unit_column()
    numbers = at.get("position", operation_numbers(table))
    used = [*at.values(), *of_model.values(), *of_station.values(), *units]
    leave_out(table, used if numbers is None else [*used, numbers], draft.reading)
    agree_units([table.header[index] for index in (*at.values(), *of_station.values())], draft.unit)
    labels = [at[key] for key in ("model", "station", "task") if key in at]
    rows = without_subtotals(table.rows, labels, at["time"], draft.reading)
    rows = filled_down(table, rows, labels, draft.reading)
    if "model" not in at and "task" in at:
        _refuse_unnamed_models(table, rows, at["station"], at["task"])
    measured = [at[key] for key in ("time", "utility_time") if key in at] + list(of_station.values())
    numerals = Numerals((row[index] for row in rows for index in measured), table.grid.separator, draft.unit)
    has_unit = bool(units or unit_of(table.header[at["time"]].text, of_times=True))
    time_heading = table.header[at["time"]]
    only = time_heading.blank_at(time_heading.column)
    only = only if "model" in at else only._replace(text=draft.only_model(only))
    tasks: dict[tuple[str, ...], Cell] = {}
    numbers = numbers if numbers is not None and any(row[numbers].filled for row in rows) else None
    visits: dict[str, list[Visit]] = {}
    adds_up = "task" in at or _has_operations(rows, [*labels, numbers], table, draft)
    for row in rows:
        named = row[at["model"]] if "model" in at else only
        model, station = named.name("model"), row[at["station"]].name("station")
        if words(model) in _EVERY_MODEL and not named.declared and not draft.knows(model):
            flag = role_flag(named, "model")
            mend = f"Give the row once for each model. If it is a model's name, pass {flag}."
            raise named.error(f"{shown(model)} is not read as every model", mend)
        fill(draft.model(model, named), row, of_model, numerals)
        fill(draft.station(station, row[at["station"]]), row, of_station, numerals)
        if "cycle_time" in at:
            fill(draft.keys, row, {"cycle_time": at["cycle_time"]}, numerals)
        if numbers is None:
            visits.setdefault(model, []).append((row[0].row, station, row[at["station"]]))
        elif (cell := row[numbers]).filled:
            visits.setdefault(model, []).append((numerals.count(cell, "position"), station, cell))
        task = row[at["task"]] if "task" in at else None
        if task and task.text and (first := tasks.setdefault((model, station, task.text), task)) is not task:
            again = f"the task {shown(task.text)} of row {first.row} comes again, and both count"
            draft.reading.warn(f"{first.place}: {again}.")
        for index in units:
            draft.unit.agree(row[index].text, row[index])
        if not has_unit:
            draft.unit.note_bare(row[at["time"]])
        _add_times(draft, model, station, row, at, adds_up, numerals)
    add_routings(visits, numbers is not None, draft)


def _refuse_unnamed_models(table: HeadedTable, rows: list[Row], station: int, task: int) -> None:
    """Refuse to add up several routings that only a column of no known meaning tells apart."""
    steps = {(row[station].text, row[task].text) for row in rows}
    for at, heading in enumerate(table.header):
        if heading.role or not heading.text:
            continue
        routes: dict[str, set[str]] = {}
        for row in (row for row in rows if row[at].text):
            routes.setdefault(row[at].text, set()).add(row[station].text)
        if len(routes) < 2 or min(map(len, routes.values())) < 2 or not set.intersection(*routes.values()):
            continue
        apart = {(row[station].text, row[task].text, row[at].text) for row in rows}
        if _LINE.fullmatch(words(heading.text)) or 1.5 * len(steps) <= len(apart) == len(rows):
            problem = f"{shown(heading.text)} tells several routings apart: {listed(map(shown, routes))}"
            mend = f"If they are models, pass {role_flag(heading, 'model')}. "
            raise heading.error(problem, f"{mend}To add them up, pass {role_flag(heading, 'ignore')}.")


def _has_operations(
    rows: list[Row], keys: list[int | None], table: HeadedTable, draft: ScenarioDraft
) -> bool:
    """Whether a model has several rows at one station, each with a position of its own."""
    if (numbers := keys[-1]) is None:
        return False
    operations = {tuple(row[at].text for at in keys if at is not None) for row in rows}
    if not len({each[:-1] for each in operations}) < len(operations) == len(rows):
        return False
    heading = table.header[numbers]
    problem = (
        f"a model's rows at one station differ in {shown(heading.text)}, and are read as tasks that add up"
    )
    draft.reading.warn(f"{heading.place}: {problem}. A column Task confirms that.")
    return True


def _check_columns(table: HeadedTable, at: dict[str, int]) -> None:
    if "station" not in at:
        mend = (
            f"If a column names them, pass {role_flag('HEADING', 'station')}. "
            "Tasks that have no station yet go into a task file for `balance`."
        )
        raise table.header[0].error("no column tells at which station this work is done", mend)
    if "time" not in at:
        numbers = [table.header[index] for index in table.unknown_numbers()]
        if rate := next((cell for cell in table.header if _RATE.search(words(cell.text))), None):
            problem = f"{shown(rate.text)} is a rate, and no column gives the time of one unit"
            raise rate.error(problem, "Add a column Time, such as 3600 divided by the units per hour.")
        how = role_flag(numbers[0] if len(numbers) == 1 else "HEADING", "time")
        mend = f"If {listed(shown(cell.text) for cell in numbers)} holds them, pass {how}."
        problem = "a table with both models and stations needs a column of times"
        raise table.header[at["station"]].error(problem, mend if numbers else "Add one, headed Time.")


def _warn_of_quantity(heading: Cell, draft: ScenarioDraft) -> None:
    if not heading.declared and "demand" not in words(heading.text):
        problem = f"{shown(heading.text)} is read as the demand, not as how often a task is done"
        mend = f"If it is that, multiply the times by it and pass {role_flag(heading, 'ignore')}."
        draft.reading.warn(f"{heading.place}: {problem}. {mend}")


def _add_times(
    draft: ScenarioDraft,
    model: str,
    station: str,
    row: Row,
    at: dict[str, int],
    adds_up: bool,
    numerals: Numerals,
) -> None:
    cells = {"times": row[at["time"]]}
    if "utility_time" in at:
        cells["utility_times"] = row[at["utility_time" if row[at["utility_time"]].filled else "time"]]
    for key, cell in cells.items():
        given, time = draft.times[key].setdefault(model, {}), numerals.time(cell)
        if adds_up:
            given.setdefault(station, ([], cell))[0].append(time)
        elif station in given:
            problem = f"{shown(model)} at {shown(station)} already has a time in {given[station][1].place}"
            mend = f"Keep one row. Only if they are tasks that add up, pass {role_flag('HEADING', 'task')}."
            if "model" not in at:
                mend = f"If a column names the models, pass {role_flag('HEADING', 'model')}. {mend}"
            raise cell.error(problem, mend)
        else:
            given[station] = time, cell
