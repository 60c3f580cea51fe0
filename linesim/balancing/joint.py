"""Annealing that moves tasks between stations and units within the sequence, for the work that does not fit.

The stations are separate, so a task's move changes the cost of two.
"""

import math
from collections.abc import Callable
from copy import deepcopy
from functools import partial
from typing import NamedTuple

import numpy as np

from linesim.balancing.integer_problem import Assignment, BalancingProblem, Links, Zones
from linesim.balancing.placing import may_stay
from linesim.balancing.search_threads import run_watched
from linesim.common.arrays import Floats, Ints
from linesim.common.budget import Budget
from linesim.compiled.generator import Generator, below, new_generator, share
from linesim.compiled.jit import inlined, kernel
from linesim.evaluator.steps import forced_step, takeover_step

HOTTEST, COLDEST = 0.5, 0.02
"""In mean task times, or for takeovers in threes."""
UNITS_PER_SLICE, NEAR, TOO_LONG = 1_000_000, 8, 20.0


class Day(NamedTuple):
    times: Floats
    """Stations × tasks × models, for the worker who stands there; infinite where he is unable."""
    cycle: float
    window: float
    last_window: float
    counts_takeovers: bool
    """Or else the work that is shed."""


class JointSolution(NamedTuple):
    station_of: Ints
    sequence: Ints
    cost: Floats
    """One number."""


def anneal_jointly(
    problem: BalancingProblem,
    day: Day,
    start: Assignment,
    sequence: Ints,
    budget: Budget,
    seed: int,
    jobs: int,
    watch: Callable[[float], None],
) -> list[JointSolution]:
    """Each chain's best, the cheapest first. The workers stay where they are."""
    links, typical = (
        (problem.predecessors, problem.successors, problem.zones),
        day.times[np.isfinite(day.times)],
    )
    step = 3.0 if day.counts_takeovers else float(typical[typical > 0].mean())
    bests = [JointSolution(start.station_of.copy(), sequence.copy(), np.full(1, np.inf)) for _ in range(jobs)]
    moves, own = UNITS_PER_SLICE // len(sequence) // (1 + problem.stations // 16) + 1, budget.part()

    def least() -> float:
        return min(float(best.cost[0]) for best in bests)

    def chain(best: JointSolution, rng: np.random.Generator) -> None:
        plan, generator = deepcopy(best), new_generator(rng)
        while not own.exhausted and least() > 0:
            temperature = step * HOTTEST * (COLDEST / HOTTEST) ** own.share
            _sweep(day, *links, plan, best, moves, temperature, generator)

    rngs = np.random.default_rng(seed).spawn(jobs)
    _sweep(
        day, *links, bests[0], bests[0], 0, 1.0, new_generator(rngs[0])
    )  # compiled where Ctrl-C can reach it
    chains = [partial(chain, *each) for each in zip(bests, rngs, strict=True)]
    run_watched(chains, budget, lambda: watch(least()), lambda: own.shorten(0, 0))
    return sorted(bests, key=lambda best: float(best.cost[0]))


@inlined
def _step(day: Day, late: float, time: float, window: float) -> tuple[float, float]:
    """The worker's next lateness, and the unit's cost."""
    if day.counts_takeovers:
        _, end, ready = takeover_step(0.0, late, time, window, day.cycle, day.cycle)
        # Not even a utility worker can do an operation that is longer than the window.
        return ready, (end > window) + TOO_LONG * (time > day.window) * time / day.window
    _, shed, ready, _ = forced_step(0.0, late, 0.0, time, window, day.cycle, 0.0)
    return ready, shed


@inlined
def _price_all(day: Day, loads: Floats, sequence: Ints, late: Floats, costs: Floats) -> float:
    for station in range(len(costs)):
        late[station] = costs[station] = 0.0
    for position in range(len(sequence)):
        window, own = (
            day.window if position + 1 < len(sequence) else day.last_window,
            loads[sequence[position]],
        )
        for station in range(len(costs)):
            late[station], cost = _step(day, late[station], own[station], window)
            costs[station] += cost
    total = 0.0
    for station in range(len(costs)):
        total += costs[station]
    return total


@inlined
def _price_two(day: Day, pair: Floats, sequence: Ints) -> tuple[float, float]:
    late = other_late = first = second = 0.0
    for position in range(len(sequence)):
        window, model = day.window if position + 1 < len(sequence) else day.last_window, sequence[position]
        late, cost = _step(day, late, pair[model, 0], window)
        other_late, other_cost = _step(day, other_late, pair[model, 1], window)
        first, second = first + cost, second + other_cost
    return first, second


@inlined
def _turn(sequence: Ints, low: int, high: int, reverses: bool) -> None:
    for step in range((high - low + 1) // 2 if reverses else 1):
        sequence[low + step], sequence[high - step] = sequence[high - step], sequence[low + step]


@kernel
def _sweep(
    day: Day,
    predecessors: Links,
    successors: Links,
    zones: Zones,
    plan: JointSolution,
    best: JointSolution,
    moves: int,
    temperature: float,
    generator: Generator,
) -> None:
    (stations, tasks, models), times, (station_of, sequence, _) = day.times.shape, day.times, plan
    loads, pair, places = np.zeros((models, stations)), np.zeros((models, 2)), np.arange(stations)
    late, costs, trial = np.zeros(stations), np.zeros(stations), np.zeros(stations)
    for task in range(tasks):
        for model in range(models):
            loads[model, station_of[task]] += times[station_of[task], task, model]
    total = _price_all(day, loads, sequence, late, costs)
    for move in range(moves + 1):
        if total < best.cost[0]:
            best.cost[0] = total
            for task in range(tasks):
                best.station_of[task] = station_of[task]
            for position in range(len(sequence)):
                best.sequence[position] = sequence[position]
        if move == moves:
            return
        allowed = -temperature * math.log(share(generator))
        if move % 16 == 0:
            here, kind = below(generator, len(sequence)), below(generator, 4)
            there = (
                below(generator, len(sequence))
                if kind
                else min(here + 1 + below(generator, NEAR), len(sequence) - 1)
            )
            _turn(sequence, min(here, there), max(here, there), kind < 2)
            new = _price_all(day, loads, sequence, late, trial)
            if new <= total + allowed:
                total, costs, trial = new, trial, costs
            else:
                _turn(sequence, min(here, there), max(here, there), kind < 2)
            continue
        task, other = below(generator, tasks), below(generator, tasks)
        giver, taker, swaps = station_of[task], station_of[other], move % 4 != 1
        taker = taker if swaps else below(generator, stations)
        if giver == taker or times[taker, task, 0] == np.inf or (swaps and times[giver, other, 0] == np.inf):
            continue
        other = other if swaps else task
        station_of[other] = giver
        station_of[task] = taker
        if may_stay(task, predecessors, successors, zones, station_of, places) and may_stay(
            other, predecessors, successors, zones, station_of, places
        ):
            for model in range(models):
                pair[model, 0] = (
                    loads[model, giver] - times[giver, task, model] + swaps * times[giver, other, model]
                )
                pair[model, 1] = (
                    loads[model, taker] + times[taker, task, model] - swaps * times[taker, other, model]
                )
            first, second = _price_two(day, pair, sequence)
            change = first + second - costs[giver] - costs[taker]
            if change <= allowed:
                total, costs[giver], costs[taker] = total + change, first, second
                for model in range(models):
                    loads[model, giver], loads[model, taker] = pair[model, 0], pair[model, 1]
                continue
        station_of[other] = taker
        station_of[task] = giver
