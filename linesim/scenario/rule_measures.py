"""The rules that a scenario has, with their metrics for a sequence."""

import math
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from linesim.common.arrays import Indices
from linesim.common.errors import ScenarioError, shown
from linesim.common.frozen import derived, read_only
from linesim.common.numbers import Metrics, plain
from linesim.common.registry import resolved
from linesim.common.words import counted
from linesim.scenario.checked_scenario import CheckedScenario
from linesim.scenario.rule_record import RULES, Rule

FROZEN = "frozen"
"""Among the constraints, the name of the frozen units. No search moves them, so they need no `Rule`."""
_NUMBERS = (int, float, np.integer, np.floating, np.bool_)


@derived
def rules_of(scenario: CheckedScenario) -> tuple[Rule, ...]:
    known = scenario.rules.registered
    return tuple(rule for rule in RULES.values() if rule.name in known and rule.is_given(scenario))


def rule_parts(scenario: CheckedScenario, field: str) -> list[Any]:
    """That optional part of each of the scenario's rules. One that several rules share comes once."""
    parts = (resolved(getattr(rule, field)) for rule in rules_of(scenario))
    return list({id(part): part for part in parts if part}.values())


@derived
def binding_rules(scenario: CheckedScenario) -> tuple[Rule, ...]:
    """The rules that a sequence may break, even if it leaves the frozen units in place."""
    return tuple(rule for rule in rules_of(scenario) if rule.constrains(scenario))


@derived
def constraints_of(scenario: CheckedScenario) -> frozenset[str]:
    """The names of all that limits a sequence: the binding rules, and the frozen units."""
    names = frozenset(rule.name for rule in binding_rules(scenario))
    return names | {FROZEN} if scenario.rules.frozen else names


def is_constrained(scenario: CheckedScenario) -> bool:
    return bool(binding_rules(scenario))


def rule_metrics(rule: Rule, scenario: CheckedScenario, sequence: Indices) -> Metrics:
    """What one rule measures. Raises ScenarioError if a plug-in gives values that no metric can have."""
    values = rule.measure(scenario, read_only(sequence.view()))
    values = list(values) if isinstance(values, Iterable) else [values]
    if len(values) != len(rule.metrics):
        counts = f"{counted(len(values), 'value')} for {counted(len(rule.metrics), 'metric')}"
        problem = f"the rule {shown(rule.name)} gave {counts}"
        raise ScenarioError(problem, "Let its `measure` give one for each.")
    metrics = {metric.name: value for metric, value in zip(rule.metrics, values, strict=True)}
    for name, value in metrics.items():
        if not (isinstance(value, _NUMBERS) and 0 <= value < math.inf):
            mend = "Let its function give a finite number of zero or more, where less is better."
            raise ScenarioError(
                f"the metric {name} came out as {None if value is None else shown(value)}", mend
            )
    return metrics


def sequence_metrics(
    scenario: CheckedScenario, sequence: Indices, wanted: Collection[str] | None = None
) -> Metrics:
    """The metrics of every rule that the scenario has, or only of the rules with a `wanted` one."""
    metrics: Metrics = {}
    for rule in rules_of(scenario):
        if wanted is None or any(metric.name in wanted for metric in rule.metrics):
            for name, value in rule_metrics(rule, scenario, sequence).items():
                metrics[name] = plain(metrics.get(name, 0) + value)  # rules may share a metric
    return metrics
