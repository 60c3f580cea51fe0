"""Bounded dynamic programming: a beam search over positions under `forced`, once for each width.

A state is the counts so far and the workers' lateness. The last states of each pass are scored under the
line's own policy, and their least overload bounds the next pass.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Indices, Ints
from linesim.common.budget import Exhausted
from linesim.compiled.jit import inlined, kernel
from linesim.methods.construction import affordable, check_memory, score_and_keep
from linesim.methods.forced_state import Stations, advance, follow, stations_of
from linesim.methods.mix_bands import Bands, admit, bands_of, next_units
from linesim.scenario.sequence import level_sequence
from linesim.search.problem import Problem

UNBOUNDED = 2**63 - 1
PARENT, MODEL, ESTIMATE, IDLE = range(4)
"""The columns of a table of children, which are the states one position further on."""


class Beam(NamedTuple):
    """The states after one position, a row for each."""

    next_unit: Ints
    late: Ints
    work_left: Ints
    overload: Ints
    idle: Ints


def search(problem: Problem, *, widths: tuple[int, ...]) -> None:
    scenario = problem.scenario
    stations, bands = stations_of(problem.scenario.checked_line, scenario.units), bands_of(scenario)
    check_memory("widths", max(widths), scenario.units + 4 * len(scenario.models) + len(stations.slack))
    upper_bound = UNBOUNDED
    for width in widths:
        sequences, upper_bound = one_pass(problem, stations, bands, width, upper_bound)
        for sequence in sequences:
            score_and_keep(problem, sequence)


def one_pass(
    problem: Problem, stations: Stations, bands: Bands, width: int, upper_bound: int
) -> tuple[list[Indices], int]:
    """The sequences that survive, best first, and the least overload so far."""
    units, frozen = stations.units, problem.scenario.rules.frozen
    head = problem.start[:frozen]
    late, costs = follow(stations, head)
    work_left = stations.times[problem.start[frozen:]].sum(axis=0)
    overload, idle = costs.sum(axis=0)
    beam = Beam(*(np.array([row]) for row in (next_units(bands, head), late[-1], work_left, overload, idle)))
    due, allowed = np.zeros(units, dtype=np.int64), np.empty(len(stations.times), dtype=bool)
    layers: list[NDArray[np.int32]] = []
    steps = 0
    for position in range(frozen, units):
        children = _children(stations, bands, beam, position, due, allowed)
        # Trying as many single units as the sequence has counts as one evaluation.
        evaluations, steps = divmod(steps + len(children), units)
        children = children[children[:, ESTIMATE] < upper_bound]
        if not len(children):
            return [], upper_bound
        children = children[np.lexsort((children[:, IDLE], children[:, ESTIMATE]))]
        beam, survivors = _survivors(stations, beam, children, position, width)
        layers.append(survivors[:, :ESTIMATE].astype(np.int32))
        try:
            problem.charge(min(evaluations, affordable(problem)))
        except Exhausted:
            problem.offer(level_sequence(problem.scenario, _trace(head, layers, 1)[0]))
            raise
    return list(_trace(head, layers, len(beam.overload))), int(beam.overload[0])


def _trace(head: Indices, layers: list[NDArray[np.int32]], count: int) -> Indices:
    """The units that led to the first `count` states of the last layer."""
    sequences, states = np.empty((count, len(head) + len(layers)), dtype=np.int32), np.arange(count)
    sequences[:, : len(head)] = head
    for position, layer in zip(range(sequences.shape[1] - 1, -1, -1), reversed(layers), strict=False):
        states, sequences[:, position] = layer[states].T
    return sequences


@kernel
def _children(
    stations: Stations, bands: Bands, beam: Beam, position: int, due: Ints, allowed: NDArray[np.bool_]
) -> Ints:
    """Each state with each model that may follow. The estimate adds the remaining work above capacity."""
    children = np.empty((len(beam.overload) * len(allowed), 4), dtype=np.int64)
    late, count, to_come = np.empty(len(stations.slack), dtype=np.int64), 0, stations.units - position - 1
    for parent in range(len(beam.overload)):
        admit(bands, beam.next_unit[parent], position, due, allowed)
        for model in range(len(allowed)):
            if not allowed[model]:
                continue
            estimate, idle = advance(stations, model, position, beam.late[parent], late)
            for station in range(len(late) if to_come else 0):
                needed = (
                    beam.work_left[parent, station] - stations.times[model, station] + max(late[station], 0)
                )
                capacity = (to_come - 1) * stations.slack[station] + stations.windows[1, station]
                estimate += stations.workers[station] * max(needed - capacity, 0)
            children[count, PARENT], children[count, MODEL] = parent, model
            children[count, ESTIMATE] = beam.overload[parent] + estimate
            children[count, IDLE] = beam.idle[parent] + idle
            count += 1
    return children[:count]


def _survivors(
    stations: Stations, beam: Beam, children: Ints, position: int, width: int
) -> tuple[Beam, Ints]:
    """The first `width` children that no earlier one dominates."""
    width = min(width, len(children))
    new = Beam(*(np.empty((width, *rows.shape[1:]), dtype=np.int64) for rows in beam))
    kept = np.empty(width, dtype=np.int64)
    count = _select(stations, beam, children, position, new, kept)
    return Beam(*(rows[:count] for rows in new)), children[kept[:count]]


@kernel
def _select(stations: Stations, beam: Beam, children: Ints, position: int, new: Beam, kept: Ints) -> int:
    count = 0
    for child in range(len(children)):
        parent, model = children[child, PARENT], children[child, MODEL]
        overload, _ = advance(stations, model, position, beam.late[parent], new.late[count])
        new.overload[count], new.idle[count] = beam.overload[parent] + overload, children[child, IDLE]
        for other in range(beam.next_unit.shape[1]):
            new.next_unit[count, other] = beam.next_unit[parent, other] + (other == model)
        for station in range(beam.late.shape[1]):
            new.work_left[count, station] = beam.work_left[parent, station] - stations.times[model, station]
        rival = 0
        while rival < count and not _dominates(new, rival, count):
            rival += 1
        if rival == count:
            kept[count] = child
            count += 1
            if count == len(kept):
                break
    return count


@inlined
def _dominates(beam: Beam, rival: int, state: int) -> bool:
    """Whether `rival` has the same counts as `state`, no more overload, and no worker who is later."""
    if beam.work_left[rival, 0] != beam.work_left[state, 0] or beam.overload[rival] > beam.overload[state]:
        return False
    for station in range(beam.late.shape[1]):
        if beam.late[rival, station] > max(beam.late[state, station], 0):
            return False
    for model in range(beam.next_unit.shape[1]):
        if beam.next_unit[rival, model] != beam.next_unit[state, model]:
            return False
    return True
