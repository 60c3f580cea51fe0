"""Reads an order list that has a column for each option, with a mark such as x where an order has it."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from linesim.common.errors import shown
from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.headed_table import HeadedTable
from linesim.formats.tables.key_places import list_tables
from linesim.formats.tables.reading import role_flag

MARK = "mark"
"""The role of such a column."""
_YES = {
    *("x", "×", "1", "1.0", "1,0", "yes", "y", "true", "✓", "✔", "☑", "☒", "●", "•"),
    *("ja", "j", "wahr", "oui", "vrai", "si", "sí", "sì", "vero", "verdadero"),
}
_NO = {
    *("", "0", "0.0", "0,0", "no", "n", "false", "-", "–", "—", "☐"),
    *("nein", "falsch", "non", "faux", "falso"),
}
_ORDER_ROLES = ("number", "model", "demand", "position", "color", "options", "earliest", "latest")
_NAME = re.compile(r'["“„]([^"“”]+)["“”]|([^\s()"]+)')


def names_in_conditions(tables: Iterable[HeadedTable], own: Mapping[str, Any]) -> dict[str, str]:
    """The names that any condition or rule mentions, keyed by their lower case.

    `own` holds the scenario file's keys. The conditions are not parsed yet, so other words are included too.
    """
    listed = (column for each in list_tables() for column in each.columns)
    columns = [column for column in listed if column.kind == "condition" or column.role == "option"]
    texts, roles = set(_own_conditions(own, {each.key for each in columns})), {each.role for each in columns}
    for table in tables:
        for at, heading in enumerate(table.header):
            if table.listed and heading.role in roles:
                texts.update(cell.shown_as or cell.text for cell in table.column(at))
    names = texts | {a or b for text in texts for a, b in _NAME.findall(text)}
    return {name.casefold(): name for name in sorted(names)}


def _own_conditions(own: Mapping[str, Any], keys: set[str]) -> Iterator[str]:
    rules = own.get("rules")
    for entries in (own.get("work"), *(rules.values() if isinstance(rules, Mapping) else ())):
        for entry in entries if isinstance(entries, list) else ():
            if isinstance(entry, Mapping):
                yield from (entry[key] for key in keys if isinstance(entry.get(key), str))


def find_marks(table: HeadedTable, mentioned: Mapping[str, str]) -> None:
    """Give the role MARK to each column that holds only marks, or whose heading a condition names."""
    if not table.has("number") or table.has("station"):
        return
    empty = []
    for at, heading in enumerate(table.header):
        if not heading.text or (heading.declared and heading.role != "options"):
            continue
        texts = {cell.text.casefold() for cell in table.column(at)}
        only_marks = texts <= _YES | _NO | {heading.text.casefold()}
        is_mentioned = (heading.shown_as or heading.text).casefold() in mentioned
        if heading.declared:
            is_option = only_marks or is_mentioned
        elif heading.role in _ORDER_ROLES:
            # An option may be called Type or Part, beside the column that names the models.
            is_option = (
                is_mentioned and only_marks and sum(cell.role == heading.role for cell in table.header) > 1
            )
        else:
            is_option = is_mentioned or (only_marks and not heading.role and not texts <= _NO)
        if is_option:
            table.assign(at, MARK)
        elif not heading.role and texts <= _NO:
            empty.append(at)
    for at in empty if table.has(MARK) else ():
        table.assign(at, MARK)


def option_columns(table: HeadedTable, mentioned: Mapping[str, str]) -> dict[int, str]:
    """The option of each MARK column, spelt as in the conditions if only the case differs."""
    headings = {at: cell.name() for at, cell in enumerate(table.header) if cell.role == MARK}
    folded = [name.casefold() for name in headings.values()]
    first: dict[str, int] = {}
    for at, name in headings.items():
        if first.setdefault(name, at) != at:
            mend = f"Keep one of them, or pass {role_flag(table.header[at].address, 'ignore')}."
            raise table.header[at].error(f"the option {shown(name)} comes twice", mend)
    return {
        at: mentioned.get(name.casefold(), name) if folded.count(name.casefold()) == 1 else name
        for at, name in headings.items()
    }


def marked_options(row: Row, columns: Mapping[int, str]) -> list[str]:
    """The options that this row's order has."""
    return [name for at, name in columns.items() if row[at].filled and _is_yes(row[at], name)]


def _is_yes(cell: Cell, option: str) -> bool:
    mark = cell.name() and cell.text.casefold()
    if mark in _YES or mark in _NO or mark == option.casefold():
        return mark not in _NO
    problem = f"{shown(cell.text)} does not tell whether this order has the option {shown(option)}"
    raise cell.error(problem, "Write x, 1 or yes if it has; and nothing, 0 or no if not.")


def in_english(text: str) -> str:
    """`true` or `false` for a yes or no in any known language, as spreadsheets save them; else the text."""
    return "true" if text.casefold() in _YES else "false" if text.casefold() in _NO else text


def english_word(cell: Cell, numerals: object) -> str:
    """A `Column.parse` for a cell that may hold yes or no in any known language, or some other word."""
    return in_english(cell.name())
