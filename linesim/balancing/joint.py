"""Simulated annealing that balances and sequences together, to minimize the work overload.

A move either gives a task to another station or reorders the sequence. Stations are treated as independent,
so moving a task changes the cost of only two.
"""

import math
from collections.abc import Callable
from copy import deepcopy
from functools import partial
from typing import NamedTuple

import numpy as np

from linesim.balancing.integer_problem import Assignment, BalancingProblem, Links, Zones
from linesim.balancing.placing import is_feasible_place
from linesim.balancing.search_threads import run_watched
from linesim.common.arrays import Floats, Ints
from linesim.common.budget import Budget
from linesim.compiled.generator import Generator, below, new_generator, share
from linesim.compiled.jit import inlined, kernel
from linesim.policies.shedding.recurrence import forced_step
from linesim.policies.takeover.recurrence import takeover_step

FIRST_TEMPERATURE, LAST_TEMPERATURE = 0.5, 0.02
"""In units of the mean task time, or of three takeovers where takeovers are counted."""
UNITS_PER_SLICE = 1_000_000
"""One kernel call makes as many moves as evaluate about this many units."""
SHORT_MOVE_SPAN = 8
OVERLONG_PENALTY = 20.0
"""The cost, in takeovers per window of its length, of an operation that is longer than the window."""


class JointProblem(NamedTuple):
    """What is needed to cost a balance together with a sequence. All times are in the task list's ticks."""

    times: Floats
    """Stations × tasks × models, for the station's worker; infinite for a task that the worker cannot do."""
    cycle: float
    window: float
    last_window: float
    """The window for the last unit of the sequence."""
    counts_takeovers: bool
    """Whether the cost is the number of takeovers. Otherwise it is the work left unfinished."""


class JointSolution(NamedTuple):
    station_of: Ints
    sequence: Ints
    cost: Floats
    """An array of one number, so that the kernel can change it."""


def anneal_jointly(
    problem: BalancingProblem,
    joint: JointProblem,
    start: Assignment,
    sequence: Ints,
    budget: Budget,
    seed: int,
    jobs: int,
    watch: Callable[[float], None],
) -> list[JointSolution]:
    """Run `jobs` annealing chains, and return each one's best, the cheapest first. No worker moves."""
    links = problem.predecessors, problem.successors, problem.zones
    typical = joint.times[np.isfinite(joint.times)]
    step = 3.0 if joint.counts_takeovers else float(typical[typical > 0].mean())
    bests = [JointSolution(start.station_of.copy(), sequence.copy(), np.full(1, np.inf)) for _ in range(jobs)]
    moves, own = UNITS_PER_SLICE // len(sequence) // (1 + problem.stations // 16) + 1, budget.part()

    def least() -> float:
        return min(float(best.cost[0]) for best in bests)

    def chain(best: JointSolution, rng: np.random.Generator) -> None:
        current, generator = deepcopy(best), new_generator(rng)
        while not own.exhausted and least() > 0:
            temperature = step * FIRST_TEMPERATURE * (LAST_TEMPERATURE / FIRST_TEMPERATURE) ** own.share
            _sweep(joint, *links, current, best, moves, temperature, generator)

    rngs = np.random.default_rng(seed).spawn(jobs)
    # A call with no moves compiles the kernel on this thread, where Ctrl-C works.
    _sweep(joint, *links, bests[0], bests[0], 0, 1.0, new_generator(rngs[0]))
    chains = [partial(chain, *each) for each in zip(bests, rngs, strict=True)]
    run_watched(chains, budget, lambda: watch(least()), lambda: own.shorten(0, 0))
    return sorted(bests, key=lambda best: float(best.cost[0]))


@inlined
def _step(joint: JointProblem, late: float, time: float, window: float) -> tuple[float, float]:
    """The worker's next lateness, and the unit's cost."""
    if joint.counts_takeovers:
        _, end, ready = takeover_step(0.0, late, time, window, joint.cycle, joint.cycle)
        # Not even a utility worker can do an operation that is longer than the window.
        return ready, (end > window) + OVERLONG_PENALTY * (time > joint.window) * time / joint.window
    _, shed, ready, _ = forced_step(0.0, late, 0.0, time, window, joint.cycle, 0.0)
    return ready, shed


@inlined
def _cost_all(joint: JointProblem, loads: Floats, sequence: Ints, late: Floats, costs: Floats) -> float:
    """The cost of the sequence. `loads` is models × stations, and `costs` receives each station's part."""
    for station in range(len(costs)):
        late[station] = costs[station] = 0.0
    for position in range(len(sequence)):
        window = joint.window if position + 1 < len(sequence) else joint.last_window
        own = loads[sequence[position]]
        for station in range(len(costs)):
            late[station], cost = _step(joint, late[station], own[station], window)
            costs[station] += cost
    total = 0.0
    for station in range(len(costs)):
        total += costs[station]
    return total


@inlined
def _cost_two(joint: JointProblem, pair: Floats, sequence: Ints) -> tuple[float, float]:
    """The costs of two stations, whose loads per model are the columns of `pair`."""
    late = other_late = first = second = 0.0
    for position in range(len(sequence)):
        window = joint.window if position + 1 < len(sequence) else joint.last_window
        model = sequence[position]
        late, cost = _step(joint, late, pair[model, 0], window)
        other_late, other_cost = _step(joint, other_late, pair[model, 1], window)
        first, second = first + cost, second + other_cost
    return first, second


@inlined
def _reverse_or_swap(sequence: Ints, low: int, high: int, reverses: bool) -> None:
    """Reverse the units from `low` to `high`, or only swap those two. A second call undoes it."""
    for step in range((high - low + 1) // 2 if reverses else 1):
        sequence[low + step], sequence[high - step] = sequence[high - step], sequence[low + step]


@kernel
def _sweep(
    joint: JointProblem,
    predecessors: Links,
    successors: Links,
    zones: Zones,
    current: JointSolution,
    best: JointSolution,
    moves: int,
    temperature: float,
    generator: Generator,
) -> None:
    """Try `moves` moves on `current` at one temperature, and copy each improvement to `best`."""
    (stations, tasks, models), times, (station_of, sequence, _) = joint.times.shape, joint.times, current
    loads, pair, places = np.zeros((models, stations)), np.zeros((models, 2)), np.arange(stations)
    late, costs, trial = np.zeros(stations), np.zeros(stations), np.zeros(stations)
    for task in range(tasks):
        for model in range(models):
            loads[model, station_of[task]] += times[station_of[task], task, model]
    total = _cost_all(joint, loads, sequence, late, costs)
    for move in range(moves + 1):
        if total < best.cost[0]:
            best.cost[0] = total
            for task in range(tasks):
                best.station_of[task] = station_of[task]
            for position in range(len(sequence)):
                best.sequence[position] = sequence[position]
        if move == moves:
            return
        threshold = -temperature * math.log(share(generator))
        if move % 16 == 0:
            here, kind = below(generator, len(sequence)), below(generator, 4)
            there = (
                below(generator, len(sequence))
                if kind
                else min(here + 1 + below(generator, SHORT_MOVE_SPAN), len(sequence) - 1)
            )
            _reverse_or_swap(sequence, min(here, there), max(here, there), kind < 2)
            new = _cost_all(joint, loads, sequence, late, trial)
            if new <= total + threshold:
                total, costs, trial = new, trial, costs
            else:
                _reverse_or_swap(sequence, min(here, there), max(here, there), kind < 2)
            continue
        task, other = below(generator, tasks), below(generator, tasks)
        giver, taker, swaps = station_of[task], station_of[other], move % 4 != 1
        taker = taker if swaps else below(generator, stations)
        if giver == taker or times[taker, task, 0] == np.inf or (swaps and times[giver, other, 0] == np.inf):
            continue
        other = other if swaps else task
        station_of[other] = giver
        station_of[task] = taker
        if is_feasible_place(task, predecessors, successors, zones, station_of, places) and is_feasible_place(
            other, predecessors, successors, zones, station_of, places
        ):
            for model in range(models):
                pair[model, 0] = (
                    loads[model, giver] - times[giver, task, model] + swaps * times[giver, other, model]
                )
                pair[model, 1] = (
                    loads[model, taker] + times[taker, task, model] - swaps * times[taker, other, model]
                )
            first, second = _cost_two(joint, pair, sequence)
            change = first + second - costs[giver] - costs[taker]
            if change <= threshold:
                total, costs[giver], costs[taker] = total + change, first, second
                for model in range(models):
                    loads[model, giver], loads[model, taker] = pair[model, 0], pair[model, 1]
                continue
        station_of[other] = taker
        station_of[task] = giver
