"""Bin-packing lower bounds on the number of stations. They ignore precedence.

Each bound gives the tasks weights, and says how much weight one station can hold at most.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp

from linesim.common.arrays import Floats, Ints

MAX_K = 8
"""The functions u(k) of Fekete and Schepers are tried for k up to this."""
MAX_THRESHOLDS = 40
BOUNDS_KEPT = 3
MAX_SCALED_CYCLE = 4000
"""For column generation, times are scaled down until the cycle time is at most this."""
MAX_DISTINCT_TIMES = 120
MAX_PATTERNS = 400
PRICE_SCALE = 2**24
"""The whole weight that stands for a dual price of 1."""


class PackingBound(NamedTuple):
    """A weight for each task, such that no station's tasks can weigh more than `capacity`."""

    weights: Ints
    capacity: int

    @property
    def stations(self) -> float:
        """The lower bound on the number of stations, not yet rounded up."""
        return int(self.weights.sum()) / self.capacity


def packing_bounds(times: Ints, cycle: int) -> list[PackingBound]:
    """The plain times first, then the best dual feasible functions of Fekete and Schepers (2001)."""
    short = np.unique(times[2 * times <= cycle])
    found = []
    for threshold in [0, *short[:: len(short) // MAX_THRESHOLDS + 1].tolist()]:
        # A task that leaves less room than `threshold` fills a station. One below it counts as 0.
        rounded = np.where(times > cycle - threshold, cycle, times * (times >= threshold))
        if threshold:
            found.append(PackingBound(rounded, cycle))
        for k in range(1, MAX_K + 1):
            parts, rest = np.divmod(rounded * (k + 1), cycle)
            found.append(PackingBound(parts * (k + (rest > 0)), k * (k + 1)))
    best = {
        each.weights.tobytes(): each
        for each in sorted(found, key=lambda each: -each.stations)[: 9 * BOUNDS_KEPT]
    }
    return [PackingBound(times, cycle), *list(best.values())[:BOUNDS_KEPT]]


def column_generation_bound(times: Ints, cycle: int, should_stop: Callable[[], bool]) -> PackingBound | None:
    """A bound whose weights are the dual prices of Gilmore and Gomory's cutting-stock program.

    The capacity is computed in whole numbers, so the solver's rounding cannot make the bound wrong. Returns
    None if there are too many distinct times, or if it is stopped at once.
    """
    divisor = -(-cycle // MAX_SCALED_CYCLE)
    times, cycle = times // divisor, cycle // divisor
    sizes, size_of, counts = np.unique(times, return_inverse=True, return_counts=True)
    if len(sizes) > MAX_DISTINCT_TIMES:
        return None
    solver, best = pywraplp.Solver.CreateSolver("GLOP"), None
    prices = [solver.NumVar(0, 1, "") for _ in sizes]
    solver.Maximize(solver.Sum(price * count for price, count in zip(prices, counts.tolist(), strict=True)))
    # There are optimal prices that rise with the size. Requiring that saves most of the patterns.
    for smaller, larger in pairwise(prices):
        solver.Add(smaller <= larger)
    for _ in range(MAX_PATTERNS):
        if should_stop() or solver.Solve() != solver.OPTIMAL:
            break
        shares: Floats = np.maximum(0, [price.solution_value() for price in prices])
        weights = (shares * PRICE_SCALE).astype(np.int64)[size_of]
        load = _heaviest_load(times, weights, cycle)
        found = PackingBound(weights, max(1, int(weights[load].sum())))
        best = found if best is None or found.stations > best.stations else best
        if found.capacity <= PRICE_SCALE * (1 + 1e-6):
            break
        solver.Add(solver.Sum(prices[size_of[task]] for task in load) <= 1)
    return best


def _heaviest_load(times: Ints, weights: Ints, cycle: int) -> list[int]:
    """The 0-1 knapsack, by dynamic programming: the tasks of most weight that fit in one cycle."""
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
