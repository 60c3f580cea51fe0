"""The function `balance`, which assigns tasks and workers to stations, and its result."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linesim.api.balance_files import assignment_files
from linesim.api.destinations import check_not_input, optional_path
from linesim.api.inputs import is_path
from linesim.api.keywords import documented
from linesim.api.listener import announce_warnings, writing_files_of
from linesim.balancing import balancer as solver
from linesim.balancing.export import scenario_of
from linesim.balancing.load_tasks import load_tasks
from linesim.common.arguments import Progress, Stop
from linesim.common.errors import ScenarioError, argument, shown, suggest
from linesim.common.notebook import card, data_frame
from linesim.common.words import Table, counted, figure
from linesim.formats.load import ColumnsLike, FilePath, load
from linesim.formats.scenario_out import write_scenario
from linesim.formats.staging import Writer, write_together
from linesim.report.balance_words import (
    MEAN_TIMES,
    balance_heading,
    balance_table,
    balance_verdict,
    why_unbalanced,
)
from linesim.scenario.policies import POLICIES
from linesim.scenario.scenario import Scenario

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, kw_only=True, repr=False)
class Balance:
    """Tasks and workers at stations. `balance` returns one."""

    cycle_time: float | None
    """The given cycle time, or else the average unit's highest station load; None without stations."""
    lower_bound: float | None
    """A lower bound on what was minimised: the cycle time, the number of stations or the objective.

    It is 0 if something in `left_out` may undercut it.
    """
    gap: float | None
    """How far the value found lies above the bound, as a share of that value. It is 0 only if optimal."""
    status: str
    """`optimal` or `feasible`; without an assignment, `infeasible` (proved) or `unknown`."""
    stations: list[dict[str, Any]]
    """In line order, each with its `worker`, its `tasks` in order of precedence, and its `load`."""
    seconds: float
    """How long the search took."""
    seed: int
    """The seed of the search."""
    interrupted: bool
    """Whether Ctrl-C or the `stop` event ended the search early."""
    left_out: list[str] = field(default_factory=list)
    """The columns and sheets that were not read and may matter. With any, the status is never `optimal`."""
    objective: float | None = None
    """The cost of the sequence, where both a cycle time and a number of stations were given."""
    sequence: list[str] | None = None
    """That sequence, as model names in launch order."""
    metrics: dict[str, float] | None = field(default=None, compare=False)
    """The metrics of that sequence."""
    warnings: list[str] = field(compare=False)
    """What was guessed on reading the tasks."""
    _checked: solver.CheckedBalance = field(compare=False)
    _policy: str | None

    @cached_property
    def scenario(self) -> Scenario:
        """The balanced line, ready to sequence. A task with a frequency has its mean time in every unit.

        Raises:
            ScenarioError: If there is no assignment.
        """
        if not self.stations:
            raise ScenarioError(*why_unbalanced(self._checked))
        return load(scenario_of(self._checked), policy=self._policy)

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints as JSON."""
        return self._checked.to_json()

    def to_frame(self) -> "DataFrame":
        """A row per station: its number from 1, and its `worker`, `tasks` and `load`.

        Raises:
            ImportError: If pandas is not installed.
        """
        rows = [{"station": number, **station} for number, station in enumerate(self.stations, 1)]
        return data_frame(rows, ("station", "worker", "tasks", "load"))

    def __repr__(self) -> str:
        found = f"{counted(len(self.stations), 'station')}, cycle time {figure(self.cycle_time or 0)}"
        ending = ", interrupted" if self.interrupted else ""
        return f"<Balance: {found if self.stations else 'no assignment'}, {self.status}{ending}>"

    def _repr_html_(self) -> str:
        checked = self._checked
        table = balance_table(checked) if self.stations else ""
        return card(balance_heading(checked), balance_verdict(checked), table, warnings=self.warnings)


def balance_in_words(balanced: Balance) -> tuple[str, Table, str]:
    """The heading, the table of stations and the closing verdict, as the command prints them."""
    return (
        balance_heading(balanced._checked),
        balance_table(balanced._checked),
        balance_verdict(balanced._checked),
    )


@documented
def balance(
    tasks: FilePath | Mapping[str, Any],
    *,
    stations: int | None = None,
    cycle_time: float | str | None = None,
    out: FilePath | None = None,
    allowance: float | str | None = None,
    end_at_start: bool | None = None,
    policy: str | None = None,
    plot: FilePath | None = None,
    diagram: FilePath | None = None,
    workbook: FilePath | None = None,
    columns: ColumnsLike | None = None,
    time_limit: float | None = None,
    patience: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Balance:
    """Assign tasks and workers to stations, for the least cycle time of the average unit.

    With `cycle_time`, find the fewest stations instead. With `stations` too, assign the tasks and sequence
    the units for the least cost under the policy.

    Returns:
        The best assignment found. If there is none, `stations` is empty and nothing is written.

    Raises:
        ScenarioError: If the input is wrong.
        WriteError: If a file cannot be written. Its `result` is the balance.
    """
    if not (is_path(tasks) or isinstance(tasks, Mapping)):
        raise ScenarioError(f"cannot read tasks from {shown(tasks)}", "Pass a path or a mapping.")
    task_list = load_tasks(
        tasks,
        stations=stations,
        cycle_time=cycle_time,
        allowance=allowance,
        end_at_start=end_at_start,
        columns=columns,
    )
    notes = [*task_list.document.notes]
    if task_list.has_frequencies and (out or plot):
        notes.append(MEAN_TIMES)
    warnings = announce_warnings(*notes)
    path, chart = optional_path(out, "out"), optional_path(plot, "plot")
    check_not_input(path, [task_list.document.source], "the task file itself")
    assignment = assignment_files(diagram, workbook, task_list.document.source, path, chart)
    choices = [name for name, facts in POLICIES.items() if not facts.pooled]
    if policy is not None and policy not in choices:
        problem = f"a line cannot be balanced for the policy {shown(policy)}"
        raise ScenarioError(problem, suggest(policy, choices), argument("policy"))
    if chart:
        from linesim.report.style import drawn, format_of, save_figure
        from linesim.report.yamazumi_plot import plot_yamazumi

        format_of(chart)
    search: Callable[..., solver.CheckedBalance] = solver.balance
    if task_list.stations and task_list.cycle_time:
        from linesim.study.design import balance_for_sequence

        search = partial(balance_for_sequence, policy=policy)
    checked = search(
        task_list,
        time_limit=time_limit,
        patience=patience,
        seed=seed,
        jobs=jobs,
        progress=progress,
        stop=stop,
    )
    balanced = Balance(**checked.to_json(), warnings=warnings, _checked=checked, _policy=policy)
    with writing_files_of(balanced):
        files: list[tuple[Path, Writer]] = []
        if path and balanced.stations:
            comment = MEAN_TIMES if task_list.has_frequencies else ""
            files.append((path, partial(write_scenario, scenario=balanced.scenario, comment=comment)))
        if chart and balanced.stations:
            names = [[task_list.tasks[task] for task in station.tasks] for station in checked.stations]
            drawing = drawn(plot_yamazumi, load(scenario_of(checked)), task_names=names)
            files.append((chart, partial(save_figure, drawing)))
        files += [(to, partial(write, checked)) for to, write in assignment if balanced.stations]
        write_together(files)
    return balanced
