"""What the user says of the columns, and what there is to tell of the tables."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from linesim.common.errors import ScenarioError, argument, listed, names_flags, shown, suggest
from linesim.formats.tables.grid import Cell, Grid
from linesim.formats.tables.headings import bracketed, role_of, words
from linesim.formats.tables.keys import LISTS, STATION_COLUMNS
from linesim.scenario.document import Document

ROLES = {
    "model": "model",
    "station": "station",
    "time": "time",
    "demand": "demand",
    "task": "task",
    "position": "position",
    "order number": "number",
    "utility time": "utility_time",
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
"""From the user's word to the readers'."""
LIST_ROLES = {
    column.word: column.role
    for each in LISTS
    for column in each.columns
    if column.word not in (*ROLES, "option")
}
"""Those that only a table of work, rules, outages or teams has."""
ROLES |= {column.word: column.role for column in STATION_COLUMNS} | LIST_ROLES
WORD_FOR = {role: word for word, role in ROLES.items()}
HIDDEN = "hidden"
_ADDRESS = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")


def saying(heading: Cell | str, role: str) -> str:
    """How the user says that a column has this role."""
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
    choices: Mapping[str, str] = ROLES
    """What the user may say that a column is."""
    examples = "model, station, time, demand, position or ignore"

    def __init__(self, document: Document | None = None, columns: Any = None) -> None:
        self.notes: list[str] = []
        """Warnings."""
        self.tables: list[str] = []
        """A line on each."""
        self.left_out: list[str] = []
        self.certain: list[str] = []
        """The tables whose columns are beyond doubt."""
        self._roles: dict[str, str] = {}
        self._met: set[str] = set()
        self._headings: dict[str, None] = {}
        self._sources: list[str] = []
        if document and document.data.get("columns") is not None:
            self._roles |= _declared(document.data["columns"], document.place(("columns",)), self.choices)
        if columns is not None:
            self._roles |= _declared(columns, argument("columns"), self.choices)

    def warn(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def leave_out(self, heading: Cell) -> None:
        self.left_out.append(shown(heading.text) if heading.text else f"cell {heading.address}")

    def marked(self, grids: list[Grid], path: PurePath) -> list[Grid]:
        """The sheets that are to be read, with the user's word on the cells named."""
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
        if not self._roles:
            return True
        self._headings |= dict.fromkeys(cell.text for row in grid.rows[:5] for cell in row[:200] if cell.text)
        # Sheet!Heading holds for one sheet or file.
        own = {name: _key(name).removeprefix(f"{_key(title)}!") for name in self._roles}
        by_key, met = {key: name for name, key in own.items()}, set()
        for row in grid.rows:
            for at, cell in enumerate(row):
                if name := by_key.get(_key(cell.text)) or by_key.get(_key(bracketed(cell.text)[0])):
                    row[at] = cell._replace(meaning=self._roles[name], declared=True)
                    met.add(name)
        self._met |= met
        for name, key in own.items():
            ignored = self._roles[name] == "ignore"
            if ignored and (key == "*" or (key == _key(title) and name not in met)):
                self._met.add(name)
                self.left_out.append(f"the table {shown(title)}")
                return False
            if key == HIDDEN and ignored:
                self._met.add(name)
                self._drop_hidden(grid)
            elif name not in met and _mark_address(grid, key.upper(), self._roles[name]):
                self._met.add(name)
        return True

    def _drop_hidden(self, grid: Grid) -> None:
        rows, grid.rows = grid.rows, []
        if grid.hidden_rows or grid.hidden_columns:
            self.left_out.append(f"what is hidden in {shown(grid.title)}")
        for row in rows:
            if row[0].row not in grid.hidden_rows:
                grid.add(
                    [Cell("", *cell[1:4]) if cell.column in grid.hidden_columns else cell for cell in row]
                )
        grid.hidden_rows, grid.hidden_columns = set(), set()

    @contextmanager
    def showing_how(self) -> Iterator[None]:
        """Any refusal of a table may come from a column that was taken for something else."""
        try:
            yield
        except ScenarioError as refusal:
            shows_how = argument("columns", ...).partition("=")[0] in refusal.mend
            misses = any(name in refusal.problem for name in self.left_out)
            is_certain = refusal.place.startswith(tuple(f"{source}," for source in self.certain))
            if shows_how or is_certain or not (misses or refusal.place.startswith(tuple(self._sources))):
                raise
            how = f"{saying('HEADING', 'ROLE')} says what a column is, such as {self.examples}."
            unread = f" Left out: {listed(dict.fromkeys(self.left_out))}." if self.left_out else ""
            raise ScenarioError(refusal.problem, f"{refusal.mend}{unread} {how}", refusal.place) from None

    def told_in(self, document: Document) -> Document:
        """The document with the warnings and the account of its tables, and without `columns`."""
        for name in (name for name in self._roles if name not in self._met):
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
    """For a heading that is empty, or that comes twice."""
    if not (found := _ADDRESS.fullmatch(address)):
        return False
    for row in (row for row in grid.rows if row[0].row == int(found[2])):
        for at, cell in enumerate(row):
            if cell.address == address:
                row[at] = cell._replace(meaning=role, declared=True)
                return True
        # A heading that is missing at the row's end.
        for at in range(len(row), max(map(len, grid.rows))):
            if (cell := Cell("", *row[0][1:3], at, meaning=role, declared=True)).address == address:
                row += [*(Cell("", *row[0][1:3], gap) for gap in range(len(row), at)), cell]
                return True
    return False


def _declared(columns: Any, place: str, choices: Mapping[str, str]) -> dict[str, str]:
    """From a mapping, or from texts like HEADING=ROLE."""
    if isinstance(columns, Mapping):
        pairs = [(str(heading), str(role)) for heading, role in columns.items()]
    else:
        texts = columns if isinstance(columns, list | tuple) else [columns]
        pairs = [str(text).rpartition("=")[::2] for text in texts]
    roles = {}
    for heading, word in pairs:
        if not heading.strip():
            problem = f"{shown(word)} is not a heading and its role"
            raise ScenarioError(problem, f"Write it like {saying('Price', 'ignore')}.", place)
        if (role := choices.get(words(word)) or role_of(word)) not in choices.values():
            raise ScenarioError(f"a column cannot be {shown(word)}", suggest(word, choices), place)
        roles[heading.strip()] = role
    return roles
