"""All rules, and what they make of a sequence."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from linesim.common.arrays import Indices
from linesim.common.frozen import derived
from linesim.common.numbers import Metrics, plain
from linesim.rules import baseline, changeovers, hires, leveling, paint, positions, spacing
from linesim.rules.rule import Rule

if TYPE_CHECKING:
    from linesim.scenario.scenario import Scenario

RULES = (
    leveling.EVEN_LOAD,
    leveling.EVEN_MIX,
    spacing.SOFT,
    spacing.HARD,
    hires.FLEXIBLE,
    paint.PURGES,
    paint.BATCH_LIMIT,
    leveling.EVEN_USAGE,
    changeovers.PRICED,
    changeovers.BANNED,
    positions.KEEP_MIX,
    positions.KEEP_MODEL_MIX,
    positions.DUE,
    baseline.MAX_AHEAD,
    baseline.DISPLACEMENT,
    positions.FROZEN,
)


@derived
def rules_of(scenario: Scenario) -> tuple[Rule, ...]:
    return tuple(rule for rule in RULES if rule.given(scenario))


@derived
def constraints_of(scenario: Scenario) -> frozenset[str]:
    """The names of the rules that some sequence may break."""
    return frozenset(rule.name for rule in RULES if rule.constrains(scenario))


def is_constrained(scenario: Scenario) -> bool:
    """Whether a sequence that leaves the frozen units in place may still break a rule."""
    return bool(constraints_of(scenario) - {positions.FROZEN.name})


def sequence_metrics(scenario: Scenario, sequence: Indices, wanted: Collection[str] | None = None) -> Metrics:
    """The metrics of every rule that the scenario has, or only of those with a `wanted` one."""
    metrics: Metrics = {}
    for rule in rules_of(scenario):
        names = [metric.name for metric in rule.metrics]
        if wanted is None or any(name in wanted for name in names):
            for name, value in zip(names, rule.measure(scenario, sequence), strict=True):
                metrics[name] = plain(metrics.get(name, 0) + value)  # rules may share a metric
    return metrics


def broken_rules(scenario: Scenario, sequence: Indices) -> list[str]:
    """A sentence for each way in which a sequence breaks a constraint."""
    faults: list[str] = []
    for rule in rules_of(scenario):
        if rule.faults:
            faults += rule.faults(scenario, sequence)
        elif rule.constrains(scenario):
            values = zip(rule.metrics, rule.measure(scenario, sequence), strict=True)
            if any(metric.is_constraint and value for metric, value in values):
                faults.append(f"the rule {rule.name} is broken")
    return [f"{fault[0].upper()}{fault[1:]}." for fault in faults]
