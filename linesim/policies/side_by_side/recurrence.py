"""`side-by-side`: a utility worker does the shed work, and the plan sheds what he does fastest."""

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
    offers, times, timetable = work_at_utility_cost(line), line.times[sequence], line.timetable
    shed = np.zeros_like(times)
    _buy_cheapest(sequence, *offers, timetable, shed)
    plan_coupled_stations(scenario, sequence, offers, shed)
    timing = follow(timetable, times, shed)
    utility = np.zeros(times.shape)
    _price(sequence, *offers, timing.shed, utility)
    return timing._replace(utility=utility)


@kernel
def _buy_cheapest(sequence: Indices, amount: Ints, price: Floats, timetable: Timetable, shed: Ints) -> None:
    """Each worker alone. The offers that could still relieve him stand in a row, dearest first."""
    size = len(sequence) * amount.shape[2]
    offer_unit, offer_amount, offer_price = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size)
    _, _, window, last_window, slack, stride = timetable[:6]
    station = turn = 0
    while station < amount.shape[1]:
        dearest = after = on_offer = lateness = 0
        for unit in range(turn, len(sequence), stride[station]):
            for task in range(amount.shape[2]):
                time, cost = amount[sequence[unit], station, task], price[sequence[unit], station, task]
                if time == 0:
                    continue
                place = after
                while place > dearest and offer_price[place - 1] < cost:
                    offer_unit[place] = offer_unit[place - 1]
                    offer_amount[place] = offer_amount[place - 1]
                    offer_price[place] = offer_price[place - 1]
                    place -= 1
                offer_unit[place], offer_amount[place], offer_price[place] = unit, time, cost
                after += 1
                on_offer += time
                lateness += time
            allowed = last_window[station] if unit == len(sequence) - 1 else window[station]
            while lateness > allowed and after > dearest:
                bought = min(offer_amount[after - 1], lateness - allowed)
                shed[offer_unit[after - 1], station] += bought
                offer_amount[after - 1] -= bought
                after -= offer_amount[after - 1] == 0
                on_offer -= bought
                lateness -= bought
            lateness = max(0, lateness - slack[station])
            # Shedding more than the lateness carried would only make the worker wait.
            while on_offer > lateness:
                dropped = min(offer_amount[dearest], on_offer - lateness)
                offer_amount[dearest] -= dropped
                dearest += offer_amount[dearest] == 0
                on_offer -= dropped
        turn = (turn + 1) % stride[station]
        station += turn == 0


@kernel
def _price(sequence: Indices, amount: Ints, price: Floats, shed: Ints, utility: Floats) -> None:
    for unit in range(len(sequence)):
        for station in range(shed.shape[1]):
            left, task = shed[unit, station], 0
            while left > 0:
                part = min(left, amount[sequence[unit], station, task])
                utility[unit, station] += part * price[sequence[unit], station, task]
                left -= part
                task += 1
