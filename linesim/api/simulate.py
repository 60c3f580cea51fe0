"""The function `simulate`, which runs a sequence down the line."""

from dataclasses import replace
from functools import partial

from linesim.api.destinations import check_not_input, optional_path, writable_folder
from linesim.api.inputs import no_sequence_warnings, scenario_and_order, utility_workers_warnings
from linesim.api.keywords import documented
from linesim.api.listener import announce_scenarios, announce_warnings, writing_files_of
from linesim.common.arguments import Progress, Stop, stoppable
from linesim.common.errors import ScenarioError, argument
from linesim.engines import simulated_run
from linesim.engines.simulated_run import Run
from linesim.engines.warm_up import checked_warm_up
from linesim.formats.file_io import noting_inputs
from linesim.formats.load import ColumnsLike, FilePath, ScenarioLike
from linesim.results.trace import ticks_of
from linesim.results.trace_table import Names, write_trace
from linesim.scenario.keys import ObjectiveLike, SequenceLike, UtilityWorkersLike


@documented
def simulate(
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
    seed: int = 0,
    replications: int | None = None,
    warm_up: int = 0,
    jobs: int | None = 1,
    scheduler: str | None = None,
    trace: FilePath | None = None,
    out: FilePath | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Run:
    """Run a sequence down the line, once or many times with random times.

    Returns:
        The metrics and the trace, whether or not the sequence is feasible.

    Raises:
        ScenarioError: If the input is wrong.
        WriteError: If a file cannot be written. Its `result` is the run.
        Interrupted: If `stop` is set before the end.
    """
    if replications is None and (out or scheduler):
        mend = f"Add {argument('replications', 1000)}, or use `run` for the charts of one run."
        place = argument("out" if out else "scheduler")
        raise ScenarioError("this has no effect without replications", mend, place)
    trace_file, folder = optional_path(trace, "trace"), writable_folder(out)
    with noting_inputs() as read:
        scenario, order = scenario_and_order(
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
    check_not_input(trace_file, read, "one of the inputs", "trace")
    warnings = announce_scenarios(scenario) + announce_warnings(*no_sequence_warnings(scenario, sequence))
    if replications and not scenario.varies:
        warnings += announce_warnings(
            "No `variability` or `breakdowns` affect this line, so all replications are alike."
        )
    warnings += announce_warnings(*utility_workers_warnings(scenario, utility_workers))
    run = simulated_run.simulate(
        scenario,
        order,
        seed=seed,
        replications=replications,
        warm_up=checked_warm_up(warm_up, scenario),
        jobs=jobs,
        scheduler=scheduler,
        progress=stoppable(progress, stop),
    )
    run = replace(run, warnings=warnings)
    with writing_files_of(run):
        if trace_file:
            write_trace(trace_file, ticks_of(run.trace), Names.of(scenario, run.order))
        if folder and run.replications:
            from linesim.api.result_folder import write_folder
            from linesim.report.distribution import distribution_figure
            from linesim.report.style import save_figure

            plot = partial(save_figure, distribution_figure(run.replications))
            write_folder(folder, [("distribution.png", plot)], warnings)
    return run
