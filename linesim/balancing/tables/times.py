"""Which columns hold the times: one for all, one for each model, or one for each worker."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from linesim.balancing.tables.task_headings import LINK_ROLES, NAMING_TASK_ROLES, with_role
from linesim.balancing.task_spec import UNABLE
from linesim.common.errors import listed, shown
from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.headed_table import HeadedTable
from linesim.formats.tables.headings import bracketed, mentions, says_total, split_unit, words
from linesim.formats.tables.measures import note_batches
from linesim.formats.tables.numerals import Numerals, has_digits
from linesim.formats.tables.reading import Reading, role_flag
from linesim.formats.tables.scenario_draft import ONLY_MODEL, put
from linesim.formats.tables.suspects import names_other_data
from linesim.scenario.document import PlacedDict

_TIME_WORD = re.compile(
    r"^(?:task[ _])?(?:times?|duration|zeit)(?:[ _:-]+(?:for |of )?)|[ _-]+(?:times?|duration|zeit)$",
    re.IGNORECASE,
)
_WORKER = re.compile(r"(worker|operator|werker|mitarbeiter|operario|operateur)( .+|[0-9]+)|w ?[0-9]+")
_MODEL = re.compile(r"(?:modell?|product|produkt|variante?)(?: |(?=[0-9]))(.+)")
_SUMMARY = re.compile(r"\b(weighted|average|avg|mean)\b")
_UNABLE = {UNABLE, "inf", "∞", "-", "–", "—", "n/a", "no", "unable"}

Demands = dict[str, tuple[Cell, Cell]]
"""By model: the cell of its name, and that of its demand."""


@dataclass
class TimeColumns:
    kind: str
    """`time`, `model` or `worker`."""
    names: dict[int, str]
    """The name of each column's model or worker; empty for a single column of times."""

    def fill(self, task: PlacedDict, row: Row, numerals: Numerals) -> None:
        """Give the task its `times` or `by_worker` from its row."""
        own = PlacedDict()
        for at, name in self.names.items():
            put_as = task if self.kind == "time" else own
            key = "times" if self.kind == "time" else name
            put_as[key], put_as.places[key] = self._time(row[at], numerals), row[at].place
        if own:
            put(task, "by_worker" if self.kind == "worker" else "times", own, row[min(self.names)])

    def _time(self, cell: Cell, numerals: Numerals) -> Any:
        if self.kind == "worker" and cell.text.casefold() in _UNABLE:
            return UNABLE
        if self.kind == "worker" and not cell.filled:
            raise cell.error("the time is empty", f"Fill it in; write {UNABLE} if the worker is unable.")
        return numerals.time(cell)


def name_in_heading(heading: Cell) -> str:
    """The model or worker that a heading names: Lux for `Lux (s)`, `Time Lux` or `Time (Lux)`."""
    name = split_unit(heading.name())[0]
    before, within = bracketed(name)
    return within if within and words(before) in ("time", "task time") else _TIME_WORD.sub("", name)


def number_columns(table: HeadedTable) -> list[int]:
    """The columns that could hold times."""
    return [at for at, heading in enumerate(table.header) if _may_be_times(heading, table.column(at))]


def _may_be_times(heading: Cell, cells: Row) -> bool:
    if heading.role:
        return heading.role == "time" or (heading.declared and heading.role in ("model", "worker"))
    if _WORKER.fullmatch(words(heading.text)) and {cell.text.casefold() for cell in cells} <= {"", *_UNABLE}:
        return True
    return bool(heading.text) and has_digits(cells) and not says_total(heading.text)


def divide_batches(table: HeadedTable, reading: Reading) -> None:
    """Make times such as `min/100 pcs` those of one unit, with a warning that says so."""
    # Beside tasks, `Pieces per cycle` may as well say how often the task is done, so it is not read.
    for at in with_role(table, "per_quantity"):
        if "cycle" in words(table.header[at].text) and not table.header[at].declared:
            table.assign(at, "other")
    known = len(reading.tables)
    note_batches(table.header, table.rows, table.grid.separator, reading)
    for note in reading.tables[known:]:
        reading.warn(note)


def demands_in(row: Row, table: HeadedTable) -> Demands:
    """The demands in a row that stands under the models' columns."""
    given = [at for at, cell in enumerate(row) if has_digits([cell]) or at in number_columns(table)]
    headings = [
        table.header[at] for at in given if table.header[at].role not in (*NAMING_TASK_ROLES, *LINK_ROLES)
    ]
    by_column = {cell.column: cell for cell in row}
    demands: Demands = {}
    for heading in headings:
        cell = by_column[heading.column]
        is_other = heading.role in ("frequency", "when") or says_total(heading.text)
        is_other = is_other or bool(_SUMMARY.search(words(heading.text)))
        is_other = is_other or (
            not cell.filled and (heading.role == "time" or names_other_data(heading.text))
        )
        if (heading.declared and heading.role not in ("frequency", "when")) or not is_other:
            is_only = heading.role == "time" and len(headings) == 1
            demands[ONLY_MODEL if is_only else name_in_heading(heading)] = heading, cell
    return demands


def time_columns(table: HeadedTable, demands: Demands, reading: Reading) -> TimeColumns:
    """Decide which columns hold the times, and whether they are models' or workers'."""
    columns = _chosen(table, demands, reading)
    first: dict[str, int] = {}
    for at, name in columns.names.items():
        if first.setdefault(name, at) != at:
            mend = f"Keep one of them, or pass {role_flag(table.header[at].address, 'ignore')}."
            raise table.header[at].error(f"the {columns.kind} {shown(name)} comes twice", mend)
    return columns


def warn_of_side_figures(table: HeadedTable, times: TimeColumns, reading: Reading) -> None:
    """Warn of times that stand beyond both an empty column and a column that holds none."""
    for left, right in pairwise(sorted(times.names)):
        heading = table.header[right]
        if 1 < right - left < heading.column - table.header[left].column and not heading.declared:
            problem = (
                f"{shown(heading.text)} stands apart from the other times, but is read as a {times.kind}"
            )
            mend = f"If it is a side calculation, pass {role_flag(heading, 'ignore')}."
            reading.warn(f"{heading.place}: {problem}. {mend}")


def _chosen(table: HeadedTable, demands: Demands, reading: Reading) -> TimeColumns:
    header, numbers = table.header, number_columns(table)
    declared = {header[at].role: header[at] for at in numbers if header[at].declared}
    if {"model", "worker"} <= declared.keys():
        problem = "a table has a time for each model or for each worker, not both"
        raise declared["worker"].error(problem, "For both, write a task file with `by_worker`.")
    if not declared.keys() & {"time", "worker"} and (models := _model_columns(table, demands)):
        return TimeColumns("model", models)
    plain = [at for at in numbers if header[at].role == "time"]
    if plain and not declared.keys() & {"model", "worker"}:
        if "time" in declared or not all(bracketed(split_unit(header[at].text)[0])[1] for at in plain):
            return TimeColumns("time", {table.columns("time")["time"]: ""})
        plain = []
    own = {at: name_in_heading(header[at]) for at in numbers if at not in plain}
    own = {at: name for at, name in own.items() if header[at].role or not names_other_data(name)}
    if not own:
        raise header[0].error("no column holds the tasks' times", "Add one with the heading Time.")
    for kind, pattern in (("worker", _WORKER), ("model", _MODEL)):
        named = {at: name for at, name in own.items() if pattern.fullmatch(words(name))}
        if kind in declared:
            if others := [shown(name) for at, name in own.items() if not header[at].declared]:
                mend = f"{role_flag('HEADING', 'ignore')} leaves one out."
                reading.warn(f"{declared[kind].place}: also read as a {kind}: {listed(others)}. {mend}")
            return TimeColumns(kind, own)
        if len(named) > 1 and not declared:
            return TimeColumns(kind, named)
    first = header[min(own)]
    if len(own) > 1:
        mend = f"For models, add a row Demand. For workers, pass {role_flag(first, 'worker')}; "
        mend += f"and for one time, {role_flag(first, 'time')}."
        raise first.error(f"{listed(map(shown, own.values()))} could be models or workers", mend)
    if not mentions(first.text, "time") or not first.role:
        mend = f"{role_flag(first, 'time')} confirms that."
        reading.warn(f"{first.place}: {shown(first.text)} is read as the time. {mend}")
    return TimeColumns("time", dict.fromkeys(own, ""))


def _model_columns(table: HeadedTable, demands: Demands) -> dict[int, str]:
    """The column of each model that has a demand. Empty if the times are not given by model."""
    by_key = {_model_key(name): name for name in demands}
    found = {}
    for at, heading in enumerate(table.header):
        if heading.text and heading.role not in (*NAMING_TASK_ROLES, *LINK_ROLES):
            spellings = (heading.name(), name_in_heading(heading))
            exact = next((name for name in spellings if name in demands), None)
            if name := exact or by_key.get(_model_key(name_in_heading(heading))):
                found[at] = name
    for name, (cell, _) in demands.items():
        if name not in found.values() and (found or not with_role(table, "time")) and not _has_workers(table):
            mend = "Head its column with the same name, or delete the model."
            raise cell.error(f"no column holds the times of the model {shown(name)}", mend)
    marks = {cell.text.casefold() for at in found for cell in table.column(at)[1:]} <= {"", "0", "1", "x"}
    if found and marks and set(with_role(table, "time")) - found.keys():
        mend = "Give each model's own time in its column, and 0 where it lacks the task."
        raise table.header[min(found)].error("the models' columns hold marks, not times", mend)
    return found


def _has_workers(table: HeadedTable) -> bool:
    return any(_WORKER.fullmatch(words(name_in_heading(heading))) for heading in table.header)


def _model_key(name: str) -> str:
    """A key under which the heading `Model A` matches the model `A`."""
    return re.sub(r"^(modell?|product|produkt|variante?)[ _]+", "", " ".join(name.casefold().split()))
