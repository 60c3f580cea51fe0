"""Bounds from bin packing: weights for the tasks, and the most weight that one station can hold."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp

from linesim.common.arrays import Floats, Ints

MOST_PARTS, THRESHOLDS, KEPT = 8, 40, 3
FINEST_CYCLE, MOST_SIZES, MOST_PATTERNS, PRICE_SCALE = 4000, 120, 400, 2**24


class Weighing(NamedTuple):
    weights: Ints
    capacity: int

    @property
    def stations(self) -> float:
        return int(self.weights.sum()) / self.capacity


def weighings(times: Ints, cycle: int) -> list[Weighing]:
    """The times themselves, and the best of Fekete and Schepers's (2001) dual feasible functions."""
    short = np.unique(times[2 * times <= cycle])
    found = []
    for least in [0, *short[:: len(short) // THRESHOLDS + 1].tolist()]:
        # A task that leaves less room than `least` counts as a whole station, and a shorter one as none.
        rounded = np.where(times > cycle - least, cycle, times * (times >= least))
        found += [Weighing(rounded, cycle)] * bool(least)
        for k in range(1, MOST_PARTS + 1):
            parts, rest = np.divmod(rounded * (k + 1), cycle)
            found.append(Weighing(parts * (k + (rest > 0)), k * (k + 1)))
    best = {
        each.weights.tobytes(): each for each in sorted(found, key=lambda each: -each.stations)[: 9 * KEPT]
    }
    return [Weighing(times, cycle), *list(best.values())[:KEPT]]


def by_patterns(times: Ints, cycle: int, halt: Callable[[], bool]) -> Weighing | None:
    """The prices of Gilmore and Gomory's linear program. Their capacity is found in whole numbers."""
    grain = -(-cycle // FINEST_CYCLE)
    times, cycle = times // grain, cycle // grain
    sizes, size_of, counts = np.unique(times, return_inverse=True, return_counts=True)
    if len(sizes) > MOST_SIZES:
        return None
    solver, best = pywraplp.Solver.CreateSolver("GLOP"), None
    prices = [solver.NumVar(0, 1, "") for _ in sizes]
    solver.Maximize(solver.Sum(price * count for price, count in zip(prices, counts.tolist(), strict=True)))
    # Some best prices rise with the size, and saying so spares most patterns.
    for smaller, larger in pairwise(prices):
        solver.Add(smaller <= larger)
    for _ in range(MOST_PATTERNS):
        if halt() or solver.Solve() != solver.OPTIMAL:
            break
        shares: Floats = np.maximum(0, [price.solution_value() for price in prices])
        weights = (shares * PRICE_SCALE).astype(np.int64)[size_of]
        load = _heaviest_load(times, weights, cycle)
        found = Weighing(weights, max(1, int(weights[load].sum())))
        best = found if best is None or found.stations > best.stations else best
        if found.capacity <= PRICE_SCALE * (1 + 1e-6):
            break
        solver.Add(solver.Sum(prices[size_of[task]] for task in load) <= 1)
    return best


def _heaviest_load(times: Ints, weights: Ints, cycle: int) -> list[int]:
    most = np.zeros((len(times) + 1, cycle + 1), dtype=np.int64)
    for task, time in enumerate(times.tolist()):
        most[task + 1] = before = most[task]
        np.maximum(before[time:], before[: cycle + 1 - time] + weights[task], out=most[task + 1, time:])
    load, room = [], cycle
    for task in reversed(range(len(times))):
        if most[task + 1, room] > most[task, room]:
            load.append(task)
            room -= times[task]
    return load
