"""Bounds on the rules' metrics, by counting units."""

import math

import numpy as np

from linesim.common.arrays import Ints
from linesim.rules.paint import open_run
from linesim.rules.positions import mix_demand
from linesim.rules.spacing import SpacingRule
from linesim.scenario.scenario import Scenario


def least_mix_deviation(scenario: Scenario) -> float:
    """At each position on its own, the counts can do no better than the shares rounded to add up."""
    units, demand = scenario.units, mix_demand(scenario)
    demand = demand[demand > 0]
    if units * len(demand) > 2_000_000:
        return 0.0
    part = np.sort(np.arange(1, units + 1, dtype=np.int64)[:, None] * demand % units, axis=1)[:, ::-1]
    rounded_up = np.arange(len(demand)) < (part.sum(axis=1) // units)[:, None]
    return float(np.square((part - units * rounded_up).astype(np.float64)).sum()) / units**2


def least_usage_deviation(scenario: Scenario) -> float:
    """Each rule alone, with every count the nearest whole number to its share."""
    units, total = scenario.units, 0.0
    for rule in scenario.rules.level:
        part = np.arange(1, units + 1, dtype=np.int64) * int(scenario.demand @ rule.has) % units
        total += rule.weight * float(np.square(np.minimum(part, units - part), dtype=np.float64).sum())
    return total / units**2


def least_purges(scenario: Scenario) -> float:
    paint = scenario.rules.paint
    if paint is None:
        return 0.0
    counts = np.bincount(scenario.color_index, weights=scenario.demand).astype(np.int64)
    limit, (color, carried) = paint.batch_limit or 2**40, open_run(scenario)

    def runs(counts: Ints, barred_first: int) -> int:
        each = -(-counts // limit)
        if paint.on_limit == "purge":
            return int(each.sum())
        # Runs of one colour need another between them.
        return int(max(each.sum(), (2 * each - (np.arange(len(each)) != barred_first)).max()))

    if color < 0:
        return float(runs(counts, -1) - 1)
    room = -carried % limit if paint.on_limit == "purge" and carried else max(0, limit - carried)
    counts[color] -= min(room, counts[color])
    return float(runs(counts, color))


def least_excess(rule: SpacingRule, demand: Ints) -> int:
    """The windows fall into `span` tilings of the sequence, and each tiling holds every unit once."""
    units, carriers = int(demand.sum()), int(demand @ rule.has)
    first_tile = np.minimum(np.arange(1, rule.span + 1), units)
    whole, rest = np.divmod(units - first_tile, rule.span)
    room = np.minimum(first_tile, rule.at_most) + whole * rule.at_most + np.minimum(rest, rule.at_most)
    return int(np.maximum(carriers - room, 0).sum())


def least_spacing_excess(scenario: Scenario) -> float:
    return math.fsum(
        rule.weight * least_excess(rule, scenario.demand) for rule in scenario.rules.of_kind("soft")
    )
