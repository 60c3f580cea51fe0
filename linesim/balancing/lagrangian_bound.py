"""A Lagrangian lower bound on the cycle time, for workers who differ.

The constraint that each task is done once is relaxed, and its Lagrange multiplier is the task's price. Each
worker then picks the load that earns most within the cycle time, whatever the others pick. If together they
earn less than the sum of all prices, that cycle time is infeasible. This holds for any prices.

Loads must be convex: with two tasks, a load holds all that lie between them in the precedence graph.
"""

from collections.abc import Callable

import numpy as np

from linesim.balancing.incumbent import Incumbent
from linesim.balancing.integer_problem import BalancingProblem, Links
from linesim.common.arrays import Floats, Ints, Mask
from linesim.compiled.jit import inlined, kernel

MAX_SCALED_CYCLE = 255
"""For the knapsack table, times are scaled down until the cycle time is at most this."""
MAX_TABLE_CELLS = 4_000_000
"""The bound is skipped if the workers' knapsack tables would have more cells in all."""
MAX_LOAD_STEPS = 100_000
"""The step limit of the search for one worker's best load."""
FIRST_STEP_SIZE, STEP_DECAY, LAST_STEP_SIZE, MOMENTUM = 0.1, 0.995, 0.001, 0.9
"""These steer the subgradient method that adjusts the prices."""
ROUNDING_MARGIN = 1e-9


def raise_lagrangian_bound(incumbent: Incumbent, should_stop: Callable[[], bool]) -> None:
    """Prove ever longer cycle times infeasible, starting each from the prices that proved the last."""
    problem = incumbent.problem
    if problem.tasks * problem.stations * MAX_SCALED_CYCLE > MAX_TABLE_CELLS:
        return
    order = np.array(problem.order)
    ordered = BalancingProblem(problem.times[:, order].copy(), np.argsort(order)[problem.precedence])
    prices, direction = ordered.fastest / ordered.fastest.mean(), np.zeros(ordered.tasks)
    picks = np.zeros(ordered.times.shape, dtype=np.bool_)
    step_size, stride = FIRST_STEP_SIZE, max(1, incumbent.bound // 20)
    while not (should_stop() or incumbent.settled):
        cycle = min(incumbent.bound + stride, incumbent.cycle) - 1
        if earnings(ordered, prices, cycle, picks) < prices.sum() - ROUNDING_MARGIN * np.abs(prices).sum():
            incumbent.raise_bound(cycle + 1)
            step_size = min(FIRST_STEP_SIZE, 1.5 * step_size)
            continue
        direction = MOMENTUM * direction + (1 - MOMENTUM) * (1 - picks.sum(axis=0))
        prices = prices + step_size * direction * (0.3 + np.abs(prices))
        prices, step_size = prices / np.abs(prices).mean(), step_size * STEP_DECAY
        if step_size < (LAST_STEP_SIZE if stride == 1 else FIRST_STEP_SIZE / 4):
            if stride == 1:
                return
            step_size, stride = FIRST_STEP_SIZE / 2, max(1, stride // 3)


def earnings(
    problem: BalancingProblem,
    prices: Floats,
    cycle: int,
    picks: Mask,
    max_scaled_cycle: int = MAX_SCALED_CYCLE,
    max_steps: int = MAX_LOAD_STEPS,
) -> float:
    """An upper bound on what the workers earn together. The tasks must be in topological order.

    `picks` is workers × tasks. It holds a convex load for each worker to start from, and receives the best
    found.
    """
    divisor, (times, tasks) = cycle // max_scaled_cycle + 1, (problem.times, problem.tasks)
    most, space = np.zeros((tasks + 1, cycle // divisor + 1)), np.zeros((3, tasks + 1), np.int64)
    picks[(times * picks).sum(axis=1) > cycle] = False
    return _earnings(times, problem.predecessors, prices, cycle, divisor, max_steps, picks, most, space)


@kernel
def _earnings(
    times: Ints,
    before: Links,
    prices: Floats,
    cycle: int,
    divisor: int,
    steps: int,
    picks: Mask,
    most: Floats,
    space: Ints,
) -> float:
    earned = 0.0
    for worker in range(len(times)):
        # A knapsack table, which ignores convexity and rounds times down. `most[task, room]` is the
        # most that the tasks from `task` on can earn within `room`.
        for task in range(len(prices) - 1, -1, -1):
            time, price, now, later = times[worker, task] // divisor, prices[task], most[task], most[task + 1]
            for room in range(len(now)):
                now[room] = later[room]
            for room in range(len(now) - time):
                now[room + time] = max(now[room + time], later[room] + price)
        earned += _best_load(times[worker], before, prices, cycle, divisor, steps, most, space, picks[worker])
    return earned


UNTOUCHED, TAKEN, BLOCKED = range(3)
"""A task is blocked if it follows a taken task but is left out, or if it follows a blocked task."""


@inlined
def _best_load(
    times: Ints,
    before: Links,
    prices: Floats,
    cycle: int,
    divisor: int,
    steps: int,
    most: Floats,
    space: Ints,
    best: Mask,
) -> float:
    """Branch and bound for one worker's best convex load, which it writes to `best`.

    Returns what that earns, or the knapsack table's upper bound if the steps run out.
    """
    state, load, left_out = space[0], space[1], space[2]
    tasks, task, size, room, pay, highest = len(prices), 0, 0, cycle, 0.0, 0.0
    for each in range(tasks):
        highest += prices[each] * best[each]
    for each in range(tasks if highest < 0 else 0):
        best[each], highest = False, 0.0
    for _ in range(steps):
        if task < tasks and pay + most[task, room // divisor if divisor > 1 else room] > highest:
            worst = UNTOUCHED
            for link in range(before.first[task], before.first[task + 1]):
                worst = max(worst, state[before.tasks[link]])
            state[task] = left_out[task] = BLOCKED if worst else UNTOUCHED
            if worst != BLOCKED and times[task] <= room:
                state[task], load[size], size = TAKEN, task, size + 1
                room, pay = room - times[task], pay + prices[task]
                if pay > highest:
                    highest = pay
                    for each in range(tasks):
                        best[each] = each <= task and state[each] == TAKEN
        elif size:
            task, size = load[size - 1], size - 1
            state[task], room, pay = left_out[task], room + times[task], pay - prices[task]
        else:
            return highest
        task += 1
    return most[0, cycle // divisor]
