"""Simulated annealing that tries to bring every station's load below the best cycle time so far.

Tasks move between workers, and neighbouring workers change places along with their tasks. `worker_of` gives
each task's worker, and `place_of` each worker's station.
"""

import math
from collections.abc import Callable

import numpy as np

from linesim.balancing.integer_problem import CANNOT, Assignment, BalancingProblem, Links, Zones
from linesim.balancing.placing import is_feasible_place
from linesim.common.arrays import Ints
from linesim.compiled.generator import Generator, below, new_generator, share
from linesim.compiled.jit import inlined, kernel

MOVES_PER_SLICE = 500_000
MIN_SLICES = 20
MOVES_PER_WORKER_SWAP = 64


def anneal(
    problem: BalancingProblem,
    start: Assignment,
    target: int,
    moves: int,
    relative_temperature: float,
    work_weight: float,
    rng: np.random.Generator,
    should_stop: Callable[[], bool],
) -> Assignment | None:
    """The best assignment found with a cycle time of at most `target`, or None.

    The cost is the work above the target, plus `work_weight` times all work. The temperature starts at
    `relative_temperature` mean task times and falls to a quarter of that.
    """
    worker_of, place_of = start.worker_at[start.station_of], np.argsort(start.worker_at)
    loads = problem.loads(start)[place_of]
    best_worker_of, best_place_of = worker_of.copy(), place_of.copy()
    links = problem.predecessors, problem.successors, problem.zones
    generator, next_target = new_generator(rng), target
    slices = max(MIN_SLICES, moves // MOVES_PER_SLICE)
    first_temperature = relative_temperature * loads.sum() / problem.tasks
    for temperature in first_temperature * np.geomspace(1, 0.25, slices):
        if should_stop():
            break
        state = (worker_of, place_of, loads, best_worker_of, best_place_of)
        next_target = _sweep(
            problem.times, *links, *state, next_target, moves // slices, temperature, work_weight, generator
        )
    return (
        Assignment(best_place_of[best_worker_of], np.argsort(best_place_of)) if next_target < target else None
    )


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
    work_weight: float,
    generator: Generator,
) -> int:
    """Try `moves` moves at one temperature. Returns the target, which is lowered whenever it is met."""
    workers, tasks = times.shape
    threshold = 0.0
    for move in range(moves):
        if move % MOVES_PER_WORKER_SWAP == 0 and workers > 1:
            _swap_neighbours(below(generator, workers - 1), successors, zones, worker_of, place_of)
        if move % 8 == 0:
            threshold = -temperature * math.log(share(generator))
        task = below(generator, tasks)
        giver = worker_of[task]
        other = below(generator, tasks) if move % 4 else -1
        taker = worker_of[other] if other >= 0 else below(generator, workers)
        giver_load, taker_load = loads[giver] - times[giver, task], loads[taker] + times[taker, task]
        if other >= 0:
            giver_load, taker_load = giver_load + times[giver, other], taker_load - times[taker, other]
        change = work_weight * (giver_load + taker_load - loads[giver] - loads[taker])
        change += (
            max(giver_load, target)
            + max(taker_load, target)
            - max(loads[giver], target)
            - max(loads[taker], target)
        )
        if change > threshold or giver == taker or max(giver_load, taker_load) >= CANNOT:
            continue
        worker_of[task] = taker
        if other >= 0:
            worker_of[other] = giver
        if not is_feasible_place(task, predecessors, successors, zones, worker_of, place_of) or (
            other >= 0 and not is_feasible_place(other, predecessors, successors, zones, worker_of, place_of)
        ):
            worker_of[task] = giver
            if other >= 0:
                worker_of[other] = taker
            continue
        relieved = max(giver_load, taker_load) <= target < max(loads[giver], loads[taker])
        loads[giver], loads[taker] = giver_load, taker_load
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
def _swap_neighbours(place: int, successors: Links, zones: Zones, worker_of: Ints, place_of: Ints) -> None:
    """Swap the workers at `place` and `place + 1`, with their tasks, if precedence and zoning allow it."""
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
