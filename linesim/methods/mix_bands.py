"""`keep_mix` as a band of positions for each unit, and which models may come next without a dead end."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Indices, Ints
from linesim.compiled.jit import inlined, kernel
from linesim.methods.construction import OPERATIONS_PER_SLICE, out_of_time
from linesim.scenario.copies import copy_numbers, mix_band
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import level_sequence
from linesim.search.problem import Problem


class Bands(NamedTuple):
    """The positions that each unit may take. Units are numbered by model, and within one in launch order."""

    first_unit: Ints
    """The number of each model's first unit, and then the number of all units."""
    earliest: Ints
    latest: Ints
    room: Ints
    """Per position: the positions up to it, less the units that are due by then."""
    binding: bool
    """Whether `keep_mix` applies."""


def bands_of(scenario: Scenario) -> Bands:
    """Without `keep_mix`, every band is the whole sequence."""
    units, demand, binding = scenario.units, scenario.demand, scenario.rules.keep_mix
    models = np.repeat(np.arange(len(demand), dtype=np.int32), demand)
    if binding:
        earliest, latest = mix_band(copy_numbers(models), demand[models], units)
    else:
        earliest, latest = np.zeros(units, dtype=np.int64), np.full(units, units - 1)
    room = np.cumsum(1 - np.bincount(latest, minlength=units))
    return Bands(np.append(0, np.cumsum(demand)), earliest, latest, room, binding)


@inlined
def admit(bands: Bands, next_unit: Ints, position: int, due: Ints, allowed: NDArray[np.bool_]) -> None:
    """Mark the models after which the rest can still keep the mix. `due` is scratch space, all zeros."""
    models, ahead, horizon = len(next_unit), 0, position
    for model in range(models):
        unit = next_unit[model]
        allowed[model] = unit < bands.first_unit[model + 1] and bands.earliest[unit] <= position
        if bands.binding and allowed[model]:
            horizon = max(horizon, bands.latest[unit])
        if bands.binding and unit > bands.first_unit[model] and bands.latest[unit - 1] >= position:
            due[bands.latest[unit - 1]] += 1
            ahead += 1
    if not bands.binding:
        return
    # Units that were launched early use up room. Find where none is left: the next unit must be due by then.
    tight = position
    while tight < horizon and bands.room[tight] > ahead - due[tight]:
        ahead -= due[tight]
        tight += 1
    urgent = False
    for model in range(models):
        unit = next_unit[model]
        if unit > bands.first_unit[model]:
            due[bands.latest[unit - 1]] = 0
        urgent |= allowed[model] and bands.latest[unit] <= tight
    if urgent:  # It is false only behind frozen units that break the mix
        for model in range(models):
            allowed[model] = allowed[model] and bands.latest[next_unit[model]] <= tight


def next_units(bands: Bands, head: Indices) -> Ints:
    """Per model, the number of its first unit after these."""
    return bands.first_unit[:-1] + np.bincount(head, minlength=len(bands.first_unit) - 1)


def repair(problem: Problem, bands: Bands, sequence: Indices) -> None:
    """From the front, exchange each unit that would break the mix with the next one that will not."""
    if not bands.binding:
        return
    frozen, units = problem.scenario.rules.frozen, len(sequence)
    next_unit = next_units(bands, sequence[:frozen])
    due, allowed = np.zeros_like(bands.room), np.empty(len(next_unit), dtype=bool)
    stride = max(1, OPERATIONS_PER_SLICE // (units + 3 * len(next_unit)))
    for first in range(frozen, units, stride):
        if first > frozen and out_of_time(problem):
            sequence[:] = level_sequence(problem.scenario, sequence[:first])
            return
        _repair(bands, sequence, first, min(first + stride, units), next_unit, due, allowed)


@kernel
def _repair(
    bands: Bands,
    sequence: Indices,
    first: int,
    end: int,
    next_unit: Ints,
    due: Ints,
    allowed: NDArray[np.bool_],
) -> None:
    for position in range(first, end):
        admit(bands, next_unit, position, due, allowed)
        other = position
        while not allowed[sequence[other]]:
            other += 1
        sequence[position], sequence[other] = sequence[other], sequence[position]
        next_unit[sequence[position]] += 1
