"""The usage deviation in the integer model."""

from fractions import Fraction

import numpy as np

from linesim.search.exact.placement import CostPart, Placement, RuleModel, size_per_rule
from linesim.search.exact.squares import count_deviation


def usage_deviation(placement: Placement) -> list[CostPart]:
    costs = []
    for rule in placement.scenario.rules.level:
        models, demand = np.flatnonzero(rule.has).tolist(), int(placement.scenario.demand @ rule.has)
        costs += count_deviation(placement, models, demand, Fraction(str(rule.weight)), kept=False)
    return costs


MODEL = RuleModel(
    costs={"usage_deviation": usage_deviation},
    size=lambda scenario: size_per_rule(scenario, scenario.rules.level),
)
