"""Reads a table in wide format: models by stations, either way round. It may also list only one of them."""

from collections.abc import Collection
from decimal import Decimal

from linesim.common.errors import listed, shown
from linesim.formats.tables.columns import MODEL_KEYS, STATION_KEYS, agree_units, fill, leave_out
from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.headed_table import HeadedTable, filled_down
from linesim.formats.tables.headings import role_of, says_total, split_unit, unit_of, words
from linesim.formats.tables.meanings import OWN, UNKNOWN, guess_demand
from linesim.formats.tables.numerals import Numerals, has_digits, is_numeric, rough_number
from linesim.formats.tables.reading import list_roles, role_flag
from linesim.formats.tables.scenario_draft import ScenarioDraft
from linesim.formats.tables.suspects import is_other_data, names_other_data, outliers, usual_time
from linesim.formats.tables.totals import without_totals
from linesim.scenario.build import MOST_STATIONS

ROOM_FOR_TOTALS = 10
"""Columns allowed beyond the limit on stations, since some may turn out to be totals."""
_STATION_ROW_ROLES = (*STATION_KEYS, "cycle_time", "position", "task")


def _never_times() -> set[str]:
    """The roles of the headings under which no times stand."""
    labels = (
        "remark",
        "index",
        "position",
        "model",
        "station",
        "number",
        "predecessors",
        "launch",
        "per_quantity",
    )
    return {*labels, *list_roles().values()}


def _may_be_station(heading: Cell) -> bool:
    return not heading.role or heading.role not in (*_never_times(), *MODEL_KEYS, "cycle_time")


def read_wide(table: HeadedTable, draft: ScenarioDraft) -> None:
    """Add the table's models, stations, times and demand to the draft."""
    table, names, transposed = _models_in_rows(table, draft)
    of_model, of_line = table.columns(*MODEL_KEYS), table.columns("cycle_time")
    demand = [of_model["demand"]] if "demand" in of_model else []
    used = [names, *of_model.values(), *of_line.values()]
    rows, of_stations = _classify_rows(table, names, demand, transposed, draft)
    table = HeadedTable(table.grid, table.header, rows or of_stations)
    others = [at for at in range(len(table.header)) if at not in used]
    usual = usual_time((table.header[at], table.column(at)) for at in others) if rows else Decimal(0)
    stations = [
        at for at in others if _is_station(table.header[at], table.column(at), transposed, usual, draft)
    ]
    if len(stations) > MOST_STATIONS + ROOM_FOR_TOTALS:
        problem = f"there are more stations than the limit of {MOST_STATIONS:,}"
        raise table.header[stations[MOST_STATIONS]].error(problem, "Split the line into sections.")
    leave_out(table, used + stations, draft.reading, numbers_as="station")
    rows = without_totals(rows, names, demand + stations, draft.reading)
    stations = _without_total_columns(HeadedTable(table.grid, table.header, rows), stations, demand, draft)
    _warn_of_doubtful(HeadedTable(table.grid, table.header, rows), names, stations, demand, draft)

    cells = (row[at] for row in (*rows, *of_stations) for at in demand + stations)
    numerals = Numerals(cells, table.grid.separator, draft.unit)
    draft.unit.declare(split_unit(table.header[names].text)[1], table.header[names])
    agree_units(
        [*(row[names] for row in of_stations), *(table.header[at] for at in of_line.values())], draft.unit
    )
    by_task = any(row[names].role == "task" for row in of_stations)
    columns = _station_columns(table, stations, by_task, bool(rows), draft)
    models = _model_names(table, [row[names] for row in rows], draft)
    if not columns:
        draft.listed_models += models
    for name, row in zip(models, rows, strict=True):
        for at in demand:
            numerals.count(row[at].unmerged(), "demand")  # unlike the other keys, it may not be empty
        fill(draft.model(name, row[names]), row, of_model, numerals)
        fill(draft.keys, row, of_line, numerals)
        for station, own in columns.items():
            times = [numerals.time(row[at]) for at in own]
            timed = draft.times["times"].setdefault(name, {})
            timed[station] = times if len(times) > 1 else times[0], row[own[0]]
            if name == row[names].name() and not unit_of(table.header[own[0]].text):
                draft.unit.note_bare(row[own[0]])
    for row in of_stations:
        if row[names].role == "cycle_time":
            _check_one_cycle_time(row[names], [row[at] for at in stations], numerals)
        _describe_stations(row, row[names].role, columns, numerals, draft)


def _check_one_cycle_time(label: Cell, cells: Row, numerals: Numerals) -> None:
    """Refuse a cycle time that differs by station. Many plants call a station's work its cycle time."""
    if len({numerals.time(cell, "cycle time") for cell in cells if has_digits([cell])}) > 1:
        problem = f"{shown(label.text)} differs from station to station, but a line has one cycle time"
        mend = f"If it is each station's work, pass {role_flag(label, 'time')}; else make them agree."
        raise label.error(problem, mend)


def _describe_stations(
    row: Row, key: str, columns: dict[str, list[int]], numerals: Numerals, draft: ScenarioDraft
) -> None:
    """Read a row that gives one key, such as the window, for each station."""
    if key == "position":
        cells = {name: row[own[0]] for name, own in columns.items()}
        draft.order.add_route({name: (numerals.count(cell, key), cell) for name, cell in cells.items()})
    elif key != "task":
        for name, own in columns.items():
            for at in own:
                fill(draft.keys if key == "cycle_time" else draft.stations[name], row, {key: at}, numerals)


def _is_declared_name(label: Cell) -> bool:
    """Whether the user has said that this label is a model's or a station's name."""
    return label.declared and label.role in (OWN, "model", "station", "time")


def _classify_rows(
    table: HeadedTable, names: int, demand: list[int], transposed: bool, draft: ScenarioDraft
) -> tuple[list[Row], list[Row]]:
    """The rows of models, and the rows that describe the stations. Any others are left out."""
    models, of_stations, others = list[Row](), list[Row](), list[Row]()
    timed = [at for at, cell in enumerate(table.header) if at != names and _may_be_station(cell)]
    usual = usual_time((row[names], [row[at] for at in timed]) for row in table.rows)
    for row in table.rows:
        label, cells = row[names], [row[at] for at in timed]
        is_model = draft.knows(label.text) or has_digits([row[at] for at in demand])
        if _is_declared_name(label) or (is_model and not label.declared):
            models.append(row)
        elif label.role in _STATION_ROW_ROLES and (
            transposed or label.role != "position" or is_numeric(cells)
        ):
            of_stations.append(row)
        elif transposed and draft.has_work and draft.orders:
            # A model that no order names is more likely a stray column.
            others.append(row)
        else:
            (others if _is_no_model(label, cells, transposed, usual) else models).append(row)
    if others:
        aside = HeadedTable(table.grid, table.header, others).transposed(names)
        leave_out(aside, [0], draft.reading, numbers_as="model")
    return models, of_stations


def _is_no_model(label: Cell, cells: Row, transposed: bool, usual: Decimal) -> bool:
    if not transposed:
        if label.role == "index":
            return [cell.text for cell in cells] == [str(number + 1) for number in range(len(cells))]
        if label.role == "remark" and not has_digits(cells):
            return True
    elif label.role in _never_times() or not _may_hold_times(cells) or not label.filled:
        return True
    return is_other_data(label, cells, usual, listed=not transposed)


def _may_hold_times(cells: Row) -> bool:
    # A column that is empty, or holds only errors or dashes, is a station whose times are missing.
    return has_digits(cells) or all(
        cell.text.lower().startswith(("#", "-", "?", "n/a")) for cell in cells if cell.text
    )


def _is_station(heading: Cell, cells: Row, transposed: bool, usual: Decimal, draft: ScenarioDraft) -> bool:
    if _is_declared_name(heading) or (draft.knows(heading.text) and not heading.role):
        return True
    if not heading.filled or not _may_be_station(heading):
        # The rows under Station are stations, also one that is called Cell.
        return transposed and heading.filled and heading.role in ("model", "station") and has_digits(cells)
    if transposed and not usual:
        return True
    return _may_hold_times(cells) and not is_other_data(heading, cells, usual, listed=transposed)


def _warn_of_doubtful(
    table: HeadedTable, names: int, stations: list[int], demand: list[int], draft: ScenarioDraft
) -> None:
    """Warn of each row or column that is read as a model or a station, but may be something else."""

    warned: set[Cell] = set()

    def warn(label: Cell, what: str, why: str) -> None:
        if not (label.declared or draft.knows(label.text) or label in warned):
            warned.add(label)
            mend = f"If it is none, pass {role_flag(label, 'ignore')}; if it is, {role_flag(label, what)}."
            draft.reading.warn(f"{label.place}: {shown(label.text)} is read as {why}. {mend}")

    if not table.rows:
        return
    for heading in (table.header[at] for at in stations):
        if heading.role or names_other_data(heading.text):
            warn(heading, "station", "the name of a station")
    numbered = [table.header[at] for at in stations if rough_number(table.header[at]) is not None]
    if 2 * len(numbered) < len(stations) or any(not heading.text.isdigit() for heading in numbered[-1:]):
        for heading in numbered if len(numbered) < len(stations) else ():
            warn(heading, "station", "the name of a station")
    for at in table.columns("color", "options").values() if stations else ():
        if not (heading := table.header[at]).declared and is_numeric(table.column(at)):
            mend = f"If it is one, pass {role_flag(heading, 'station')}."
            draft.reading.warn(
                f"{heading.place}: {shown(heading.text)} holds numbers, but is not read as a station. {mend}"
            )
    for index, how in outliers([table.column(at) for at in stations]):
        warn(table.header[stations[index]], "station", f"a station, though its numbers are {how}")
    if demand or not stations:
        return
    for label in table.column(names):
        if label.role in ("time", "utility_time", UNKNOWN) or (
            names_other_data(label.text) and label.text.lower() != "std"
        ):
            warn(label, "model", "the name of a model")
    for index, how in outliers([[row[at] for at in stations] for row in table.rows]):
        warn(table.rows[index][names], "model", f"a model, though its numbers are {how}")


def _without_total_columns(
    table: HeadedTable, stations: list[int], demand: list[int], draft: ScenarioDraft
) -> list[int]:
    columns = [[table.header[at], *table.column(at)] for at in stations + demand]
    beside = columns.pop() if demand else None
    kept = without_totals(columns, 0, [*range(1, len(table.rows) + 1)], draft.reading, beside)
    headings = {column[0] for column in kept}
    return [at for at in stations if table.header[at] in headings]


def _station_columns(
    table: HeadedTable, stations: list[int], by_task: bool, timed: bool, draft: ScenarioDraft
) -> dict[str, list[int]]:
    """The columns of each station's times. There are several only if they are tasks that add up."""
    headings = [table.header[at] for at in stations]
    columns: dict[str, list[int]] = {}
    for name, at in zip(_names(headings, "station", draft.stations, draft), stations, strict=True):
        if name in columns and not by_task:
            how = f"{role_flag('HEADING', 'model')} and {role_flag('HEADING', 'time')}"
            mend = f"If a row is one model's time there, pass {how}. Give two workers' places a name each. "
            mend += f"Only if they are tasks that add up, pass {role_flag('HEADING', 'task')}."
            raise table.header[at].error(f"the station {shown(name)} comes twice", mend)
        columns.setdefault(name, []).append(at)
        draft.station(name, table.header[at])
    if columns and timed:
        draft.claim("times", headings[0], headings if table.has("demand") else ())
    if columns:
        draft.order.add_list(list(columns), headings[0], with_times=timed)
    return columns


def _model_names(table: HeadedTable, cells: Row, draft: ScenarioDraft) -> list[str]:
    names, first = _names(cells, "model", draft.models, draft), dict[str, Cell]()
    for name, cell in zip(names, cells, strict=True):
        if first.setdefault(name, cell) is not cell:
            flag = role_flag("HEADING", "order number")
            mend = f"Give each model one row; or, if these are orders, pass {flag}."
            if others := [shown(each.text) for each in table.header if each.text and not each.role]:
                how = f"{role_flag('HEADING', 'station')} and {role_flag('HEADING', 'time')}"
                mend += f" If a row is a model's time at a station, pass {how} for two of {listed(others)}."
            raise cell.error(f"the model {shown(name)} comes twice", mend)
    return names


def _names(cells: Row, what: str, known: Collection[str], draft: ScenarioDraft) -> list[str]:
    """The cells' names without time units. One that differs from a `known` name only in case is spelt as
    that.
    """
    names = []
    # Among other models, a lone "Van (h)" is a name and no time unit.
    has_units = what == "station" or all(split_unit(cell.text)[1] for cell in cells)
    for cell in cells:
        text = cell.name(f"{what}'s name")
        draft.unit.agree(unit_of(text) if has_units else "", cell)
        names.append(split_unit(text)[0] if has_units else text)
    spelt = set(names)
    unmatched = {name.casefold(): name for name in known if name not in spelt}
    return [name if name in known else unmatched.pop(name.casefold(), name) for name in names]


def _models_in_rows(table: HeadedTable, draft: ScenarioDraft) -> tuple[HeadedTable, int, bool]:
    """The table with a row per model, its column of names, and whether it had to be transposed."""
    corners = table.columns("model", "station")
    names = next(iter(corners.values()), 0)
    if not corners and table.header[0].role == "index" and len(table.header) > 1:
        names = int(not has_digits(table.column(1)))
    corner = table.header[names]
    across = [cell for cell in table.header if cell is not corner and not cell.fault]
    down = [cell for cell in table.column(names) if not cell.fault]

    def speak_of_models(labels: Row) -> bool:
        return any(label.role == "demand" for label in labels)

    def known(labels: Row) -> int:
        return len({label.name().casefold() for label in labels} & {name.casefold() for name in draft.models})

    first_word = role_of(words(corner.text).partition(" ")[0]) or corner.role
    if speak_of_models(across) != speak_of_models(down) and not corner.declared:
        in_rows = speak_of_models(across)
    elif known(across) != known(down) and not corner.declared:
        in_rows = known(down) > known(across)
    elif first_word in ("model", "station") or corners:
        in_rows = "model" in corners or (first_word == "model" and not corner.declared)
    else:
        problem = "it is not clear whether the rows are models or stations"
        mend = f"Pass {role_flag(corner, 'model')} or {role_flag(corner, 'station')}."
        if table.grid.title:
            mend += (
                f" If they are neither, {role_flag(f'{table.grid.title}!*', 'ignore')} leaves the sheet out."
            )
        raise corner.error(problem, mend)
    if in_rows:
        return table, names, False
    if table.has("task"):
        at = table.columns("task")["task"]
        rows = [row for row in table.rows if not (says_total(row[at].text) and not row[at].declared)]
        table = HeadedTable(table.grid, table.header, filled_down(table, rows, [names, at], draft.reading))
    table = table.transposed(names)
    table.assign(0, "model")
    guess_demand(table, draft.reading)
    return table, 0, True
