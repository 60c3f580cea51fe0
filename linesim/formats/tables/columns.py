"""Reads the columns that describe a model, an order or a station, and warns of doubtful ones."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any
from unicodedata import normalize

from linesim.common.errors import listed, shown
from linesim.common.registry import resolved
from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.headed_table import HeadedTable
from linesim.formats.tables.headings import NAMING_ROLES, bracketed, mentions_total, unit_of, words
from linesim.formats.tables.key_places import STATION_COLUMNS, list_tables
from linesim.formats.tables.marks import in_english
from linesim.formats.tables.numerals import Numerals, TimeUnit, is_numeric, rough_number
from linesim.formats.tables.reading import Reading, role_flag, role_words
from linesim.formats.tables.scenario_draft import put
from linesim.scenario.document import PlacedDict
from linesim.scenario.fields import flag
from linesim.scenario.shift import seconds_per
from linesim.scenario.table_layout import Column

TRAITS = ("color", "options", "earliest", "latest")
"""The keys that a model and an order may both have."""
MODEL_KEYS = ("demand", *TRAITS)
STATION_KEYS = tuple(column.role for column in STATION_COLUMNS)
_COLUMNS = {
    **{column.role: column for column in STATION_COLUMNS},
    **{key: Column(key, key, "count") for key in ("demand", "earliest", "latest")},
    "color": Column("Colour", "color", "name"),
    "options": Column("Options", "options", "names"),
    "cycle_time": Column("Cycle time", "cycle_time", "time"),
}
_MAY_BE_NONE = ("beside", "breakdowns_every", "breakdowns_last")
# Plants often list these only for information, so they are not simulated unless the user asks for it.
_BREAKDOWN_HEADINGS = {"mtbf": "breakdowns every", "mttf": "breakdowns every", "mttr": "breakdowns last"}
_CLOCK_DECIMALS = re.compile(r"(?<![a-z])(?:(?:mm?|min)[.,](?:ss|se[ck])|hh?[.,]mm)(?![a-z])", re.IGNORECASE)
_OTHER_MEASURE = re.compile(
    r"[(\[](?:in )?(mm|cm|m|met(?:er|re)s?|ft|feet|steps|cycles?|takts?|pitch(?:es)?|%|"
    r"\w+/(?:h|hr|hour|min)|[uj]ph)[)\]]$|%$"
)
_BULK_UNITS = re.compile(
    r"000|\b(?:k|thousands?|tsd|mio|dozens?|pallets?|box|boxes|batch(?:es)?|lots?|cases?)\b"
)
_PERIODS = re.compile(r"\b(?:d|days?|weeks?|shifts?|date)\b")
_SERIAL_DATE = 36_526
"""The year 2000, as a spreadsheet counts days."""


def fill(entry: PlacedDict, row: Row, columns: Mapping[str, int], numerals: Numerals) -> None:
    """Put the row's values in `entry`. `columns` maps roles to indexes, and empty cells are skipped."""
    for role, index in columns.items():
        cell, column = row[index], _COLUMNS[role]
        is_none = role in _MAY_BE_NONE and cell.text in ("-", "–")
        if cell.filled and not is_none and (value := value_in(cell, column, numerals)) is not None:
            put(entry, column.key, value, cell)


def value_in(cell: Cell, column: Column, numerals: Numerals) -> Any:
    """The cell's value, parsed as the column's kind requires."""
    if column.parse:
        return resolved(column.parse)(cell, numerals)
    match column.kind:
        case "time":
            return numerals.time(cell, column.word)
        case "count":
            return numerals.count(cell, column.word)
        case "number":
            return numerals.number(cell)
        case "flag":
            return cell.checked(flag, in_english(cell.name()))
        case "names":
            names = (name.strip() for name in re.split("[,;|\n]", cell.name()))
            return [name for name in names if name and name != "-"] or None
    return cell.name(column.word)


def agree_units(headings: Row, unit: TimeUnit) -> None:
    """Check that the headings of times all name the same time unit, if they name any."""
    columns = (*_COLUMNS.values(), *(column for each in list_tables() for column in each.columns))
    roles_of_times = {column.role for column in columns if column.kind == "time"}
    for heading in headings:
        if heading.role in roles_of_times:
            unit.agree(unit_of(heading.text, of_times=True), heading)
            refuse_other_measure(heading)


def refuse_other_measure(heading: Cell) -> None:
    """Refuse a heading of times that names another measure, such as `Window (m)` or `Time (%)`."""
    found = None if heading.declared else _OTHER_MEASURE.search(heading.text.lower())
    if found and (found[1] != "m" or heading.role in STATION_KEYS):  # elsewhere, m is minutes
        problem = f"{shown(heading.text)} is in {found[1] or '%'}, which is no unit of time"
        mend = (
            f"Convert it into time, and name that unit; or leave it out with {role_flag(heading, 'ignore')}."
        )
        raise heading.error(problem, mend)


def warn_of_odd_counts(table: HeadedTable, reading: Reading) -> None:
    """Warn of demand in thousands or pallets, and of due positions that look like dates or times."""
    for key, at in table.columns("demand", "earliest", "latest").items():
        heading, cells = table.header[at], table.column(at)
        measures = (bracketed(heading.text)[1], *(cell.unit for cell in cells))
        if heading.declared:
            continue
        if key == "demand":
            found = next((each for each in measures if _BULK_UNITS.search(each.lower())), "")
            if not found:
                continue
            problem = f"single units, though it is given in {shown(found)}. Multiply it out"
        else:
            dated = any((rough_number(cell) or 0) > _SERIAL_DATE for cell in cells) and len(cells) < 1000
            timed = any(each and (seconds_per(each) or _PERIODS.search(each.lower())) for each in measures)
            if not (dated or timed):
                continue
            problem = "a position in the sequence, not as a time or a date. Convert it"
        mend = f"or pass {role_flag(heading, role_words()[key])} if that is right"
        reading.warn(f"{heading.place}: {shown(heading.text)} is read as {problem}, {mend}.")


def warn_of_clock_decimals(table: HeadedTable, reading: Reading) -> None:
    """Warn of a heading like `Time (mm.ss)`, under which 1.30 is meant as 90 seconds but read as 1.3."""
    for heading in (heading for heading in table.header if not heading.declared):
        if found := _CLOCK_DECIMALS.search(heading.text):
            problem = f"numbers are read as decimals, not as {shown(found[0])}"
            reading.warn(f"{heading.place}: {problem}. Write each with a colon, like 1:30.")
            return


def warn_of_similar_names(entries: Iterable[PlacedDict], reading: Reading) -> None:
    """Warn of colours or options like Red and RED, which count as two."""
    first: dict[tuple[str, str], str] = {}
    for entry in entries:
        for key in entry.keys() & {"color", "options"}:
            for name in entry[key] if key == "options" else [entry[key]]:
                twin = first.setdefault((key, normalize("NFKC", name).casefold().rstrip(".")), name)
                if twin != name:
                    reading.warn(f"{shown(twin)} and {shown(name)} count as two. Is one misspelt?")


def leave_out(table: HeadedTable, used: Collection[int], reading: Reading, numbers_as: str = "") -> None:
    """Record the columns that are not `used`, and warn of those that may matter.

    Numbers under no heading are refused, since their row has probably slipped. In a table of models by
    stations, `numbers_as` is what a column of numbers would have been read as: `model` or `station`.
    """
    unknown, numbers, used = [], [], set(used)
    roles = {table.header[index].role for index in used}
    for index, heading in enumerate(table.header):
        if index in used:
            continue
        reading.leave_out(heading)
        cells = table.column(index)
        stray = next((cell for cell in cells if rough_number(cell) is not None), None)
        if not heading.filled and stray and _comes_after(heading, table.header[min(used)]):
            mend = "Give the column a heading. In a comma-separated file, decimals take a point."
            raise stray.error(f"{shown(stray.text)} stands under no heading", mend)
        if heading.role in ("index", "launch") or mentions_total(heading.text):
            continue
        if numbers_as and heading.filled and is_numeric(cells):
            numbers.append(heading)
        elif heading.role == "remark" or (heading.role in NAMING_ROLES and heading.role in roles):
            continue
        elif heading.filled or _comes_after(heading, table.header[min(used)]):
            unknown.append(heading)
    for headings, role in ((unknown, ""), (numbers, numbers_as)):
        if headings:
            names = listed(shown(heading.text) if heading.text else heading.address for heading in headings)
            one = headings[0] if len(headings) == 1 else "HEADING"
            mend = (
                f"If that is right, {role_flag(one, 'ignore')} ends this warning. If not, give the right role"
            )
            mend += f" there, such as {role} or demand." if role == "station" else " there."
            for heading in headings:
                if meant := _BREAKDOWN_HEADINGS.get(words(heading.text).partition(" ")[0]):
                    mend += f" {role_flag(heading, meant)} simulates it."
            why = f"not read as a {role}" if role else "of no known meaning"
            reading.warn(f"{headings[0].place}: left out, and {why}: {names}. {mend}")


def _comes_after(heading: Cell, other: Cell) -> bool:
    return (heading.row, heading.column) > (other.row, other.column)
