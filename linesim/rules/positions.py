"""Where a unit may stand: within the band of `keep_mix`, between `earliest` and `latest`, or frozen."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.numbers import Metric
from linesim.rules.places import by_name, first_order, unit_names
from linesim.rules.rule import Rule

if TYPE_CHECKING:
    from linesim.scenario.scenario import Scenario


def copy_numbers(sequence: Indices) -> Ints:
    """For each position, which copy of its model stands there, from 0."""
    by_model = np.argsort(sequence, kind="stable")
    grouped = sequence[by_model]
    copies = np.empty(len(sequence), dtype=np.int64)
    copies[by_model] = np.arange(len(sequence)) - np.searchsorted(grouped, grouped)
    return copies


def as_one(groups: Indices) -> Indices | None:
    """For `CheckedRules.merged`: each model as the first of its group; None if each is alone."""
    _, firsts, kinds = np.unique(groups, return_index=True, return_inverse=True)
    return None if len(firsts) == len(groups) else firsts[kinds].astype(np.int32)


def mix_band(copy: Any, demand: Any, units: int) -> tuple[Any, Any]:
    """The first and last position, from 0, that `keep_mix` allows a model's copy, from 0."""
    return copy * units // demand, ((copy + 1) * units - 1) // demand


def mix_demand(scenario: Scenario) -> Ints:
    """Per model, with the units of those that count as it."""
    return np.bincount(scenario.rules.mix_of, scenario.demand, len(scenario.demand)).astype(np.int64)


def _mix_distances(scenario: Scenario, sequence: Indices) -> Ints:
    groups = scenario.rules.mix_of[sequence]
    return _outside(*mix_band(copy_numbers(groups), mix_demand(scenario)[groups], scenario.units))


def _due_distances(scenario: Scenario, sequence: Indices) -> Ints:
    return _outside(scenario.rules.earliest[sequence] - 1, scenario.rules.latest[sequence] - 1)


def _outside(first: Ints, last: Ints) -> Ints:
    """Per position, how far it lies outside the stretch that its unit is allowed."""
    position = np.arange(len(first))
    return np.maximum(first - position, 0) + np.maximum(position - last, 0)


def _mix_faults(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    noun, names = "model", scenario.model_names(sequence)
    if not scenario.rules.mixes_variants and len(scenario.models) > len(scenario.model_demand):
        noun, names = unit_names(scenario, sequence)
        noun = f"kind of the {noun}"
    off = _mix_distances(scenario, sequence) > 0
    for name, positions in by_name(off, names, partial(first_order, scenario, sequence)):
        yield f"the {noun} {name} is a whole unit off its even share (keep_mix) at {positions}"


def _due_faults(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    (noun, names), misplaced = unit_names(scenario, sequence), _due_distances(scenario, sequence) > 0
    early = np.arange(1, len(sequence) + 1) < scenario.rules.earliest[sequence]
    for name, positions in by_name(early, names):
        yield f"the {noun} {name} comes before its earliest position at {positions}"
    for name, positions in by_name(misplaced & ~early, names):
        yield f"the {noun} {name} comes after its latest position at {positions}"


KEEP_MIX = Rule(
    "keep_mix",
    (Metric("mix_excess", "Distance outside the mix", is_constraint=True),),
    given=lambda scenario: scenario.rules.keep_mix and not scenario.rules.mixes_variants,
    measure=lambda scenario, sequence: [_mix_distances(scenario, sequence).sum()],
    faults=_mix_faults,
)
KEEP_MODEL_MIX = KEEP_MIX._replace(
    name="keep_mix: models", given=lambda scenario: scenario.rules.keep_mix and scenario.rules.mixes_variants
)
DUE = Rule(
    "earliest and latest",
    (Metric("position_excess", "Positions too early or too late", is_constraint=True),),
    given=lambda scenario: scenario.rules.bounds_positions,
    measure=lambda scenario, sequence: [_due_distances(scenario, sequence).sum()],
    faults=_due_faults,
)
# No search moves the frozen units, so there is nothing to measure.
FROZEN = Rule(
    "frozen",
    (),
    given=lambda scenario: scenario.rules.frozen,
    measure=lambda scenario, sequence: (),
    binds=lambda scenario: scenario.rules.frozen,
)
