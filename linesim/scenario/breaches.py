"""Whether a sequence is feasible, and how it breaks the hard rules.

What the frozen and previous units have broken by themselves is inherited. The metrics count it, but it bars
nothing: a sequence is feasible if the waiting units add no miss to it.
"""

from collections import Counter
from collections.abc import Iterable, Mapping

from linesim.common.arrays import Indices
from linesim.common.errors import shown
from linesim.common.frozen import derived
from linesim.common.numbers import Metrics
from linesim.scenario.checked_scenario import CheckedScenario
from linesim.scenario.metrics import CONSTRAINT_METRICS
from linesim.scenario.rule_measures import binding_rules, rule_metrics
from linesim.scenario.rule_record import Inherited, Rule


def _inherited(scenario: CheckedScenario, head: Indices) -> dict[Rule, Inherited]:
    if not (len(head) or len(scenario.rules.previous)):
        return {}
    found = {rule: rule.inherited(scenario, head) for rule in binding_rules(scenario) if rule.inherited}
    return {rule: each for rule, each in found.items() if each.miss}


@derived
def inherited_misses(scenario: CheckedScenario) -> Mapping[Rule, float]:
    """The rules that the scenario's own frozen and previous units have broken, each with its miss."""
    return {rule: each.miss for rule, each in _inherited(scenario, scenario.frozen_head).items()}


def rank_of(scenario: CheckedScenario, metrics: Mapping[str, float]) -> tuple[float, ...]:
    """The key by which sequences with the scenario's frozen units compare: new misses, then each level."""
    misses, *values = scenario.objective.rank(metrics)
    return (max(0, misses - sum(inherited_misses(scenario).values())), *values)


def new_misses(scenario: CheckedScenario, sequence: Indices, metrics: Mapping[str, float]) -> Metrics:
    """The constraint metrics that the waiting units add to, and by how much. Empty if it is feasible."""
    misses = Counter({name: metrics[name] for name in CONSTRAINT_METRICS if metrics.get(name)})
    if misses:
        for rule, each in _inherited(scenario, sequence[: scenario.rules.frozen]).items():
            misses.subtract({metric.name: each.miss for metric in rule.metrics if metric.is_constraint})
    return dict(+misses)


def broken_rules(scenario: CheckedScenario, sequence: Indices) -> list[str]:
    """A sentence for each way in which the waiting units break a constraint."""
    inherited, faults = _inherited(scenario, sequence[: scenario.rules.frozen]), list[str]()
    for rule in binding_rules(scenario):
        values = rule_metrics(rule, scenario, sequence)
        miss = sum(values[metric.name] for metric in rule.metrics if metric.is_constraint)
        if miss > (inherited[rule].miss if rule in inherited else 0):
            unnamed = [f"the rule {shown(rule.name)} is broken"]
            faults += rule.faults(scenario, sequence) if rule.faults else unnamed
    return _as_sentences(faults)


def inherited_breaches(scenario: CheckedScenario, sequence: Indices) -> list[str]:
    """A sentence for each breach that the sequence's frozen units and the previous ones have caused."""
    inherited = _inherited(scenario, sequence[: scenario.rules.frozen]).values()
    return _as_sentences(fault for each in inherited for fault in each.faults)


def _as_sentences(clauses: Iterable[str]) -> list[str]:
    return [f"{clause[0].upper()}{clause[1:]}." for clause in clauses]
