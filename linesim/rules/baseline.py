"""How far units stand from their places in the baseline. Equal units keep their order."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.numbers import Metric
from linesim.rules.places import by_name, unit_names
from linesim.rules.positions import DUE, copy_numbers
from linesim.rules.rule import Rule

if TYPE_CHECKING:
    from linesim.scenario.scenario import Scenario


def moves_ahead(scenario: Scenario, sequence: Indices, places: Ints | None = None) -> Ints:
    """Per position, how far its unit has come forward, by default from the baseline.

    Without one, a sequence is its own.
    """
    if (places := scenario.rules.places if places is None else places) is None:
        return np.zeros(len(sequence), dtype=np.int64)
    place = places[(np.cumsum(scenario.demand) - scenario.demand)[sequence] + copy_numbers(sequence)]
    return np.where(place < 0, 0, place - np.arange(len(sequence)))


def _too_far(scenario: Scenario, sequence: Indices) -> Ints:
    return np.maximum(moves_ahead(scenario, sequence) - (scenario.rules.max_ahead or 0), 0)


def _faults(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    noun, names = unit_names(scenario, sequence)
    for name, positions in by_name(_too_far(scenario, sequence) > 0, names):
        yield f"the {noun} {name} has come forward by more than {scenario.rules.max_ahead} at {positions}"


def _counts(scenario: Scenario) -> bool:
    rules = scenario.rules
    return (
        rules.places is not None
        or rules.max_ahead is not None
        or "displacement" in scenario.objective.metrics
    )


MAX_AHEAD = Rule(
    "max_ahead",
    DUE.metrics,
    given=lambda scenario: scenario.rules.max_ahead is not None,
    measure=lambda scenario, sequence: [_too_far(scenario, sequence).sum()],
    faults=_faults,
)
DISPLACEMENT = Rule(
    "baseline",
    (Metric("displacement", "Positions by which units have moved"),),
    given=_counts,
    measure=lambda scenario, sequence: [np.abs(moves_ahead(scenario, sequence)).sum()],
    implicit=True,
)
