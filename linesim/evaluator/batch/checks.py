"""A caller's array of sequences, checked before any kernel indexes with it."""

from typing import Any

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.errors import ScenarioError
from linesim.common.frozen import derived
from linesim.compiled.jit import kernel
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import check_demand


def checked_sequences(scenario: Scenario, indices: Any) -> Indices:
    """An n × units array of model indices in which every row meets the demand."""
    rows = _integer_rows(scenario, indices)
    if rows.dtype != np.int32:
        rows = rows.astype(np.int64, copy=False)
    rows = np.require(rows, requirements=["C", "A", "W"])
    checked = rows if rows.dtype == np.int32 else np.empty(rows.shape, np.int32)
    copy = None if checked is rows else checked
    if len(coins := _coins(scenario)) and _all_pay(rows, coins, scenario.demand, copy):
        return checked
    if (wrong := _first_wrong_row(rows, scenario.demand)) < 0:
        return rows.astype(np.int32, copy=False)
    place, models = f"indices[{wrong}]", len(scenario.models)
    for index in rows[wrong].tolist():
        if not 0 <= index < models:
            raise ScenarioError(f"there is no model {index}", f"Use indices from 0 to {models - 1}.", place)
    check_demand(rows[wrong], scenario.models, scenario.demand, place)
    raise AssertionError("the two checks of the demand disagree")


def _integer_rows(scenario: Scenario, indices: Any) -> Any:
    mend = f"Give one row of {scenario.units} model indices for each sequence."
    try:
        rows = np.asarray(indices)
    except ValueError:
        raise ScenarioError("the rows differ in length", mend, "indices") from None
    if rows.shape in ((0,), (0, scenario.units)):
        return np.zeros((0, scenario.units), dtype=np.int32)
    if rows.ndim != 2 or rows.shape[1] != scenario.units:
        raise ScenarioError(f"the array has the shape {rows.shape}", mend, "indices")
    if rows.dtype.kind not in "iu":
        raise ScenarioError(f"the array holds {rows.dtype.name}, not integers", mend, "indices")
    return rows


@derived
def _coins(scenario: Scenario) -> Ints:
    """Per model, a power of two that is worth more than the whole demand of those before. Empty past 63 bits.

    The demand is then the one way to pay its sum with so few coins, since every carry would save some.
    """
    places = np.cumsum([0, *(max(1, units).bit_length() for units in scenario.demand.tolist())])
    return np.asarray(1 << places[: -1 if places[-1] <= 63 else 0], dtype=np.int64)


@kernel
def _all_pay(rows: Any, coins: Ints, demand: Ints, copy: Indices | None) -> bool:
    """Twice as quick as counting. Filling the `copy` on the way spares a second pass."""
    models, due = np.uint64(len(coins)), 0
    for model in range(len(coins)):
        due += coins[model] * demand[model]
    for row in range(len(rows)):
        paid = 0
        for position in range(rows.shape[1]):
            index = np.uint64(rows[row, position])
            if index >= models:
                return False
            paid += coins[index]
            if copy is not None:
                copy[row, position] = index
        if paid != due:
            return False
    return True


@kernel
def _first_wrong_row(rows: Any, demand: Ints) -> int:
    models = np.uint64(len(demand))
    counts = np.zeros(len(demand), dtype=np.int64)
    for row in range(len(rows)):
        for position in range(rows.shape[1]):
            model = np.uint64(rows[row, position])
            if model >= models:
                return row
            counts[model] += 1
        differs = 0
        for index in range(len(demand)):
            differs |= counts[index] ^ demand[index]
            counts[index] = 0
        if differs:
            return row
    return -1
