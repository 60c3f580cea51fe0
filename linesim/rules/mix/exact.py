"""The even mix in the integer model."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from linesim.rules.mix.measure import inherited
from linesim.scenario.copies import mix_demand
from linesim.scenario.scenario import Scenario
from linesim.search.exact.placement import CostPart, Placement, RuleModel, total
from linesim.search.exact.squares import count_deviation


def _groups(placement: Placement) -> Iterator[tuple[list[int], int]]:
    """The models that count as one in the mix, with their demand."""
    scenario = placement.scenario
    for group, demand in enumerate(mix_demand(scenario).tolist()):
        if demand:
            placement.checkpoint()
            yield [model for model in placement.built if scenario.rules.mix_of[model] == group], demand


def keep_mix(placement: Placement) -> None:
    """Each count stays between its floor and ceiling. Together they may miss by the inherited amount."""
    units, allowed, outside = placement.units, _inherited_miss(placement.scenario), []
    for models, demand in _groups(placement):
        for placed, count in enumerate(placement.counts_so_far(models)[1:], 1):
            least, most = placed * demand // units, -(-placed * demand // units)
            if allowed:
                outside.append(placement.largest([least - count, count - most], allowed, exact=False))
            else:
                placement.model.add_linear_constraint(count, least, most)
    if allowed:
        placement.model.add(total(outside) <= allowed)


def _inherited_miss(scenario: Scenario) -> int:
    return int(inherited(scenario, scenario.frozen_head).miss)


def mix_deviation(placement: Placement) -> list[CostPart]:
    kept = placement.scenario.rules.keep_mix and not _inherited_miss(placement.scenario)
    return [
        cost for group in _groups(placement) for cost in count_deviation(placement, *group, Fraction(1), kept)
    ]


def _models(scenario: Scenario) -> int:
    return int(np.count_nonzero(scenario.demand))


KEEP_MIX = RuleModel(keep=keep_mix, size=lambda scenario: (_models(scenario), 0))
DEVIATION = RuleModel(
    costs={"mix_deviation": mix_deviation},
    size=lambda scenario: (3 * _models(scenario) if "mix_deviation" in scenario.objective.metrics else 0, 0),
)
