"""The CP-SAT model of `forced`, `free` and `side-by-side`. Times count from each unit's arrival."""

from collections import defaultdict
from collections.abc import Collection
from fractions import Fraction

import numpy as np

from linesim.common.arrays import Ints
from linesim.scenario.scenario import Scenario
from linesim.search.exact.model_stations import ModelStation, stations_of
from linesim.search.exact.placement import Amount, CostPart, Costs, Placement, total
from linesim.search.exact.policy_model import SINGLE_SEGMENT, PolicyModel
from linesim.search.scope import ANY, SERIAL_LINE, Scope

Bounded = tuple[Amount, int]
"""An amount, and the most that it can be."""


def shedding_costs(placement: Placement, wanted: Collection[str]) -> Costs:
    scenario, model = placement.scenario, placement.model
    # On separate stations, letting go early gains nothing: the cheapest free plan is the forced one.
    forced = not scenario.policy_facts.planned and ("idle" in wanted or _coupled(scenario))
    costs: Costs = {"overload": [], "utility_time": [], "idle": []}
    upstream: list[Bounded] = []
    for station in stations_of(scenario, every="idle" in wanted):
        by_ratio = work_by_ratio(scenario, station) if "utility_time" in wanted else {}
        ends: list[Bounded] = []
        for position in range(placement.units):
            placement.checkpoint()
            window = station.last_window if position == placement.units - 1 else station.window
            end, most = (
                ends[position - station.stride] if position >= station.stride else (station.slack,) * 2
            )
            ready = end - station.slack, most - station.slack
            waits = [ready]
            if station.follows:
                waits.append((upstream[position][0] - station.lead, upstream[position][1] - station.lead))
            latest = max(0, *(most for _, most in waits))
            start = placement.largest([wait for wait, most in waits if most > 0], latest, exact=forced)
            costs["idle"].append(CostPart(station.price, start - ready[0], latest + station.slack))
            work = placement.value_at(position, station.times)
            end = start + work
            if latest + station.longest > (window if forced else min(window, _punctual(scenario, station))):
                shed = placement.number(station.longest)
                model.add(shed <= work)
                if forced:
                    model.add_max_equality(shed, [0, end - window])
                if station.longest > window:
                    model.add(shed >= placement.value_at(position, np.maximum(station.times - window, 0)))
                end = placement.number(window, equal=end - shed)
                costs["overload"].append(CostPart(station.price, shed, station.longest))
                costs["utility_time"] += _help(placement, position, station, shed, by_ratio)
            ends.append((end, min(window, latest + station.longest)))
        upstream = ends
    return costs


def _coupled(scenario: Scenario) -> bool:
    return scenario.checked_line.timetable.coupled


def _punctual(scenario: Scenario, station: ModelStation) -> int:
    """The latest end at which no one is delayed, so that shedding more for others' sake is pointless."""
    shed_early = scenario.policy_facts.minimises_utility_time or _coupled(scenario)
    return station.slack if shed_early else station.window


def work_by_ratio(scenario: Scenario, station: ModelStation) -> dict[Fraction, Ints]:
    """For each ratio of utility time to own time, every model's work at that ratio."""
    assert scenario.line is not None
    work: dict[Fraction, Ints] = defaultdict(lambda: np.zeros(len(scenario.models), dtype=np.int64))
    for model in np.flatnonzero(scenario.demand).tolist():
        for time, utility_time in scenario.line.tasks_of(model, station.index):
            if time:
                work[Fraction(utility_time, time)][model] += time // station.grain
    return dict(work)


def _help(
    placement: Placement, position: int, station: ModelStation, shed: Amount, by_ratio: dict[Fraction, Ints]
) -> list[CostPart]:
    """Split the shed work among the tasks. With one task per operation, this is the plain model."""
    if len(by_ratio) <= 1:
        return [CostPart(station.price * ratio, shed, station.longest) for ratio in by_ratio]
    stands, parts = placement.stands[position], []
    for ratio, work in by_ratio.items():
        most = int(work.max())
        part = placement.number(most)
        available = total(int(work[model]) * stands[model] for model in np.flatnonzero(work).tolist())
        placement.model.add(part <= available)
        parts.append(CostPart(station.price * ratio, part, most))
    placement.model.add(total(part.amount for part in parts) == shed)
    return parts


def _variables(scenario: Scenario) -> int:
    if not scenario.policy_facts.minimises_utility_time:
        return 4
    ratios = (len(work_by_ratio(scenario, station)) for station in stations_of(scenario, every=False))
    return 4 + max(ratios, default=0)


def _is_determined(scenario: Scenario, metric: str) -> bool:
    if metric == scenario.policy_facts.objective:
        return True
    # Where all help costs the same, the least utility time is also the least overload.
    ratios = {ratio for each in stations_of(scenario, every=False) for ratio in work_by_ratio(scenario, each)}
    return metric == "overload" and len(ratios) <= 1 and 0 not in ratios


FORCED_MODEL = PolicyModel(shedding_costs, SINGLE_SEGMENT, _variables)
# A plan for a whole sequence is also a plan for each of its halves.
PLANNED_MODEL = FORCED_MODEL._replace(is_determined=_is_determined, halves_bound=Scope(ANY, SERIAL_LINE, ()))
