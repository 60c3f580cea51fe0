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
from linesim.scenario.checked_rules import as_one, counts_displacement
from linesim.scenario.metrics import CONSTRAINT_METRICS
from linesim.scenario.rule_measures import sequence_metrics
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import sequence_of
from linesim.scenario.spec import Order
from linesim.search.infeasible import impossible
from linesim.search.run_method import optimize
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
    final = scenario.replace(sequence=[unit.number if scenario.orders else unit.model for unit in units])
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
    metrics = sequence_metrics(scenario, sequence_of(scenario, None))
    return not any(metrics.get(name) for name in CONSTRAINT_METRICS)


def _unmet(proof: str, plan: OldPlan, orders: Sequence[Order]) -> ScenarioError:
    used = [
        argument(keyword)
        for keyword, key in (("hold", "earliest"), ("rush", "latest"))
        if any(getattr(now, key) != getattr(was, key) for now, was in zip(orders, plan.orders, strict=True))
    ]
    mend = (
        "A hold is an earliest position, a rush a latest, and launched units are frozen. "
        "Name fewer orders, give them more room, or relax a rule."
    )
    return ScenarioError(f"this cannot be met. {proof.rstrip('.')}", mend, " and ".join(used))


def _in_mid_shift(scenario: Scenario, plan: OldPlan, orders: Sequence[Order]) -> Scenario:
    """With the launched units frozen, and the plan, changed no more than the holds need, as its sequence."""
    own = scenario.spec.baseline or scenario.spec.sequence if counts_displacement(scenario.spec) else None
    if own and not scenario.orders:
        own = numbered(own)
    elif own and not scenario.spec.baseline:
        own = [unit.number for unit in scenario.ordered_units]
    held = (scenario if scenario.orders else with_document(scenario, invented_orders=True)).replace(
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
