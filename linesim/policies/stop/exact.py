"""The CP-SAT model of `stop`: one pass over the arrivals and deadlines, whose order is fixed."""

from collections.abc import Collection
from fractions import Fraction
from itertools import groupby

import numpy as np

from linesim.search.exact.model_stations import ModelStation, stations_of
from linesim.search.exact.placement import Amount, CostPart, Costs, Placement, total
from linesim.search.exact.policy_model import SINGLE_SEGMENT, PolicyModel

Operation = tuple[int, int]
"""A position, and a place in the list of stations."""


def stop_costs(placement: Placement, wanted: Collection[str]) -> Costs:
    stations = stations_of(placement.scenario, every="idle" in wanted)
    costs: Costs = {"stoppage": [], "stops": [], "idle": []}
    if not stations:
        return costs
    model, units = placement.model, placement.units
    # Minimising stoppage pushes each start down, so lower limits do. Stops and idle time need equalities.
    exact = "stops" in wanted or "idle" in wanted
    most = _most_stoppage(placement, stations)
    stoppage: Amount = 0
    stoppage_on_arrival: dict[Operation, Amount] = {}
    end: dict[Operation, Amount] = {}  # from the arrival that the unit would have had without stops

    for is_deadline, operations in _events(stations, units, one_by_one="stops" in wanted):
        placement.checkpoint()
        if is_deadline:
            overruns = [end[position, place] - stations[place].window for position, place in operations]
            so_far, stoppage = stoppage, placement.largest([stoppage, *overruns], most, exact=exact)
            for position, place in operations:
                station = stations[place]
                if station.longest > station.window:
                    too_long = placement.value_at(position, np.maximum(station.times - station.window, 0))
                    model.add(stoppage >= stoppage_on_arrival[position, place] + too_long)
            if "stops" in wanted:
                stopped = placement.flag()
                model.add(stoppage > so_far).only_enforce_if(stopped)
                model.add(stoppage == so_far).only_enforce_if(~stopped)
                costs["stops"].append(CostPart(Fraction(1), stopped, 1))
            continue
        for position, place in operations:
            station = stations[place]
            before = position - station.stride
            ready = end[before, place] - station.slack if before >= 0 else stoppage
            waits = [stoppage, ready]
            if station.follows:
                waits.append(end[position, place - 1] - station.lead)
            latest = most + station.window
            start = placement.largest(waits, latest, exact=exact)
            end[position, place] = start + placement.value_at(position, station.times)
            stoppage_on_arrival[position, place] = stoppage
            costs["idle"].append(CostPart(station.price, start - ready, latest + station.slack))
    costs["stoppage"].append(CostPart(stations[0].tick, total([stoppage]), most))
    return costs


def _most_stoppage(placement: Placement, stations: list[ModelStation]) -> int:
    """An upper limit on the stoppage: while the line stands, some worker is working or walking back."""
    demand = placement.scenario.demand
    return max(
        1,
        sum(
            int(demand @ (station.times + station.stride * station.cycle - station.slack))
            for station in stations
        ),
    )


def _events(
    stations: list[ModelStation], units: int, *, one_by_one: bool
) -> list[tuple[bool, list[Operation]]]:
    """Runs of arrivals and runs of deadlines, in the order in which they come."""
    events = sorted(
        (
            position * station.cycle + station.arrival + is_deadline * station.window,
            position,
            place,
            is_deadline,
        )
        for position in range(units)
        for place, station in enumerate(stations)
        for is_deadline in (False, True)
    )
    if one_by_one:
        return [(event[3], [event[1:3]]) for event in events]
    return [(kind, [event[1:3] for event in run]) for kind, run in groupby(events, lambda event: event[3])]


MODEL = PolicyModel(stop_costs, SINGLE_SEGMENT)
