"""The result of `compare`, and the findings of each kind of comparison that go into it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from matplotlib.figure import Figure

from linesim.common.arrays import Indices
from linesim.common.errors import ScenarioError, argument, listed
from linesim.common.notebook import card, data_frame
from linesim.common.words import Table, counted
from linesim.report import compare_plots, compare_words
from linesim.report.compare_staffing import staffing_conclusion, staffing_tables, team_conclusion, team_tables
from linesim.report.cost_words import random_words
from linesim.report.style import drawn, rendered
from linesim.scenario.scenario import Scenario
from linesim.search.run_method import with_baseline
from linesim.study.compare.cross import compare_objectives
from linesim.study.compare.effort import Effort
from linesim.study.compare.paired import Contender, compare_paired
from linesim.study.compare.staffing import compare_staffing
from linesim.study.compare.team_staffing import compare_teams

if TYPE_CHECKING:
    from pandas import DataFrame

LONGEST_NAME = 30


class Findings(NamedTuple):
    """What one kind of comparison found, in the form that all kinds share."""

    fields: dict[str, Any]
    """Those fields of `Comparison` that this kind fills in."""
    tables: list[Table]
    conclusion: str
    plots: dict[str, Callable[[], Figure]]
    """The function that draws each plot, by its file's name."""
    scenario: Scenario
    sequence: Indices
    """The sequence that the HTML report replays on that scenario."""
    shown: str
    """What the report calls that sequence."""
    feasible: bool = True


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison:
    """Objectives, sequences, scenarios or numbers of utility workers against each other.

    `compare` returns one. A field that belongs to another kind of comparison is empty or None.
    """

    conclusion: str
    """The answer in words, with a line for each finding."""
    files: list[str]
    """The paths of the plots and the HTML report, if they were written."""
    seed: int
    """The seed of the searches and the draws."""
    warnings: list[str] = field(compare=False)
    """The scenario's warnings, and remarks on the arguments."""
    studies: list[dict[str, Any]] = field(default_factory=list)
    """When objectives are compared: a study for each window, as in the JSON."""
    rows: list[dict[str, Any]] = field(default_factory=list)
    """Otherwise: the `name`, `sequence`, `metrics` and `differences` of each thing that is compared."""
    metric: str | None = None
    """When sequences or scenarios are compared: the metric that they are ranked by. Less is better, except
    for `jobs_per_hour`."""
    enough: int | None = None
    """The fewest utility workers that save nearly as much stoppage as the best of the numbers tried."""
    teams: list[dict[str, Any]] = field(default_factory=list)
    """With teams of utility workers: each team's `name`, the number `given`, and how many are `enough`."""
    replications: int | None = None
    """The metrics of `rows` are means over this many runs."""
    warm_up: int = 0
    """How many of the first positions those metrics leave out."""
    _findings: Findings = field(compare=False)

    @property
    def feasible(self) -> bool:
        """False if objectives were compared, and no sequence was found that keeps the rules."""
        return self._findings.feasible

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints as JSON."""
        shared = {"conclusion": self.conclusion, "files": self.files, "seed": self.seed}
        return self._findings.fields | shared | {"warm_up": self.warm_up}

    def to_frame(self) -> "DataFrame":
        """A row for each thing that is compared, or for each window and objective's best sequence.

        Returns:
            Its `name` and whether it is `feasible`, its `window`, `team` or `utility_workers` where they
            vary, and a column for each metric.

        Raises:
            ImportError: If pandas is not installed.
        """
        of_studies = [{"window": study["window"], **row} for study in self.studies for row in study["rows"]]
        keys = ("window", "team", "utility_workers", "name", "feasible")
        rows = of_studies or self.rows
        return data_frame(
            [{key: row[key] for key in keys if row.get(key) is not None} | row["metrics"] for row in rows]
        )

    def figures(self) -> dict[str, Figure]:
        """The plots, newly drawn, by the names of their files."""
        return {name: draw() for name, draw in self._findings.plots.items()}

    def __repr__(self) -> str:
        if self.studies:
            return f"<Comparison of {listed(each['name'] for each in self.studies[0]['objectives'])}>"
        return f"<Comparison of {listed(row['name'] for row in self.rows)}>"

    def _repr_html_(self) -> str:
        pictures = map(rendered, self.figures().values())
        return card("Comparison", self.conclusion, *tables_of(self), *pictures, warnings=self.warnings)


def tables_of(comparison: Comparison) -> list[Table]:
    return comparison._findings.tables


def objective_findings(
    scenario: Scenario,
    effort: Effort,
    asked: Sequence[str] | None,
    windows: Sequence[str],
    samples: int | None,
) -> Findings:
    """Sequence for each objective, and score each sequence by all of them. Repeat for each window."""
    if windows and scenario.line is None:
        raise ScenarioError("there are no stations to lengthen", "Leave this out.", argument("windows"))
    lines = [(window, scenario.replace(window=window)) for window in windows]
    studies = [
        compare_objectives(
            line, effort.part(index, len(windows), f"window {window}"), asked, samples=samples, window=window
        )
        for index, (window, line) in enumerate(lines)
    ] or [compare_objectives(scenario, effort, asked, samples=samples)]
    described, tables = [], []
    plots: dict[str, Callable[[], Figure]] = {}
    for study in studies:
        described.append(study.to_json())
        tables += compare_words.cross_tables(study)
        for each in study.surrogates:
            parts = ["scatter", study.window, study.objectives[each.column].name.replace("@", "-")]
            plots[f"{'-'.join(filter(None, parts))}.png"] = partial(
                drawn, compare_plots.plot_scatter, study, each
            )
        if effort.replications:
            rows = [
                Contender(compare_words.row_title(row), study.scenario, row.sequence) for row in study.rows
            ]
            paired = compare_paired(rows, effort)
            described[-1]["paired"] = paired.to_json()
            tables += compare_words.paired_tables(paired)
    if len(studies) > 1:
        plots["windows.png"] = partial(drawn, compare_plots.plot_windows, studies)
    first = studies[0]
    conclusion = compare_words.cross_conclusion(studies)
    if scenario.line and scenario.line.is_random:
        conclusion = f"On the nominal times, with the {random_words(scenario.line)} left out:\n{conclusion}"
    feasible = all(study.feasible for study in studies)
    shown = f"the sequence “{compare_words.row_title(first.rows[0])}”"
    shown += f", with windows of {first.window}" if windows else ""
    return Findings(
        {"studies": described},
        tables,
        conclusion,
        plots,
        first.scenario,
        first.rows[0].sequence,
        shown,
        feasible,
    )


def paired_findings(names: Sequence[str], scenarios: Sequence[Scenario], effort: Effort) -> Findings:
    """Compare scenarios on the same random times, each with its given sequence or else the best found."""
    searches, contenders = [scenario.given is None for scenario in scenarios], []
    origins = []
    for index, (name, scenario) in enumerate(zip(names, scenarios, strict=True)):
        if len(name) > LONGEST_NAME:
            name = f"#{index + 1} …{name[-LONGEST_NAME:]}"
        elif names.count(name) > 1:
            name = f"#{index + 1} {name}"
        share = effort.part(sum(searches[:index]), max(1, sum(searches)), name)
        sequence, proved = share.search(scenario) if scenario.given is None else (scenario.given, False)
        contenders.append(Contender(name, with_baseline(scenario), sequence))
        origins.append(compare_words.origin_words(scenario, proved))
    study = compare_paired(contenders, effort)
    tables, conclusion = compare_words.paired_tables(study), compare_words.paired_conclusion(study)
    if any(searches):
        sources = compare_words.sequences_words([each.name for each in contenders], origins)
        conclusion = "\n".join([conclusion, *sources])
    plots: dict[str, Callable[[], Figure]] = {
        "differences.png": partial(drawn, compare_plots.plot_differences, study)
    }
    first = contenders[0]
    shown = f"“{first.name}”, the first of those compared"
    return Findings(study.to_json(), tables, conclusion, plots, scenarios[0], first.sequence, shown)


def staffing_findings(scenario: Scenario, counts: Sequence[int], effort: Effort) -> Findings:
    """Compare numbers of utility workers, team by team if the scenario has teams."""
    if scenario.teams:
        return _team_findings(scenario, counts, effort)
    study = compare_staffing(scenario, counts, effort)
    tables, conclusion = staffing_tables(study), staffing_conclusion(study)
    plot, enough = partial(drawn, compare_plots.plot_staffing, study), study.enough
    return Findings(
        study.to_json(),
        tables,
        conclusion,
        {"helpers.png": plot},
        enough.scenario,
        enough.sequence,
        _staffed(enough.scenario),
    )


def _team_findings(scenario: Scenario, counts: Sequence[int], effort: Effort) -> Findings:
    study = compare_teams(scenario, counts, effort)
    plots: dict[str, Callable[[], Figure]] = {"helpers.png": partial(drawn, compare_plots.plot_teams, study)}
    return Findings(
        study.to_json(),
        team_tables(study),
        team_conclusion(study),
        plots,
        study.scenario,
        study.enough.sequence,
        _staffed(study.scenario),
    )


def _staffed(scenario: Scenario) -> str:
    teams = ", ".join(f"{team.name} {team.count}" for team in scenario.checked_line.teams)
    workers = counted(scenario.utility_workers or 0, "utility worker")
    workers += f" ({teams})" if scenario.teams else ""
    return f"the line with {workers}, on the one sequence that is used for every number of them"
