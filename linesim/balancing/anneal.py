"""Local improvement: annealing that drives every station's load below the best cycle time so far.

Tasks move between workers, and neighbouring workers change places along with their tasks.
"""

import math
from collections.abc import Callable

import numpy as np

from linesim.balancing.integer_problem import CANNOT, Assignment, BalancingProblem, Links, Zones
from linesim.balancing.placing import may_stay
from linesim.common.arrays import Ints
from linesim.compiled.generator import Generator, below, new_generator, share
from linesim.compiled.jit import inlined, kernel

MOVES_PER_SLICE = 500_000
LEAST_SLICES = 20
MOVES_PER_REORDER = 64


def anneal(
    problem: BalancingProblem,
    start: Assignment,
    target: int,
    moves: int,
    heat: float,
    thrift: float,
    rng: np.random.Generator,
    halt: Callable[[], bool],
) -> Assignment | None:
    """The best assignment on the way whose cycle time is at most `target`, if there is one.

    The cost is the work above the target, plus `thrift` times all work. `heat` is in mean task times.
    """
    worker_of, place_of = start.worker_at[start.station_of], np.argsort(start.worker_at)
    loads = problem.loads(start)[place_of]
    best_worker_of, best_place_of = worker_of.copy(), place_of.copy()
    links, generator, aim = (
        (problem.predecessors, problem.successors, problem.zones),
        new_generator(rng),
        target,
    )
    slices = max(LEAST_SLICES, moves // MOVES_PER_SLICE)
    hottest = heat * loads.sum() / problem.tasks
    for temperature in hottest * np.geomspace(1, 0.25, slices):
        if halt():
            break
        state = (worker_of, place_of, loads, best_worker_of, best_place_of)
        aim = _sweep(problem.times, *links, *state, aim, moves // slices, temperature, thrift, generator)
    return Assignment(best_place_of[best_worker_of], np.argsort(best_place_of)) if aim < target else None


@kernel
def _sweep(
    times: Ints,
    predecessors: Links,
    successors: Links,
    zones: Zones,
    worker_of: Ints,
    place_of: Ints,
    loads: Ints,
    best_worker_of: Ints,
    best_place_of: Ints,
    target: int,
    moves: int,
    temperature: float,
    thrift: float,
    generator: Generator,
) -> int:
    """Gives the new target, which falls each time that it is met."""
    workers, tasks = times.shape
    allowed = 0.0
    for move in range(moves):
        if move % MOVES_PER_REORDER == 0 and workers > 1:
            _reorder(below(generator, workers - 1), successors, zones, worker_of, place_of)
        if move % 8 == 0:
            allowed = -temperature * math.log(share(generator))
        task = below(generator, tasks)
        giver = worker_of[task]
        other = below(generator, tasks) if move % 4 else -1
        taker = worker_of[other] if other >= 0 else below(generator, workers)
        lighter, heavier = loads[giver] - times[giver, task], loads[taker] + times[taker, task]
        if other >= 0:
            lighter, heavier = lighter + times[giver, other], heavier - times[taker, other]
        change = thrift * (lighter + heavier - loads[giver] - loads[taker])
        change += (
            max(lighter, target)
            + max(heavier, target)
            - max(loads[giver], target)
            - max(loads[taker], target)
        )
        if change > allowed or giver == taker or max(lighter, heavier) >= CANNOT:
            continue
        worker_of[task] = taker
        if other >= 0:
            worker_of[other] = giver
        if not may_stay(task, predecessors, successors, zones, worker_of, place_of) or (
            other >= 0 and not may_stay(other, predecessors, successors, zones, worker_of, place_of)
        ):
            worker_of[task] = giver
            if other >= 0:
                worker_of[other] = taker
            continue
        relieved = max(lighter, heavier) <= target < max(loads[giver], loads[taker])
        loads[giver], loads[taker] = lighter, heavier
        if relieved and _highest(loads) <= target:
            target = _highest(loads) - 1
            for index in range(tasks):
                best_worker_of[index] = worker_of[index]
            for index in range(workers):
                best_place_of[index] = place_of[index]
    return target


@inlined
def _highest(loads: Ints) -> int:
    highest = 0
    for worker in range(len(loads)):
        highest = max(highest, loads[worker])
    return highest


@inlined
def _reorder(place: int, successors: Links, zones: Zones, worker_of: Ints, place_of: Ints) -> None:
    """Let the workers at `place` and after it change places, if the second waits for nothing of the first."""
    ahead = behind = 0
    for worker in range(len(place_of)):
        ahead = worker if place_of[worker] == place else ahead
        behind = worker if place_of[worker] == place + 1 else behind
    for task in range(len(worker_of)):
        if worker_of[task] == behind and not zones.allowed[task, place]:
            return
        if worker_of[task] == ahead:
            if not zones.allowed[task, place + 1]:
                return
            for link in range(successors.first[task], successors.first[task + 1]):
                if worker_of[successors.tasks[link]] == behind:
                    return
    place_of[ahead], place_of[behind] = place + 1, place
