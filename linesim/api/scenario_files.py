"""The functions that write scenario files: `init`, `save`, `convert` and `schema`."""

import json
from pathlib import Path
from typing import Any

from linesim.api.destinations import check_not_input, optional_path, path_of
from linesim.api.keywords import documented
from linesim.api.listener import announce_scenarios
from linesim.common.errors import ScenarioError, argument
from linesim.formats.file_io import noting_inputs, write_text
from linesim.formats.load import ColumnsLike, FilePath, ScenarioLike, load
from linesim.formats.scenario_out import write_scenario
from linesim.formats.starter import write_starter
from linesim.scenario.keys import ObjectiveLike, SequenceLike, UtilityWorkersLike
from linesim.scenario.scenario import Scenario
from linesim.scenario.schema import schema_text

STARTER_FILE = "line.yaml"


@documented
def init(file: FilePath | None = None, *, example: str | None = None, force: bool = False) -> Path:
    """Write a commented starter scenario, a template workbook, or a copy of an example.

    Returns:
        The file's path.

    Raises:
        ScenarioError: If the file exists or cannot be written, or there is no such example.
    """
    path = path_of(file or STARTER_FILE, "file")
    path = path / STARTER_FILE if path.is_dir() else path
    if path.is_file() and not force:
        mend = f"Choose another name, or pass {argument('force', True)} to replace it."
        raise ScenarioError("this file exists", mend, str(path))
    write_starter(path, example)
    return path


@documented
def save(scenario: ScenarioLike, path: FilePath) -> None:
    """Write a scenario as one file that needs no other, and that `load` reads back equal.

    Raises:
        ScenarioError: If the file cannot be written.
    """
    write_scenario(path_of(path, "path"), load(scenario))


@documented
def convert(
    source: ScenarioLike,
    *,
    out: FilePath | None = None,
    policy: str | None = None,
    sequence: SequenceLike | FilePath | None = None,
    objective: ObjectiveLike | None = None,
    cycle_time: float | str | None = None,
    window: float | str | None = None,
    columns: ColumnsLike | None = None,
    previous: FilePath | None = None,
    utility_workers: UtilityWorkersLike | None = None,
) -> Scenario:
    """Turn tables or a benchmark file into one scenario file.

    Returns:
        The scenario. Its `to_json()` is what the command prints as JSON when it writes no file.

    Raises:
        ScenarioError: If the input is wrong, or the file cannot be written.
    """
    with noting_inputs() as read:
        scenario = load(
            source,
            policy=policy,
            sequence=sequence,
            objective=objective,
            cycle_time=cycle_time,
            window=window,
            columns=columns,
            previous=previous,
            utility_workers=utility_workers,
        )
    path = optional_path(out, "out")
    announce_scenarios(scenario)
    check_not_input(path, read, "one of the inputs")
    if path:
        write_scenario(path, scenario)
    return scenario


@documented
def schema(*, out: FilePath | None = None) -> dict[str, Any]:
    """The JSON Schema of scenario files, for editors.

    Returns:
        The schema.

    Raises:
        ScenarioError: If the file cannot be written.
    """
    text = schema_text()
    if path := optional_path(out, "out"):
        write_text(path, text)
    return json.loads(text)
