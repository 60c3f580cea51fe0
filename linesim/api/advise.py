"""The function `advise`, which ranks changes to a line by their gain, and its result."""

import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes

from linesim.api.destinations import writable_folder
from linesim.api.inputs import idle_replications_warnings, load_with_sequence, utility_workers_warnings
from linesim.api.keywords import documented
from linesim.api.listener import announce_scenarios, announce_warnings, writing_files_of
from linesim.common.arguments import (
    Progress,
    Stop,
    checked_progress,
    checked_seed,
    job_count,
    optional_count,
    whole_number,
)
from linesim.common.budget import Budget
from linesim.common.errors import argument
from linesim.common.notebook import card, data_frame
from linesim.common.numbers import rounded
from linesim.common.words import Table, counted, figure
from linesim.engines.replicate import MOST_REPLICATIONS
from linesim.engines.warm_up import checked_warm_up
from linesim.formats.file_io import replacing
from linesim.formats.load import ColumnsLike, FilePath, ScenarioLike
from linesim.report.advice import advice_tables, advice_words, refusal_words
from linesim.report.advice_plot import plot_advice
from linesim.report.style import drawn, rendered, save_figure
from linesim.results.evaluation import per_level
from linesim.scenario.fields import plain_number
from linesim.scenario.keys import ObjectiveLike, SequenceLike, UtilityWorkersLike
from linesim.scenario.scenario import Scenario
from linesim.scenario.scenario_words import heading_of
from linesim.study.advise.changes import BUFFER, LENGTHEN, RELIEVE, Change, checked_amounts
from linesim.study.advise.greedy_steps import take_steps
from linesim.study.advise.judge import Judge
from linesim.study.advise.ranking import Ranked, RankedChanges
from linesim.study.advise.trial import Found

if TYPE_CHECKING:
    from pandas import DataFrame

DEFAULT_SECONDS = 30
MOST_STEPS = 1000
# This part of the time limit is kept from the searches, for the program's start and the chart.
RESERVED_SHARE, MOST_RESERVED_SECONDS = 0.1, 5
CHART_FILE, JSON_FILE = "advice.png", "advice.json"
_COLUMNS = ("change", "station", "amount", "objective", "gain", "within_noise", "optimal", "skipped")
_FIELDS = (
    *("version", "objective", "sequence", "order_numbers", "feasible", "optimal", "noise"),
    *("changes", "steps", "untried", "interrupted", "replications", "warm_up"),
)


@dataclass(frozen=True, kw_only=True, repr=False)
class Advice:
    """What each change to a line gains. `advise` returns one."""

    version: int = 1
    """The version of the format of `to_json`, and so of `advice.json`."""
    objective: float | list[float]
    """The objective of the best sequence found for the unchanged line."""
    sequence: list[str]
    """That sequence, as model names."""
    order_numbers: list[str] | None = None
    """The order at each of its positions; None without an order list."""
    feasible: bool
    """Whether it keeps every rule that must be kept."""
    optimal: bool
    """Whether it is proved that none is better."""
    noise: float | list[float]
    """How much further searches improved the unchanged line. A gain no larger than this may be luck."""
    changes: list[dict[str, Any]]
    """Each change alone, best first: its `change`, `station` and `amount`; the `objective` and `sequence`
    with it, and whether that is `feasible` and `optimal`; its `gain`, and whether that is `within_noise`; and
    whether its trial was `skipped`, since it cannot gain. With replications, its gain's `interval`."""
    steps: list[dict[str, Any]]
    """The best change of each step, with the same keys. Each is made on top of those before it."""
    untried: list[dict[str, Any]]
    """The `change`, `station` and `amount` of each change that has no result, and the `reason`."""
    interrupted: bool
    """Whether Ctrl-C or the `stop` event ended the trials early."""
    replications: int | None = None
    """The objectives and gains are means over this many runs. None means the nominal times."""
    warm_up: int = 0
    """How many of the first positions they leave out."""
    summary: list[str]
    """The advice in sentences."""
    scenario: Scenario = field(compare=False)
    """The unchanged line."""
    warnings: list[str] = field(compare=False)
    """The scenario's warnings, and remarks on the changes."""
    _ranking: RankedChanges = field(compare=False)
    _tables: list[Table] = field(compare=False)

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints as JSON."""
        return {name: value for name in _FIELDS if (value := getattr(self, name)) is not None}

    def to_frame(self) -> "DataFrame":
        """A row for each of `changes`, without its sequence.

        Raises:
            ImportError: If pandas is not installed.
        """
        return data_frame(self.changes, (*_COLUMNS, "interval") if self.replications else _COLUMNS)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the largest gains.

        Args:
            ax: The axes to draw on; by default those of a new figure.

        Returns:
            The axes.
        """
        return plot_advice(self._ranking, ax)

    def __repr__(self) -> str:
        best = f", at best {figure(self.changes[0]['objective'])}" if self.changes else ""
        size = counted(len(self.changes), "change")
        ending = ", interrupted" if self.interrupted else ""
        return f"<Advice on {size}: from {figure(self.objective)}{best}{ending}>"

    def _repr_html_(self) -> str:
        words, chart = "\n".join(self.summary), rendered(drawn(self.plot))
        return card(heading_of(self.scenario), words, *self._tables, chart, warnings=self.warnings)


def tables_of(advice: Advice) -> list[Table]:
    return advice._tables


@documented
def advise(
    scenario: ScenarioLike,
    *,
    lengthen: float | None = None,
    relieve: float | None = None,
    buffer: int | None = None,
    steps: int = 1,
    replications: int | None = None,
    warm_up: int = 0,
    sequence: SequenceLike | FilePath | None = None,
    policy: str | None = None,
    objective: ObjectiveLike | None = None,
    cycle_time: float | str | None = None,
    window: float | str | None = None,
    columns: ColumnsLike | None = None,
    previous: FilePath | None = None,
    utility_workers: UtilityWorkersLike | None = None,
    time_limit: float | None = None,
    patience: float | None = None,
    evaluations: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    seed: int = 0,
    out: FilePath | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Advice:
    """Find what to change first: try each change at each station, sequence again, and rank by gain.

    If you name no change, it tries windows that are longer by 10% of the cycle time, work that is shorter by
    5% of it, and one more place in each buffer.

    Returns:
        The changes, best first, each with its sequence.

    Raises:
        ScenarioError: If the input is wrong, or the scenario has no stations.
        WriteError: If a file cannot be written. Its `result` is the advice.
    """
    evaluations = optional_count(evaluations, "evaluations", 0, 10**18)
    Budget.checked(None, patience=patience)
    budget = _budget(time_limit, evaluations, stop)
    steps = whole_number(steps, "steps", 1, MOST_STEPS)
    replications = optional_count(replications, "replications", 1, MOST_REPLICATIONS)
    line = load_with_sequence(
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
    amounts = checked_amounts(line, {LENGTHEN: lengthen, RELIEVE: relieve, BUFFER: buffer})
    is_random, seed = line.checked_line.is_random, checked_seed(seed)
    judge = Judge(replications if is_random else None, seed, checked_warm_up(warm_up, line))
    warnings, folder = announce_scenarios(line), writable_folder(out)
    warnings += announce_warnings(
        *utility_workers_warnings(line, utility_workers), *_warnings(line, buffer, replications)
    )
    ranking, taken = take_steps(
        line,
        amounts,
        steps,
        budget,
        evaluations=evaluations,
        patience=patience,
        jobs=job_count(jobs),
        scheduler=scheduler,
        seed=seed,
        judge=judge,
        progress=checked_progress(progress),
    )
    line, base = ranking.scenario, ranking.base
    reasons = ranking.refused | dict.fromkeys(ranking.untried, "the search ended first")
    advice = Advice(
        **_sequence_fields(line, base),
        noise=per_level(ranking.noise),
        changes=[_ranked_fields(line, each, replications) for each in ranking.changes],
        steps=[_ranked_fields(line, each, replications) for each in taken],
        untried=[_change_fields(line, change) | {"reason": reason} for change, reason in reasons.items()],
        interrupted=budget.cancelled,
        replications=judge.replications,
        warm_up=judge.warm_up,
        summary=advice_words(ranking, taken, steps),
        scenario=line,
        warnings=warnings + announce_warnings(*refusal_words(ranking)),
        _ranking=ranking,
        _tables=advice_tables(ranking, taken, steps),
    )
    with writing_files_of(advice):
        if folder:
            with replacing(folder / JSON_FILE) as scratch:
                scratch.write_text(json.dumps(advice.to_json()) + "\n", encoding="utf-8")
            save_figure(drawn(advice.plot), folder / CHART_FILE)
    return advice


def _budget(time_limit: float | None, evaluations: int | None, stop: Stop | None) -> Budget:
    """The time for all the searches together. With only `evaluations` given, it is unlimited."""
    if time_limit is None and evaluations is not None:
        return Budget(None, None, Budget.checked(None, evaluations, stop))
    whole = Budget.checked(DEFAULT_SECONDS if time_limit is None else time_limit, None, stop)
    return whole.part(sparing=min(RESERVED_SHARE * whole.time_limit, MOST_RESERVED_SECONDS))


def _warnings(scenario: Scenario, buffer: int | None, replications: int | None) -> list[str]:
    line, remarks = scenario.checked_line, []
    if buffer and not line.capacity.any():
        remarks.append("The line has no buffer to make larger.")
    if not line.is_random:
        remarks += idle_replications_warnings(replications)
    elif not replications:
        lacking = ", without breakdowns" if line.breakdown_chance.any() else ""
        mend = f"Add {argument('replications', 200)} to judge them on random runs."
        remarks.append(f"These gains are on the nominal times{lacking}. {mend}")
    return remarks


def _change_fields(scenario: Scenario, change: Change) -> dict[str, Any]:
    station = scenario.checked_line.stations[change.station]
    return {"change": change.kind, "station": station, "amount": plain_number(change.amount)}


def _sequence_fields(scenario: Scenario, found: Found) -> dict[str, Any]:
    numbers = {"order_numbers": scenario.order_numbers(found.sequence)} if scenario.ordered_units else {}
    facts = {"feasible": not found.rank[0], "optimal": found.proved}
    return (
        {"objective": per_level(found.rank[1:]), "sequence": scenario.names(found.sequence)} | numbers | facts
    )


def _ranked_fields(scenario: Scenario, each: Ranked, replications: int | None) -> dict[str, Any]:
    gain: dict[str, Any] = {
        "gain": per_level(each.gain),
        "within_noise": each.within_noise,
        "skipped": each.skipped,
    }
    if replications:
        ends = [[rounded(end, 10) for end in level[1:]] for level in each.estimates]
        ends = ends or [[level, level] for level in each.gain]  # Nothing on this line is random.
        gain["interval"] = ends if len(ends) > 1 else ends[0]
    return _change_fields(scenario, each.change) | _sequence_fields(scenario, each.found) | gain
