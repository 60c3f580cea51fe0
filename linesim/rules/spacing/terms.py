"""Groups the soft and hard spacing rules into search terms."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from linesim.rules.spacing.bounds import least_excess
from linesim.rules.spacing.keys import SpacingRule, of_kind
from linesim.rules.spacing.long_window_term import long_rule
from linesim.rules.spacing.measure import window_excess
from linesim.rules.spacing.short_window_term import LONGEST_SPAN, short_rules
from linesim.scenario.scenario import Scenario
from linesim.search.terms.term import Term


def terms(scenario: Scenario, metric: str) -> Iterator[Term]:
    """Short rules share a term with the others whose weight has the same order of magnitude."""
    if metric == "hard_spacing_excess":
        rules = [replace(rule, weight=1) for rule in of_kind(scenario, "hard")]
    else:
        rules = [rule for rule in of_kind(scenario, "soft") if rule.weight and rule.has.any()]
    per_window = metric == "spacing_windows"

    def least(rule: SpacingRule) -> float:
        if per_window:
            return 0
        launched = window_excess(rule, scenario.rules.previous, scenario.frozen_head).sum()
        return max(least_excess(rule, scenario.demand), int(launched))

    def magnitude(rule: SpacingRule) -> int:
        return -math.floor(math.log10(rule.weight))

    short = sorted((rule for rule in rules if rule.span <= LONGEST_SPAN), key=magnitude)
    for _, alike in groupby(short, key=magnitude):
        group = sorted(alike, key=lambda rule: rule.span)
        term = short_rules(scenario, group, [rule.weight for rule in group], per_window)
        yield replace(term, floor=sum(rule.weight * least(rule) for rule in group))
    for rule in rules:
        if rule.span > LONGEST_SPAN:
            yield replace(long_rule(scenario, rule, rule.weight, per_window), floor=least(rule))
