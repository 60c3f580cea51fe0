"""The metrics of one sequence, by the policy's recurrence or plan. Without one, the simulator is needed."""

from linesim.common.arrays import Indices
from linesim.common.numbers import Metrics, plain, rounded
from linesim.common.registry import resolved
from linesim.evaluator.timing import Timing
from linesim.scenario.rule_measures import sequence_metrics
from linesim.scenario.scenario import Scenario


def can_evaluate(scenario: Scenario) -> bool:
    """Whether the evaluator can score the scenario's sequences without the simulator."""
    return scenario.line is None or scenario.policy_facts.has_evaluator


def check_evaluable(scenario: Scenario) -> None:
    if not can_evaluate(scenario):
        problem = f"the evaluator cannot follow the policy {scenario.policy}"
        raise scenario.document.error(("policy",), problem, "Use `simulate`, or another policy.")


def timing_of(scenario: Scenario, sequence: Indices) -> Timing:
    """The sequence's timing on the nominal times. Under a planned policy, this is the plan."""
    check_evaluable(scenario)
    line, policy = scenario.checked_line, scenario.policy_facts
    if policy.planned:
        return resolved(policy.plan)(scenario, sequence)
    return resolved(policy.recurrence)(line.timetable, line.times[sequence], line.utility_times[sequence])


def policy_metrics(scenario: Scenario, sequence: Indices) -> Metrics:
    """The metrics that the policy reports, on the nominal times. Without stations there are none."""
    if scenario.line is None:
        return {}
    timing, facts = timing_of(scenario, sequence), scenario.policy_facts
    totals = {name: plain(timing.total(name, scenario.line)) for name in facts.metrics}
    if "utility_time" in totals and not facts.takes_over:
        # Prices are ratios, so the last digits are noise.
        totals["utility_time"] = rounded(totals["utility_time"], 13)
    return totals


def measure(scenario: Scenario, sequence: Indices) -> Metrics:
    """Every metric, on the nominal times."""
    return policy_metrics(scenario, sequence) | sequence_metrics(scenario, sequence)
