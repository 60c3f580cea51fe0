"""The plan that takes the utility workers the least time, by shedding the work that they do fastest."""

import numpy as np

from linesim.common.arrays import Floats, Indices, Ints
from linesim.compiled.jit import kernel
from linesim.evaluator.timing import Timing
from linesim.policies.shedding.planning import follow, plan_coupled_stations
from linesim.policies.shedding.sheddable import work_at_utility_cost
from linesim.scenario.scenario import Scenario
from linesim.scenario.timetable import Timetable


def plan(scenario: Scenario, sequence: Indices) -> Timing:
    line = scenario.checked_line
    sheddable, times, timetable = work_at_utility_cost(line), line.times[sequence], line.timetable
    shed = np.zeros_like(times)
    _shed_cheapest(sequence, *sheddable, timetable, shed)
    plan_coupled_stations(scenario, sequence, sheddable, shed)
    timing = follow(timetable, times, shed)
    utility = np.zeros(times.shape)
    _price(sequence, *sheddable, timing.shed, utility)
    return timing._replace(utility=utility)


@kernel
def _shed_cheapest(sequence: Indices, amount: Ints, price: Floats, timetable: Timetable, shed: Ints) -> None:
    """Fill in `shed` for each worker alone: at each overrun, greedily shed the cheapest work that helps.

    The tasks whose shedding would still make him earlier are kept in a list from `dearest` to `after`, by
    falling price.
    """
    size = len(sequence) * amount.shape[2]
    task_unit, task_amount, task_price = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size)
    _, _, window, last_window, slack, stride = timetable[:6]
    station = turn = 0
    while station < amount.shape[1]:
        dearest = after = available = lateness = 0
        for unit in range(turn, len(sequence), stride[station]):
            for task in range(amount.shape[2]):
                time, cost = amount[sequence[unit], station, task], price[sequence[unit], station, task]
                if time == 0:
                    continue
                place = after
                while place > dearest and task_price[place - 1] < cost:
                    task_unit[place] = task_unit[place - 1]
                    task_amount[place] = task_amount[place - 1]
                    task_price[place] = task_price[place - 1]
                    place -= 1
                task_unit[place], task_amount[place], task_price[place] = unit, time, cost
                after += 1
                available += time
                lateness += time
            allowed = last_window[station] if unit == len(sequence) - 1 else window[station]
            while lateness > allowed and after > dearest:
                part = min(task_amount[after - 1], lateness - allowed)
                shed[task_unit[after - 1], station] += part
                task_amount[after - 1] -= part
                after -= task_amount[after - 1] == 0
                available -= part
                lateness -= part
            lateness = max(0, lateness - slack[station])
            # Shedding more than the lateness carried would only make the worker wait.
            while available > lateness:
                dropped = min(task_amount[dearest], available - lateness)
                task_amount[dearest] -= dropped
                dearest += task_amount[dearest] == 0
                available -= dropped
        turn = (turn + 1) % stride[station]
        station += turn == 0


@kernel
def _price(sequence: Indices, amount: Ints, price: Floats, shed: Ints, utility: Floats) -> None:
    """Fill in `utility` with the utility worker's time for the shed work, taking the cheapest tasks first."""
    for unit in range(len(sequence)):
        for station in range(shed.shape[1]):
            left, task = shed[unit, station], 0
            while left > 0:
                part = min(left, amount[sequence[unit], station, task])
                utility[unit, station] += part * price[sequence[unit], station, task]
                left -= part
                task += 1
