"""Searches for a sequence that meets the holds, costs nearly the least, and stays close to the old plan."""

import heapq
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from linesim.common.errors import ScenarioError, argument
from linesim.common.progress_text import ProgressText, with_sequence
from linesim.results.evaluation import Result
from linesim.scenario.altered import with_document, with_rules
from linesim.scenario.breaches import broken_rules
from linesim.scenario.checked_rules import as_one, counts_displacement
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import sequence_of
from linesim.scenario.spec import Order
from linesim.search.infeasible import impossible
from linesim.search.run_method import optimize
from linesim.study.replan.holds import changed_positions
from linesim.study.replan.old_plan import Move, OldPlan, numbered


def resequence(
    scenario: Scenario, plan: OldPlan, orders: Sequence[Order], tolerance: float, **search: Any
) -> tuple[Result, list[Move]]:
    """`orders` are the plan's, with their holds. The result is one of the scenario as the user has it."""
    held = _in_mid_shift(scenario, plan, orders)
    if (proofs := impossible(held)) and not impossible(_in_mid_shift(scenario, plan, plan.orders)):
        raise _unmet(proofs[0], plan, orders)
    if progress := search.get("progress"):
        search["progress"] = lambda share, text: progress(
            share, with_sequence(text, partial(_named_as_given, scenario, held, text))
        )
    found = optimize(held, near=(plan.places_in(held), tolerance), **search)
    if found.status == "infeasible" and _keeps_the_rules(_in_mid_shift(scenario, plan, plan.orders)):
        raise _unmet(found.reasons[0], plan, orders)
    units = held.orders_in(found.order)
    moves = plan.moves_to([unit.number for unit in units])
    # With the launched units frozen, the result tells their breaches from its own.
    final = scenario.replace(
        sequence=[unit.number if scenario.orders else unit.model for unit in units],
        baseline=_own_baseline(scenario),
        rules=scenario.rules.replace(frozen=plan.launched),
    )
    order = sequence_of(final, None)
    metrics = dict(found.metrics)
    if "displacement" not in scenario.objective.metrics:
        metrics["displacement"] = sum(abs(move.to - move.from_) for move in moves if move.from_)
    return replace(found, scenario=final, order=order, sequence=final.names(order), metrics=metrics), moves


def _named_as_given(
    scenario: Scenario, held: Scenario, text: ProgressText
) -> tuple[list[str], list[str] | None]:
    """The best sequence so far in the user's scenario, which lacks the orders and variants that holds add."""
    units = held.orders_in(sequence_of(held, text.order_numbers))
    order = sequence_of(scenario, [unit.number if scenario.orders else unit.model for unit in units])
    return scenario.names(order), text.order_numbers if scenario.orders else None


def _keeps_the_rules(scenario: Scenario) -> bool:
    return not broken_rules(scenario, sequence_of(scenario, None))


def _unmet(proof: str, plan: OldPlan, orders: Sequence[Order]) -> ScenarioError:
    used = [
        argument(keyword)
        for keyword, key in (("hold", "earliest"), ("rush", "latest"))
        if changed_positions(plan, orders, key)
    ]
    mend = (
        "A hold is an earliest position, a rush a latest, and launched units are frozen. "
        "Name fewer orders, give them more room, or relax a rule."
    )
    return ScenarioError(f"this cannot be met. {proof.rstrip('.')}", mend, " and ".join(used))


def _own_baseline(scenario: Scenario) -> Sequence[str] | None:
    """The sequence from which the scenario itself counts displacement, if it does."""
    spec = scenario.spec
    if not counts_displacement(spec):
        return None
    if spec.sequence and scenario.orders and not spec.baseline:
        return [unit.number for unit in scenario.ordered_units]
    return spec.baseline or spec.sequence


def _in_mid_shift(scenario: Scenario, plan: OldPlan, orders: Sequence[Order]) -> Scenario:
    """With the launched units frozen, and the plan, changed no more than the holds need, as its sequence."""
    own = _own_baseline(scenario)
    if own and not scenario.orders:
        own = numbered(own)
    new = frozenset(order.number for order in orders).difference(plan.numbers)
    held = with_document(scenario, invented_orders=not scenario.orders, new_orders=new).replace(
        orders=orders,
        sequence=_within_holds(scenario, plan, orders),
        baseline=own,
        rules=scenario.rules.replace(frozen=plan.launched),
    )
    # A hold makes an order a variant of its own, which must still count in the mix as it did.
    was = {unit.number: unit.variant for unit in scenario.ordered_units}
    variants = held.bases.copy()
    for unit in held.ordered_units:
        variants[unit.variant] = was.get(unit.number, variants[unit.variant])
    changes: dict[str, Any] = {"merged": as_one(scenario.rules.mix_of[variants])}
    if counts_displacement(scenario.spec) and not own:
        changes["places"] = plan.places_in(held, closing_gaps=True)
    return with_rules(held, **changes)


def _within_holds(scenario: Scenario, plan: OldPlan, orders: Sequence[Order]) -> list[str]:
    """Held orders wait and rushed ones come forward; the others keep their turn."""
    completed, models = plan.completed, {model.name: model for model in scenario.spec.models}
    head, rest = completed[: plan.launched], completed[plan.launched :]
    first = {o.number: max(o.earliest or 1, models[o.model].earliest or 1) for o in orders}
    last = {o.number: min(o.latest or len(orders), models[o.model].latest or len(orders)) for o in orders}
    # Backwards, each is ready once its last position is reached; forwards, once its first is.
    backwards = _in_turn(rest[::-1], {number: len(orders) - last[number] for number in rest})
    return head + _in_turn(backwards[::-1], {number: first[number] - 1 - len(head) for number in rest})


def _in_turn(numbers: Sequence[str], ready: dict[str, int]) -> list[str]:
    """At each step the first that is ready; or else the one that is ready soonest."""
    waiting = sorted(((ready[number], turn) for turn, number in enumerate(numbers)), reverse=True)
    due: list[int] = []
    taken: list[str] = []
    while waiting or due:
        while waiting and (waiting[-1][0] <= len(taken) or not due):
            heapq.heappush(due, waiting.pop()[1])
        taken.append(numbers[heapq.heappop(due)])
    return taken
