"""Runs a bench. Each run is saved as it ends, and a run that is already saved is not repeated."""

import dataclasses
import hashlib
import json
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from importlib.metadata import distributions
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from linesim.common.arguments import Progress, Stop, job_count
from linesim.common.budget import DEFAULT_SECONDS, Budget
from linesim.common.errors import ScenarioError, argument, names_flags, naming_flags, shown, suggest
from linesim.evaluator.one_sequence import can_evaluate
from linesim.formats.staging import Diverted
from linesim.parallel.executor import Failure, run_tasks
from linesim.scenario.scenario import Scenario
from linesim.scenario.section import Section, given_keys
from linesim.search.method import Method, method_named
from linesim.search.run_method import ENGINES, optimize
from linesim.study.bench.runs_csv import FAILED, REFUSED, BenchRow, read_rows, write_rows

MOST_RUNS = 100_000
LONGEST_ERROR = 500
# A long table of quick runs is saved less often, so that saving takes a twentieth of the time at most.
PAUSE_PER_SAVING_TIME = 20


class Runs(NamedTuple):
    rows: list[BenchRow]
    """By instance, then method, then seed."""
    resumed: int
    """How many of them were in the file already."""
    interrupted: bool
    """Whether `stop` prevented some runs. They have no row."""
    table: Path | None
    """Where the rows were saved. It differs from the path asked for if that could not be replaced."""


def run_grid(
    instances: Mapping[str, Scenario],
    methods: Sequence[str],
    seeds: Sequence[int],
    table: Path | None,
    *,
    time_limit: float | None = None,
    patience: float | None = None,
    evaluations: int | None = None,
    engine: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
    warn: Callable[[str], object] = lambda text: None,
) -> Runs:
    """Make the runs that `table` lacks. Its rows of other runs are kept.

    A method is a name, or `name:parameter=value:...`.
    """
    if (count := len(instances) * len(methods) * len(seeds)) > MOST_RUNS:
        raise ScenarioError(f"{count:,} runs are more than the limit of {MOST_RUNS:,}", "Split the bench.")
    grid = _grid(instances, methods, seeds, time_limit, patience, evaluations, engine)
    for method in methods:
        _checked_method(method)
    saved = {row.key: row for row in read_rows(table)} if table else {}
    if engine is None:
        # Earlier releases ran `andon` on the simulator. Such a table goes on as it began.
        begun = {row.fingerprint: row.engine for row in saved.values() if row.policy == "andon" and row.ran}
        grid = [row._replace(engine=begun.get(row.fingerprint, row.engine)) for row in grid]
    due = [row for row in grid if row.key not in saved or not saved[row.key].ran]
    sequence = list(dict.fromkeys([*saved, *(row.key for row in grid)]))

    def save() -> float:
        """Write the table, and return the time at which to write it next."""
        nonlocal table
        began = time.monotonic()
        try:
            if table:
                write_rows(table, (saved[key] for key in sequence if key in saved))
        except Diverted as diverted:
            (table,) = diverted.places
            warn(f"{diverted.place}: {diverted.problem}. To resume, name that file.")
        return began + (time.monotonic() - began) * PAUSE_PER_SAVING_TIME

    next_saving = save()  # a place that cannot be written shows before any work is done
    if progress and due:
        progress(1 - len(due) / len(grid), "starting workers, which compile what they use for the first time")
    tasks = [(instances[row.instance], row, names_flags(), patience) for row in due]
    remaining = len(due)
    try:
        with closing(run_tasks(run_one, tasks, jobs=job_count(jobs), scheduler=scheduler)) as outcomes:
            for done, (index, outcome) in enumerate(outcomes, len(grid) - len(due) + 1):
                saved[due[index].key] = (
                    _failed(due[index], outcome) if isinstance(outcome, Failure) else outcome
                )
                remaining -= 1
                if time.monotonic() >= next_saving:
                    next_saving = save()
                if progress:
                    progress(done / len(grid), f"{done:,} of {len(grid):,} runs")
                if stop is not None and stop.is_set():
                    break
    finally:
        save()
    rows = [saved[row.key] for row in grid if row.key in saved]
    return Runs(rows, len(grid) - len(due), bool(remaining), table)


def run_one(scenario: Scenario, row: BenchRow, uses_flags: bool, patience: float | None = None) -> BenchRow:
    """Make the run that the row describes, and return the row with its outcome.

    With `uses_flags`, errors name command-line flags instead of keywords.
    """
    method, parameters = _name_and_parameters(row.method)
    with naming_flags(uses_flags):
        result = optimize(
            scenario,
            method=method,
            parameters=parameters,
            seed=row.seed,
            engine=row.engine,
            time_limit=row.time_limit,
            patience=patience,
            evaluations=row.evaluation_limit,
            jobs=1,
        )
    if result.interrupted:
        raise RuntimeError("the search was interrupted")
    levels, bounds = (
        each if isinstance(each, list) else [each] for each in (result.objective, result.lower_bound)
    )
    return row._replace(
        status=result.status,
        objective=levels[0],
        later_levels=tuple(levels[1:]),
        lower_bound=bounds[0],
        gap=float(result.gap),
        evaluations=result.evaluations,
        seconds=result.seconds,
    )


def _failed(row: BenchRow, failure: Failure) -> BenchRow:
    reason = " ".join(failure.reason.split())[:LONGEST_ERROR]
    return row._replace(status=REFUSED if failure.refusal else FAILED, error=reason)


def _grid(
    instances: Mapping[str, Scenario],
    methods: Sequence[str],
    seeds: Sequence[int],
    time_limit: float | None,
    patience: float | None,
    evaluations: int | None,
    engine: str | None,
) -> list[BenchRow]:
    """Every run's row, still without its outcome."""
    if engine is not None and engine not in ENGINES:
        raise ScenarioError(
            f"there is no engine {shown(engine)}", suggest(engine, ENGINES), argument("engine")
        )
    Budget.checked(time_limit, evaluations, patience=patience)
    for method in methods:
        _checked_method(method)
    rows: list[BenchRow] = []
    version = next((package.version for package in distributions(name="linesim")), "")
    for name, scenario in instances.items():
        setting: dict[str, Any] = {
            "policy": scenario.policy if scenario.line else "",
            "minimised": str(scenario.objective),
            "engine": engine or ("evaluator" if can_evaluate(scenario) else "simulator"),
            "time_limit": DEFAULT_SECONDS if {time_limit, patience, evaluations} == {None} else time_limit,
            "evaluation_limit": evaluations,
            # The patience has no column, so that tables keep their format.
            "fingerprint": _fingerprint(scenario) + ("" if patience is None else f" patience={patience:g}"),
            "linesim_version": version,
        }
        rows += (
            BenchRow(name, method, seed, "", **setting) for method in dict.fromkeys(methods) for seed in seeds
        )
    return rows


def _checked_method(text: str) -> Method:
    """The method that `name:parameter=value:...` names, after a check of its parameters."""
    name, *settings = text.split(":")
    method = method_named(name, argument("methods"))
    if not all("=" in setting for setting in settings):
        raise ScenarioError(
            f"cannot read {shown(text)}", "Write NAME or NAME:PARAMETER=VALUE.", argument("methods")
        )
    method.settings(name, _name_and_parameters(text)[1])
    return method


def _name_and_parameters(text: str) -> tuple[str, dict[str, str]]:
    name, *settings = text.split(":")
    return name, dict(setting.split("=", 1) for setting in settings)


# The parts of the rules in the order in which stored tables hashed them. Any other key is hashed as written.
_HASHED_RULES = (
    "keep_mix",
    "frozen",
    "previous",
    "spacing",
    "paint",
    "earliest",
    "latest",
    "bounds_positions",
)
_HASHED_RULES_IF_SET = ("merged", "level", "changeovers", "max_ahead", "places")


def _is_usual(value: Any, field: dataclasses.Field[Any]) -> bool:
    if (usual := field.metadata.get("usual", field.default)) is dataclasses.MISSING:
        return False
    same = value == usual
    return bool(same.all() if isinstance(value, np.ndarray) else same)


def _fingerprint(scenario: Scenario) -> str:
    """A hash of all that a search depends on. Comments and the file's layout do not change it.

    Stored tables are resumed by this hash. So a field that is newer than they are counts only if it differs
    from its default, or from the value that its metadata calls `usual`.
    """

    def as_json(part: Any) -> Any:
        if isinstance(part, np.ndarray | np.generic):
            return part.tolist()
        if isinstance(part, Mapping | Section):
            return dict(part)
        values = {
            field.name: getattr(part, field.name)
            for field in dataclasses.fields(part)
            if field.compare and not _is_usual(getattr(part, field.name), field)
        }
        return {name: list(value.items()) if name == "tasks" else value for name, value in values.items()}

    rules = {name: getattr(scenario.rules, name, None) for name in (*_HASHED_RULES, *_HASHED_RULES_IF_SET)}
    for name in _HASHED_RULES_IF_SET:
        if rules[name] is None or (isinstance(rules[name], tuple) and not rules[name]):
            del rules[name]
    parts: list[Any] = [
        scenario.policy,
        scenario.models,
        scenario.demand,
        scenario.colors,
        scenario.line,
        rules,
    ]
    parts += [scenario.objective, scenario.given, scenario.utility_workers]
    parts += [
        item
        for item in given_keys(scenario.spec.rules).items()
        if item[0] not in _HASHED_RULES + _HASHED_RULES_IF_SET
    ]
    parts += [given_keys(team) for team in scenario.teams]
    text = json.dumps(parts, default=as_json)
    return "s" + hashlib.sha256(text.encode()).hexdigest()[:12]  # the letter keeps it text in a spreadsheet
