"""The function `replan`, which sequences again in mid-shift, and its result."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from linesim.api.destinations import default_folder, writable_folder
from linesim.api.keywords import documented
from linesim.api.listener import announce_scenarios, announce_warnings
from linesim.api.result_folder import saving_on_failure
from linesim.api.run import SEARCH_SHARE, Report, plot_suffixes, write_report_files
from linesim.common.arguments import Progress, Stop, step_of
from linesim.common.errors import ScenarioError, argument
from linesim.common.words import counted
from linesim.engines.simulated_run import simulate
from linesim.formats.cells import write_csv
from linesim.formats.file_io import noting_inputs
from linesim.formats.load import ColumnsLike, FilePath, ScenarioLike, load
from linesim.report.before import Before
from linesim.report.focus import Choice, check_choice
from linesim.report.replan_words import changes_of, missed_words, moves_table, moves_words, plan_name
from linesim.scenario.fields import InvalidValue, amount
from linesim.scenario.keys import ObjectiveLike, SequenceLike, UtilityWorkersLike
from linesim.study.replan.carried_over import earlier_result, lifted, with_previous_of
from linesim.study.replan.holds import Holds, changed_positions, held_orders
from linesim.study.replan.old_plan import Move, plan_of
from linesim.study.replan.search import resequence


@dataclass(frozen=True, kw_only=True, repr=False)
class Replan(Report):
    """What `replan` found and wrote. Its metric `displacement` counts from the plan."""

    moves: list[Move]
    """Every order that does not stand where the plan had it, by its new position."""
    dropped: list[str]
    """The plan's orders that have left the scenario."""
    holds: dict[str, int]
    """For each order that `hold` made wait, its first allowed position."""
    rushes: dict[str, int]
    """For each order that `rush` hurried, its last allowed position."""

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints as JSON."""
        moves = [{"order": order, "from": was, "to": to} for order, was, to in self.moves]
        return super().to_json() | {
            "moved": self.moved,
            "moves": moves,
            "dropped": self.dropped,
            "holds": self.holds,
            "rushes": self.rushes,
        }


@documented
def replan(
    scenario: ScenarioLike,
    *,
    plan: SequenceLike | FilePath,
    launched: int,
    hold: Holds = None,
    rush: Holds = None,
    tolerance: float = 2,
    out: FilePath | None = None,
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
    seed: int = 0,
    stations: Choice = None,
    units: Choice = None,
    format: str | Iterable[str] | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Replan:
    """Sequence again in mid-shift, changing the plan little. It writes what `run` writes, and `moves.csv`.

    Returns:
        What was found and written, whether or not the sequence is feasible.

    Raises:
        ScenarioError: If the input is wrong, or the holds cannot be met.
        WriteError: If the files cannot be written anywhere. Its `result` is the replan.
    """
    with noting_inputs() as read:
        today = load(
            scenario,
            policy=policy,
            objective=objective,
            cycle_time=cycle_time,
            window=window,
            columns=columns,
            previous=previous,
            utility_workers=utility_workers,
        )
        earlier = earlier_result(today, plan)
        today, doubts = with_previous_of(today, earlier) if previous is None else (today, [])
        warnings, suffixes = announce_scenarios(today), plot_suffixes(format)
        old_plan, percent = plan_of(today, plan, launched, columns), _percent(tolerance)
    warnings += announce_warnings(*old_plan.warnings, *doubts)
    check_choice(today, stations, units)
    orders = held_orders(today, old_plan, hold, rush)
    holds, rushes = (changed_positions(old_plan, orders, key) for key in ("earliest", "latest"))
    warnings += announce_warnings(*lifted(earlier, old_plan, holds, rushes))
    folder = writable_folder(out or f"{default_folder(scenario, today)}-replan")
    assert folder
    result, moves = resequence(
        today,
        old_plan,
        orders,
        percent,
        time_limit=time_limit,
        patience=patience,
        evaluations=evaluations,
        jobs=jobs,
        seed=seed,
        progress=step_of(progress, 0, SEARCH_SHARE, "searching"),
        stop=stop,
    )
    with saving_on_failure(result, folder):
        simulating = step_of(progress, SEARCH_SHARE, 1, "simulating")
        simulation = simulate(result.scenario, seed=seed, progress=simulating)
    table = moves_table(old_plan, moves, orders)
    changes = changes_of(old_plan, moves, table, holds, rushes)
    limits = [counted(len(each), noun) for noun, each in (("hold", holds), ("rush", rushes)) if each]
    return write_report_files(
        Replan,
        simulation,
        result,
        folder,
        suffixes,
        warnings,
        read,
        stations=stations,
        units=units,
        against=Before(
            plan_name(old_plan),
            old_plan.sequence_in(today),
            moves_words(old_plan, moves),
            changes,
            limits,
            missed_words(old_plan, holds, rushes),
        ),
        moved=len(moves),
        more_files=[("moves.csv", partial(write_csv, header=table.columns, rows=table.rows))],
        moves=moves,
        dropped=old_plan.dropped,
        holds=holds,
        rushes=rushes,
    )


def _percent(tolerance: Any) -> float:
    try:
        return float(amount(tolerance))
    except InvalidValue as invalid:
        raise ScenarioError(invalid.problem, "Give a percentage, such as 2.", argument("tolerance")) from None
