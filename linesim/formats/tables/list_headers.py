"""Recognizes the header of a table of work, rules, outages or teams.

Headings such as `In` or `From` have a role only in such a table.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import PurePath

from linesim.formats.tables.grid import Cell, Grid, Row
from linesim.formats.tables.headings import bracketed, role_of, split_unit, unit_of, words
from linesim.formats.tables.key_places import OUTAGES, TEAMS, WORK, list_tables
from linesim.formats.tables.numerals import rough_number
from linesim.scenario.table_layout import ListTable

MAX_HEADER_WIDTH = 100
_ROLES_OF_OTHER_TABLES = {"model", "station", "number", "setting", "demand"}
_LENGTHS = ("length", "downtime")


@cache
def _roles_by_phrase(listed: ListTable) -> dict[str, str]:
    return {
        phrase.replace(" ", ""): column.role
        for column in listed.columns
        for phrase in column.phrases.split(", ")
        if phrase
    }


def list_header(grid: Grid, rows: Sequence[Row]) -> tuple[int, ListTable] | None:
    """The index of the first such header among `rows`, and its list. The header's cells get their roles."""
    title = words(grid.title or PurePath(grid.source).stem)
    titled_first = sorted(list_tables(), key=lambda listed: words(listed.title) != title)
    for top, row in enumerate(rows):
        if len(row) > MAX_HEADER_WIDTH or any(rough_number(cell) is not None for cell in row):
            continue
        for listed in titled_first:
            header = [_with_role(cell, listed) for cell in row]
            if listed.matrix and (paired := _with_pair(header, listed)):
                row[:] = paired
                return top, listed
            if listed is WORK:
                header = _with_option_as_condition(header)
            is_titled = words(listed.title) == title
            if listed is OUTAGES and is_titled:
                header = _with_time_as_length(header)
            if _is_header(header, row, listed, is_titled):
                row[:] = header
                return top, listed
        if sum(cell.role in _ROLES_OF_OTHER_TABLES for cell in row) > 1:
            break
    return None


def _with_role(cell: Cell, listed: ListTable) -> Cell:
    if cell.declared:
        is_option = cell.role == "options" and "option" in _roles_by_phrase(listed)
        return cell._replace(meaning="option") if is_option else cell
    phrase = words(bracketed(cell.text)[0])
    role = _roles_by_phrase(listed).get(phrase.replace(" ", ""))
    if not role and (unit := unit_of(cell.text, of_times=True)):  # response_s
        role = _roles_by_phrase(listed).get(phrase.removesuffix(unit).removesuffix(" in ").replace(" ", ""))
        role = role if any(each.role == role and each.kind == "time" for each in listed.columns) else None
    return cell._replace(meaning=role) if role else cell


def _with_pair(header: Row, listed: ListTable) -> Row | None:
    """The header with its roles, if it has a pair like `From SKU` and `To SKU`, whatever else it has."""
    paired, roles = list(header), [column.role for column in listed.columns[:2]]
    for at, cell in enumerate(header):
        side, _, rest = words(cell.text).partition(" ")
        if side in roles and role_of(rest) in ("model", "color") and not cell.declared:
            paired[at] = cell._replace(meaning=side)
    sides = [cell for cell in paired if cell.role in roles]
    is_plain = any(cell.declared or " " in words(cell.text) for cell in sides)
    return paired if is_plain and sorted(cell.role for cell in sides) == sorted(roles) else None


def _with_option_as_condition(header: Row) -> Row:
    """In a table of work, Options means the condition, unless there is a column of models or conditions."""
    if any(cell.role in ("when", "model") for cell in header):
        return header
    return [cell._replace(meaning="when") if cell.role == "options" else cell for cell in header]


def _with_time_as_length(header: Row) -> Row:
    """In a table titled Outages, a column of times is the outage's length.

    Without that title, `Station, Position, Duration` would be one product's times.
    """
    if any(cell.role == "lasts" for cell in header):
        return header
    return [
        cell._replace(meaning="lasts")
        if not cell.declared and (cell.role == "time" or words(split_unit(cell.text)[0]) in _LENGTHS)
        else cell
        for cell in header
    ]


def _is_header(header: Row, written: Row, listed: ListTable, is_titled: bool) -> bool:
    """Whether `header`, which is the row `written` with this list's roles set, heads a table of the list."""
    own = {column.role for column in listed.columns}
    roles = {cell.role for cell in header}
    if "operation" in roles:
        roles.add("task" if "station" in roles else "station")
    has_key_columns = any(roles.issuperset(signs.split()) for signs in listed.signs.split(", "))
    if listed is WORK:
        return has_key_columns or (is_titled and {"station", "when"} <= roles)
    if roles & (_ROLES_OF_OTHER_TABLES - own):
        return False
    # A title such as "From | Monday | To | Friday" is not a header.
    known = [cell.role in (*own, "remark", "index", "ignore") for cell in header if cell.filled]
    has_own_heading = any(
        a.role in own and (a.declared or not b.role) for a, b in zip(header, written, strict=True)
    )
    if listed is TEAMS and len(roles & own) < 2:  # a roster may have that title too
        return False
    return (is_titled and has_own_heading and (len(known) > 1 or all(known))) or (
        has_key_columns and 2 * sum(known) > len(known)
    )
