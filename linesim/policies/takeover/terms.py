"""The search term for takeovers. It uses the loop of `shedding/rows.py`."""

from typing import Any

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.compiled.jit import inlined
from linesim.compiled.lanes import if_above, load
from linesim.compiled.records import unpack
from linesim.policies.shedding.rows import Wide, by_model, new_state, replay_with
from linesim.policies.shedding.terms import stations_by_stride
from linesim.policies.takeover.recurrence import takeover_step
from linesim.scenario.scenario import Scenario
from linesim.search.terms.policy_terms import PolicyTerms, Request
from linesim.search.terms.term import Term, in_blocks


def _terms(request: Request) -> list[Term]:
    scenario, line, groups, weights = request[:4]
    ticks = weights.get("overload", 0) * line.times + weights.get("utility_time", 0) * line.utility_times
    price = weights.get("takeovers", 0) + ticks * line.workers / line.scale
    alike = stations_by_stride(line, [group.start for group in groups])
    return [_takeovers(scenario, stations, price) for stations in alike.values()]


TERMS = PolicyTerms(_terms, ("takeovers", "overload", "utility_time"))


def _takeovers(scenario: Scenario, stations: list[int], price: Floats) -> Term:
    """The term for stations with the same stride. `price` is a takeover's cost, by model and station."""
    line = scenario.checked_line
    limits = line.timetable.window, line.timetable.last_window, line.timetable.slack
    rows = [by_model(each[:, stations], np.float64) for each in (line.times, price)]
    rows += [in_blocks(each[stations], np.float64) for each in limits]
    step = float(price[:, stations].mean()) or 1.0
    return Term(lambda: new_state(scenario, Wide, stations[0], rows, False, 0), change, refresh, step=step)


@inlined
def _operate(state: Any, late: Any, time: Any, window: Any, slack: Any, row: int, block: int) -> Any:
    _, end, ready = takeover_step(late, late, time, window, slack, state.period)
    return if_above(end, window, load(state.price, row + block), 0), ready


_replay = replay_with(_operate)


def change(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    return _replay(unpack(address, Wide), sequence, move, limit, False)


def refresh(address: int, sequence: Ints, move: Ints, limit: float) -> float:
    return _replay(unpack(address, Wide), sequence, move, limit, True)
