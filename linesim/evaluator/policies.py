"""The evaluator's code for each policy. One that is not in the table is left to the simulator."""

from collections.abc import Callable
from typing import NamedTuple

from linesim.common.arrays import Indices, Ints
from linesim.common.numbers import Metrics, plain, rounded
from linesim.evaluator import forced, free, side_by_side, stop, takeover
from linesim.evaluator.andon import loop as andon
from linesim.evaluator.batch.andon import andon_kernel
from linesim.evaluator.batch.packing import Kernel
from linesim.evaluator.batch.table import forced_kernel, stop_kernel, takeover_kernel
from linesim.evaluator.timing import Timing
from linesim.rules.table import sequence_metrics
from linesim.scenario.line import Line
from linesim.scenario.scenario import Scenario
from linesim.scenario.timetable import Timetable


class Recurrence(NamedTuple):
    timing: Callable[[Timetable, Ints, Ints], Timing] | None = None
    """From the times and utility times of each unit and station."""
    plan: Callable[[Scenario, Indices], Timing] | None = None
    """In its place under a planned policy, where only the nominal times count."""
    batch: Callable[[Line, int], Kernel] | None = None
    """The same for many sequences at once. Beside a plan, it serves where no station waits for another."""


RECURRENCES = {
    "stop": Recurrence(stop.timing, batch=stop_kernel),
    "forced": Recurrence(forced.timing, batch=forced_kernel),
    "free": Recurrence(plan=free.plan, batch=forced_kernel),
    "side-by-side": Recurrence(plan=side_by_side.plan),
    "takeover": Recurrence(takeover.timing, batch=takeover_kernel),
    "andon": Recurrence(andon.timing, batch=andon_kernel),
}


def can_evaluate(scenario: Scenario) -> bool:
    return scenario.line is None or scenario.policy in RECURRENCES


def check_evaluable(scenario: Scenario) -> None:
    if not can_evaluate(scenario):
        problem = f"the evaluator cannot follow the policy {scenario.policy}"
        raise scenario.document.error(("policy",), problem, "Use `simulate`, or another policy.")


def timing_of(scenario: Scenario, sequence: Indices) -> Timing:
    """On the nominal times. Under a planned policy, this is the plan."""
    check_evaluable(scenario)
    line, recurrence = scenario.checked_line, RECURRENCES[scenario.policy]
    if recurrence.timing:
        return recurrence.timing(line.timetable, line.times[sequence], line.utility_times[sequence])
    assert recurrence.plan
    return recurrence.plan(scenario, sequence)


def policy_metrics(scenario: Scenario, sequence: Indices) -> Metrics:
    if scenario.line is None:
        return {}
    timing, facts = timing_of(scenario, sequence), scenario.policy_facts
    totals = {name: plain(timing.total(name, scenario.line)) for name in facts.metrics}
    if facts.priced or facts.pooled:
        # Prices are ratios, so the last digits are noise.
        totals["utility_time"] = rounded(totals["utility_time"], 13)
    return totals


def measure(scenario: Scenario, sequence: Indices) -> Metrics:
    """Every metric, on the nominal times."""
    return policy_metrics(scenario, sequence) | sequence_metrics(scenario, sequence)
