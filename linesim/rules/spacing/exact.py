"""Spacing rules: hard ones hold, soft ones are counted, and flexible ones call utility workers."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from linesim.rules.spacing.hires import slots_of
from linesim.rules.spacing.keys import SpacingRule, of_kind
from linesim.scenario.scenario import Scenario
from linesim.search.exact.placement import Amount, CostPart, Placement, RuleModel, once, size_per_rule, total

LONGEST_PLAIN_SUM = 30


def keep_hard_rules(placement: Placement) -> None:
    scenario, units = placement.scenario, placement.units
    for rule in of_kind(scenario, "hard"):
        for window in _windows(placement, rule):
            placement.model.add(window.count <= max(rule.at_most, window.launched))
        # Implied, but it shows early that too many options are left for the remaining positions.
        counts = placement.counts_so_far(_carriers(rule))
        for placed in range(max(1, scenario.rules.frozen), units):
            blocks, rest = divmod(units - placed, rule.span)
            placement.model.add(
                counts[-1] - counts[placed] <= blocks * rule.at_most + min(rest, rule.at_most)
            )


def excess(placement: Placement) -> list[CostPart]:
    return [cost._replace(price=cost.price * alike) for cost, alike, _ in _soft_windows(placement)]


def broken_windows(placement: Placement) -> list[CostPart]:
    costs = []
    for (weight, too_many, room), _, is_full in _soft_windows(placement):
        if is_full:
            broken = placement.flag()
            placement.model.add(too_many <= room * broken)
            costs.append(CostPart(weight, broken, 1))
    return costs


@once
def _soft_windows(placement: Placement) -> list[tuple[CostPart, int, bool]]:
    """Each window's excess, how many windows coincide with it, and whether it has the full length."""
    windows = []
    for rule in of_kind(placement.scenario, "soft"):
        for count, most, length, alike, _ in _windows(placement, rule):
            room = most - rule.at_most
            too_many = placement.largest([count - rule.at_most], room, exact=False)
            windows.append((CostPart(Fraction(str(rule.weight)), too_many, room), alike, length == rule.span))
    return windows


def hires(placement: Placement) -> list[CostPart]:
    units, rules = placement.units, of_kind(placement.scenario, "flexible")
    busy: dict[int, list[Amount]] = defaultdict(list)
    paid: Counter[int] = Counter()
    slots = slots_of(rules, units)
    for number, rule in enumerate(rules):
        for position, call in _calls(placement, rule):
            for slot in slots.of_call(number, position):
                busy[slot].append(call)
                paid[slot] += position < 1
    shifts: dict[int, list[Amount]] = defaultdict(list)
    for slot, calls in busy.items():
        shifts[sum(slot >= border for border in slots.borders(units))].append(total(calls))
    most = slots.most_busy
    peaks = total(placement.largest(needs, most, exact=False) for needs in shifts.values())
    hired = placement.number(3 * most, equal=peaks - max(paid.values(), default=0))
    return [CostPart(Fraction(1), hired, 3 * most)]


def _carriers(rule: SpacingRule) -> list[int]:
    return np.flatnonzero(rule.has).tolist()


class _Window(NamedTuple):
    count: Amount
    """Its units with the option."""
    most: int
    """The most that `count` can be."""
    length: int
    alike: int
    """How many coincide with it. Windows are cut short at both ends, so a long span gives equal ones."""
    launched: int
    """Its frozen and previous units with the option."""


def _windows(placement: Placement, rule: SpacingRule) -> Iterator[_Window]:
    """The windows that could be in excess."""
    scenario, units = placement.scenario, placement.units
    previous = scenario.rules.previous
    among_last = [0, *accumulate(rule.has[previous[::-1]].astype(int).tolist())]
    flags, frozen = placement.one_of(_carriers(rule)), rule.has[scenario.frozen_head]
    demand = int(scenario.demand[rule.has].sum())
    ends = range(1, units + rule.span)
    spans = Counter((max(end - rule.span, -len(previous)), min(end, units)) for end in ends)
    for (first, end), alike in spans.items():
        placement.checkpoint()
        before, inside = among_last[max(0, -first)], max(0, first)
        most = before + min(end - inside, demand)
        if most <= rule.at_most:
            continue
        if end - inside <= LONGEST_PLAIN_SUM:
            count = total(flags[inside:end])
        else:
            counts = placement.counts_so_far(_carriers(rule))
            count = counts[end] - counts[inside]
        yield _Window(before + count, most, end - first, alike, before + int(frozen[inside:end].sum()))


def _calls(placement: Placement, rule: SpacingRule) -> Iterator[tuple[int, Amount]]:
    """Positions, from 1 and the previous units' from 0 down, with 1 where a utility worker is called."""
    model, previous = placement.model, placement.scenario.rules.previous
    counted: dict[int, Amount] = {}  # the units that carry the option, by position
    for position, has in enumerate(rule.has[previous].tolist(), 1 - len(previous)):
        counted.pop(position - rule.span, None)
        if has:
            counted[position] = 1
        if len(counted) > rule.at_most:
            counted.clear()
            yield position, 1

    count: Amount = len(counted)
    calls: list[Amount] = []
    for position, has in enumerate(placement.one_of(_carriers(rule)), 1):
        placement.checkpoint()
        leaving = counted.pop(position - rule.span, None)
        if leaving is not None:
            # The unit that leaves the window still counts only if no call has cleared it.
            clearing = calls[max(0, position - rule.span - 1) :]
            still_counts = placement.flag()
            model.add_min_equality(still_counts, [leaving, *(1 - call for call in clearing)])
            model.add(still_counts >= leaving - total(clearing))
            count -= still_counts
        call = placement.flag()
        model.add_implication(call, has)
        count = placement.number(rule.at_most, equal=count + has - (rule.at_most + 1) * call)
        counted[position] = has
        calls.append(call)
        yield position, call


def _size(scenario: Scenario) -> tuple[int, int]:
    rules, units = scenario.rules.spacing, scenario.units
    spans = sum(min(rule.span, units if rule.kind == "flexible" else LONGEST_PLAIN_SUM) for rule in rules)
    spans += sum(len(stint) for stint in slots_of(of_kind(scenario, "flexible"), units).stints)
    variables, terms = size_per_rule(scenario, rules)
    return variables, terms + 2 * spans


MODEL = RuleModel(
    keep=keep_hard_rules,
    costs={"spacing_excess": excess, "spacing_windows": broken_windows, "hires": hires},
    size=_size,
)
