"""`displacement` and `max_ahead` in the integer model."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from linesim.common.arrays import Ints
from linesim.search.exact.placement import CostPart, Placement, RuleModel


def keep_max_ahead(placement: Placement) -> None:
    ahead, head = placement.scenario.rules.max_ahead or 0, placement.scenario.frozen_head
    for model, places in _baseline(placement):
        launched = int(np.count_nonzero(head == model))
        for placed, count in enumerate(placement.counts_so_far([model])[1:], 1):
            placement.model.add(count <= max(launched, int(np.searchsorted(places, placed + ahead))))


def displacement(placement: Placement) -> list[CostPart]:
    """Equal units keep their order, so each unit that a model is ahead or behind at a position counts 1."""
    costs = []
    for model, places in _baseline(placement):
        for placed, count in enumerate(placement.counts_so_far([model])[1:], 1):
            ahead = count - int(np.searchsorted(places, placed))
            costs.append(
                CostPart(
                    Fraction(1), placement.largest([ahead, -ahead], len(places), exact=False), len(places)
                )
            )
    return costs


def _baseline(placement: Placement) -> Iterator[tuple[int, Ints]]:
    """Each model that is built, with its places."""
    places, demand = placement.scenario.rules.places, placement.scenario.demand
    for model, own in enumerate([] if places is None else np.split(places, np.cumsum(demand)[:-1])):
        if len(own):
            placement.checkpoint()
            yield model, own


MAX_AHEAD = RuleModel(keep=keep_max_ahead)
DISPLACEMENT = RuleModel(
    costs={"displacement": displacement},
    size=lambda scenario: (2 * int(np.count_nonzero(scenario.demand)), 0),
)
