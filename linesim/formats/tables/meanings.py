"""The roles that a heading's words leave open, settled by the column's values and the other columns."""

import re
from collections.abc import Collection

from linesim.common.errors import shown
from linesim.formats.tables.grid import Row
from linesim.formats.tables.headed_table import HeadedTable
from linesim.formats.tables.headings import mentions, rank_of, words
from linesim.formats.tables.numerals import has_digits, is_numeric, rough_number
from linesim.formats.tables.reading import Reading, saying
from linesim.formats.tables.suspects import names_a_fact

OWN = "own"
"""The role of a heading that is the name of a station or a model, whatever its words say."""
UNKNOWN = "unknown"
_CODE = re.compile(r" (id|no|nr|num|number|code|key)$")
_PLACES = ("order", "step", "step no", "rank", "routing step", "sort key", "flow order")
_NOT_THE_DEMAND = {
    *("scrap", "share", "min", "max", "std", "sd", "batch", "lot", "delivered", "done", "completed"),
    *("stock", "hand", "part", "parts", "percent", "pct", "ratio", "cv", "check", "test", "control"),
}
_NOT_THE_TIME = {
    *("setup", "set", "lead", "start", "end", "due", "idle", "wait", "waiting", "changeover", "repair"),
    *("down", "queue", "move", "transfer", "max", "sd", "dev", "cv", "variance", "available", "stamp"),
}


def settle(table: HeadedTable, known: Collection[str], reading: Reading) -> None:
    """`known` are the names that the scenario and the other tables hold."""
    _operations(table)
    _counted_orders(table, reading)
    for role in ("model", "station"):
        _choose_names(table, role, known)
    if table.has("station"):
        _station_order(table, reading)
        _times(table, reading)
    if table.has("model") and table.has("station") and not table.has("time"):
        _one_column_of_names(table)
    for at, heading in enumerate(table.header):
        # Operators may be listed by name.
        if heading.role == "workers" and not heading.declared and _holds_text(table.column(at)):
            table.assign(at, UNKNOWN)
    guess_demand(table, reading)


def _holds_text(cells: Row) -> bool:
    return any(cell.text for cell in cells) and not has_digits(cells)


def _counted_orders(table: HeadedTable, reading: Reading) -> None:
    """Behind a column that names each model once, Orders tells how many there are."""
    for at, heading in enumerate(table.header):
        if heading.declared or words(heading.text) != "orders" or table.header[0].role != "model":
            continue
        names = [cell.text for cell in table.column(0)]
        if len(set(names)) == len(names) and is_numeric(table.column(at)):
            if not table.has("demand"):
                mend = (
                    f"{saying(heading, 'demand')} confirms that; else pass {saying(heading, 'order number')}."
                )
                reading.warn(f"{heading.place}: {shown(heading.text)} is read as the demand. {mend}")
            table.assign(at, "remark" if table.has("demand") else "demand")


def _operations(table: HeadedTable) -> None:
    beside_station = table.has("station") or table.has("predecessors")
    for at, heading in enumerate(table.header):
        if heading.role == "operation":
            table.assign(at, "task" if beside_station else "station")


def _choose_names(table: HeadedTable, role: str, known: Collection[str]) -> None:
    """Of a code and a name, the one that the other tables use. Failing both, a heading like Engine model."""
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


def _station_order(table: HeadedTable, reading: Reading) -> None:
    for at, heading in enumerate(table.header):
        if heading.declared or table.has("position") or not is_numeric(cells := table.column(at)):
            continue
        if words(heading.text) in _PLACES and heading.role != "station":
            table.assign(at, "position")
        elif heading.role in ("index", "task", "station") and _numbers_the_stations(table, at):
            names = table.column(table.columns("station")["station"])
            firsts = {name.text: cell for name, cell in zip(names[::-1], cells[::-1], strict=True)}
            in_turn = (firsts[name] for name in dict.fromkeys(name.text for name in names))
            numbers = list(filter(None, map(rough_number, in_turn)))
            if numbers != sorted(numbers):
                problem = f"the stations are read in the order of the rows, not of {shown(heading.text)}"
                reading.warn(f"{heading.place}: {problem}. For that, pass {saying(heading, 'position')}.")


def _numbers_the_stations(table: HeadedTable, at: int) -> bool:
    """No two stations share a number, as with a routing's operations; a row's own number does not count."""
    names = table.columns("station")["station"]
    pairs = {(row[at].text, row[names].text) for row in table.rows if row[at].text}
    numbers, stations = {number for number, _ in pairs}, {station for _, station in pairs}
    counts_rows = table.header[at].role == "index" and table.has("model") and len(pairs) > len(stations)
    return at != names and len(pairs) == len(numbers) and not counts_rows


def _times(table: HeadedTable, reading: Reading) -> None:
    """A cycle time that differs from row to row is the time of the work."""
    if table.has("time"):
        return
    at = table.columns("cycle_time").get("cycle_time")
    if at is not None and not table.header[at].declared:
        varies = len({cell.text for cell in table.column(at) if cell.text}) > 1
        if varies and (table.has("model") or _only_facts(table)):
            table.assign(at, "time")
            return
    if table.has("model"):
        _guess(table, "time", _NOT_THE_TIME, reading)


def guess_demand(table: HeadedTable, reading: Reading) -> None:
    if not table.has("demand") and (table.has("model") or not table.has("station")):
        _guess(table, "demand", _NOT_THE_DEMAND, reading)


def _guess(table: HeadedTable, role: str, against: set[str], reading: Reading) -> None:
    """The only column of numbers that mentions the role among words that are not known."""
    headings = {at: table.header[at].text for at in table.unknown_numbers()}
    found = [
        at
        for at, text in headings.items()
        if mentions(text, role) and against.isdisjoint(words(text).split()) and "%" not in text
    ]
    if len(found) == 1:
        heading = table.header[found[0]]
        mend = f"{saying(heading, role)} confirms that, and {saying(heading, 'ignore')} leaves it out."
        reading.warn(f"{heading.place}: {shown(heading.text)} is read as the {role}. {mend}")
        table.assign(found[0], role)


def _one_column_of_names(table: HeadedTable) -> None:
    """Without times, a table of models may still have a station called Cell, or one of stations a Type."""
    first, *others = (at for at, cell in enumerate(table.header) if cell.role in ("model", "station"))
    names = [cell.text for cell in table.column(first)]
    if len(set(names)) < len(names) and not table.has("task"):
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
    """Stations and a column of times, with no other numbers that could be a model's."""
    if not (table.has("station") and table.has("time")) or table.has("model"):
        return False
    times = [heading for heading in table.header if heading.role == "time"]
    return table.has("task") or any(heading.declared for heading in times) or _only_facts(table)


def _only_facts(table: HeadedTable) -> bool:
    return all(names_a_fact(table.header[at].text) for at in table.unknown_numbers())
