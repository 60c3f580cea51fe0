"""The lower bound on the mix deviation, and `keep_mix` in proofs that no sequence is feasible."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.rules.mix.measure import catching_up, mix_distances
from linesim.scenario.altered import with_rules
from linesim.scenario.checked_rules import as_one
from linesim.scenario.copies import mix_band, mix_demand
from linesim.scenario.scenario import Scenario
from linesim.search.bounds.bound import Bound
from linesim.search.hard_rule import HardRule
from linesim.search.scope import EVERYTHING


def least_mix_deviation(scenario: Scenario) -> float:
    """At each position on its own, the counts can do no better than the shares rounded to add up."""
    units, demand = scenario.units, mix_demand(scenario)
    demand = demand[demand > 0]
    if units * len(demand) > 2_000_000:
        return 0.0
    part = np.sort(np.arange(1, units + 1, dtype=np.int64)[:, None] * demand % units, axis=1)[:, ::-1]
    rounded_up = np.arange(len(demand)) < (part.sum(axis=1) // units)[:, None]
    return float(np.square((part - units * rounded_up).astype(np.float64)).sum()) / units**2


BOUNDS = (Bound("mix_deviation", EVERYTHING, least_mix_deviation),)


def allowed_positions(scenario: Scenario, models: Indices, copies: Ints) -> tuple[Ints, Ints]:
    """Only where each model counts as itself."""
    first, last = mix_band(copies, scenario.demand[models], scenario.units)
    if catching_up(scenario, scenario.frozen_head):
        # Some units must come late, and no proof may assume which.
        last = np.full_like(last, scenario.units - 1)
    return first, last


def hard_rules(scenario: Scenario) -> Iterator[HardRule]:
    groups = scenario.rules.mix_of

    def with_groups(pair: Scenario, originals: Indices) -> Scenario:
        # The other rule of the pair may tell apart models that count as one in the mix.
        return with_rules(pair, merged=as_one(groups[originals]))

    yield HardRule(
        "the even mix (keep_mix)",
        {"keep_mix": True},
        lambda model: [("name", int(groups[model]))],
        lambda sequence: mix_distances(scenario, sequence).any(),
        adjust=with_groups,
    )
