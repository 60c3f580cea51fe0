"""Changeovers: banned pairs of neighbours are kept out, and the others are priced."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

import numpy as np

from linesim.rules.changeovers.keys import ChangeoverRule
from linesim.rules.changeovers.measure import banned, priced
from linesim.search.exact.placement import Amount, CostPart, Placement, RuleModel, size_per_rule


def keep_bans(placement: Placement) -> None:
    for rule in banned(placement.scenario):
        for met in islice(_conditions_met(placement, rule), placement.scenario.rules.frozen, None):
            placement.model.add(met <= 1)


def cost(placement: Placement) -> list[CostPart]:
    return [
        CostPart(Fraction(str(rule.cost)), placement.largest([met - 1], 1, exact=False), 1)
        for rule in priced(placement.scenario)
        for met in _conditions_met(placement, rule)
    ]


def _conditions_met(placement: Placement, rule: ChangeoverRule) -> Iterator[Amount]:
    """Per position, how many of the two conditions its unit and the one before it meet."""
    befores, afters = (placement.one_of(np.flatnonzero(has).tolist()) for has in (rule.before, rule.after))
    first = int(rule.before[placement.scenario.rules.previous[-1:]].any())
    return (before + after for before, after in zip([first, *befores], afters, strict=False))


PRICED = RuleModel(costs={"changeover_cost": cost}, size=lambda each: size_per_rule(each, priced(each)))
BANNED = RuleModel(keep=keep_bans, size=lambda each: size_per_rule(each, banned(each)))
