"""The terms that price each rule's metrics. A metric that is not in the table is scored whole."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import groupby
from math import floor, log10

from linesim.common.arrays import Indices
from linesim.rules.changeovers import banned, priced
from linesim.rules.spacing import SpacingRule
from linesim.rules.table import rules_of, sequence_metrics
from linesim.scenario.scenario import Scenario
from linesim.search.bounds.counting import least_excess
from linesim.search.bounds.table import metric_bound
from linesim.search.terms import changeovers, hires, load, long_spacing, paint, positions, spacing
from linesim.search.terms.term import Bounded, ScoredTerm, Term

NANOSECONDS_PER_CALL, NANOSECONDS_PER_UNIT = 30_000, 20

Maker = Callable[[Scenario, str], Bounded]
"""From a scenario that has the rule, terms whose weighted values add up to the metric."""


def _single(make: Callable[[Scenario], Term | None]) -> Maker:
    def terms(scenario: Scenario, metric: str) -> Bounded:
        term = make(scenario) or _scored_whole(scenario, metric, 1)
        yield term, metric_bound(scenario, metric) / term.weight

    return terms


def _position_excess(scenario: Scenario, metric: str) -> Bounded:
    if scenario.rules.bounds_positions:
        yield positions.position_excess(scenario), 0
    if scenario.rules.max_ahead is not None:
        yield positions.too_far_ahead(scenario), 0


def _hard_spacing(scenario: Scenario, metric: str) -> Bounded:
    return _spacing_terms(
        scenario, [replace(rule, weight=1) for rule in scenario.rules.of_kind("hard")], False
    )


def _soft_spacing(scenario: Scenario, metric: str) -> Bounded:
    soft = [rule for rule in scenario.rules.of_kind("soft") if rule.weight and rule.has.any()]
    return _spacing_terms(scenario, soft, per_window=metric == "spacing_windows")


def _spacing_terms(scenario: Scenario, rules: list[SpacingRule], per_window: bool) -> Bounded:
    def least(rule: SpacingRule) -> float:
        return 0 if per_window else least_excess(rule, scenario.demand)

    def magnitude(rule: SpacingRule) -> int:
        return -floor(log10(rule.weight))

    short = sorted((rule for rule in rules if rule.span <= spacing.LONGEST_SPAN), key=magnitude)
    for _, alike in groupby(short, key=magnitude):
        group = sorted(alike, key=lambda rule: rule.span)
        term = spacing.short_rules(scenario, group, [rule.weight for rule in group], per_window)
        yield term, sum(rule.weight * least(rule) for rule in group)
    for rule in rules:
        if rule.span > spacing.LONGEST_SPAN:
            yield long_spacing.long_rule(scenario, rule, rule.weight, per_window), least(rule)


# A move meets them in this order, so the quickest to refuse it come first.
RULE_TERMS: dict[str, Maker] = {
    "mix_excess": _single(positions.mix_excess),
    "hard_spacing_excess": _hard_spacing,
    "batch_excess": _single(paint.batch_excess),
    "position_excess": _position_excess,
    "banned_changeovers": _single(lambda scenario: changeovers.changeovers(scenario, banned(scenario))),
    "purges": _single(paint.purges),
    "changeover_cost": _single(lambda scenario: changeovers.changeovers(scenario, priced(scenario))),
    "displacement": _single(positions.displacement),
    "mix_deviation": _single(positions.mix_deviation),
    "load_deviation": _single(load.load_deviation),
    "usage_deviation": _single(load.usage_deviation),
    "hires": _single(hires.hires),
    "spacing_excess": _soft_spacing,
    "spacing_windows": _soft_spacing,
}


def constraint_terms(scenario: Scenario) -> Bounded:
    binding = (metric for rule in rules_of(scenario) if rule.constrains(scenario) for metric in rule.metrics)
    return _terms(scenario, {metric.name: 1 for metric in binding if metric.is_constraint})


def rule_terms(scenario: Scenario, weights: Mapping[str, float]) -> Bounded:
    """For one level of the objective."""
    costs = (
        metric.name for rule in rules_of(scenario) for metric in rule.metrics if not metric.is_constraint
    )
    return _terms(scenario, {name: weights[name] for name in costs if name in weights})


def _terms(scenario: Scenario, weights: Mapping[str, float]) -> Bounded:
    for metric, make in RULE_TERMS.items():
        for term, least in make(scenario, metric) if metric in weights else ():
            yield replace(term, weight=term.weight * weights[metric]), least
    for metric in weights:
        if metric not in RULE_TERMS:
            yield _scored_whole(scenario, metric, weights[metric]), metric_bound(scenario, metric)


def _scored_whole(scenario: Scenario, metric: str, weight: float) -> ScoredTerm:
    def score(sequence: Indices) -> float:
        return sequence_metrics(scenario, sequence, [metric])[metric]

    return ScoredTerm(score, NANOSECONDS_PER_CALL + NANOSECONDS_PER_UNIT * scenario.units, weight=weight)
