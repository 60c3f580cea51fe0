"""The units that are launched more than `max_ahead` positions before their place in the baseline."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Indices, Ints, Mask
from linesim.scenario.copies import moves_ahead, waiting_only
from linesim.scenario.position_words import by_name, unit_names
from linesim.scenario.rule_record import Inherited
from linesim.scenario.scenario import Scenario


def too_far(scenario: Scenario, sequence: Indices) -> Ints:
    """Per position, by how much its unit is further ahead than `max_ahead` allows."""
    return np.maximum(moves_ahead(scenario, sequence) - (scenario.rules.max_ahead or 0), 0)


def faults(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    return _faults(scenario, sequence, waiting_only(scenario, too_far(scenario, sequence) > 0))


def inherited(scenario: Scenario, head: Indices) -> Inherited:
    distances = too_far(scenario, head)
    return Inherited(int(distances.sum()), _faults(scenario, head, distances > 0))


def _faults(scenario: Scenario, sequence: Indices, marked: Mask) -> Iterator[str]:
    noun, names = unit_names(scenario, sequence)
    for name, positions in by_name(marked, names):
        yield f"the {noun} {name} has come forward by more than {scenario.rules.max_ahead} at {positions}"
