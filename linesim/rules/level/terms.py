"""The search term of the usage deviation."""

import numpy as np

from linesim.scenario.scenario import Scenario
from linesim.search.terms.deviation import deviation_term
from linesim.search.terms.term import Term


def terms(scenario: Scenario, metric: str) -> list[Term]:
    has = np.column_stack([rule.has * np.sqrt(rule.weight) for rule in scenario.rules.level])
    return [deviation_term(scenario, has * scenario.units - scenario.demand @ has, 1)]
