"""Loads a scenario from any source: a scenario file, tables, a benchmark or a mapping."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linesim.common.errors import ScenarioError, argument, names_flags, shown
from linesim.formats.benchmark_files import is_csplib, is_numbers, parse_csplib, parse_mix
from linesim.formats.examples import resolve
from linesim.formats.file_io import WORKBOOK_SUFFIXES, decode, read_bytes
from linesim.formats.objective_in import objective_in
from linesim.formats.result_file import with_previous
from linesim.formats.sequence_in import names_file, with_listing, with_sequence, with_sequence_file
from linesim.formats.yaml_in import parse_yaml
from linesim.scenario.build import check_version
from linesim.scenario.checked_rules import counts_displacement, needs_baseline
from linesim.scenario.clock_times import with_clock_times
from linesim.scenario.document import Document
from linesim.scenario.keys import ObjectiveLike, SequenceLike, UtilityWorkersLike
from linesim.scenario.metrics import METRICS
from linesim.scenario.overrides import with_cycle_time, with_window
from linesim.scenario.scenario import Scenario, build, revise
from linesim.scenario.section import document_of
from linesim.scenario.spec import FORMAT_VERSION

if TYPE_CHECKING:
    from linesim.formats.tables.reading import Reading

FilePath = str | os.PathLike[str]
"""A path, or `example:NAME`."""
Source = FilePath | Sequence[FilePath] | Mapping[str, Any]
ScenarioLike = Scenario | Source
"""A scenario, or whatever `load` makes one from."""
ColumnsLike = Mapping[str, str] | Sequence[str]
"""From headings to roles, or texts like HEADING=ROLE."""
MOST_TABLES = 20
_TABLE_SUFFIXES = (".csv", ".tsv", ".tab", *WORKBOOK_SUFFIXES)
_SCENARIO_TEXT = re.compile(r"\A\s*(\{|\Z)|^\s*(models|tables|stations|cycle_time) *:", re.MULTILINE)
_TASK_TEXT = re.compile(r"\s*<number of tasks>", re.IGNORECASE)
_ROADEF_TEXT = re.compile(r"date;seqrank;|ratio;prio;|limitation;|rank;objective name", re.IGNORECASE)


def load(
    source: ScenarioLike,
    *,
    policy: str | None = None,
    sequence: SequenceLike | FilePath | None = None,
    cycle_time: float | str | None = None,
    window: float | str | None = None,
    columns: ColumnsLike | None = None,
    previous: FilePath | None = None,
    objective: ObjectiveLike | None = None,
    utility_workers: UtilityWorkersLike | None = None,
) -> Scenario:
    """Read and check a scenario.

    Each keyword replaces what the source says. Every function that takes a scenario takes any such source,
    and gives these keywords the same meaning.

    Args:
        source: A scenario file, a table of times, a benchmark file or folder, or `example:NAME`; a list of
            paths, with tables and at most one scenario; a mapping with the keys of a scenario file; or a
            `Scenario`, which stays as it is.
        policy: What happens when work does not fit.
        sequence: The sequence in use today: model names or order numbers, as a list or between commas; a
            file that holds them; or a result.
        cycle_time: The time from one launch to the next.
        window: Every station's window.
        columns: What a table's columns are, by heading, like `{"Price": "ignore"}`.
        previous: Yesterday's `result.json` or launch list, whose sequence precedes today's.
        objective: A metric, a mapping from metrics to weights, or a list of either by priority.
        utility_workers: How many there are under `andon`, or their teams.

    Returns:
        The scenario. Its `warnings` say what was guessed, and what is unlikely to be meant.

    Raises:
        ScenarioError: If a file cannot be read, or a key is unknown, missing or wrong.
    """
    keys = {"policy": policy, "objective": objective_in(objective), "utility_workers": utility_workers}
    if isinstance(source, Scenario):
        times = {"cycle_time": cycle_time, "window": window}
        revised = revise(source, **times, **keys)
        if sequence is not None:
            own = revised.spec.sequence if counts_displacement(revised.spec) else None
            revised, given = sequence_in(revised, sequence, columns)
            revised = revise(revised, sequence=given, baseline=revised.spec.baseline or own)
        return revised if previous is None else build(with_previous(revised.document, _result_path(previous)))
    document, tables, folder = _read(source)
    _check_kind(document)
    tables, reading = _tables_named_in(document, folder) + tables, None
    # If the caller gives a sequence, the file's own is read only where it is needed as the baseline.
    reads_own_sequence = sequence is None or _wants_baseline(document, keys["objective"])
    own_file = reads_own_sequence and isinstance(document.data.get("sequence"), str)
    if (
        tables
        or columns is not None
        or "columns" in document.data
        or own_file
        or names_file(sequence, document)
    ):
        from linesim.formats.tables.reading import Reading

        reading = Reading(document, columns)
    with reading.hinting_at_columns() if reading else nullcontext():
        document = with_clock_times(
            _with_files(document, tables, folder, sequence, reads_own_sequence, reading)
        )
        if cycle_time is not None:
            document = with_cycle_time(document, cycle_time)
        document = document if window is None else with_window(document, window)
        return build(
            document if previous is None else with_previous(document, _result_path(previous)), **keys
        )


def sequence_in(
    scenario: Scenario, sequence: Any, columns: ColumnsLike | None = None
) -> tuple[Scenario, Any]:
    """The scenario with any warnings about a sequence file, and the names that a text or a file holds.

    Any other sequence stays as it is.
    """
    if not isinstance(sequence, str | os.PathLike):
        return scenario, sequence
    if not names_file(sequence, scenario.document):
        return scenario, with_sequence(scenario.document, sequence, argument("sequence")).data["sequence"]
    from linesim.formats.tables.reading import Reading

    with (reading := Reading(None, columns)).hinting_at_columns():
        names = with_sequence_file(scenario.document, Path(sequence), reading).data["sequence"]
    if notes := [note for note in reading.notes if note not in scenario.notes]:
        scenario = build(replace(scenario.document, notes=(*scenario.document.notes, *notes)))
    return scenario, names


def _check_kind(document: Document) -> None:
    """Refuse a later version, a task file, or a table's name in place of a list."""
    check_version(document, FORMAT_VERSION)
    is_paced = document.data.keys() & {"cycle_time", "conveyor"}
    has_line = is_paced and isinstance(document.data.get("stations"), list)
    if "tasks" in document.data and not has_line:
        raise document.error(("tasks",), "this is a task file, not a scenario", _hint_to_balance())
    for key in ("stations", "models", "work", "orders"):
        if isinstance(name := document.data.get(key), str) and name.lower().endswith(_TABLE_SUFFIXES):
            raise document.error((key,), f"{shown(name)} is not a list", "Name the file under `tables`.")


def _hint_to_balance() -> str:
    command = "linesim balance" if names_flags() else "balance"
    return f"`{command}` with {argument('out', ...)} shares the tasks out, and writes a scenario."


def _with_files(
    document: Document,
    tables: list[Path],
    folder: Path,
    sequence: Any,
    reads_own_sequence: bool,
    reading: "Reading | None",
) -> Document:
    """The document with its tables and its sequence read in, so that it refers to no file."""
    if reading and tables:
        from linesim.formats.tables.gather import gather

        document, listing = gather(tables, document, reading)
        reads_own_sequence = reads_own_sequence or _wants_baseline(document, None)
        if listing and reads_own_sequence and not document.data.get("sequence"):
            document = with_listing(document, listing)
    own = document.data.get("sequence")
    if reading and reads_own_sequence and isinstance(own, str) and Path(own).suffix:
        document = with_sequence_file(document, folder / own, reading)
    if sequence is not None:
        if reads_own_sequence and (own := document.data.get("sequence")):
            document = document.with_keys({"baseline": own}, document.source)
        if reading and names_file(sequence, document):
            document = with_sequence_file(document, Path(sequence), reading)
        else:
            document = with_sequence(document, sequence, argument("sequence"))
    if tables:
        from linesim.formats.tables.scenario_draft import count_demand

        count_demand(document.data)
    return reading.with_notes(document) if reading else document


def _wants_baseline(document: Document, objective: Any) -> bool:
    """Whether a rule or the objective measures against a baseline sequence, and the document has none."""
    rules = document.data.get("rules")
    written = str(objective or document.data.get("objective"))
    named = [name for name in METRICS if name in written]
    return needs_baseline(rules if isinstance(rules, Mapping) else {}, named) and not document.data.get(
        "baseline"
    )


def _path(source: Any) -> Path:
    if not isinstance(source, str | os.PathLike):
        raise ScenarioError(f"cannot load {shown(source)}", "Pass a path, a mapping or a Scenario.")
    return resolve(source)


def _result_path(previous: Any) -> Path:
    if not isinstance(previous, str | os.PathLike):
        mend = "Name the result.json that `run` wrote, or list the models under `rules: previous`."
        raise ScenarioError(f"{shown(previous)} is not a path", mend, argument("previous"))
    return resolve(previous)


def _read(source: Source) -> tuple[Document, list[Path], Path]:
    """The scenario, the tables beside it, and the folder that its file names start from."""
    if isinstance(source, Mapping):
        return document_of(source), [], Path()
    paths = [_path(each) for each in (source if isinstance(source, list | tuple) and source else [source])]
    read = [(path, _scenario_in(path)) for path in paths]
    tables = [path for path, document in read if document is None]
    scenarios = [(path, document) for path, document in read if document]
    if len(scenarios) > 1:
        problem = f"this is a second scenario, after {scenarios[0][0]}"
        raise ScenarioError(problem, "Give one scenario, and any number of tables.", str(scenarios[1][0]))
    path, document = scenarios[0] if scenarios else (tables[0], Document({}, str(tables[0])))
    return document, tables, path.parent


def _scenario_in(path: Path) -> Document | None:
    """The scenario in a file or a ROADEF folder, or None if the file is a table."""
    suffix = path.suffix.lower()
    if path.is_dir():
        from linesim.formats.roadef import read_roadef

        return read_roadef(path)
    if suffix in _TABLE_SUFFIXES:
        return None
    notes: list[str] = []
    text = decode(read_bytes(path), path, notes)
    if suffix == ".mix":
        return parse_mix(text, str(path))
    if is_csplib(text):
        return parse_csplib(text, str(path))
    if _TASK_TEXT.match(text):
        raise ScenarioError(
            "this is a file of tasks to balance, not a scenario", _hint_to_balance(), str(path)
        )
    if is_numbers(text):
        problem = "this holds only numbers, but lacks CSPLib's first line of cars, options and classes"
        mend = (
            "Restore that line. A .mix file needs its suffix, and an .IN2 or ALWABP file goes to `balance`."
        )
        raise ScenarioError(problem, mend, f"{path}, line 1")
    if _ROADEF_TEXT.match(text):
        problem = "this is one of the four files of a ROADEF instance"
        raise ScenarioError(problem, "Name the folder that holds them.", str(path))
    if suffix == ".txt" and not _SCENARIO_TEXT.search(text):
        return None
    return replace(parse_yaml(text, str(path)), notes=tuple(notes))


def _tables_named_in(document: Document, folder: Path) -> list[Path]:
    """The files under the scenario's key `tables`."""
    names = document.data.get("tables") or []
    names = names if isinstance(names, list) else [names]
    if len(names) > MOST_TABLES:
        raise document.error(("tables",), "there are too many files", f"Keep to {MOST_TABLES}.")
    for index, name in enumerate(names):
        if not isinstance(name, str | os.PathLike) or not os.path.isfile(folder / name):  # noqa: PTH113
            mend = "Give its path from the scenario's own folder."
            raise document.error(("tables", index), f"there is no file {shown(name)}", mend)
    return [folder / name for name in names]
