"""The earliest and latest positions in proofs that no sequence is feasible."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.rules.positions.measure import distances
from linesim.scenario.copies import last_positions
from linesim.scenario.scenario import Scenario
from linesim.search.hard_rule import HardRule


def allowed_positions(scenario: Scenario, models: Indices, copies: Ints) -> tuple[Ints, Ints]:
    return scenario.rules.earliest[models] - 1, last_positions(scenario)[models] - 1


def hard_rules(scenario: Scenario) -> Iterator[HardRule]:
    first, last = scenario.rules.earliest, np.maximum(scenario.rules.earliest, scenario.rules.latest)
    yield HardRule(
        "the earliest and latest positions",
        {},
        lambda model: [("earliest", int(first[model])), ("latest", int(last[model]))],
        lambda sequence: distances(scenario, sequence).any(),
    )
