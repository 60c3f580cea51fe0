"""The function `generate`, which makes random scenarios."""

from linesim.api.destinations import check_not_input, optional_path
from linesim.api.keywords import documented
from linesim.api.listener import writing_files_of
from linesim.common.arguments import Progress, Stop, checked_seed
from linesim.formats.load import FilePath, load
from linesim.formats.scenario_out import write_scenario
from linesim.scenario.scenario import Scenario
from linesim.study.generate.kinds import generate_mapping


@documented
def generate(
    kind: str = "type-1",
    file: FilePath | None = None,
    *,
    out: FilePath | None = None,
    seed: int = 0,
    units: int | None = None,
    models: int | None = None,
    stations: int | None = None,
    model_cv: float | None = None,
    station_cv: float | None = None,
    allowance: float | None = None,
    walk: float | None = None,
    hard: int | None = None,
    flexible: int | None = None,
    plain: bool = False,
    time_limit: float | None = None,
    policy: str | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Scenario:
    """Make a random scenario, the way one of the papers made its test instances.

    Returns:
        The scenario. Its `to_json()` is what the command prints as JSON when it writes no file.

    Raises:
        ScenarioError: If a setting is wrong, or does not apply to this kind.
        WriteError: If the file cannot be written. Its `result` is the scenario.
        Interrupted: If `stop` is set before the end.
    """
    path = optional_path(out, "out")
    check_not_input(path, [file], "the input")
    mapping = generate_mapping(
        kind,
        checked_seed(seed),
        progress,
        stop,
        file=file,
        units=units,
        models=models,
        stations=stations,
        model_cv=model_cv,
        station_cv=station_cv,
        allowance=allowance,
        walk=walk,
        hard=hard,
        flexible=flexible,
        plain=plain or None,
        time_limit=time_limit,
    )
    scenario = load(mapping, policy=policy)
    with writing_files_of(scenario):
        if path:
            write_scenario(path, scenario)
    return scenario
