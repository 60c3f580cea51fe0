"""Counters for the batch kernels. A tally has one vector for each station."""

from typing import Any

from linesim.common.arrays import Ints
from linesim.compiled.jit import inlined
from linesim.compiled.lanes import load, numbers_of, store, width_of
from linesim.evaluator.batch.packing import STRIDE, WORKERS, PackedLine


@inlined
def rows_of(line: PackedLine, unit: int, station: int) -> tuple[int, int]:
    """The rows of a state array that belong to this unit, and to the same worker's next unit."""
    if line.ring == 1:
        return station, station
    count, ring = len(line.stations), line.ring - 1
    return (unit & ring) * count + station, (unit + line.stations[station, STRIDE] & ring) * count + station


@inlined
def add_to(tally: Any, station: int, ticks: Any) -> None:
    store(tally, station, load(tally, station) + ticks)


@inlined
def clear(state: Any) -> None:
    """Set all to zero, which also means that each worker is ready as the first unit arrives."""
    for row in range(len(state)):
        store(state, row, 0)


@inlined
def sum_up(tally: Any, stations: Ints, per_worker: bool, totals: Ints, first: int, metric: int) -> None:
    """Write each lane's sum over the stations into the column `metric` of `totals`, from the row `first` on.

    With `per_worker`, a station counts once for each worker of its crew.
    """
    width, numbers = width_of(tally), numbers_of(tally)
    for lane in range(min(width, len(totals) - first)):
        total = 0
        for station in range(len(stations)):
            total += numbers[station * width + lane] * (stations[station, WORKERS] if per_worker else 1)
        totals[first + lane, metric] = total


@inlined
def count_trouble(tally: Any, rows: int, troubled: Ints) -> None:
    """Add to each station's count the lanes, among the first `rows`, whose tally there is above zero."""
    width, numbers = width_of(tally), numbers_of(tally)
    for station in range(len(troubled)):
        for lane in range(min(width, rows)):
            troubled[station] += numbers[station * width + lane] > 0
