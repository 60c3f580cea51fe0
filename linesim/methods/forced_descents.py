"""The four descents of GRASP-LP, on overload and then idle time under `forced`, within the mix bands.

Going forward or backward, a unit is exchanged with or moved past each unit up to the next of its own model.
"""

from itertools import cycle
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.compiled.jit import inlined, kernel
from linesim.methods.construction import OPERATIONS_PER_SLICE, affordable
from linesim.methods.forced_state import Stations, advance, follow
from linesim.methods.mix_bands import Bands
from linesim.scenario.copies import copy_numbers
from linesim.search.problem import Problem

DESCENTS = ((True, 1), (True, -1), (False, 1), (False, -1))
"""For each descent: whether it exchanges units or moves one, and its direction."""


class Path(NamedTuple):
    """A sequence, with the workers' lateness and the costs at each position."""

    sequence: Indices
    unit: Ints
    """Per position, the unit's number in the bands."""
    late: Ints
    costs: Ints


def descend(problem: Problem, stations: Stations, bands: Bands, sequence: Indices) -> None:
    """Improve the sequence in place until none of the four descents can."""
    path = Path(sequence, bands.first_unit[sequence] + copy_numbers(sequence), *follow(stations, sequence))
    trial = Path(path.sequence.copy(), path.unit.copy(), path.late.copy(), path.costs.copy())
    frozen, next_unit, settled = problem.scenario.rules.frozen, np.empty_like(bands.first_unit), 0
    for exchanges, direction in cycle(DESCENTS):
        settled, gains = settled + 1, 1
        while gains:
            position, distance, gains = frozen if direction > 0 else len(sequence) - 1, 1, 0
            while frozen <= position < len(sequence):
                position, distance, moves, gained = _sweep(
                    stations,
                    bands,
                    path,
                    trial,
                    next_unit,
                    frozen,
                    exchanges,
                    direction,
                    position,
                    distance,
                    affordable(problem),
                    OPERATIONS_PER_SLICE // len(stations.slack),
                )
                gains += gained
                problem.charge(moves)
            settled = 1 if gains else settled
        if settled == len(DESCENTS):
            return


@kernel
def _sweep(
    stations: Stations,
    bands: Bands,
    path: Path,
    trial: Path,
    next_unit: Ints,
    frozen: int,
    exchanges: bool,
    direction: int,
    position: int,
    distance: int,
    most_moves: int,
    most_steps: int,
) -> tuple[int, int, int, int]:
    """Do one slice of a sweep. Gives the position and distance to go on at, and the moves scored and made."""
    sequence, moves, gains, steps = path.sequence, 0, 0, 0
    while frozen <= position < len(sequence) and moves < most_moves and steps <= most_steps:
        other = position + direction * distance
        if not frozen <= other < len(sequence) or sequence[other] == sequence[position]:
            position, distance = position + direction, 1
            continue
        first, last = min(position, other), max(position, other)
        for place in range(position, other, direction):
            trial.sequence[place] = sequence[place if exchanges else place + direction]
        trial.sequence[other] = sequence[position]
        if exchanges:
            trial.sequence[position] = sequence[other]
        steps, distance = steps + distance, distance + 1
        if _keeps_mix(bands, path, trial, next_unit, first, last):
            end, better = _try(stations, path, trial, first, last)
            moves, steps = moves + 1, steps + end - first
            if better:
                _adopt(path, trial, first, last, end)
                position, distance, gains = position + direction, 1, gains + 1
    return position, distance, moves, gains


@inlined
def _keeps_mix(bands: Bands, path: Path, trial: Path, next_unit: Ints, first: int, last: int) -> bool:
    for place in range(last, first - 1, -1):
        next_unit[path.sequence[place]] = path.unit[place]
    for place in range(first, last + 1):
        trial.unit[place] = unit = next_unit[trial.sequence[place]]
        next_unit[trial.sequence[place]] += 1
        if not bands.earliest[unit] <= place <= bands.latest[unit]:
            return False
    return True


@inlined
def _try(stations: Stations, path: Path, trial: Path, first: int, last: int) -> tuple[int, bool]:
    """Follow the trial until its lateness equals the path's. Gives that position, and whether it gains."""
    more_overload = more_idle = 0
    for place in range(first, len(path.sequence)):
        model = trial.sequence[place] if place <= last else path.sequence[place]
        late = path.late[place] if place == first else trial.late[place]
        overload, idle = advance(stations, model, place, late, trial.late[place + 1])
        trial.costs[place, 0], trial.costs[place, 1] = overload, idle
        more_overload += overload - path.costs[place, 0]
        more_idle += idle - path.costs[place, 1]
        if place >= last and _same(path.late[place + 1], trial.late[place + 1]):
            break
    return place + 1, more_overload < 0 or (more_overload == 0 and more_idle < 0)


@inlined
def _same(late: Ints, other: Ints) -> bool:
    station = 0
    while station < len(late) and late[station] == other[station]:
        station += 1
    return station == len(late)


@inlined
def _adopt(path: Path, trial: Path, first: int, last: int, end: int) -> None:
    for place in range(first, last + 1):
        path.sequence[place], path.unit[place] = trial.sequence[place], trial.unit[place]
    for place in range(first, end):
        path.costs[place, 0], path.costs[place, 1] = trial.costs[place, 0], trial.costs[place, 1]
        for station in range(path.late.shape[1]):
            path.late[place + 1, station] = trial.late[place + 1, station]
