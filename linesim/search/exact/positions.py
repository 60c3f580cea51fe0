"""Where a unit may stand."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from linesim.common.arrays import Ints
from linesim.rules.positions import mix_demand
from linesim.search.exact.placement import Cost, Placement


def keep_frozen(placement: Placement) -> None:
    placement.model.add_bool_and(placement.literals_of(placement.scenario.frozen_head))


def keep_due_positions(placement: Placement) -> None:
    rules = placement.scenario.rules
    for model in placement.built:
        placement.checkpoint()
        barred = placement.stands[: rules.earliest[model] - 1] + placement.stands[rules.latest[model] :]
        placement.model.add_bool_and(~row[model] for row in barred)


def mix_groups(placement: Placement) -> Iterator[tuple[list[int], int]]:
    """The models that count as one in the mix, with their demand."""
    scenario = placement.scenario
    for group, demand in enumerate(mix_demand(scenario).tolist()):
        if demand:
            placement.checkpoint()
            yield [model for model in placement.built if scenario.rules.mix_of[model] == group], demand


def keep_mix(placement: Placement) -> None:
    units = placement.units
    for models, demand in mix_groups(placement):
        for placed, count in enumerate(placement.counts_so_far(models)[1:], 1):
            placement.model.add_linear_constraint(
                count, placed * demand // units, -(-placed * demand // units)
            )


def keep_max_ahead(placement: Placement) -> None:
    ahead = placement.scenario.rules.max_ahead or 0
    for model, places in _baseline(placement):
        for placed, count in enumerate(placement.counts_so_far([model])[1:], 1):
            placement.model.add(count <= int(np.searchsorted(places, placed + ahead)))


def displacement(placement: Placement) -> list[Cost]:
    """Equal units keep their order, so each unit that a model is ahead or behind at a position counts 1."""
    costs = []
    for model, places in _baseline(placement):
        for placed, count in enumerate(placement.counts_so_far([model])[1:], 1):
            ahead = count - int(np.searchsorted(places, placed))
            costs.append(
                Cost(Fraction(1), placement.largest([ahead, -ahead], len(places), exact=False), len(places))
            )
    return costs


def _baseline(placement: Placement) -> Iterator[tuple[int, Ints]]:
    """Each model that is built, with its places."""
    places, demand = placement.scenario.rules.places, placement.scenario.demand
    for model, own in enumerate([] if places is None else np.split(places, np.cumsum(demand)[:-1])):
        if len(own):
            placement.checkpoint()
            yield model, own
