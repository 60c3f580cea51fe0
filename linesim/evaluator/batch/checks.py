"""Checks a caller's array of sequences, since the kernels index with it unchecked."""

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
    if len(weights := _checksum_weights(scenario)) and _checksums_match(rows, weights, scenario.demand, copy):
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
def _checksum_weights(scenario: Scenario) -> Ints:
    """Per model, a power of two such that only the right demand gives the right sum of weights.

    Each model has a field of bits that is wide enough for its demand. Any other row with the same sum would
    need a carry between fields, and so more units. The result is empty if that takes more than 63 bits.
    """
    places = np.cumsum([0, *(max(1, units).bit_length() for units in scenario.demand.tolist())])
    return np.asarray(1 << places[: -1 if places[-1] <= 63 else 0], dtype=np.int64)


@kernel
def _checksums_match(rows: Any, weights: Ints, demand: Ints, copy: Indices | None) -> bool:
    """Whether every row meets the demand. It is twice as fast as counting, and fills `copy` on the way."""
    models, expected = np.uint64(len(weights)), 0
    for model in range(len(weights)):
        expected += weights[model] * demand[model]
    for row in range(len(rows)):
        checksum = 0
        for position in range(rows.shape[1]):
            index = np.uint64(rows[row, position])
            if index >= models:
                return False
            checksum += weights[index]
            if copy is not None:
                copy[row, position] = index
        if checksum != expected:
            return False
    return True


@kernel
def _first_wrong_row(rows: Any, demand: Ints) -> int:
    """The first row that has an unknown model or misses the demand, or else −1."""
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
