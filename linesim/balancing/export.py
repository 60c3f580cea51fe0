"""Turns a balanced line into a scenario, ready to sequence."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from linesim.balancing.balancer import CheckedBalance
from linesim.balancing.integer_problem import CANNOT
from linesim.balancing.tasks import TaskList
from linesim.common.arrays import Ints
from linesim.scenario.spec import FORMAT_VERSION
from linesim.scenario.ticks import FINEST_DIGITS


def scenario_of(balanced: CheckedBalance) -> dict[str, Any]:
    """The scenario's keys. A utility worker does each task as fast as the fastest worker who can do it."""
    assert balanced.cycle_time, "there is no assignment"
    given, stations = balanced.task_list, balanced.stations
    cycle_time = _rounded_up(balanced.cycle_time)
    window = _rounded_up(Fraction(cycle_time) * Fraction(given.allowance))
    fastest = np.where(given.able[..., None], given.times, CANNOT).min(axis=0)

    def operation(ticks: Ints) -> list[int | Decimal] | int:
        return [_rounded_up(Fraction(time, given.scale)) for time in ticks.tolist()] or 0

    models = []
    for model, (name, demand) in enumerate(zip(given.models, given.demand.tolist(), strict=True)):
        own = [operation(given.times[given.row_of(worker), tasks, model]) for worker, tasks in stations]
        utility = [operation(fastest[tasks, model]) for _, tasks in stations]
        helped = {"utility_times": utility} if given.workers else {}
        models.append({"name": name, "demand": demand, "times": own, **helped})
    return {
        "version": FORMAT_VERSION,
        "name": given.name,
        **({"time_unit": given.time_unit} if given.time_unit else {}),
        "cycle_time": cycle_time,
        "policy": "side-by-side",
        **({"end_at_start": True} if given.end_at_start else {}),
        "stations": [
            {"name": _station_name(given, number, worker), "window": window}
            for number, (worker, _) in enumerate(stations, 1)
        ],
        "models": models,
        **({"sequence": list(balanced.sequenced.sequence)} if balanced.sequenced else {}),
    }


def _station_name(given: TaskList, number: int, worker: int) -> str:
    if not given.workers:
        return f"S{number}"
    prefix = "W" if given.numbered else ""
    return f"S{number} ({prefix}{given.workers[worker]})"


def _rounded_up(time: Fraction) -> int | Decimal:
    """Round to the decimals that a scenario holds. It rounds up, so that the average product still fits."""
    if time.denominator == 1:
        return time.numerator
    return Decimal(math.ceil(time * 10**FINEST_DIGITS)).scaleb(-FINEST_DIGITS).normalize()
