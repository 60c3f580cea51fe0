"""A bound for unlike workers, from prices on the tasks. Nothing here trusts how the prices were found.

Let each worker pick the load that pays him most within a cycle time, whatever the others pick. If all of them
together earn less than all tasks are worth, they cannot share them out. A load has no holes: with two tasks
it has all that lie between them.
"""

from collections.abc import Callable

import numpy as np

from linesim.balancing.incumbent import Incumbent
from linesim.balancing.integer_problem import BalancingProblem, Links
from linesim.common.arrays import Floats, Ints, Mask
from linesim.compiled.jit import inlined, kernel

FINEST_CYCLE, MOST_CELLS, MOST_STEPS = 255, 4_000_000, 100_000
FIRST_PACE, SLOWING, LAST_PACE, MEMORY = 0.1, 0.995, 0.001, 0.9
MARGIN = 1e-9


def raise_by_prices(record: Incumbent, halt: Callable[[], bool]) -> None:
    """Refute ever longer cycle times, each from the prices that refuted the last."""
    problem = record.problem
    if problem.tasks * problem.stations * FINEST_CYCLE > MOST_CELLS:
        return
    order = np.array(problem.order)
    own = BalancingProblem(problem.times[:, order].copy(), np.argsort(order)[problem.precedence])
    prices, drift = own.fastest / own.fastest.mean(), np.zeros(own.tasks)
    picks = np.zeros(own.times.shape, dtype=np.bool_)
    pace, stride = FIRST_PACE, max(1, record.bound // 20)
    while not (halt() or record.settled):
        cycle = min(record.bound + stride, record.cycle) - 1
        if earnings(own, prices, cycle, picks) < prices.sum() - MARGIN * np.abs(prices).sum():
            record.raise_bound(cycle + 1)
            pace = min(FIRST_PACE, 1.5 * pace)
            continue
        drift = MEMORY * drift + (1 - MEMORY) * (1 - picks.sum(axis=0))
        prices = prices + pace * drift * (0.3 + np.abs(prices))
        prices, pace = prices / np.abs(prices).mean(), pace * SLOWING
        if pace < (LAST_PACE if stride == 1 else FIRST_PACE / 4):
            if stride == 1:
                return
            pace, stride = FIRST_PACE / 2, max(1, stride // 3)


def earnings(problem: BalancingProblem, prices: Floats, cycle: int, picks: Mask) -> float:
    """No less than the workers can earn. Tasks must follow their predecessors.

    `picks` has a load without holes for each worker, and gets his best.
    """
    grain, (times, tasks) = cycle // FINEST_CYCLE + 1, (problem.times, problem.tasks)
    most, space = np.zeros((tasks + 1, cycle // grain + 1)), np.zeros((3, tasks + 1), np.int64)
    picks[(times * picks).sum(axis=1) > cycle] = False
    return _earnings(times, problem.predecessors, prices, cycle, grain, MOST_STEPS, picks, most, space)


@kernel
def _earnings(
    times: Ints,
    before: Links,
    prices: Floats,
    cycle: int,
    grain: int,
    steps: int,
    picks: Mask,
    most: Floats,
    space: Ints,
) -> float:
    earned = 0.0
    for worker in range(len(times)):
        # With holes allowed, and times rounded down: the most that the tasks from each on can pay.
        for task in range(len(prices) - 1, -1, -1):
            time, price, now, later = times[worker, task] // grain, prices[task], most[task], most[task + 1]
            for room in range(len(now)):
                now[room] = later[room]
            for room in range(len(now) - time):
                now[room + time] = max(now[room + time], later[room] + price)
        earned += _best_load(times[worker], before, prices, cycle, grain, steps, most, space, picks[worker])
    return earned


UNTOUCHED, TAKEN, SHUT = range(3)
"""A task that follows a taken one and is left out is shut, and so are all that follow it."""


@inlined
def _best_load(
    times: Ints,
    before: Links,
    prices: Floats,
    cycle: int,
    grain: int,
    steps: int,
    most: Floats,
    space: Ints,
    best: Mask,
) -> float:
    state, load, left_out = space[0], space[1], space[2]
    tasks, task, size, room, pay, highest = len(prices), 0, 0, cycle, 0.0, 0.0
    for each in range(tasks):
        highest += prices[each] * best[each]
    for each in range(tasks if highest < 0 else 0):
        best[each], highest = False, 0.0
    for _ in range(steps):
        if task < tasks and pay + most[task, room // grain if grain > 1 else room] > highest:
            worst = UNTOUCHED
            for link in range(before.first[task], before.first[task + 1]):
                worst = max(worst, state[before.tasks[link]])
            state[task] = left_out[task] = SHUT if worst else UNTOUCHED
            if worst != SHUT and times[task] <= room:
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
    return most[0, cycle // grain]
