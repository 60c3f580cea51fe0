"""The function `optimize`, which searches for a better sequence."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from linesim.api.destinations import inputs_of, writable_folder
from linesim.api.inputs import load_with_sequence
from linesim.api.keywords import documented
from linesim.api.listener import announce_scenarios, writing_files_of
from linesim.common.arguments import Progress, Stop
from linesim.formats.file_io import noting_inputs
from linesim.formats.load import ColumnsLike, FilePath, ScenarioLike
from linesim.results.evaluation import Result
from linesim.scenario.keys import ObjectiveLike, SequenceLike, UtilityWorkersLike
from linesim.search import run_method


@documented
def optimize(
    scenario: ScenarioLike,
    sequence: SequenceLike | FilePath | None = None,
    *,
    policy: str | None = None,
    objective: ObjectiveLike | None = None,
    cycle_time: float | str | None = None,
    window: float | str | None = None,
    columns: ColumnsLike | None = None,
    previous: FilePath | None = None,
    utility_workers: UtilityWorkersLike | None = None,
    method: str = "default",
    parameters: Mapping[str, Any] | None = None,
    engine: str | None = None,
    time_limit: float | None = None,
    patience: float | None = None,
    evaluations: int | None = None,
    jobs: int | None = None,
    replications: int | None = None,
    seed: int = 0,
    out: FilePath | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Result:
    """Search for a better sequence, and compute a lower bound on the cost of any sequence.

    Returns:
        The best sequence found. If none was feasible, it is the least bad, and `reasons` says why.

    Raises:
        ScenarioError: If the input is wrong, or the method does not suit the scenario.
        WriteError: If a file cannot be written. Its `result` is what the search found.
    """
    with noting_inputs() as read:
        scenario = load_with_sequence(
            scenario,
            sequence,
            policy=policy,
            objective=objective,
            cycle_time=cycle_time,
            window=window,
            columns=columns,
            previous=previous,
            utility_workers=utility_workers,
        )
    warnings, folder = announce_scenarios(scenario), writable_folder(out)
    result = run_method.optimize(
        scenario,
        method=method,
        parameters=parameters,
        engine=engine,
        time_limit=time_limit,
        patience=patience,
        evaluations=evaluations,
        jobs=jobs,
        replications=replications,
        seed=seed,
        progress=progress,
        stop=stop,
    )
    result = replace(result, warnings=warnings)
    with writing_files_of(result):
        if folder:
            _write(folder, result, inputs_of(scenario, read))
    return result


def _write(folder: Path, result: Result, inputs: list[Path]) -> None:
    from linesim.api.result_folder import write_folder
    from linesim.report.folder import search_files

    write_folder(folder, search_files(result), result.warnings, inputs)
