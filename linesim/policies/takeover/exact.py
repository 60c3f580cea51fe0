"""The CP-SAT model of `takeover`. Times count from the unit's arrival at the station."""

from collections.abc import Collection
from fractions import Fraction

from linesim.scenario.scenario import Scenario
from linesim.search.exact.model_stations import ModelStation, stations_of
from linesim.search.exact.placement import Amount, CostPart, Costs, Placement, total
from linesim.search.exact.policy_model import SINGLE_SEGMENT, PolicyModel


def takeover_costs(placement: Placement, wanted: Collection[str]) -> Costs:
    costs: Costs = {"takeovers": [], "overload": [], "utility_time": [], "idle": []}
    for station in stations_of(placement.scenario, every="idle" in wanted):
        for turn in range(station.stride):
            _follow_worker(placement, station, turn, costs, with_idle="idle" in wanted)
    return costs


def _follow_worker(
    placement: Placement, station: ModelStation, turn: int, costs: Costs, *, with_idle: bool
) -> None:
    """Add one worker's operations to the model, and their costs to `costs`."""
    model, line = placement.model, placement.scenario.line
    assert line is not None
    start: Amount = 0
    latest = 0
    waited: Amount = 0  # since the worker was ready, on the unit's arrival
    for position in range(turn, placement.units, station.stride):
        placement.checkpoint()
        window = station.last_window if position == placement.units - 1 else station.window
        work = placement.number(station.longest, equal=placement.value_at(position, station.times))
        taken = {each: placement.flag() for each in placement.built if latest + station.times[each] > window}
        skipped = placement.number(1, equal=total(taken.values()))
        shed = total(int(station.times[each]) * flag for each, flag in taken.items())
        for each, flag in taken.items():
            model.add_implication(flag, placement.stands[position][each])
            utility_time = Fraction(
                station.workers * int(line.utility_times[each, station.index]), line.scale
            )
            costs["utility_time"].append(CostPart(utility_time, flag, 1))
        model.add(start + work - shed <= window)
        model.add(start + work > window).only_enforce_if(skipped)
        costs["takeovers"].append(CostPart(Fraction(1), skipped, 1))
        costs["overload"].append(CostPart(station.price, shed, station.longest))

        ready = start + work - shed - station.slack * (1 - skipped) - station.stride * station.cycle * skipped
        latest = max(0, min(station.window, latest + station.longest) - station.slack)
        start = placement.largest([ready], latest)
        if with_idle:
            # A wait counts only once the worker starts an operation of his own.
            most = (position + station.stride) * station.cycle
            idle = placement.number(most)
            model.add(idle == 0).only_enforce_if(skipped)
            model.add(idle == waited).only_enforce_if(~skipped)
            waited = placement.number(most, equal=waited - idle + start - ready)
            costs["idle"].append(CostPart(station.price, idle, most))


def _variables(scenario: Scenario) -> int:
    return 4 + int((scenario.demand > 0).sum())


MODEL = PolicyModel(takeover_costs, SINGLE_SEGMENT, _variables)
