"""Reads tables with a row for each entry of one of the scenario's lists: work, rules, outages or teams."""

from collections.abc import Collection
from typing import Any

from linesim.common.errors import shown
from linesim.formats.tables.columns import STATION_KEYS, agree_units, fill, leave_out, value_in
from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.headed_table import HeadedTable, filled_down
from linesim.formats.tables.headings import mentions_total, says_total, unit_of
from linesim.formats.tables.key_places import OUTAGES, TEAMS, WORK
from linesim.formats.tables.numerals import Numerals, rough_number
from linesim.formats.tables.pairs import check_pairs
from linesim.formats.tables.reading import role_flag
from linesim.formats.tables.scenario_draft import ScenarioDraft, put
from linesim.formats.tables.station_order import Route
from linesim.formats.tables.team_table import drop_headcount, without_sum, zone_in
from linesim.scenario.conditions import checked_condition, quoted
from linesim.scenario.document import PlacedDict, PlacedList
from linesim.scenario.table_layout import Column

_EVERY_UNIT = ("-", "–", "*", "all", "always", "all models", "all units", "alle", "immer")
_JOINING = {"and", "or", "not"}
# As a spreadsheet corrects them while one types.
_CURLY_QUOTES = str.maketrans("“”„«»", '"""""')


def read_entries(table: HeadedTable, draft: ScenarioDraft) -> None:
    """Put the table's rows in the draft, under the key of the list that `table.listed` names."""
    assert table.listed
    listed, is_work = table.listed, table.listed is WORK
    at = table.columns(*(column.role for column in listed.columns))
    columns = {column: at[column.role] for column in listed.columns if column.role in at}
    _check_columns(table, at)
    if listed.matrix:
        check_pairs(table, at, draft.reading)
    draft.reading.certain.append(table.grid.source)
    draft.claim(listed.what, table.header[min(at.values())])
    more = table.columns("model", "position", "cycle_time", *STATION_KEYS) if is_work else {}
    timed = [index for column, index in columns.items() if column.kind == "time"]
    units = table.unit_column() if timed else []
    leave_out(table, [*at.values(), *more.values(), *units], draft.reading)
    agree_units([table.header[index] for index in (*at.values(), *more.values())], draft.unit)
    rows = _task_rows(table, at, draft) if is_work else table.rows
    if listed in (OUTAGES, TEAMS):
        rows = _without_totals(rows, at.get("station", at.get("team")), draft)
    elif not is_work and len(at) > 1:
        rows = _without_totals(rows, min(at.values()), draft)
    if listed is TEAMS:
        rows = without_sum(rows, at, draft)
    measured = [index for column, index in columns.items() if column.kind in ("time", "number")]
    numerals = Numerals((row[index] for row in rows for index in measured), table.grid.separator, draft.unit)
    bare = [] if units else [index for index in timed if not unit_of(table.header[index].text, of_times=True)]
    names, entries = draft.names_of_units(), PlacedList()
    for row in rows:
        for index in units:
            draft.unit.agree(row[index].text, row[index])
        for cell in (row[index] for index in bare if row[index].filled):
            draft.unit.note_bare(cell)
        entries.places[len(entries)] = row[min(at.values())].place
        entries.append(_entry(row, columns, numerals, names, draft))
    if timed:
        draft.unit.name = draft.unit.name or table.unit or None
    if is_work:
        _place_work(entries, rows, at | more, numerals, draft)
    if listed is TEAMS:
        drop_headcount(entries, table.header[at["utility_workers"]], draft)
    put(draft.keys, listed.key, entries, table.header[min(at.values())])


def _check_columns(table: HeadedTable, at: dict[str, int]) -> None:
    assert table.listed
    for column in table.listed.columns:
        if column.needed and column.role not in at:
            problem = f"a table of {table.listed.what} needs a column {shown(column.heading)}"
            mend = f"Add it, or pass {role_flag('HEADING', column.word)} for the one that is meant."
            raise table.header[0].error(problem, mend)
        if column.role in at and column.kind in ("count", "number"):
            heading = table.header[at[column.role]]
            if not heading.declared and (unit := unit_of(heading.text)):
                mend = "Count it in cycles or units, or as a plain weight, and take the unit off."
                raise heading.error(f"{shown(column.heading)} is no time in {unit}", mend)


def _entry(
    row: Row, columns: dict[Column, int], numerals: Numerals, names: Collection[str], draft: ScenarioDraft
) -> Any:
    """One row as an entry: a mapping of keys, or a single value if its column has no key."""
    entry = PlacedDict()
    value: Any
    for column, index in columns.items():
        cell = row[index]
        if column.kind == "condition":
            value = _condition(cell, column, names)
        elif column.parse:
            value = value_in(cell, column, numerals)
        elif column.role == "stations_served":
            value = zone_in(cell, draft)
        elif column.needed and (column.kind == "count" or column.role == "lasts") and not cell.filled:
            raise cell.error(f"nothing stands under {shown(column.heading)}", "Fill it in, on every row.")
        elif column.needed or (cell.filled and cell.text not in ("-", "–")):
            value = value_in(cell, column, numerals)
        else:
            continue
        if not column.key:
            return value
        if value is not None:
            put(entry, column.key, value, cell)
    return entry


def _condition(cell: Cell, column: Column, names: Collection[str]) -> str | None:
    """The cell as a condition, or None for every unit. A lone name needs no quotes, which CSV would lose."""
    text = cell.name("condition" if column.needed else "")
    if text in names:
        return quoted(text)
    if not column.needed and text.lower() in ("", *_EVERY_UNIT):
        return None
    text = text if '"' in text else text.translate(_CURLY_QUOTES)
    parts = text.split()
    is_joined = not _JOINING.isdisjoint(text.lower().split()) or any(sign in text for sign in '"(),;&|+')
    # An option may be missing from one day's orders, which draws a warning and no error.
    if not is_joined and not any(part in names for part in parts):
        text = quoted(text)
    return cell.checked(checked_condition, text)


def _without_totals(rows: list[Row], names: int | None, draft: ScenarioDraft) -> list[Row]:
    kept = []
    for row in rows:
        label = row[names or 0]
        if says_total(label.text) and not (
            label.declared or draft.knows(label.text) or label.text in draft.names_of_units()
        ):
            draft.reading.leave_out(label)
        else:
            kept.append(row)
    return kept


def _task_rows(table: HeadedTable, at: dict[str, int], draft: ScenarioDraft) -> list[Row]:
    """The rows without totals, and with empty stations filled in. A row with a condition is never a total."""
    kept: list[Row] = []
    run: list[Row] = []  # of one station
    for row in table.rows:
        station, time = row[at["station"]], row[at["time"]]
        task = row[at["task"]] if "task" in at else station._replace(text="", fault=None)
        if not ("when" in at and row[at["when"]].filled):
            labels = [cell for cell in (station, task) if not (cell.declared or draft.knows(cell.text))]
            is_total = says_total if task.filled else mentions_total
            if label := next((cell for cell in labels if is_total(cell.text)), None):
                draft.reading.leave_out(label)
                continue
            if not task.filled and _is_subtotal(row, run, at):
                problem = "this is read as the sum of the rows above, and left out"
                draft.reading.warn(f"{time.place}: {problem}. If it is a task, give it a name.")
                continue
        if station.filled and run and station.text != run[0][at["station"]].text:
            run = []
        run.append(row)
        kept.append(row)
    inner = at.get("task", at["time"])
    return filled_down(table, kept, [at["station"], inner], draft.reading) if inner > at["station"] else kept


def _is_subtotal(row: Row, run: list[Row], at: dict[str, int]) -> bool:
    """Whether a row without a task's name holds the sum of `run`, its station's rows above it."""
    station = row[at["station"]].text
    if len(run) < 2 or station not in ("", run[0][at["station"]].text):
        return False
    if station and not ("task" in at and all(above[at["task"]].filled for above in reversed(run))):
        return False
    return rough_number(row[at["time"]]) == sum(rough_number(above[at["time"]]) or 0 for above in run)


def _place_work(
    tasks: PlacedList, rows: list[Row], at: dict[str, int], numerals: Numerals, draft: ScenarioDraft
) -> None:
    """Read what else the rows of work give: their stations' keys and order, and each task's model."""
    of_station = {key: at[key] for key in STATION_KEYS if key in at}
    route: Route = {}
    seen: dict[tuple[Any, ...], Cell] = {}
    # Where the stations are listed, a name that is not among them is misspelt.
    are_listed = draft.lists_stations()
    for task, row in zip(tasks, rows, strict=True):
        name, cell = task["station"], row[at["station"]]
        draft.worked.add(name)
        if not are_listed or name in draft.stations or (of_station and draft.knows(name)):
            fill(draft.station(name, cell), row, of_station, numerals)
        if "cycle_time" in at:
            fill(draft.keys, row, {"cycle_time": at["cycle_time"]}, numerals)
        if "position" in at and not are_listed and (cell := row[at["position"]]).filled:
            route.setdefault(name, (numerals.count(cell, "position"), cell))
        if "model" in at and (model := row[at["model"]].name()).lower() not in ("", *_EVERY_UNIT):
            task["when"] = f"{quoted(model)} and ({task['when']})" if "when" in task else quoted(model)
            task.places.setdefault("when", row[at["model"]].place)
        if "name" in task:
            cell = row[at["task"]]
            if (first := seen.setdefault((name, task["name"], task.get("when")), cell)) is not cell:
                again = f"the task {shown(cell.text)} of row {first.row} comes again, and both count"
                draft.reading.warn(f"{cell.place}: {again}.")
    if route:
        draft.order.add_route(route)
