"""Reads a CSV file or a workbook of tasks, and joins its tasks, links, demand and settings."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from linesim.balancing.tables.frequencies import read_conditions, read_frequencies
from linesim.balancing.tables.links import TaskNames, says_none, stations_in
from linesim.balancing.tables.matrix import Matrix, matrix_links, take_matrix
from linesim.balancing.tables.naming import (
    descriptions,
    drop_totals,
    key_column,
    naming_columns,
    subject_column,
    take_demand_row,
    task_names,
    warn_of_non_tasks,
)
from linesim.balancing.tables.task_headings import (
    LINK_ROLES,
    NAMING_TASK_ROLES,
    TaskReading,
    has_vague_heading,
    headed_table,
    header_row,
    task_role,
    with_role,
)
from linesim.balancing.tables.task_settings import Setting, put_settings, take_settings
from linesim.balancing.tables.times import (
    Demands,
    TimeColumns,
    demands_in,
    divide_batches,
    number_columns,
    time_columns,
    warn_of_side_figures,
)
from linesim.balancing.tables.unread_parts import note_columns, note_sheet
from linesim.balancing.unread import Unread
from linesim.common.errors import ScenarioError, shown
from linesim.formats.tables.columns import (
    leave_out,
    refuse_other_measure,
    warn_of_clock_decimals,
    warn_of_odd_counts,
)
from linesim.formats.tables.gather import read_grids
from linesim.formats.tables.grid import Cell, Grid, parse_csv
from linesim.formats.tables.headed_table import ROWS_ABOVE_HEADER, HeadedTable
from linesim.formats.tables.headings import unit_of, words
from linesim.formats.tables.numerals import Numerals, TimeUnit, has_digits
from linesim.formats.tables.reading import Reading, role_flag
from linesim.formats.tables.scenario_draft import placed_list, put
from linesim.formats.tables.totals import without_totals
from linesim.scenario.document import Document, PlacedDict, PlacedList

_TASK_FILE = re.compile(r"\A\s*\{|^tasks *: *($|[\[#])", re.MULTILINE)
_SHEET_OF_LINKS = re.compile(r"\b(preceden\w*|relations?|links|arcs|edges|vorrang\w*)\b")


@dataclass(frozen=True)
class TaskTables(Document):
    """The keys of a task file that were read from tables."""

    descriptions: Mapping[str, str] = field(default_factory=dict)
    """By task, where a table gives both a number and a description."""
    unread: tuple[Unread, ...] = ()


def descriptions_in(document: Document) -> Mapping[str, str]:
    return document.descriptions if isinstance(document, TaskTables) else {}


def is_task_table(text: str, path: Path) -> bool:
    if _TASK_FILE.search(text) or path.suffix.lower() not in (".csv", ".tsv", ".tab", ".txt"):
        return False
    return path.suffix.lower() != ".txt" or header_row(parse_csv(text, str(path))) is not None


def read_task_tables(path: Path, columns: Any = None) -> Document:
    """The file's tables as the keys of a task file. `columns` overrides the roles of headings."""
    with (reading := TaskReading(columns)).hinting_at_columns():
        tables, settings, matrices = _sheets(path, reading)
        main = _table_of_tasks(tables, settings, path)
        divide_batches(main, reading)
        demand_row = take_demand_row(main)
        demands = demands_in(demand_row, main) if demand_row else {}
        linking = [main]
        for table in (table for table in tables if table is not main):
            if with_role(table, *LINK_ROLES, "only_at") and naming_columns(table):
                linking.append(table)
            elif not _read_demands(table, demands, reading):
                note_sheet(table.grid, "this holds no links and no demand", reading)
        times = time_columns(main, demands, reading)
        warn_of_side_figures(main, times, reading)
        drop_totals(main, list(times.names), demand_row, reading)
        links = [
            cell for table in linking for at in with_role(table, *LINK_ROLES) for cell in table.column(at)
        ]
        key = key_column(main, links, reading)
        tasks = {name: PlacedDict() for name in task_names(main.column(key))}
        for (name, task), cell in zip(tasks.items(), main.column(key), strict=True):
            put(task, "name", name, cell)
        keys = _read_numbers(main, times, list(tasks.values()), demands, settings, reading)
        models = [model["name"] for model in keys.get("models", ())]
        used = [*times.names, *main.unit_column(), *read_frequencies(main, list(tasks.values()), reading)]
        used += read_conditions(main, list(tasks.values()), models, used, reading)
        for table in linking:
            _read_links(table, key if table is main else None, tasks, used if table is main else [], reading)
        for matrix in matrices:
            for name, role, other, cell in matrix_links(matrix, TaskNames(tasks), reading):
                _add(tasks[name], role, other, cell)
        linked = {
            each
            for name, task in tasks.items()
            for other in task.get("predecessors", ())
            for each in (name, other)
        }
        warn_of_non_tasks(main, key, linked, reading)
        if len(tasks) > 1 and not linked:
            mend = f"If a column lists them, pass {role_flag('HEADING', 'predecessors')}."
            reading.warn(f"{main.grid.source}: no task lists a predecessor, so any order is allowed. {mend}")
        put(keys, "tasks", placed_list(list(tasks.values()), "name"), main.header[key])
    unread = tuple(dict.fromkeys(reading.unread))
    return reading.with_notes(
        TaskTables(keys, str(path), descriptions=descriptions(main, key), unread=unread)
    )


def _sheets(path: Path, reading: TaskReading) -> tuple[list[HeadedTable], list[Setting], list[Matrix]]:
    tables: list[HeadedTable] = []
    beside_matrix: list[HeadedTable] = []
    settings, matrices, headings = [], [], []
    for grid in read_grids(path, reading):
        settings += (own := take_settings(grid))
        if matrix := take_matrix(grid):
            matrices.append(matrix)
        if table := headed_table(grid, reading) or _bare_pairs(grid, reading):
            (beside_matrix if matrix else tables).append(table)
        elif own:
            for row in (row for row in grid.rows if has_digits(row)):
                label = next(cell for cell in row if cell.filled)
                if label.meaning != "ignore":
                    problem = f"{shown(label.text)} is not a setting for balancing, and is left out"
                    reading.warn(f"{label.place}: {problem}.")
                    reading.unread_cell("row", label)
        elif not matrix or any(has_digits(row) for row in grid.rows):
            note_sheet(grid, "this has no known header", reading)
            headings += [cell for row in grid.rows[:-1][:ROWS_ABOVE_HEADER] for cell in row]
    # What stands beside a matrix is the table of tasks only if no other sheet has their times.
    main = next((table for table in tables if naming_columns(table) and table.has("time")), None)
    for table in beside_matrix:
        if not main or with_role(table, *LINK_ROLES):
            tables.append(table)
        elif used := [*naming_columns(table), *_repeated_columns(table, main)]:
            note_columns(table, used, reading)
            leave_out(table, used, reading)
        else:
            note_sheet(table.grid, "what stands beside the matrix names no tasks", reading)
    if not any(map(_has_times, tables)):
        _refuse_half_a_header(headings)
    return tables, settings, matrices


def _has_times(table: HeadedTable) -> bool:
    """Whether it names tasks and has numbers that may be their times."""
    is_demand = table.has("demand") and not with_role(table, "task", *LINK_ROLES)
    has_numbers = table.has("cycle_time") or (number_columns(table) and not _holds_pairs(table))
    return bool(naming_columns(table) and not is_demand and (has_numbers or table.has("time")))


def _refuse_half_a_header(cells: list[Cell]) -> None:
    """Refuse a sheet that was left out for having only times or only tasks, since that is the one to mend."""
    for cell in cells:
        if cell.role == "time":
            raise cell.error("no column names the tasks", "Add one with the heading Task.")
    for cell in cells:
        if task_role(cell) == "task":
            raise cell.error("no column holds the tasks' times", "Add one with the heading Time.")


def _repeated_columns(table: HeadedTable, main: HeadedTable) -> list[int]:
    """The columns of `table` that only repeat one of `main`."""
    known = [[cell.text for cell in main.column(at)] for at in range(len(main.header))]
    return [at for at in range(len(table.header)) if [cell.text for cell in table.column(at)] in known]


def _bare_pairs(grid: Grid, reading: Reading) -> HeadedTable | None:
    """Two columns with no header, or one like `Task 1, Task 2`, on a sheet whose name says they are links."""
    rows = [[cell for cell in row if cell.filled] for row in grid.rows]
    if not _SHEET_OF_LINKS.search(words(grid.title)) or {len(row) for row in rows} != {2}:
        return None
    first, second = rows[0]
    if re.fullmatch(r"(task|activity) ?[1a] \1 ?[2b]", f"{words(first.text)} {words(second.text)}"):
        rows.pop(0)
    reading.warn(f"{first.place}: each task in this column is read as coming before the one to its right.")
    return HeadedTable(grid, [first._replace(meaning="predecessors"), second._replace(meaning="task")], rows)


def _table_of_tasks(tables: list[HeadedTable], settings: list[Setting], path: Path) -> HeadedTable:
    """The table with the tasks' times. A column that repeats one cycle time is moved to `settings`."""
    named = [table for table in tables if naming_columns(table)]
    named = [table for table in named if with_role(table, "task", *LINK_ROLES) or not table.has("demand")]
    for table in named:
        for at in with_role(table, "cycle_time", "stations"):
            heading, cells = table.header[at], [cell for cell in table.column(at) if cell.filled]
            if heading.role == "cycle_time" and not (heading.declared or number_columns(table)):
                table.assign(at, "time")
            elif len({cell.text for cell in cells}) == 1 or (cells and heading.declared):
                settings += [Setting(heading.role, heading, cell) for cell in cells]
                table.assign(at, "remark")
    timed = [table for table in named if number_columns(table)]
    # If no table has times, they are missing from the one that lists tasks rather than links.
    lists = [table for table in named if not with_role(table, *LINK_ROLES)][:1]
    timed = [table for table in timed if not _holds_pairs(table)] or lists or timed
    if len(timed) > 1:
        grid, first = timed[1].grid, timed[0].grid
        mend = f"Keep one, or leave a sheet out with {role_flag(f'{grid.title}!*', 'ignore')}."
        raise timed[1].header[0].error(f"this is a second table of tasks, after {shown(first.title)}", mend)
    if not named:
        mend = "Start with a header such as `Task, Time, Predecessors`."
        raise ScenarioError("there is no table of tasks here", mend, str(path))
    if not (table := (timed or named)[0]).rows:
        raise table.header[0].error("there are no tasks", "Add a row for each, under the header.")
    return table


def _holds_pairs(table: HeadedTable) -> bool:
    """Whether it is headed like `From, To`. Numbers beside such pairs, such as lags, are no times."""
    headings = (table.header[at] for at in with_role(table, "task"))
    return any(not cell.declared and task_role(cell._replace(meaning="")) != "task" for cell in headings)


def _read_demands(table: HeadedTable, demands: Demands, reading: Reading) -> bool:
    """Add demands from a table with a row or a column per model. False if it is another kind of table."""
    if not table.has("demand") and any(cell.role == "demand" for cell in table.column(0)):
        table = table.transposed(0)
    names = with_role(table, "model", "description", "index")
    if not names or not table.has("demand"):
        return False
    if demands:
        raise table.header[0].error("the demand is given a second time here", "Delete one of the two.")
    name, demand = names[0], table.columns("demand")["demand"]
    warn_of_odd_counts(table, reading)
    leave_out(table, [*names, demand], reading)
    for row in without_totals(table.rows, name, [demand], reading):
        if (model := row[name].name("model")) in demands:
            raise row[name].error(f"the model {shown(model)} comes twice", "Give each model one row.")
        demands[model] = row[name], row[demand]
    return True


def _read_numbers(
    table: HeadedTable,
    times: TimeColumns,
    tasks: list[PlacedDict],
    demands: Demands,
    settings: list[Setting],
    reading: Reading,
) -> PlacedDict:
    """Give the tasks their times, and return the task file's other keys, such as `models`."""
    keys, unit, first = PlacedDict(), TimeUnit(None, reading), table.header[min(times.names)]
    cells = [row[at] for row in table.rows for at in times.names]
    numerals = Numerals([*cells, *(each.value for each in settings)], table.grid.separator, unit)
    for setting in (each for each in settings if each.key == "time_unit"):
        unit.declare(setting.value.name(), setting.value)
    warn_of_clock_decimals(table, reading)
    for at in times.names:
        refuse_other_measure(heading := table.header[at])
        unit.agree(named := unit_of(heading.text, of_times=times.kind == "time"), heading)
        for cell in () if named or table.unit or table.unit_column() else table.column(at):
            unit.note_bare(cell)
    for cell in (cell for at in table.unit_column() for cell in table.column(at)):
        unit.agree(cell.text, cell)
    unit.name = unit.name or table.unit or None
    for task, row in zip(tasks, table.rows, strict=True):
        times.fill(task, row, numerals)
    put_settings(settings, keys, numerals)
    unit.warn_of_bare()
    if unit.name and "time_unit" not in keys:
        put(keys, "time_unit", unit.name, first)
    if times.kind == "worker":
        put(keys, "workers", list(times.names.values()), first)
    if times.kind == "model" and not demands:
        reading.warn(f"{first.place}: the models count alike. To weigh them, add a row Demand.")
        demands = {name: (table.header[at], first._replace(text="1")) for at, name in times.names.items()}
    models = [PlacedDict() for _ in demands]
    for model, (name, (heading, cell)) in zip(models, demands.items(), strict=True):
        put(model, "name", name, heading)
        put(model, "demand", numerals.count(cell.unmerged(), "demand"), cell)
    if models:
        put(keys, "models", placed_list(models, "name"), next(iter(demands.values()))[1])
    return keys


def _read_links(
    table: HeadedTable, key: int | None, tasks: dict[str, PlacedDict], used: list[int], reading: TaskReading
) -> None:
    """Add the table's precedence and zoning to the tasks.

    `key` is the column of names in the table of tasks, and None for a table that holds only links.
    `used` are the columns that have been read already.
    """
    names = TaskNames(tasks)
    for at in with_role(table, *LINK_ROLES) if key is not None else ():
        if has_vague_heading(table.header[at]) and not any(map(names.knows, table.column(at))):
            table.assign(at, "")
    _mark_overflow(table, names, key, reading)
    own = subject_column(table, names, reading) if key is None else key
    for row in table.rows:
        subjects = names.listed_in(row[own], reading) if key is None else [row[own].name()]
        if not subjects and not (row[own].text and says_none(row[own].text)):
            raise row[own].error("the task is missing", "Fill it in, on every row.")
        for at in with_role(table, *LINK_ROLES, "only_at"):
            role, cell = table.header[at].role, row[at]
            others: list[Any] = stations_in(cell) if role == "only_at" else names.listed_in(cell, reading)
            for subject, other in ((subject, other) for subject in subjects for other in others):
                if role == "successors":
                    _add(tasks[other], "predecessors", subject, cell)
                else:
                    _add(tasks[subject], role, other, cell)
    used = [*with_role(table, *NAMING_TASK_ROLES, *LINK_ROLES, "only_at"), *used]
    # A position in words, such as front or left, is a place on the product and names no task.
    places = [at for at in with_role(table, "position") if at != own and not has_digits(table.column(at))]
    note_columns(table, set(used) - set(places), reading)
    for at in (at for at in with_role(table, "station", "stations") if at not in used):
        heading = table.header[at]
        mend = f"{role_flag(heading, 'only at')} ties them there; "
        mend += f"{role_flag(heading, 'ignore')} ends this warning."
        reading.warn(f"{heading.place}: {shown(heading.text)} is left out, so tasks may go anywhere. {mend}")
        used.append(at)
    leave_out(table, used, reading)


def _mark_overflow(table: HeadedTable, names: TaskNames, key: int | None, reading: Reading) -> None:
    """Follow a list of tasks into the cells to its right, where commas without quotes put it."""
    for at, heading in enumerate(table.header[1:], 1):
        left = table.header[at - 1]
        if left.role not in LINK_ROLES or heading.column != left.column + 1 or at == key:
            continue
        cell = next((cell for cell in table.column(at) if cell.filled and names.knows(cell)), None)
        if cell and not heading.filled:
            table.assign(at, left.role)
            problem = (
                f"{shown(cell.text)} stands under no heading, and is read as part of the list to its left"
            )
            reading.warn(f"{cell.place}: {problem}.")
        elif cell and heading.role in ("remark", "description") and table.grid.separator == ",":
            problem = f"{shown(cell.text)} is a task, but stands under {shown(heading.text)}"
            reading.warn(f"{cell.place}: {problem}. If it belongs to the list before it, put that in quotes.")


def _add(task: PlacedDict, key: str, value: str | int, cell: Cell) -> None:
    values = task.setdefault(key, PlacedList())
    task.places.setdefault(key, cell.place)
    if value not in values:
        values.places[len(values)] = cell.place
        values.append(value)
