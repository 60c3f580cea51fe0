"""The changeovers, counted from the conditions as they were written."""

from collections.abc import Iterator
from itertools import pairwise

from linesim.scenario.scenario import Scenario
from linesim.study.validate.recount import Launched


def recount(scenario: Scenario, launched: Launched) -> Iterator[tuple[str, float]]:
    pairs = list(pairwise(launched.previous[-1:] + launched.units))
    for rule in scenario.spec.rules.changeovers:
        count = sum(first.meets(rule.from_) and second.meets(rule.to) for first, second in pairs)
        if rule.cost is None:
            yield "banned_changeovers", count
        else:
            yield "changeover_cost", float(rule.cost) * count
