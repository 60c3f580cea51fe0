"""The entry point of balancing: it picks the search for a task list, and checks the answer."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from linesim.balancing.check_balance import StationAssignment, average_load, faults
from linesim.balancing.fewest_stations import fewest_stations
from linesim.balancing.incumbent import Incumbent
from linesim.balancing.integer_problem import Assignment, BalancingProblem
from linesim.balancing.shortest_cycle import compile_kernels, shortest_cycle
from linesim.balancing.tasks import TaskList
from linesim.balancing.unread import bounds_hold
from linesim.common.arguments import Progress, Stop, checked_seed, job_count
from linesim.common.budget import Budget
from linesim.common.errors import InternalError
from linesim.common.numbers import plain
from linesim.results.evaluation import Result


@dataclass(frozen=True)
class CheckedBalance:
    """A balance that has passed `check_balance.faults`.

    If no assignment was found, `stations` is empty and the status is `infeasible` or `unknown`.
    """

    task_list: TaskList
    stations: list[StationAssignment]
    cycle_time: Fraction | None
    lower_bound: Fraction | None
    """A lower bound on `value`; 0 if a part of the input that was not read may undercut it."""
    status: str
    seconds: float
    seed: int
    interrupted: bool
    sequenced: Result | None = None
    """The best sequence, if the line was balanced and sequenced together."""
    settled: bool = False
    """Whether the search found its proof. That holds for what was read, and `status` for the whole input."""

    @property
    def value(self) -> Fraction | None:
        """What was minimized: the sequence's cost, the number of stations or the cycle time."""
        if self.sequenced:
            return Fraction(self.sequenced.metrics[self.sequenced.scenario.policy_facts.objective])
        return (
            Fraction(len(self.stations)) if self.stations and not self.task_list.stations else self.cycle_time
        )

    @property
    def gap(self) -> float | None:
        if self.value is None or self.lower_bound is None:
            return None
        if self.value == self.lower_bound and self.status != "optimal":
            return None
        return float(1 - self.lower_bound / self.value) if self.value else 0.0

    def to_json(self) -> dict[str, Any]:
        figures = {"cycle_time": self.cycle_time, "lower_bound": self.lower_bound, "gap": self.gap}
        return {
            **{name: None if value is None else plain(float(value)) for name, value in figures.items()},
            "status": self.status,
            "stations": [
                self._station_json(number, station) for number, station in enumerate(self.stations, 1)
            ],
            "seconds": round(self.seconds, 3),
            "seed": self.seed,
            "interrupted": self.interrupted,
            "left_out": [each.name for each in self.task_list.unread],
            **self._sequence_json(),
        }

    def _sequence_json(self) -> dict[str, Any]:
        whole = self.sequenced.to_json() if self.sequenced else {}
        return {key: whole[key] for key in ("objective", "sequence", "metrics") if whole}

    def _station_json(self, number: int, station: StationAssignment) -> dict[str, Any]:
        given = self.task_list
        name: Callable[[str], Any] = int if given.numbered else str
        return {
            "worker": name(given.workers[station.worker]) if given.workers else number,
            "tasks": [name(given.tasks[task]) for task in station.tasks],
            "load": plain(float(average_load(given, station))),
        }


def balance(
    task_list: TaskList,
    *,
    time_limit: float | None = None,
    patience: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> CheckedBalance:
    """Balance the demand-weighted average product.

    It finds the fewest stations if the task list has a cycle time, and otherwise the shortest cycle time.
    """
    seed, jobs = checked_seed(seed), job_count(jobs)
    if task_list.stations:
        compile_kernels()
    budget = Budget.checked(time_limit, stop=stop, patience=patience)
    (problem, time_step), cycle_time = task_list.average, task_list.cycle_time

    reached: set[int] = set()

    def show(best: int, words: str) -> None:
        if best not in reached:
            reached.add(best)
            budget.gained()
        if progress and not budget.exhausted:
            progress(budget.share, words)

    def at_least(bound: float) -> str:
        return f", at least {bound:.6g}" if bounds_hold(task_list.unread) else ""

    def watch(incumbent: Incumbent) -> None:
        if incumbent.best:
            cycle, bound = float(incumbent.cycle * time_step), float(incumbent.bound * time_step)
            show(incumbent.cycle, f"cycle time {cycle:.6g}{at_least(bound)}")

    if cycle_time:
        assignment, least, settled = fewest_stations(
            problem,
            cycle_time // time_step,
            budget,
            seed,
            jobs,
            lambda count, least: show(count, f"{count} stations{at_least(least)}"),
        )
        bound = Fraction(least)
    else:
        assignment, least, settled = shortest_cycle(problem, budget, seed, jobs, watch)
        bound, cycle_time = least * time_step, problem.cycle(assignment) * time_step if assignment else None
    return checked_balance(task_list, assignment, cycle_time, bound, settled, budget, seed)


def checked_balance(
    task_list: TaskList,
    assignment: Assignment | None,
    cycle_time: Fraction | None,
    bound: Fraction,
    settled: bool,
    budget: Budget,
    seed: int,
) -> CheckedBalance:
    """Turn a solver's assignment of blocks into stations of tasks. Raises InternalError if it is wrong."""
    run = budget.seconds, seed, budget.cancelled
    holds = bounds_hold(task_list.unread)
    least = bound if holds else Fraction(0)
    if assignment is None or cycle_time is None:
        if settled and holds:
            return CheckedBalance(task_list, [], None, None, "infeasible", *run, settled=True)
        return CheckedBalance(task_list, [], None, least, "unknown", *run, settled=settled)
    stations = [StationAssignment(worker, []) for worker in assignment.worker_at.tolist()]
    for task in BalancingProblem(task_list.times[:1, :, 0], task_list.precedence).order:
        stations[assignment.station_of[task_list.zoning.block_of[task]]].tasks.append(task)
    value = cycle_time if task_list.stations else len(stations)
    wrong = faults(task_list, stations, cycle_time)
    if bound > value:
        wrong.append("its bound is too high")
    if wrong:
        raise InternalError(f"The balance that was found is not valid: {'; '.join(wrong)}")
    status = "optimal" if bound == value and not task_list.unread else "feasible"
    return CheckedBalance(task_list, stations, cycle_time, least, status, *run, settled=bound == value)
