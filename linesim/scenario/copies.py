"""Numbers each model's units as its first, second and later copies, and says where each copy should stand.

Equal units keep their order, so the third unit of a model in one sequence is the third in any other.
"""

from typing import Any

import numpy as np

from linesim.common.arrays import Indices, Ints, Mask
from linesim.scenario.checked_scenario import CheckedScenario


def copy_numbers(sequence: Indices) -> Ints:
    """For each position, which copy of its model stands there, from 0."""
    by_model = np.argsort(sequence, kind="stable")
    grouped = sequence[by_model]
    copies = np.empty(len(sequence), dtype=np.int64)
    copies[by_model] = np.arange(len(sequence)) - np.searchsorted(grouped, grouped)
    return copies


def mix_band(copy: Any, demand: Any, units: int) -> tuple[Any, Any]:
    """The first and last position, from 0, at which a copy leaves its model within one unit of its share."""
    return copy * units // demand, ((copy + 1) * units - 1) // demand


def mix_demand(scenario: CheckedScenario) -> Ints:
    """Per model, its demand together with that of the variants that count as it in the mix."""
    return np.bincount(scenario.rules.mix_of, scenario.demand, len(scenario.demand)).astype(np.int64)


def baseline_places(scenario: CheckedScenario, places: Ints, models: Indices, copies: Ints) -> Ints:
    """Where these copies of these models stand in `places`, which is laid out as `CheckedRules.places`."""
    return places[(np.cumsum(scenario.demand) - scenario.demand)[models] + copies]


def moves_ahead(scenario: CheckedScenario, sequence: Indices, places: Ints | None = None) -> Ints:
    """Per position, how far its unit has come forward from `places`, by default those of the baseline.

    Without a baseline, no unit has moved.
    """
    if (places := scenario.rules.places if places is None else places) is None:
        return np.zeros(len(sequence), dtype=np.int64)
    place = baseline_places(scenario, places, sequence, copy_numbers(sequence))
    return np.where(place < 0, 0, place - np.arange(len(sequence)))


def waiting_only(scenario: CheckedScenario, marked: Mask) -> Mask:
    """The marks of a whole sequence, without those of the frozen units."""
    return marked & (np.arange(len(marked)) >= scenario.rules.frozen)


def units_behind(scenario: CheckedScenario, head: Indices) -> Ints:
    """Per model, its units that are not in the head of a sequence."""
    return scenario.demand - np.bincount(head, minlength=len(scenario.models))


def least_lateness(last: Ints, launched: int) -> int:
    """The fewest positions by which waiting units overshoot their last ones, which count from 0.

    It is reached by launching them in the order of their last positions (Jackson's rule).
    """
    return int(np.maximum(launched + np.arange(len(last)) - np.sort(last), 0).sum())


def last_positions(scenario: CheckedScenario) -> Ints:
    """Per model, the last position, from 1, that its waiting units may take.

    Units whose latest position has been launched without them must come next, in any order.
    """
    latest, frozen = scenario.rules.latest, scenario.rules.frozen
    overdue = latest <= frozen
    return np.where(overdue, frozen + units_behind(scenario, scenario.frozen_head)[overdue].sum(), latest)


def distances_outside(first: Ints, last: Ints) -> Ints:
    """Per position, how far it lies outside its unit's allowed positions `first` to `last`, from 0."""
    position = np.arange(len(first))
    return np.maximum(first - position, 0) + np.maximum(position - last, 0)
