"""The function `compare`: it reads from its arguments which comparison is wanted, and writes the files."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from linesim.api.compare_result import (
    Comparison,
    Findings,
    objective_findings,
    paired_findings,
    staffing_findings,
)
from linesim.api.destinations import default_folder, writable_folder
from linesim.api.inputs import idle_replications_warnings, is_path, load_with_sequence, scenario_sources
from linesim.api.keywords import MOST_SAMPLES, documented
from linesim.api.listener import announce_scenarios, announce_warnings, writing_files_of
from linesim.api.ranges import numbers_in
from linesim.api.result_folder import write_folder
from linesim.common.arguments import Progress, Stop, checked_seed, heed, job_count, optional_count
from linesim.common.budget import Budget
from linesim.common.errors import ScenarioError, argument
from linesim.engines.replicate import MOST_REPLICATIONS
from linesim.engines.simulated_run import simulate
from linesim.engines.warm_up import checked_warm_up
from linesim.formats.load import ColumnsLike, FilePath, ScenarioLike
from linesim.formats.staging import Writer
from linesim.report.cost_words import warm_up_words
from linesim.report.folder import PAGE_FILE
from linesim.report.page.comparison_section import ComparisonSection
from linesim.report.page.write import write_report
from linesim.report.style import save_figure
from linesim.report.verdict import verdict_of
from linesim.scenario.keys import Sequenced, SequenceLike, UtilityWorkersLike
from linesim.scenario.scenario import Scenario, revise
from linesim.scenario.spec import Team
from linesim.scenario.teams import UNSTAFFED
from linesim.scenario.throughput import unit_seconds
from linesim.study.compare.effort import Effort
from linesim.study.compare.staffing import staffed_policy

DEFAULT_REPLICATIONS = 100


class NamedSequence(NamedTuple):
    """A sequence in any form, with the name that it has in the comparison."""

    name: str
    sequence: Any


@documented
def compare(
    *scenarios: ScenarioLike | Sequence[ScenarioLike],
    objectives: str | Iterable[str] | None = None,
    windows: str | float | Iterable[float] | None = None,
    samples: int | None = None,
    sequence: SequenceLike | FilePath | Mapping[str, SequenceLike | FilePath] | None = None,
    utility_workers: str | Iterable[int] | UtilityWorkersLike | None = None,
    replications: int | None = None,
    warm_up: int = 0,
    policy: str | None = None,
    cycle_time: float | str | None = None,
    window: float | str | None = None,
    columns: ColumnsLike | None = None,
    previous: FilePath | None = None,
    time_limit: float | None = None,
    patience: float | None = None,
    evaluations: int | None = None,
    jobs: int | None = None,
    out: FilePath | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Comparison:
    """Compare objectives and policies, sequences, scenarios, or numbers of utility workers.

    Several scenarios or sequences are compared with the first, on the same random times. With
    `utility_workers`, those numbers are compared. Otherwise it finds what is lost by sequencing for the wrong
    objective.

    Returns:
        The conclusion, and the figures behind it.

    Raises:
        ScenarioError: If the input is wrong, or asks for two kinds of comparison at once.
        WriteError: If a file cannot be written. Its `result` is the comparison.
        Interrupted: If `stop` is set before the end.
    """
    sources, sequences = scenario_sources(scenarios), _named_sequences(sequence)
    lengths = numbers_in(windows, "windows", whole=False)
    counts, teams = _counts_or_teams(utility_workers)
    samples = optional_count(samples, "samples", 3, MOST_SAMPLES)
    replications = optional_count(replications, "replications", 1, MOST_REPLICATIONS)
    Budget.checked(time_limit, evaluations, stop, patience)
    paired = len(sources) * len(sequences) > 1
    about_objectives = {"objectives": objectives, "windows": windows, "samples": samples}
    asks_another_question = paired or any(value is not None for value in about_objectives.values())
    staffing = len(counts) > 1 or (bool(counts) and not asks_another_question)
    _check_one_question(paired, staffing, **about_objectives)
    if lengths and window:
        problem = f"both {argument('window', ...)} and {argument('windows', ...)} are given"
        raise ScenarioError(problem, "Keep one of them.")
    keys = {"policy": policy, "cycle_time": cycle_time, "previous": previous, "columns": columns}
    keys |= {"window": lengths[0] if lengths else window}
    if staffing:
        lines = [_line_for_staffing(sources[0], sequences[0].sequence, counts[0], keys)]
    else:
        keys |= {"utility_workers": counts[0] if counts else teams}
        lines = [
            load_with_sequence(source, each.sequence, **keys) for source in sources for each in sequences
        ]
    warm_up = checked_warm_up(warm_up, *lines)
    warnings = announce_scenarios(*lines)
    if any(line.varies for line in lines):
        replications = replications or (DEFAULT_REPLICATIONS if paired or staffing else None)
    else:
        warnings += announce_warnings(*idle_replications_warnings(replications))
        replications = None
    if warm_up and not (paired or staffing):
        only = f"so {argument('warm_up', ...)} counts only in the tables of replications"
        warnings += announce_warnings(f"Objectives are compared on whole sequences, {only}.")
        warm_up = warm_up if replications else 0
    if len({unit_seconds(line) or line.time_unit for line in lines}) > 1 and not all(
        map(unit_seconds, lines)
    ):
        warnings += announce_warnings(
            "The times are compared as they stand. Give each scenario a `time_unit`, such as s or min."
        )
    folder = writable_folder(out)

    effort = Effort(
        time_limit,
        evaluations,
        replications,
        checked_seed(seed),
        job_count(jobs),
        progress,
        stop,
        patience,
        warm_up,
    )
    heed(stop)
    if paired:
        findings = paired_findings(_names(sources, lines[:: len(sequences)], sequences), lines, effort)
    elif staffing:
        findings = staffing_findings(lines[0], counts, effort)
    else:
        findings = objective_findings(lines[0], effort, _objective_names(objectives), lengths, samples)
    comparison = Comparison(
        **findings.fields,
        conclusion="\n".join([*warm_up_words(warm_up if paired or staffing else 0), findings.conclusion]),
        warm_up=warm_up,
        files=[],
        seed=effort.seed,
        warnings=warnings,
        _findings=findings,
    )
    with writing_files_of(comparison):
        if folder:
            write_folder(
                folder, _files(comparison, findings), warnings, written=comparison.files, of_comparison=True
            )
    return comparison


def _files(comparison: Comparison, findings: Findings) -> Iterator[tuple[str, Writer]]:
    figures = comparison.figures()
    for name, drawing in figures.items():
        yield name, partial(save_figure, drawing)
    run = simulate(findings.scenario, findings.sequence, seed=comparison.seed)
    section = ComparisonSection(
        comparison.conclusion, findings.tables, list(figures.values()), findings.shown
    )
    yield PAGE_FILE, lambda path: write_report(path, run, verdict=verdict_of(run), comparison=section)


def _counts_or_teams(given: Any) -> tuple[list[int], Any]:
    """`utility_workers` as the numbers to try, or else as a list of teams."""
    if isinstance(given, list | tuple) and any(isinstance(each, Team | Mapping) for each in given):
        return [], given
    return [int(count) for count in numbers_in(given, "utility_workers", whole=True)], None


def _line_for_staffing(source: Any, sequence: Any, fewest: int, keys: dict[str, Any]) -> Scenario:
    """The scenario under the policy that the staffing study uses, since the policy decides what is random.

    It keeps its teams if it has any, and otherwise gets the `fewest` utility workers.
    """
    try:
        line = load_with_sequence(source, sequence, **keys)
    except ScenarioError as refusal:
        if not refusal.problem.endswith(UNSTAFFED):
            raise
        line = load_with_sequence(source, sequence, utility_workers=fewest, **keys)
    return revise(line, policy=staffed_policy(line), utility_workers=None if line.teams else fewest)


def _named_sequences(sequence: Any) -> list[NamedSequence]:
    if isinstance(sequence, Mapping) and sequence:
        return [NamedSequence(str(name), each) for name, each in sequence.items()]
    if isinstance(sequence, np.ndarray) and sequence.ndim == 2:
        sequence = list(sequence)
    if not (isinstance(sequence, list | tuple) and sequence and _are_sequences(sequence)):
        return [NamedSequence("", sequence)]
    return [
        each
        if isinstance(each, NamedSequence)
        else NamedSequence(str(each) if is_path(each) else f"sequence {number}", each)
        for number, each in enumerate(sequence, 1)
    ]


def _are_sequences(items: Sequence[Any]) -> bool:
    """Whether these are whole sequences, and not model names. A text must have a comma or name a file."""
    if all(isinstance(item, str) for item in items):
        return all("," in item or os.path.isfile(item) for item in items)  # noqa: PTH113
    return any(isinstance(item, list | tuple | np.ndarray | os.PathLike | Sequenced) for item in items)


def _objective_names(objectives: str | Iterable[str] | None) -> list[str] | None:
    if isinstance(objectives, str):
        return re.split(r"\s*,\s*", objectives.strip(" []"))
    return None if objectives is None else [str(each) for each in objectives]


def _check_one_question(paired: bool, staffing: bool, **about_objectives: Any) -> None:
    asked = ["several scenarios or sequences"] if paired else []
    if staffing:
        asked.append(argument("utility_workers", ...))
    asked += [argument(name, ...) for name, value in about_objectives.items() if value is not None][:1]
    if len(asked) > 1:
        raise ScenarioError(
            f"{asked[0]} cannot be combined with {asked[1]}", "Make one comparison at a time."
        )


def _names(sources: list[Any], scenarios: list[Scenario], sequences: list[NamedSequence]) -> list[str]:
    """A name for each row of the comparison, after what differs: its scenario, its sequence, or both."""
    pairs = list(zip(sources, scenarios, strict=True))
    names = [default_folder(source).name if is_path(source) else line.name for source, line in pairs]
    if len(set(names)) < len(names):
        names = [str(source) if is_path(source) else line.name for source, line in pairs]
    if len(sequences) == 1:
        return names
    return [f"{name}: {each.name}" if len(names) > 1 else each.name for name in names for each in sequences]
