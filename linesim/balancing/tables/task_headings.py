"""What the headings of a table of tasks mean, and which row holds them."""

import re
import shlex
from pathlib import PurePath
from typing import Any

from linesim.balancing.unread import Unread
from linesim.common.errors import argument, names_flags, shown
from linesim.formats.tables.grid import Cell, Grid, Row
from linesim.formats.tables.headed_table import ROWS_ABOVE_HEADER, HeadedTable, table_from
from linesim.formats.tables.headings import bracketed, words
from linesim.formats.tables.reading import Reading, role_flag

LINK_ROLES = ("predecessors", "successors", "together_with", "apart_from")
"""The roles of columns that list other tasks."""
NAMING_TASK_ROLES = ("task", "operation", "index", "position", "description")
"""The roles of columns that may name the tasks, the likeliest first."""
_FILLER_WORDS = re.compile(
    r"\b(immediate(ly)?|direct|direkte[rn]?|unmittelbare[rn]?|immediate?s?|inmediat[ao]s?|must|be|that|"
    r"tasks?|activity|activities|elements?|operations?|ids?|no|nr|numbers?|list|s|[0-9]+)\b"
)
_SHARE_WORDS = re.compile(r" (in )?(percent|pct|per (unit|cycle|piece))$")
_PHRASES = {
    "predecessors": "predecessor, predecessors, pred, preds, precedence, precedences, precedent, precedents, "
    "preceded by, preceding, precedence relations, prerequisite, prerequisites, depends on, dependency, "
    "previous, prior, requires, done after, prereq, prereqs, pre req, pre reqs, deps, "
    "dependencies, follows, comes after, vorganger, predecesseur, predecesseurs, anteriorite, anteriorites, "
    "predecesor, predecesores, predecesora, predecesoras, precedencia, predecessori, precedenze",
    "successors": "successor, successors, succ, followed by, follower, followers, precedes, comes before, "
    "next, following, succeeding, done before, "
    "nachfolger, successeur, successeurs, sucesor, sucesores, successori",
    "together_with": "together with, together, same station as, same station",
    "apart_from": "apart from, apart, not with, separate from, incompatible with",
    "only_at": "only at, only at station, only at stations, fixed station, allowed station, allowed stations",
    "frequency": "frequency, freq, frequencies, occurrence, occurrences, occurrence rate, take rate, "
    "option rate, "
    "fitment rate, usage rate, penetration, probability, share, share of units, of units, proportion, "
    "haufigkeit, anteil, einbaurate, verbaurate, frequence, frecuencia, frequenza, frequencia",
    "description": "name, description, desc, beschreibung, bezeichnung, descripcion, descrizione, libelle",
    "stations": "stations, workstations, of stations, of workstations, station count, anzahl stationen",
}
_BY_PHRASE = {phrase: role for role, phrases in _PHRASES.items() for phrase in phrases.split(", ")}
_PAIR_HEADINGS = (
    ("from", "to"),
    ("before", "after"),
    ("first", "then"),
    ("earlier", "later"),
    ("first", "second"),
    ("i", "j"),
    ("u", "v"),
    ("source", "target"),
    ("source", "destination"),
    ("origin", "destination"),
    ("tail", "head"),
    ("pre", "post"),
    ("parent", "child"),
    ("upstream", "downstream"),
    ("von", "nach"),
    ("vorher", "nachher"),
    ("avant", "apres"),
    ("antes", "despues"),
    ("desde", "hasta"),
)
_TASK_HEADINGS = ("activities", "elements", "work elements", "job", "aufgabe", "taches", "tareas", "attivita")
_DECLARABLE = (
    "task",
    "description",
    "time",
    "model",
    "worker",
    "demand",
    "frequency",
    "per_quantity",
    "when",
    *LINK_ROLES,
    "only_at",
    "cycle_time",
)
_CHOICES = {role.replace("_", " "): role for role in (*_DECLARABLE, "ignore")}


class TaskReading(Reading):
    """A reading in which `columns` takes the roles of a table of tasks."""

    @property
    def choices(self) -> dict[str, str]:
        return _CHOICES

    examples = "task, time, predecessors, model, worker or ignore"

    def __init__(self, columns: Any = None) -> None:
        super().__init__(None, columns)
        self.unread: list[Unread] = []
        self._texts: set[str] = set()

    def unread_cell(self, what: str, label: Cell, only_restricts: bool = False) -> None:
        """Record the column or row that this cell names."""
        name = f"the {what} {shown(label.text) if label.text else f'at {label.address}'}"
        self.unread.append(Unread(name, role_flag(label, "ignore"), only_restricts))

    def unread_sheet(self, grid: Grid) -> None:
        name = f"the {'hidden ' if grid.hidden else ''}sheet {shown(grid.title)}"
        # The sheet's name alone would leave out any column or row of that name instead.
        key = f"{grid.title}!*" if grid.title.casefold() in self._texts else grid.title or "*"
        flag = (
            argument("columns", shlex.quote(f"{key}=ignore")) if names_flags() else role_flag(key, "ignore")
        )
        self.unread.append(Unread(name, flag))

    def apply_roles(self, grids: list[Grid], path: PurePath) -> list[Grid]:
        self._texts = {cell.text.casefold() for grid in grids for row in grid.rows for cell in row}
        for grid in grids:
            if grid.hidden and self._mark(grid, grid.title):
                self.unread_sheet(grid)
        return super().apply_roles(grids, path)


def _without_fillers(heading: Cell) -> str:
    return " ".join(_FILLER_WORDS.sub(" ", words(bracketed(heading.text)[0])).split())


def task_role(heading: Cell) -> str:
    if heading.declared:
        return heading.role
    if words(heading.text) in _TASK_HEADINGS:
        return "task"
    if words(heading.text) in (
        "number",
        "num",
        "code",
        "s no",
        "sr no",
        "sl no",
        "lfd nr",
        "wbs",
        "reference",
        "ref",
        "identifier",
        "uid",
        "arc",
        "edge",
    ):
        return "index"
    if re.fullmatch("(duration|time) (in )?(days?|weeks?)", words(heading.text)):
        return "time"
    if re.fullmatch("(tasks?|activities) that must precede", words(heading.text)):
        return "predecessors"
    own = _BY_PHRASE.get(_without_fillers(heading), "")
    if _BY_PHRASE.get(_SHARE_WORDS.sub("", _without_fillers(heading))) == "frequency":
        return "frequency"
    return heading.role if own == "description" and heading.role == "task" else own or heading.role


def _with_roles(row: Row) -> Row:
    """The row with each cell's role set. Two columns like From and To become predecessor and task."""
    roles, bare = [task_role(cell) for cell in row], [_without_fillers(cell) for cell in row]
    for pair in (pair for pair in _PAIR_HEADINGS if set(pair) <= set(bare) and "task" not in roles):
        for word, role in zip(pair, ("predecessors", "successors"), strict=True):
            if not row[bare.index(word)].declared:
                roles[bare.index(word)] = role
    if "after" in bare and "before" not in bare and not roles[bare.index("after")]:
        roles[bare.index("after")] = "predecessors"
    is_pairs = {"predecessors", "successors"} <= set(roles) and not {"task", "time"} & set(roles)
    # Beside predecessors and successors, a number may be the task's. Beside From and To, it is the row's.
    aside = sum(cell.filled and role in ("remark", "") for cell, role in zip(row, roles, strict=True))
    if any(set(pair) <= set(bare) for pair in _PAIR_HEADINGS):
        aside += roles.count("index")
    if is_pairs and sum(cell.filled for cell in row) - aside == 2:
        roles[roles.index("successors")] = "task"
    return [cell._replace(meaning=role) for cell, role in zip(row, roles, strict=True)]


def header_row(grid: Grid) -> int | None:
    """The index of the first row with two headings that go together, such as Task and Time.

    Failing that, it is the first row with a heading that names tasks or models.
    """
    wide = [
        (at, row) for at, row in enumerate(grid.rows[:ROWS_ABOVE_HEADER]) if sum(c.filled for c in row) > 1
    ]
    found = [(at, {cell.role for cell in _with_roles(row)}) for at, row in wide]
    for at, roles in found:
        if (roles & {*NAMING_TASK_ROLES} and roles & {"time", "demand", *LINK_ROLES}) or roles >= {
            "model",
            "demand",
        }:
            return at
    named = (at for role in ("task", "operation", "index", "model") for at, roles in found if role in roles)
    return next(named, None)


def headed_table(grid: Grid, reading: Reading) -> HeadedTable | None:
    """The grid as a table with the roles of its headings set, or None if it has no known header."""
    if (top := header_row(grid)) is None or not (table := table_from(grid, top, reading)):
        return None
    table.header = _with_roles(table.header)
    return table


def has_vague_heading(heading: Cell) -> bool:
    """Whether a heading such as Requires may stand over something other than tasks."""
    vague = ("previous", "prior", "requires", "after", "next", "following")
    return not heading.declared and words(bracketed(heading.text)[0]) in vague


def with_role(table: HeadedTable, *roles: str) -> list[int]:
    """The columns that have one of these roles, in the order of the roles."""
    return [at for role in roles for at, heading in enumerate(table.header) if heading.role == role]
