"""The usage deviation, counted from the conditions as they were written."""

from collections.abc import Iterator

import numpy as np

from linesim.scenario.scenario import Scenario
from linesim.study.validate.recount import Launched


def recount(scenario: Scenario, launched: Launched) -> Iterator[tuple[str, float]]:
    for rule in scenario.spec.rules.level:
        has = np.array([unit.meets(rule.when) for unit in launched.units])
        share = np.arange(1, len(has) + 1) * has.mean()
        yield "usage_deviation", float(rule.weight) * np.square(np.cumsum(has) - share).sum()
