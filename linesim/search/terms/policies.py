"""The terms that price each policy's metrics."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats
from linesim.common.budget import Budget
from linesim.evaluator.groups import busy_groups
from linesim.evaluator.offers import Offers, plain_offers, priced_offers
from linesim.scenario.line import Line
from linesim.scenario.policies import POLICIES
from linesim.scenario.scenario import Scenario
from linesim.search.shedding import lone_workers
from linesim.search.terms import halts, handover, lateness, paths, rows, stoppage, takeovers
from linesim.search.terms.string_table import string_table
from linesim.search.terms.tabled import tabled
from linesim.search.terms.term import Term, typical_step

MOST_LANES = 1024
FEWEST_FOR_ROWS, FEWEST_UNITS_FOR_ROWS = 32, 100
# Lanes times units, or times models; each chain holds three floats for each.
MOST_CELLS = 2_000_000


class Request(NamedTuple):
    scenario: Scenario
    line: Line
    groups: list[range]
    weights: Mapping[str, float]
    forced_share: float
    """A plan with no exact term lies between its paths and `forced`. So much of the surrogate is `forced`."""
    tabling: Budget | None
    """If this suffices to table the plan's costs by strings of models, the table is the surrogate instead."""


def _stop(request: Request) -> list[Term]:
    scenario, line, groups, weights = request[:4]
    if halts.needs_loop(scenario):
        return _andon(request)
    per_tick = weights.get("stoppage", 0) / line.scale
    return [stoppage.stoppage(scenario, line, groups, per_tick, weights.get("stops", 0))]


def _andon(request: Request) -> list[Term]:
    return [halts.halts(request.scenario, request.weights)]


def _takeover(request: Request) -> list[Term]:
    scenario, line, groups, weights = request[:4]
    ticks = weights.get("overload", 0) * line.times + weights.get("utility_time", 0) * line.utility_times
    price = weights.get("takeovers", 0) + ticks * line.workers / line.scale
    by_stride = _by_stride(line, [group.start for group in groups])
    return [
        takeovers.takeovers(scenario, stations, price)
        if stride == 1
        else rows.takeovers(scenario, stations, price)
        for stride, stations in by_stride.items()
    ]


def _forced(request: Request) -> list[Term]:
    coupled = [group for group in request.groups if len(group) > 1]
    terms = [handover.forced_groups(request.scenario, request.line, coupled)] if coupled else []
    return _weighed(terms + _lone(request, plain_offers(request.line)), request.weights["overload"])


def _free(request: Request) -> list[Term]:
    return _weighed(_planned(request, plain_offers(request.line)), request.weights["overload"])


def _side_by_side(request: Request) -> list[Term]:
    return _weighed(_planned(request, priced_offers(request.line)), request.weights["utility_time"])


def _weighed(terms: list[Term], weight: float) -> list[Term]:
    return [replace(term, weight=term.weight * weight) for term in terms if weight]


def _lone(request: Request, offers: Offers) -> list[Term]:
    scenario, line, groups = request[:3]
    stations = [group.start for group in groups if len(group) == 1]
    lanes = min(MOST_LANES, MOST_CELLS // max(scenario.units, len(scenario.models)))
    workers, exact = lone_workers(scenario, stations, offers, max(4, lanes // len(groups)))
    terms = []
    for stride, alike in _by_stride(line, [worker.station for worker in workers]).items():
        own = [worker for worker in workers if worker.station in alike]
        is_plant = len(own) >= FEWEST_FOR_ROWS and scenario.units >= FEWEST_UNITS_FOR_ROWS
        if is_plant or stride > 1:
            terms.append(rows.shedding(scenario, own, exact, hurries=is_plant))
        else:
            terms.append(lateness.shedding(scenario, own, exact))
    return terms


def _by_stride(line: Line, stations: list[int]) -> dict[int, list[int]]:
    alike: dict[int, list[int]] = {}
    for station in stations:
        alike.setdefault(int(line.timetable.stride[station]), []).append(station)
    return alike


def _planned(request: Request, offers: Offers) -> list[Term]:
    scenario, line, groups, _, forced_share, tabling = request
    built = scenario.demand > 0

    def prices(group: range) -> Floats:
        price = offers.price[built][:, group] * line.workers[group, None]
        return price[shed] if (shed := offers.amount[built][:, group] > 0).any() else np.ones(1)

    def typical(group: range) -> float:
        """The plan sheds cheap work where it can."""
        return float(np.quantile(prices(group), 0.25) or prices(group).mean() or 1e-6)

    def fits_matrices(group: range) -> bool:
        # A worker who can start later than the next unit needs him may have too little work to shed.
        slack = line.timetable.slack[group]
        in_time = (line.timetable.window[group] - slack).max() <= slack.min()
        return bool(len(group) <= paths.WIDEST and in_time and 0 < prices(group).min() == prices(group).max())

    exact = [(group, typical(group)) for group in groups if len(group) > 1 and fits_matrices(group)]
    terms = [paths.path_groups(scenario, line, exact, exact=True)] if exact else []
    others = [group for group in groups if len(group) > 1 and not fits_matrices(group)]
    if tabling and (table := string_table(scenario, others, offers, tabling)):
        step = max(typical(group) * typical_step(line.times[:, group], scenario.demand) for group in others)
        terms.append(tabled(scenario, table, step))
    elif others:
        cover = [(part, sign * typical(group)) for group in others for part, sign in _cover(group)]
        terms += _weighed([paths.path_groups(scenario, line, cover, exact=False)], 1 - forced_share)
        price = float(np.mean([typical(group) / line.workers[group].mean() for group in others]))
        forced = replace(handover.forced_groups(scenario, line, others), exact=False)
        terms += _weighed([forced], forced_share * price)
    return terms + _lone(request, offers)


def _cover(group: range) -> list[tuple[range, int]]:
    """Runs that fit the matrices and share their end stations, which are then counted off once."""
    firsts = range(group.start, group.stop - 1, paths.WIDEST - 1)
    parts = [range(first, min(first + paths.WIDEST, group.stop)) for first in firsts]
    return [(part, 1) for part in parts] + [(part[:1], -1) for part in parts[1:]]


class Pricing(NamedTuple):
    terms: Callable[[Request], list[Term]]
    metrics: tuple[str, ...]
    """Those that the terms price. The others are scored whole, as is a policy that is not in the table."""


POLICY_TERMS = {
    "stop": Pricing(_stop, ("stoppage", "stops", "blocked", "starved")),
    "forced": Pricing(_forced, ("overload",)),
    "free": Pricing(_free, ("overload",)),
    "side-by-side": Pricing(_side_by_side, ("utility_time",)),
    "takeover": Pricing(_takeover, ("takeovers", "overload", "utility_time")),
    "andon": Pricing(_andon, halts.PRICED),
}


def incremental_metrics(scenario: Scenario) -> tuple[str, ...]:
    return POLICY_TERMS[scenario.policy].metrics if scenario.policy in POLICY_TERMS else ()


def policy_terms(
    scenario: Scenario,
    weights: Mapping[str, float],
    forced_share: float,
    policy: str = "",
    tabling: Budget | None = None,
) -> list[Term]:
    """Terms whose weighted values add up to the weighted sum of some of the policy's incremental metrics."""
    groups, policy = busy_groups(scenario), policy or scenario.policy
    if not weights or not (groups or (POLICIES[policy].halts and len(scenario.checked_line.outages))):
        return []
    request = Request(scenario, scenario.checked_line, groups, weights, forced_share, tabling)
    return POLICY_TERMS[policy].terms(request)
