"""Loads a task list from a task file, a table or a balancing benchmark, and tells them apart by content."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from linesim.balancing.benchmark_tasks import parse_benchmark
from linesim.balancing.tables.read import TaskTables, is_task_table, read_task_tables
from linesim.balancing.tasks import TaskList, build_tasks
from linesim.common.errors import ScenarioError, argument
from linesim.formats.benchmark_files import is_csplib
from linesim.formats.examples import resolve
from linesim.formats.file_io import decode, is_workbook, read_bytes
from linesim.formats.yaml_in import parse_value
from linesim.scenario.clock_times import with_clock_times
from linesim.scenario.document import Document
from linesim.scenario.section import document_of


def load_tasks(
    source: str | os.PathLike[str] | Mapping[str, Any],
    *,
    stations: int | None = None,
    cycle_time: str | float | None = None,
    allowance: str | float | None = None,
    end_at_start: bool | None = None,
    columns: Any = None,
) -> TaskList:
    """The keywords replace what the source says, as the flags of the same names do."""
    document, numbered = (
        (document_of(source), False) if isinstance(source, Mapping) else _read(source, columns)
    )
    unread = document.unread if isinstance(document, TaskTables) else ()
    if "tasks" not in document.data and "cycle_time" in document.data:
        mend = "Give a file with `tasks`, such as example:tasks/bicycles; `linesim run` takes this one."
        raise document.error((), "this is a scenario, whose work is already shared out", mend)
    # A keyword decides what is sought: `cycle_time` drops the file's stations, and `stations` drops its
    # cycle time. If the file gives both and the caller neither, the stations are used.
    has_stations = stations or document.data.get("stations") or document.data.get("workers")
    dropped = "stations" if cycle_time is not None else "cycle_time" if has_stations else None
    if dropped == "cycle_time" and dropped in document.data and not numbered:
        both = f" and {argument('stations', ...)}" if document.data.get("workers") else ""
        mend = f"Pass {argument('cycle_time', ...)}{both} to balance for it."
        note = f"With stations given, the least cycle time is sought and the file's own is not used. {mend}"
        document = replace(document, notes=(*document.notes, note))
    document = document.only({key: value for key, value in document.data.items() if key != dropped})
    changes = {
        "stations": stations,
        "cycle_time": cycle_time,
        "allowance": allowance,
        "end_at_start": end_at_start,
    }
    for key, value in changes.items():
        if value is not None:
            document = document.with_keys({key: value}, argument(key))
    return build_tasks(with_clock_times(document), numbered=numbered, unread=unread)


def _read(source: str | os.PathLike[str], columns: Any = None) -> tuple[Document, bool]:
    """The file's keys, and whether it is a benchmark file, whose tasks have numbers for names."""
    path, notes = resolve(source), list[str]()
    if is_workbook(content := read_bytes(path), path):
        return read_task_tables(path, columns), False
    text = decode(content, path, notes)
    if benchmark := parse_benchmark(text, str(path)):
        return benchmark, True
    if is_csplib(text):
        raise ScenarioError(
            "this is a CSPLib file of cars, not of tasks", "`run` sequences it.", f"{path}, line 1"
        )
    if is_task_table(text, path):
        return read_task_tables(path, columns), False
    if not isinstance(data := parse_value(text, str(path)), dict):
        problem = "this is not a task file, nor an ALWABP, .IN2 or .alb file"
        mend = "A task file has `tasks:`; the others start with the number of tasks or <number of tasks>."
        raise ScenarioError(problem if text.strip() else "the file is empty", mend, f"{path}, line 1")
    return Document(data, str(path), tuple(notes)), False
