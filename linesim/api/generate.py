"""`generate`"""

from linesim.api.destinations import check_not_input, optional_path
from linesim.api.listener import delivering
from linesim.common.arguments import Progress, Stop, checked_seed
from linesim.formats.load import FilePath, load
from linesim.formats.scenario_out import write_scenario
from linesim.scenario.scenario import Scenario
from linesim.study.generate.kinds import generate_mapping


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
    """Make a random scenario by the design of one of the papers.

    Args:
        kind: `type-1`, `type-2` or `options` for a line; `cars`; or `workers`.
        file: For workers: an ALWABP file.
        out: A file to write the scenario to, as for `save`.
        seed: The seed of every random choice.
        units: By default 50; for cars 15, and for workers 500.
        models: By default one per unit, up to 50; for workers 25.
        stations: For a line; by default 10.
        model_cv: For a line: the spread between models; by default 0.1.
        station_cv: For a line: the spread between stations; by default 0.1.
        allowance: For a line: standard deviations from the mean time to the window; by default 1. For
            workers: the window in cycles; by default 1.1.
        walk: For a line: every station's walk; by default 0.
        hard: For cars: how many hard spacing rules; by default 1.
        flexible: For cars: how many flexible spacing rules; by default 2.
        plain: For workers: one time per operation, as in the paper's experiments, and not one per task.
        time_limit: For workers: seconds to balance the line; by default 5.
        policy: The scenario's policy; by default the paper's.
        progress: For workers: it is called now and then with the share that is done, and a few words.
        stop: For workers: a `threading.Event`. Setting it abandons the balancing.

    Returns:
        The scenario. Its `to_json()` is what the command prints as JSON when it writes no file.

    Raises:
        ScenarioError: If a setting is wrong, or is not for this kind.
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
    with delivering(scenario):
        if path:
            write_scenario(path, scenario)
    return scenario
