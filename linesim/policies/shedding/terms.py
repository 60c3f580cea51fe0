"""Chooses the search terms for each group of stations under a shedding policy."""

from dataclasses import replace

import numpy as np

from linesim.common.arrays import Floats
from linesim.policies.shedding import handover, lateness, paths, rows
from linesim.policies.shedding.lone_workers import lone_workers
from linesim.policies.shedding.sheddable import SheddableWork
from linesim.policies.shedding.string_table import string_table
from linesim.policies.shedding.tabled import tabled
from linesim.scenario.line import Line
from linesim.search.terms.policy_terms import Request
from linesim.search.terms.term import Term, typical_step

MOST_LANES = 1024
FEWEST_FOR_ROWS, FEWEST_UNITS_FOR_ROWS = 32, 100
# The limit on lanes times units, or times models. Each chain holds three floats for each.
MOST_CELLS = 2_000_000


def weighted(terms: list[Term], weight: float) -> list[Term]:
    """The terms with their weights multiplied, or none if the weight is zero."""
    return [replace(term, weight=term.weight * weight) for term in terms if weight]


def lone_worker_terms(request: Request, sheddable: SheddableWork) -> list[Term]:
    """The terms for the stations that neither wait for another nor delay one."""
    scenario, line, groups = request[:3]
    stations = [group.start for group in groups if len(group) == 1]
    lanes = min(MOST_LANES, MOST_CELLS // max(scenario.units, len(scenario.models)))
    workers, exact = lone_workers(scenario, stations, sheddable, max(4, lanes // len(groups)))
    terms = []
    for stride, alike in stations_by_stride(line, [worker.station for worker in workers]).items():
        own = [worker for worker in workers if worker.station in alike]
        is_plant = len(own) >= FEWEST_FOR_ROWS and scenario.units >= FEWEST_UNITS_FOR_ROWS
        if is_plant or stride > 1:
            terms.append(rows.shedding(scenario, own, exact, prunes=is_plant))
        else:
            terms.append(lateness.shedding(scenario, own, exact))
    return terms


def stations_by_stride(line: Line, stations: list[int]) -> dict[int, list[int]]:
    """The stations, grouped by how many workers take turns at each."""
    alike: dict[int, list[int]] = {}
    for station in stations:
        alike.setdefault(int(line.timetable.stride[station]), []).append(station)
    return alike


def plan_terms(request: Request, sheddable: SheddableWork) -> list[Term]:
    """The terms for the cost of the cheapest plan.

    A small group of coupled stations with one price has an exact term. For the others, the cost is estimated
    by a table if the budget allows. Otherwise it is a blend of an estimate from overlapping runs of stations,
    which tends to be too low, and the cost under `forced`, which is too high.
    """
    scenario, line, groups, _, forced_share, tabling = request
    built = scenario.demand > 0

    def prices(group: range) -> Floats:
        price = sheddable.price[built][:, group] * line.workers[group, None]
        return price[shed] if (shed := sheddable.amount[built][:, group] > 0).any() else np.ones(1)

    def typical(group: range) -> float:
        """A typical price of shed work. It is the lower quartile, since the plan prefers cheap work."""
        return float(np.quantile(prices(group), 0.25) or prices(group).mean() or 1e-6)

    def fits_matrices(group: range) -> bool:
        # A worker who can start later than the next unit needs him may have too little work to shed.
        slack = line.timetable.slack[group]
        in_time = (line.timetable.window[group] - slack).max() <= slack.min()
        return bool(len(group) <= paths.WIDEST and in_time and 0 < prices(group).min() == prices(group).max())

    exact = [(group, typical(group)) for group in groups if len(group) > 1 and fits_matrices(group)]
    terms = [paths.path_groups(scenario, line, exact, exact=True)] if exact else []
    others = [group for group in groups if len(group) > 1 and not fits_matrices(group)]
    if tabling and (table := string_table(scenario, others, sheddable, tabling)):
        step = max(typical(group) * typical_step(line.times[:, group], scenario.demand) for group in others)
        terms.append(tabled(scenario, table, step))
    elif others:
        cover = [(part, sign * typical(group)) for group in others for part, sign in _overlapping_runs(group)]
        terms += weighted([paths.path_groups(scenario, line, cover, exact=False)], 1 - forced_share)
        price = float(np.mean([typical(group) / line.workers[group].mean() for group in others]))
        forced = replace(handover.forced_groups(scenario, line, others), exact=False)
        terms += weighted([forced], forced_share * price)
    return terms + lone_worker_terms(request, sheddable)


def _overlapping_runs(group: range) -> list[tuple[range, int]]:
    """Short runs of stations that cover the group, with the sign +1, and their shared ends, with −1."""
    firsts = range(group.start, group.stop - 1, paths.WIDEST - 1)
    parts = [range(first, min(first + paths.WIDEST, group.stop)) for first in firsts]
    return [(part, 1) for part in parts] + [(part[:1], -1) for part in parts[1:]]
