"""Proofs by counting that no sequence is feasible."""

import heapq
from collections import deque

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.errors import shown
from linesim.rules.baseline import MAX_AHEAD
from linesim.rules.changeovers import BANNED
from linesim.rules.paint import BATCH_LIMIT, open_run
from linesim.rules.places import MOST_NAMED, kinds_words, stretches
from linesim.rules.positions import DUE, KEEP_MIX, KEEP_MODEL_MIX, copy_numbers, mix_band
from linesim.rules.spacing import HARD, SpacingRule
from linesim.rules.table import rules_of
from linesim.scenario.scenario import Scenario

MOST_STRETCHES_TRIED = 200
BROKEN_FOR_GOOD = (HARD, BATCH_LIMIT, BANNED, KEEP_MIX, KEEP_MODEL_MIX, DUE, MAX_AHEAD)
"""The rules that no later unit can mend, once the head of a sequence has broken them."""


def impossible(scenario: Scenario) -> list[str]:
    """Sentences that each prove that no sequence is feasible. An empty list proves nothing.

    Each looks at some of the constraints alone, so it holds whatever else the scenario has.
    """
    head = scenario.frozen_head
    judges = [rule.faults for rule in rules_of(scenario) if rule in BROKEN_FOR_GOOD and rule.faults]
    if faults := [fault for judge in judges for fault in judge(scenario, head)]:
        cause = "With the frozen units in place" if len(head) else "Whatever follows the previous units"
        return [f"{cause}, {fault}." for fault in faults]
    left = scenario.demand - np.bincount(head, minlength=len(scenario.models))
    proofs = [_too_many_options(scenario, rule, head, left) for rule in scenario.rules.of_kind("hard")]
    proofs += [_too_much_of_a_color(scenario, head, left), _too_few_positions(scenario, head, left)]
    return [proof for proof in proofs if proof]


def _units_have(count: int) -> str:
    return "1 unit has" if count == 1 else f"{count:,} units have"


def _too_many_options(scenario: Scenario, rule: SpacingRule, head: Indices, left: Ints) -> str:
    rules, units = scenario.rules, scenario.units
    demand = int(scenario.demand[rule.has].sum())
    room = int(rule.has[head].sum()) + _room_after(
        rule, np.concatenate([rules.previous, head]), units - len(head)
    )
    if demand > room:
        fixed = [word for word, count in (("previous", len(rules.previous)), ("frozen", len(head))) if count]
        given = f", given the {' and '.join(fixed)} units" if fixed else ""
        return (
            f"{_units_have(demand)} the option {shown(rule.option)}, but the hard rule of at most "
            f"{rule.at_most} in {rule.span} leaves room for only {room:,} among {units:,}{given}."
        )
    carriers = np.flatnonzero(rule.has & (left > 0))
    carriers = carriers[np.argsort(rules.latest[carriers])]
    earliest, latest = np.maximum(rules.earliest[carriers], len(head) + 1), rules.latest[carriers]
    for first in np.unique(earliest)[:MOST_STRETCHES_TRIED].tolist():
        due = np.cumsum(np.where(earliest >= first, left[carriers], 0))
        blocks, rest = np.divmod(latest - first + 1, rule.span)
        rooms = blocks * rule.at_most + np.minimum(rest, rule.at_most)
        for index in np.flatnonzero((due > rooms) & (latest >= first))[-1:].tolist():
            return (
                f"{_units_have(int(due[index]))} the option {shown(rule.option)} and must stand at positions "
                f"{first}-{latest[index]}, where the hard rule of at most {rule.at_most} in {rule.span} "
                f"leaves room for only {rooms[index]:,}."
            )
    return ""


def _room_after(rule: SpacingRule, launched: Indices, positions: int) -> int:
    """The most units with the option that can follow: each is put as early as the rule allows."""
    recent = deque((np.flatnonzero(rule.has[launched]) - len(launched)).tolist())
    placed = []
    for position in range(min(positions, 2 * rule.span)):
        while recent and recent[0] <= position - rule.span:
            recent.popleft()
        if len(recent) < rule.at_most:
            recent.append(position)
            placed.append(position)
    # From the second span on, the pattern repeats.
    repeats = ((positions - 1 - position) // rule.span for position in placed if position >= rule.span)
    return len(placed) + sum(repeats)


def _too_much_of_a_color(scenario: Scenario, head: Indices, left: Ints) -> str:
    paint = scenario.rules.paint
    if paint is None or paint.batch_limit is None or paint.on_limit != "change" or not left.any():
        return ""
    in_guns, run = open_run(scenario)
    for color in scenario.color_index[head].tolist():
        in_guns, run = color, run + 1 if color == in_guns else 1
    for color, count in enumerate(np.bincount(scenario.color_index, left).astype(int).tolist()):
        others = int(left.sum()) - count
        first_batch = max(0, paint.batch_limit - run) if color == in_guns else paint.batch_limit
        if count > (room := first_batch + others * paint.batch_limit):
            name = scenario.colors[scenario.color_index.tolist().index(color)]
            behind = " behind the frozen ones" if len(head) else ""
            under_way = f" and a run of {run} under way" if color == in_guns and run else ""
            return (
                f"{_units_have(count)} the colour {shown(name)}{behind}, but with {others:,} of other "
                f"colours to part them{under_way}, the batch limit of {paint.batch_limit} leaves room "
                f"for only {room:,}."
            )
    return ""


def _too_few_positions(scenario: Scenario, head: Indices, left: Ints) -> str:
    """Hall's condition, by filling each position with the unit that is due first."""
    rules, units = scenario.rules, scenario.units
    keep_mix, ahead = KEEP_MIX in rules_of(scenario), rules.max_ahead is not None and rules.places is not None
    if not (rules.bounds_positions or ((keep_mix or ahead) and len(head))):
        return ""
    models = np.repeat(np.arange(len(left), dtype=np.int32), left)
    first, last = np.maximum(rules.earliest[models], len(head) + 1), rules.latest[models]
    demand = scenario.demand[models]
    copy = copy_numbers(models) + demand - left[models]
    if rules.max_ahead is not None and rules.places is not None:
        places = rules.places[(np.cumsum(scenario.demand) - scenario.demand)[models] + copy]
        first = np.maximum(first, places + 1 - rules.max_ahead)
    if keep_mix:
        band = mix_band(copy, demand, units)
        first, last = np.maximum(first, band[0] + 1), np.minimum(last, band[1] + 1)
    causes = {
        "earliest and latest": rules.bounds_positions,
        "keep_mix": keep_mix,
        "max_ahead": ahead,
        "frozen": len(head),
    }
    under = f"Under {', '.join(cause for cause, applies in causes.items() if applies)}"
    for unit in np.flatnonzero(first > last)[:1].tolist():
        who = "a unit of " * int(not scenario.ordered_units or demand[unit] > 1)
        return (
            f"{under}, {who}{kinds_words(scenario, [models[unit]])} must stand at position "
            f"{first[unit]} or later, and also at position {last[unit]} or earlier."
        )

    waiting = deque(sorted(zip(first.tolist(), last.tolist(), strict=True)))
    due: list[int] = []
    taken: list[int] = []  # per position, the last position of the unit that took it
    for position in range(len(head) + 1, units + 2):
        while waiting and waiting[0][0] <= position:
            heapq.heappush(due, waiting.popleft()[1])
        if due and due[0] < position:
            end = begin = position - 1
            while begin > len(head) + 1 and taken[begin - len(head) - 2] <= end:
                begin -= 1
            crowd = models[(first >= begin) & (last <= end)]
            names = kinds_words(scenario, np.unique(crowd).tolist(), MOST_NAMED)
            where = stretches(np.array([begin]), np.array([end]))
            room = f"with room for {end - begin + 1:,}"
            return f"{under}, {len(crowd):,} units (of {names}) must stand at {where}, {room}."
        taken.append(heapq.heappop(due) if due else units + 1)
    return ""
