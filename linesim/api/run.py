"""The function `run`, which searches, simulates and writes a report, and its result."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from linesim.api.destinations import default_folder, inputs_of, writable_folder
from linesim.api.inputs import load_with_sequence
from linesim.api.keywords import documented
from linesim.api.listener import announce_scenarios, announce_warnings, writing_files_of
from linesim.api.result_folder import saving_on_failure, write_folder
from linesim.common.arguments import Progress, Stop, step_of, stoppable
from linesim.common.errors import ScenarioError, argument, shown
from linesim.common.words import counted
from linesim.engines.replicate import Replications
from linesim.engines.simulated_run import Run, simulate
from linesim.engines.utilisation import Utilisation
from linesim.formats.file_io import noting_inputs
from linesim.formats.load import ColumnsLike, FilePath, ScenarioLike
from linesim.report.before import Before
from linesim.report.focus import Choice, check_choice
from linesim.report.folder import Writer, data_files, picture_files
from linesim.report.style import FORMATS
from linesim.report.verdict import verdict_of
from linesim.results.evaluation import SEARCH_FIELDS, Evaluation, Result, StageResult
from linesim.results.trace import Trace
from linesim.scenario.keys import ObjectiveLike, SequenceLike, UtilityWorkersLike
from linesim.search import run_method
from linesim.study.validate.engines import cross_check, why_unchecked

if TYPE_CHECKING:
    from pandas import DataFrame

SEARCH_SHARE = 0.95
"""The share of the progress bar that the search gets. The simulation gets the rest."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Report(Evaluation):
    """What `run` found and wrote. Its metrics are the search's if there was one, and else the simulation's.

    Every other field of the JSON is an attribute too. Those of a search are None without one.
    """

    search: Result | None
    """The search that found the sequence; None if the given one was kept."""
    simulation: Run
    """The simulated run that the plots show."""
    summary: list[str]
    """The outcome in words: the cost, what it is compared with, and where it comes from."""
    mismatches: list[str]
    """Where the evaluator and the simulator differ, which would be a fault of linesim."""
    unchecked: str | None
    """Why the engines could not be compared; None if they were."""
    files: list[str]
    """The paths of the files that were written."""
    seed: int
    lower_bound: float | list[float] | None = None
    gap: float | None = None
    status: str | None = None
    method: str | None = None
    evaluations: int | None = None
    seconds: float | None = None
    interrupted: bool = False
    moved: int | None = None
    reasons: list[str] = field(default_factory=list)
    stages: list[StageResult] = field(default_factory=list)
    replications: Replications | None = None
    percentiles: dict[str, list[float]] | None = None
    stop_chance: dict[str, float] | None = None
    overload_chance: dict[str, float] | None = None
    _requested_folder: str

    @property
    def out(self) -> str:
        """The folder that holds the files: a new one, if an earlier run's could not be replaced."""
        return str(Path(self.files[0]).parent) if self.files else self._requested_folder

    @property
    def engines_agree(self) -> bool | None:
        """Whether the evaluator and the simulator gave the same times; None if they were not compared."""
        return None if self.unchecked else not self.mismatches

    @property
    def trace(self) -> Trace:
        """The simulation's record of every operation and stop."""
        return self.simulation.trace

    @property
    def helpers(self) -> Utilisation | None:
        """How busy the utility workers were in the simulation."""
        return self.simulation.helpers

    @property
    def utility_workers_needed(self) -> int | None:
        """The most utility workers who worked at once in the simulation. Fewer may do."""
        return self.simulation.utility_workers_needed

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints as JSON."""
        printed = (self.search or self.simulation).to_json()
        if (needed := self.utility_workers_needed) is not None:
            printed["utility_workers_needed"] = needed
        return printed | {"engines_agree": self.engines_agree}

    def to_frame(self) -> "DataFrame":
        """The launch list, as in `sequence.csv`.

        Raises:
            ImportError: If pandas is not installed.
        """
        return self.simulation.to_frame()

    def _facts(self) -> list[str]:
        facts = (self.search or self.simulation)._facts()
        return [*facts, "THE ENGINES DISAGREE"] if self.mismatches else facts

    def _sentences(self) -> list[str]:
        faults = (f"The engines disagree: {mismatch}." for mismatch in self.mismatches)
        return [*self.summary, *faults, f"Wrote {counted(len(self.files), 'file')} to {self.out}."]


AnyReport = TypeVar("AnyReport", bound=Report)


@documented
def run(
    scenario: ScenarioLike,
    sequence: SequenceLike | FilePath | None = None,
    *,
    out: FilePath | None = None,
    optimize: bool = False,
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
    stations: Choice = None,
    units: Choice = None,
    format: str | Iterable[str] | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Report:
    """Find a sequence if none is given, simulate it, and write plots, a launch list and a report.

    If the search is stopped, its best sequence so far is simulated and written.
    Returns:
        What was found and written, whether or not the sequence is feasible.

    Raises:
        ScenarioError: If the input is wrong.
        WriteError: If the files cannot be written anywhere. Its `result` is the report.
        Interrupted: If there is no search, and `stop` is set before the simulation ends.
    """
    source = scenario
    with noting_inputs() as read:
        scenario = load_with_sequence(
            source,
            sequence,
            policy=policy,
            objective=objective,
            cycle_time=cycle_time,
            window=window,
            columns=columns,
            previous=previous,
            utility_workers=utility_workers,
        )
    warnings, suffixes = announce_scenarios(scenario), plot_suffixes(format)
    check_choice(scenario, stations, units)
    folder = writable_folder(out or default_folder(source, scenario))
    assert folder
    if optimize or scenario.given is None:
        searching = step_of(progress, 0, SEARCH_SHARE, "searching")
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
            progress=searching,
            stop=stop,
        )
        simulating = step_of(progress, SEARCH_SHARE, 1, "simulating")
        with saving_on_failure(result, folder):
            simulation = simulate(scenario, result.order, seed=seed, progress=simulating)
    else:
        if method != "default" or time_limit or patience or evaluations:
            mend = f"Add {argument('optimize', True)} for one."
            warnings += announce_warnings(f"The scenario has a sequence, so there is no search. {mend}")
        result, simulating = None, stoppable(step_of(progress, 0, 1, "simulating"), stop)
        simulation = simulate(scenario, seed=seed, replications=replications, jobs=jobs, progress=simulating)

    return write_report_files(
        Report, simulation, result, folder, suffixes, warnings, read, stations=stations, units=units
    )


def write_report_files(
    kind: type[AnyReport],
    simulation: Run,
    result: Result | None,
    folder: Path,
    suffixes: list[str],
    warnings: list[str],
    read: list[Path],
    *,
    stations: Choice,
    units: Choice,
    against: Before | None = None,
    more_files: Iterable[tuple[str, Writer]] = (),
    **more_fields: Any,
) -> AnyReport:
    """Cross-check the simulation, write the folder, and give a result of the class `kind`.

    Earlier files that were `read` as inputs are not removed. `against` is the sequence that the summary
    compares with.
    """
    scenario = simulation.scenario
    with saving_on_failure(result, folder):
        verdict, mismatches = verdict_of(simulation, result, against), cross_check(simulation) or []
    scored = result or simulation
    own = (
        SEARCH_FIELDS if result else ("seed", "replications", "percentiles", "stop_chance", "overload_chance")
    )
    shared = (each.name for each in fields(Evaluation) if each.name != "warnings")
    report = kind(
        **{name: getattr(scored, name) for name in (*shared, *own)} | more_fields,
        warnings=warnings,
        search=result,
        simulation=simulation,
        summary=[f"{verdict.headline}.", *verdict.sentences, *verdict.details],
        mismatches=mismatches,
        unchecked=why_unchecked(scenario),
        _requested_folder=str(folder),
        files=[],
    )
    with writing_files_of(report):
        pictures = picture_files(simulation, result, verdict, suffixes, stations=stations, units=units)
        files = chain(data_files(simulation, report), more_files, pictures)
        write_folder(folder, files, warnings, inputs_of(scenario, read), report.files)
    return report


def plot_suffixes(formats: str | Iterable[str] | None) -> list[str]:
    """The file suffixes that `format` asks for, with png first."""
    texts = [formats] if isinstance(formats, str) else formats or ()
    asked = [suffix.strip(". ").lower() for text in texts for suffix in str(text).split(",")]
    for suffix in asked:
        if suffix not in FORMATS:
            raise ScenarioError(
                f"{shown(suffix)} is not a plot format", "Use png, svg or pdf.", argument("format")
            )
    return list(dict.fromkeys(["png", *asked]))
