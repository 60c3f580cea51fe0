"""Settles the roles that a heading alone leaves open, from the column's values and the other columns."""

import re
from collections.abc import Collection

from linesim.common.errors import listed, shown
from linesim.formats.tables.grid import Row
from linesim.formats.tables.headed_table import HeadedTable
from linesim.formats.tables.headings import mentions, mentions_unit, rank_of, role_of, words
from linesim.formats.tables.numerals import has_digits, is_numeric, rough_number
from linesim.formats.tables.reading import Reading, role_flag
from linesim.formats.tables.suspects import names_other_data

OWN = "own"
"""The role of a heading that is the name of a station or a model, whatever its words say."""
UNKNOWN = "unknown"
_CODE = re.compile(r" (id|no|nr|num|number|code|key)$")
_POSITION_HEADINGS = ("order", "step", "step no", "rank", "routing step", "sort key", "flow order")
_WORK = ("run ", "processing ", "labor ", "labour ")
_STANDARD_VALUE = re.compile(r"(?:(?:std|standard) val(?:ue)?|vorgabewert|vgw) ?[0-9]*")
_NOT_THE_DEMAND = {
    *("scrap", "share", "min", "max", "std", "sd", "batch", "lot", "delivered", "done", "completed"),
    *("stock", "hand", "part", "parts", "percent", "pct", "ratio", "cv", "check", "test", "control"),
}
_NOT_THE_TIME = {
    *("setup", "set", "lead", "start", "end", "due", "idle", "wait", "waiting", "changeover", "repair"),
    *("down", "queue", "move", "transfer", "max", "sd", "dev", "cv", "variance", "available", "stamp"),
}


def settle_roles(table: HeadedTable, known: Collection[str], reading: Reading) -> None:
    """Set the roles in the table's header. `known` are the names in the scenario and the other tables."""
    _settle_operations(table)
    _settle_orders_as_demand(table, reading)
    for role in ("model", "station"):
        _choose_names(table, role, known)
    if table.has("station"):
        _settle_station_order(table, reading)
        _settle_times(table, reading)
    if table.has("model") and table.has("station") and not table.has("time"):
        _keep_one_name_column(table)
    for at, heading in enumerate(table.header):
        # Operators may be listed by name.
        if heading.role == "workers" and not heading.declared and _holds_text(table.column(at)):
            table.assign(at, UNKNOWN)
    guess_demand(table, reading)


def _holds_text(cells: Row) -> bool:
    return any(cell.text for cell in cells) and not has_digits(cells)


def _settle_orders_as_demand(table: HeadedTable, reading: Reading) -> None:
    """Read a column Orders as the demand, if the first column names each model once."""
    for at, heading in enumerate(table.header):
        if heading.declared or words(heading.text) != "orders" or table.header[0].role != "model":
            continue
        names = [cell.text for cell in table.column(0)]
        if len(set(names)) == len(names) and is_numeric(table.column(at)):
            if not table.has("demand"):
                mend = f"{role_flag(heading, 'demand')} confirms that; "
                mend += f"else pass {role_flag(heading, 'order number')}."
                reading.warn(f"{heading.place}: {shown(heading.text)} is read as the demand. {mend}")
            table.assign(at, "remark" if table.has("demand") else "demand")


def _settle_operations(table: HeadedTable) -> None:
    """An Operation is a task if the table also has stations or predecessors, and otherwise a station."""
    beside_station = table.has("station") or table.has("predecessors")
    for at, heading in enumerate(table.header):
        if heading.role == "operation":
            table.assign(at, "task" if beside_station else "station")


def _choose_names(table: HeadedTable, role: str, known: Collection[str]) -> None:
    """Pick the column that names the models or the stations.

    Of a code and a name, it is the one that the other tables use. With neither, a heading like `Engine model`
    will do.
    """
    rivals = [at for at, heading in enumerate(table.header) if heading.role == role]
    if not rivals:
        unknown = (at for at, heading in enumerate(table.header) if not heading.role)
        rivals = [
            at for at in unknown if mentions(table.header[at].text, role) and _holds_text(table.column(at))
        ]
        if len(rivals) == 1:
            table.assign(rivals[0], role)
    elif len(rivals) > 1 and not any(table.header[at].declared for at in rivals):
        shared = {at: len({cell.text for cell in table.column(at) if cell.text in known}) for at in rivals}
        best = max(rivals, key=lambda at: (shared[at], -rank_of(table.header[at].text)))
        for at in rivals:
            text = words(table.header[at].text)
            if text != words(table.header[best].text) and (shared[at] < shared[best] or _CODE.search(text)):
                table.assign(at, "index")


def _settle_station_order(table: HeadedTable, reading: Reading) -> None:
    """Read a column like Step as the stations' positions, and warn of other numbering that is not
    followed.
    """
    for at, heading in enumerate(table.header):
        if heading.declared or table.has("position") or not is_numeric(cells := table.column(at)):
            continue
        if words(heading.text) in _POSITION_HEADINGS and heading.role != "station":
            table.assign(at, "position")
        elif operation_numbers(table) is not None:
            continue
        elif heading.role in ("index", "task", "station") and _numbers_the_stations(table, at):
            names = table.column(table.columns("station")["station"])
            firsts = {name.text: cell for name, cell in zip(names[::-1], cells[::-1], strict=True)}
            in_turn = (firsts[name] for name in dict.fromkeys(name.text for name in names))
            numbers = list(filter(None, map(rough_number, in_turn)))
            if numbers != sorted(numbers):
                problem = f"the stations are read in the order of the rows, not of {shown(heading.text)}"
                reading.warn(f"{heading.place}: {problem}. For that, pass {role_flag(heading, 'position')}.")


def operation_numbers(table: HeadedTable) -> int | None:
    """The column that numbers the operations in the routings of several models, if there is one."""
    names = table.columns("model", "station")
    if len(names) < 2 or len({cell.text for cell in table.column(names["model"]) if cell.text}) < 2:
        return None
    for at, heading in enumerate(table.header):
        rows = [row for row in table.rows if row[at].filled]
        is_operation = heading.role == "task" and role_of(heading.text) == "operation"
        if is_operation and rows and all(row[at].text.isdecimal() for row in rows):
            steps = {(row[names["model"]].text, row[at].text, row[names["station"]].text) for row in rows}
            lowest = min((number for _, number, _ in steps), key=lambda number: (len(number), number))
            starts = [(model, station) for model, number, station in steps if number == lowest]
            # Numbers that start afresh at each station say nothing of the stations' order.
            if len(starts) < len({step[::2] for step in steps}):
                return at
    return None


def _numbers_the_stations(table: HeadedTable, at: int) -> bool:
    """Whether each number in the column belongs to one station, as in a routing, and is no row count."""
    names = table.columns("station")["station"]
    pairs = {(row[at].text, row[names].text) for row in table.rows if row[at].text}
    numbers, stations = {number for number, _ in pairs}, {station for _, station in pairs}
    counts_rows = table.header[at].role == "index" and table.has("model") and len(pairs) > len(stations)
    return at != names and len(pairs) == len(numbers) and not counts_rows


def _settle_times(table: HeadedTable, reading: Reading) -> None:
    """Find a column of times if no heading says so. A cycle time that differs from row to row is one."""
    if table.has("time"):
        return
    at = table.columns("cycle_time").get("cycle_time")
    if at is not None and not table.header[at].declared:
        varies = len({cell.text for cell in table.column(at) if cell.text}) > 1
        if varies and (table.has("model") or _other_numbers_are_not_times(table)):
            table.assign(at, "time")
            return
    if table.has("model"):
        _guess(table, "time", _NOT_THE_TIME, reading)
    # Without this, a routing's `Run (min)` would be the name of a model.
    headings = {at: table.header[at].text for at in table.unknown_numbers()}
    runs = [at for at, text in headings.items() if words(text).startswith(_WORK) and mentions_unit(text)]
    if len(runs) == 1 and not table.has("time"):
        _take(table, runs[0], "time", reading)
    # In SAP, the work centre decides which standard value is the setup and which is the work.
    values = [table.header[at] for at, text in headings.items() if _STANDARD_VALUE.fullmatch(words(text))]
    if values and not table.has("time"):
        names = listed(shown(cell.text) for cell in values)
        flag = role_flag(values[0] if len(values) == 1 else "HEADING", "time")
        problem = f"a standard value may be a setup, a machine's time or a worker's: {names}"
        raise values[0].error(problem, f"Pass {flag} for the one that is the work on a unit.")


def guess_demand(table: HeadedTable, reading: Reading) -> None:
    """If no column is the demand, take one whose heading mentions it, with a warning."""
    if not table.has("demand") and (table.has("model") or not table.has("station")):
        _guess(table, "demand", _NOT_THE_DEMAND, reading)


def _guess(table: HeadedTable, role: str, against: set[str], reading: Reading) -> None:
    """Give the role, with a warning, to the only unknown column of numbers whose heading mentions it.

    A heading with one of the words `against` does not count.
    """
    headings = {at: table.header[at].text for at in table.unknown_numbers()}
    found = [
        at
        for at, text in headings.items()
        if mentions(text, role) and against.isdisjoint(words(text).split()) and "%" not in text
    ]
    if len(found) == 1:
        _take(table, found[0], role, reading)


def _take(table: HeadedTable, at: int, role: str, reading: Reading) -> None:
    heading = table.header[at]
    mend = f"{role_flag(heading, role)} confirms that, and {role_flag(heading, 'ignore')} leaves it out."
    reading.warn(f"{heading.place}: {shown(heading.text)} is read as the {role}. {mend}")
    table.assign(at, role)


def _keep_one_name_column(table: HeadedTable) -> None:
    """In a table of models by stations, only the first column of names keeps its role.

    Another heading like Cell or Type is then the name of a station or a model, or unknown.
    """
    first, *others = (at for at, cell in enumerate(table.header) if cell.role in ("model", "station"))
    names = [cell.text for cell in table.column(first)]
    has_tasks = table.header[first].role == "station" and table.has("task") and table.unknown_numbers()
    if len(set(names)) < len(names) and not has_tasks:
        return
    for at in others:
        heading, numeric = table.header[at], has_digits(table.column(at))
        if heading.role == table.header[first].role:
            continue
        if heading.declared:
            if numeric:
                table.assign(at, OWN)
        elif words(heading.text) not in ("model", "station", "workstation", "poste", "estacion"):
            table.assign(at, UNKNOWN)


def is_one_product(table: HeadedTable) -> bool:
    """Whether it has stations and one column of times, and no other numbers that could be a model's."""
    if not (table.has("station") and table.has("time")) or table.has("model"):
        return False
    times = [heading for heading in table.header if heading.role == "time"]
    return (
        table.has("task") or any(heading.declared for heading in times) or _other_numbers_are_not_times(table)
    )


def _other_numbers_are_not_times(table: HeadedTable) -> bool:
    return all(names_other_data(table.header[at].text) for at in table.unknown_numbers())
