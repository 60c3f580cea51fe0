"""The state of one reading of tables: the roles that the user gave with `columns`, and the warnings."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from linesim.common.errors import ScenarioError, argument, listed, names_flags, shown, suggest
from linesim.formats.tables.grid import Cell, Grid
from linesim.formats.tables.headings import bracketed, role_of, words
from linesim.formats.tables.key_places import STATION_COLUMNS, list_tables
from linesim.scenario.document import Document

_COMMON_ROLES = {
    "model": "model",
    "station": "station",
    "time": "time",
    "demand": "demand",
    "task": "task",
    "position": "position",
    "order number": "number",
    "utility time": "utility_time",
    "per quantity": "per_quantity",
    "cycle time": "cycle_time",
    "window": "window",
    "walk": "walk",
    "workers": "workers",
    "colour": "color",
    "options": "options",
    "earliest": "earliest",
    "due position": "latest",
    "setting": "setting",
    "ignore": "ignore",
}
HIDDEN = "hidden"
_ADDRESS = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")


def list_roles() -> dict[str, str]:
    """As `column_roles`, but only those that occur just in a table of work, rules, outages or teams."""
    columns = (column for each in list_tables() for column in each.columns)
    return {each.word: each.role for each in columns if each.word not in (*_COMMON_ROLES, "option")}


def column_roles() -> dict[str, str]:
    """From each word that the user may write in `columns` to the role's name in the code."""
    return _COMMON_ROLES | {column.word: column.role for column in STATION_COLUMNS} | list_roles()


def role_words() -> dict[str, str]:
    """The reverse of `column_roles`."""
    return {role: word for word, role in column_roles().items()}


def role_flag(heading: Cell | str, role: str) -> str:
    """The flag or keyword that gives a column this role, such as `--columns "Price=ignore"`, for messages."""
    name = heading if isinstance(heading, str) else heading.text
    if isinstance(heading, Cell) and not (name.isprintable() and 0 < len(name) < 60):
        name = heading.address
    if not names_flags():
        return argument("columns", {name: role})
    pair = f"{name}={role}"
    # Text that a shell would expand is named by its cell.
    if isinstance(heading, Cell) and re.search(r'["$`\\!%]', pair):
        pair = f"{heading.address}={role}"
    return argument("columns", f'"{pair}"')


class Reading:
    """Applies the user's `columns` to the grids, and collects what to tell the user about the tables."""

    examples = "model, station, time, demand, position or ignore"

    def __init__(self, document: Document | None = None, columns: Any = None) -> None:
        self.notes: list[str] = []
        """Warnings."""
        self.tables: list[str] = []
        """A sentence for each table, on how it was read."""
        self.left_out: list[str] = []
        """The columns, rows and sheets that were not read, as they are named in messages."""
        self.certain: list[str] = []
        """The tables whose errors need no hint about `columns`, since their headings are unambiguous."""
        self._roles: dict[str, str] = {}
        self._matched: set[str] = set()
        self._headings: dict[str, None] = {}
        self._sources: list[str] = []
        if document and document.data.get("columns") is not None:
            self._roles |= _parse_columns(
                document.data["columns"], document.place(("columns",)), self.choices
            )
        if columns is not None:
            self._roles |= _parse_columns(columns, argument("columns"), self.choices)

    @property
    def choices(self) -> Mapping[str, str]:
        """The roles that the user may give a column."""
        return column_roles()

    def warn(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def leave_out(self, heading: Cell) -> None:
        self.left_out.append(shown(heading.text) if heading.text else f"cell {heading.address}")

    def apply_roles(self, grids: list[Grid], path: PurePath) -> list[Grid]:
        """The grids that are to be read, with the user's roles set on the cells that `columns` names."""
        self._sources.append(str(path))
        kept = []
        for grid in grids:
            if grid.hidden:
                self.left_out.append(f"the hidden sheet {shown(grid.title)}")
            elif self._mark(grid, grid.title or path.name):
                self.notes += [note for note in grid.notes if note not in self.notes]
                kept.append(grid)
        return kept

    def _mark(self, grid: Grid, title: str) -> bool:
        """Set the user's roles in one grid. False if the whole grid is to be ignored."""
        if not self._roles:
            return True
        self._headings |= dict.fromkeys(cell.text for row in grid.rows[:5] for cell in row[:200] if cell.text)
        # Sheet!Heading holds for one sheet or file.
        own = {name: _key(name).removeprefix(f"{_key(title)}!") for name in self._roles}
        by_key, matched = {key: name for name, key in own.items()}, set()
        for row in grid.rows:
            for at, cell in enumerate(row):
                if name := by_key.get(_key(cell.text)) or by_key.get(_key(bracketed(cell.text)[0])):
                    row[at] = cell._replace(meaning=self._roles[name], declared=True)
                    matched.add(name)
        self._matched |= matched
        for name, key in own.items():
            ignored = self._roles[name] == "ignore"
            if ignored and (key == "*" or (key == _key(title) and name not in matched)):
                self._matched.add(name)
                self.left_out.append(f"the table {shown(title)}")
                return False
            if key == HIDDEN and ignored:
                self._matched.add(name)
                self._drop_hidden(grid)
            elif name not in matched and _mark_address(grid, key.upper(), self._roles[name]):
                self._matched.add(name)
        return True

    def _drop_hidden(self, grid: Grid) -> None:
        rows, grid.rows = grid.rows, []
        if grid.hidden_rows or grid.hidden_columns:
            self.left_out.append(f"what is hidden in {shown(grid.title)}")
        for row in rows:
            if row[0].row not in grid.hidden_rows:
                grid.add(
                    [
                        cell.blank_at(cell.column) if cell.column in grid.hidden_columns else cell
                        for cell in row
                    ]
                )
        grid.hidden_rows, grid.hidden_columns = set(), set()

    @contextmanager
    def hinting_at_columns(self) -> Iterator[None]:
        """Add a hint about `columns` to errors in a table, since a misread heading can cause any of them."""
        try:
            yield
        except ScenarioError as refusal:
            has_hint = argument("columns", ...).partition("=")[0] in refusal.mend
            names_left_out = any(name in refusal.problem for name in self.left_out)
            is_certain = refusal.place.startswith(tuple(f"{source}," for source in self.certain))
            if (
                has_hint
                or is_certain
                or not (names_left_out or refusal.place.startswith(tuple(self._sources)))
            ):
                raise
            how = f"{role_flag('HEADING', 'ROLE')} says what a column is, such as {self.examples}."
            unread = f" Left out: {listed(dict.fromkeys(self.left_out))}." if self.left_out else ""
            raise ScenarioError(refusal.problem, f"{refusal.mend}{unread} {how}", refusal.place) from None

    def with_notes(self, document: Document) -> Document:
        """The document with this reading's warnings and notes on tables, and without `columns`."""
        for name in (name for name in self._roles if name not in self._matched):
            mend = suggest(name, self._headings) if self._headings else ""
            self.warn(f"No table has the heading {shown(name)} that `columns` names. {mend}".strip())
        kept = document.only({key: value for key, value in document.data.items() if key != "columns"})
        return replace(
            kept,
            notes=(*document.notes, *self.notes),
            tables=(*document.tables, *self.tables),
            left_out=(*document.left_out, *self.left_out),
        )


def _key(text: str) -> str:
    return " ".join(text.casefold().split())


def _mark_address(grid: Grid, address: str, role: str) -> bool:
    """Set the role of the cell at an address like B3, as an empty or repeated heading needs.

    Returns whether the grid has that cell.
    """
    if not (found := _ADDRESS.fullmatch(address)):
        return False
    for row in (row for row in grid.rows if row[0].row == int(found[2])):
        for at, cell in enumerate(row):
            if cell.address == address:
                row[at] = cell._replace(meaning=role, declared=True)
                return True
        # A heading that is missing at the row's end.
        for at in range(len(row), max(map(len, grid.rows))):
            if (cell := row[0].blank_at(at)).address == address:
                row += [row[0].blank_at(gap) for gap in range(len(row), at)]
                row.append(cell._replace(meaning=role, declared=True))
                return True
    return False


def _parse_columns(columns: Any, place: str, choices: Mapping[str, str]) -> dict[str, str]:
    """The role for each heading, from a mapping or from texts like `HEADING=ROLE`."""
    if isinstance(columns, Mapping):
        pairs = [(str(heading), str(role)) for heading, role in columns.items()]
    else:
        texts = columns if isinstance(columns, list | tuple) else [columns]
        pairs = [str(text).rpartition("=")[::2] for text in texts]
    roles = {}
    for heading, word in pairs:
        if not heading.strip():
            problem = f"{shown(word)} is not a heading and its role"
            raise ScenarioError(problem, f"Write it like {role_flag('Price', 'ignore')}.", place)
        if (role := choices.get(words(word)) or role_of(word)) not in choices.values():
            raise ScenarioError(f"a column cannot be {shown(word)}", suggest(word, choices), place)
        roles[heading.strip()] = role
    return roles
