"""The function `bench`, which runs search methods on many instances and seeds, and its result."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linesim.api.destinations import path_of
from linesim.api.inputs import is_path, scenario_sources
from linesim.api.keywords import documented
from linesim.api.listener import alert, announce_scenarios, announce_warnings, writing_files_of
from linesim.common.arguments import (
    Progress,
    Stop,
    checked_seed,
    checked_stop,
    whole_number,
)
from linesim.common.notebook import card, data_frame
from linesim.common.words import Table, counted, figure
from linesim.formats.load import ColumnsLike, FilePath, ScenarioLike, load
from linesim.report.box_plot import plot_gaps
from linesim.report.style import drawn, rendered, save_figure
from linesim.scenario.keys import ObjectiveLike
from linesim.scenario.scenario import Scenario
from linesim.study.bench.method_summary import standings
from linesim.study.bench.runner import MOST_RUNS, run_grid
from linesim.study.bench.runs_csv import FAILED, BenchRow

if TYPE_CHECKING:
    from pandas import DataFrame

MOST_WARNINGS = 5


@dataclass(frozen=True, kw_only=True, repr=False)
class Bench:
    """How each method did on each instance with each seed. `bench` returns one."""

    resumed: int
    """How many of the runs were in the table already."""
    methods: list[dict[str, Any]]
    """For each `method`: its `runs`; how many were `feasible`, `errors`, `at_best` and proved `optimal`; and
    the means of `gap_to_best`, `gap_to_bound` and `seconds`."""
    table: str | None
    """The CSV file, if one was written."""
    plot: str | None
    """The box plot's file, if one was written."""
    interrupted: bool
    """Whether the `stop` event ended the bench before all runs were made."""
    warnings: list[str] = field(compare=False)
    """The scenarios' warnings, and why runs were refused or failed."""
    _rows: list[BenchRow]

    @property
    def runs(self) -> int:
        """How many runs the table holds."""
        return len(self._rows)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A mapping for each run, with the columns of the CSV; by instance, then method, then seed."""
        return [row._asdict() for row in self._rows]

    @property
    def failed(self) -> int:
        """How many runs raised an error. A method's refusal of an instance does not count."""
        return sum(row.status == FAILED for row in self._rows)

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints as JSON."""
        return {name: getattr(self, name) for name in ("runs", "resumed", "methods", "table", "plot")}

    def to_frame(self) -> "DataFrame":
        """A row for each run, as in the CSV.

        Raises:
            ImportError: If pandas is not installed.
        """
        return data_frame(self._rows, BenchRow._fields)

    def __repr__(self) -> str:
        size = f"{counted(self.runs, 'run')} of {counted(len(self.methods), 'method')}"
        failures = f", {self.failed:,} failed" if self.failed else ""
        return f"<Bench: {size}{failures}{', interrupted' if self.interrupted else ''}>"

    def _repr_html_(self) -> str:
        title = f"Bench of {counted(self.runs, 'run')}{', interrupted' if self.interrupted else ''}"
        return card(
            title, standings_table(self), rendered(drawn(plot_gaps, self._rows)), warnings=self.warnings
        )


def standings_table(done: Bench) -> Table:
    """The summary, with a row for each method."""
    counts = {
        "runs": "Runs",
        "feasible": "Feasible",
        "errors": "Errors",
        "at_best": "At best",
        "optimal": "Proved optimal",
    }
    means = {
        "gap_to_best": ("Gap to best", ".2%"),
        "gap_to_bound": ("Gap to bound", ".2%"),
        "seconds": ("Seconds", ".2f"),
    }
    rows = [
        [
            each["method"],
            *(figure(each[name]) for name in counts),
            *("-" if each[name] is None else format(each[name], form) for name, (_, form) in means.items()),
        ]
        for each in done.methods
    ]
    uneven = len(rows) > 1 and any(0 < each["feasible"] < each["runs"] for each in done.methods)
    note = "Gaps are means over feasible runs only, so failing on a hard instance can make them smaller."
    columns = ["Method", *counts.values(), *(title for title, _ in means.values())]
    return Table("", columns, rows, note if uneven else "")


@documented
def bench(
    *scenarios: ScenarioLike | Sequence[ScenarioLike],
    methods: str | Iterable[str] | None = None,
    seeds: int = 3,
    seed: int = 0,
    time_limit: float | None = None,
    patience: float | None = None,
    evaluations: int | None = None,
    engine: str | None = None,
    policy: str | None = None,
    objective: ObjectiveLike | None = None,
    cycle_time: float | str | None = None,
    window: float | str | None = None,
    columns: ColumnsLike | None = None,
    out: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Bench:
    """Run methods × instances × seeds. Each run gets one core, in a process of its own.

    The limits are for each run. Repeat the call with the same `out` to resume, or to add to the table.
    Returns:
        The runs, and a summary for each method. A run that fails or is refused does not stop the others.

    Raises:
        ScenarioError: If the input is wrong, or the table cannot be written.
        WriteError: If the plot cannot be written. Its `result` is the bench.
    """
    seed, seeds = checked_seed(seed), whole_number(seeds, "seeds", 1, MOST_RUNS)
    sources = scenario_sources(scenarios)
    instances = _by_name(
        sources,
        [
            load(
                each,
                policy=policy,
                objective=objective,
                cycle_time=cycle_time,
                window=window,
                columns=columns,
            )
            for each in sources
        ],
    )
    warnings = announce_scenarios(*instances.values())
    texts = [methods] if isinstance(methods, str) else methods or ["default"]
    # A comma before a digit belongs to a parameter's value.
    chosen = [part.strip() for text in texts for part in re.split(r",(?!\d)", str(text))]
    table = table_path(path_of(out, "out")) if out else None
    rows, resumed, interrupted, table = run_grid(
        instances,
        chosen,
        range(seed, seed + seeds),
        table,
        time_limit=time_limit,
        patience=patience,
        evaluations=evaluations,
        engine=engine,
        jobs=jobs,
        scheduler=scheduler,
        progress=progress,
        stop=checked_stop(stop),
        warn=lambda text: warnings.extend(alert(text)),
    )
    done = Bench(
        resumed=resumed,
        methods=[each._asdict() for each in standings(rows)],
        table=str(table) if table else None,
        plot=str(table.with_suffix(".png")) if table else None,
        interrupted=interrupted,
        warnings=warnings + announce_warnings(*_error_warnings(rows)),
        _rows=rows,
    )
    with writing_files_of(done):
        if done.plot:
            save_figure(drawn(plot_gaps, rows), done.plot)
    return done


def table_path(out: Path) -> Path:
    """The CSV file that `out` stands for, which may name that file or its folder."""
    return out if out.suffix.lower() == ".csv" else out / "results.csv"


def _by_name(sources: list[Any], scenarios: list[Scenario]) -> dict[str, Scenario]:
    """Each scenario under its file's stem or its own name. If two share that, the path or number is used."""
    named = {}
    for number, (source, scenario) in enumerate(zip(sources, scenarios, strict=True), 1):
        if is_path(source):
            named[Path(source).as_posix()] = Path(source).stem.removeprefix("example:"), scenario
        else:
            named[f"#{number} {scenario.name}"] = scenario.name, scenario
    uses = Counter(short for short, _ in named.values())
    return {short if short and uses[short] == 1 else long: each for long, (short, each) in named.items()}


def _error_warnings(rows: list[BenchRow]) -> list[str]:
    errors = Counter((row.method, row.status, row.error) for row in rows if not row.ran)
    commonest = errors.most_common(MOST_WARNINGS)
    texts = [
        f"{method} {status} {count:,} of its runs: {error}" for (method, status, error), count in commonest
    ]
    if len(errors) > MOST_WARNINGS:
        texts.append("The column `error` of the table has the rest.")
    return texts
