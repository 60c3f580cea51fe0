"""`max_ahead` in proofs that no sequence is feasible."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.rules.baseline.measure import too_far
from linesim.scenario.altered import with_rules
from linesim.scenario.copies import baseline_places
from linesim.scenario.scenario import Scenario
from linesim.search.hard_rule import HardRule


def allowed_positions(scenario: Scenario, models: Indices, copies: Ints) -> tuple[Ints, Ints]:
    rules, last = scenario.rules, np.full_like(copies, scenario.units - 1)
    if rules.places is None:
        return np.zeros_like(copies), last
    return baseline_places(scenario, rules.places, models, copies) - rules.max_ahead, last


def hard_rules(scenario: Scenario) -> Iterator[HardRule]:
    rules = scenario.rules
    if rules.places is not None:
        # Each model is a trait of its own, so none is merged and the places stay as they are.
        yield HardRule(
            f"the limit of {rules.max_ahead} positions forward (max_ahead)",
            {"max_ahead": rules.max_ahead},
            lambda model: [("name", model)],
            lambda sequence: too_far(scenario, sequence).any(),
            adjust=lambda pair, originals: with_rules(pair, places=rules.places),
        )
