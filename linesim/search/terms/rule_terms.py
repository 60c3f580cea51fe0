"""Collects the terms of a scenario's rules. A rule that brings none is measured whole for every move."""

from collections.abc import Mapping
from dataclasses import replace

from linesim.common.arrays import Indices
from linesim.common.registry import resolved
from linesim.scenario.breaches import inherited_misses
from linesim.scenario.rule_measures import binding_rules, rule_metrics, rules_of
from linesim.scenario.rule_record import Rule
from linesim.scenario.scenario import Scenario
from linesim.search.bounds.claimed import metric_bound
from linesim.search.terms.term import Bounded, ScoredTerm, Term

NANOSECONDS_PER_CALL, NANOSECONDS_PER_UNIT = 30_000, 20


def constraint_terms(scenario: Scenario) -> Bounded:
    pairs = [
        (rule, each.name) for rule in binding_rules(scenario) for each in rule.metrics if each.is_constraint
    ]
    return _terms(scenario, pairs, {name: 1 for _, name in pairs})


def rule_terms(scenario: Scenario, weights: Mapping[str, float]) -> Bounded:
    """For one level of the objective."""
    pairs = [(rule, name) for rule in rules_of(scenario) for name in rule.cost_metrics if name in weights]
    return _terms(scenario, pairs, weights)


def _terms(scenario: Scenario, pairs: list[tuple[Rule, str]], weights: Mapping[str, float]) -> Bounded:
    for rule, metric in sorted(pairs, key=lambda pair: pair[0].pricing_order):
        own = resolved(rule.terms)(scenario, metric) if rule.terms else None
        terms: list[Term | ScoredTerm] = [_scored_whole(scenario, rule, metric)] if own is None else list(own)
        # A bound is on the whole metric, so it is a floor only for a term that stands alone.
        is_alone = len(terms) == 1 and sum(name == metric for _, name in pairs) == 1
        for term in terms:
            floor = max(term.floor, metric_bound(scenario, metric) / term.weight if is_alone else 0)
            if len(terms) == 1 and metric not in rule.cost_metrics:
                floor = max(floor, inherited_misses(scenario).get(rule, 0) / term.weight)
            yield replace(term, weight=term.weight * weights[metric]), floor


def _scored_whole(scenario: Scenario, rule: Rule, metric: str) -> ScoredTerm:
    def score(sequence: Indices) -> float:
        return float(rule_metrics(rule, scenario, sequence)[metric])

    return ScoredTerm(score, NANOSECONDS_PER_CALL + NANOSECONDS_PER_UNIT * scenario.units)
