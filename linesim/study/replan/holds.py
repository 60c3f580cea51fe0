"""Turns holds and rushes, such as `sunroof:15`, into each order's earliest and latest position."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from linesim.common.errors import ScenarioError, argument, listed, shown, suggest
from linesim.scenario.conditions import Units, names_of, parsed
from linesim.scenario.fields import InvalidValue, same_name
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import spellings
from linesim.scenario.spec import Order
from linesim.study.replan.old_plan import OldPlan

Holds = str | Iterable[str] | Mapping[str, int] | None
"""`WHO:POSITION`, several of them, or a mapping from WHO to the position."""


def held_orders(scenario: Scenario, plan: OldPlan, hold: Holds, rush: Holds) -> list[Order]:
    orders = {order.number: order for order in plan.orders}
    for keyword, key, tighter, written in (("hold", "earliest", max, hold), ("rush", "latest", min, rush)):
        for who, text in _pairs(written, keyword):
            place = f"{argument(keyword)} {shown(f'{who}:{text}')}"
            position = _position(text, plan, keyword, place)
            for number in _named(who, scenario, plan, place):
                order = orders[number]
                order = order.model_copy(update={key: tighter(position, getattr(order, key) or position)})
                orders[number] = _checked(order, scenario, keyword, place)
    return list(orders.values())


def changed_positions(plan: OldPlan, orders: Iterable[Order], key: str) -> dict[str, int]:
    """By order number, each `earliest` or `latest` that `held_orders` has changed."""
    pairs = zip(orders, plan.orders, strict=True)
    return {now.number: getattr(now, key) for now, was in pairs if getattr(now, key) != getattr(was, key)}


def _pairs(written: Any, keyword: str) -> Iterator[tuple[str, str]]:
    if isinstance(written, Mapping):
        yield from ((str(who), str(position)) for who, position in written.items())
        return
    several = isinstance(written, Iterable) and not isinstance(written, str)
    for text in written if several else [] if written is None else [written]:
        who, _, position = str(text).rpartition(":")
        if not who.strip():
            mend = "Write it like 0071,0072:450 or 'sunroof and not Estate:450'."
            raise ScenarioError(f"{shown(text)} is not WHO:POSITION", mend, argument(keyword))
        yield who, position.strip()


def _position(text: str, plan: OldPlan, keyword: str, place: str) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) < 10 and int(text)):
        raise ScenarioError(f"{shown(text)} is not a position", "Count from 1, the plan's first unit.", place)
    position, units = int(text), len(plan.orders)
    if keyword == "hold" and position > units:
        mend = f"Hold until {units:,} at most, or take the orders out of the scenario."
        raise ScenarioError(f"the sequence ends at position {units:,}", mend, place)
    if keyword == "rush" and position <= plan.launched:
        mend = f"The first free position is {plan.launched + 1:,}."
        raise ScenarioError(f"position {position:,} is launched already", mend, place)
    return position


def _named(who: str, scenario: Scenario, plan: OldPlan, place: str) -> list[str]:
    """Order numbers if it has commas or is one, and else the waiting orders that meet it as a condition."""
    spelt, planned = spellings([order.number for order in plan.orders]), plan.positions
    gone = set(plan.numbers[: plan.launched])
    names = [same_name(who)] if same_name(who) in spelt else [same_name(each) for each in who.split(",")]
    if not any(names):
        raise ScenarioError("no order is named", "Put order numbers or a condition before the colon.", place)
    if not any(name in spelt or name in planned for name in names) and (len(names) == 1 or '"' in who):
        meeting = _meeting(who, scenario, plan, place)
        if waiting := [number for number in meeting if number not in gone]:
            return waiting
        problem = "every order that meets this is launched already" if meeting else "no order meets this"
        raise ScenarioError(problem, "Change it, or leave it out.", place)
    for name in filter(None, names):
        if name not in spelt:
            mend = "Check the order list. Models, colours and options take `or` between them, not commas."
            mend = "It has left the scenario since the plan." if name in planned else mend
            raise ScenarioError(f"there is no order {shown(name)}", mend, place)
        if spelt[name] in gone:
            problem = f"the order {shown(name)} is launched already, at position {planned[spelt[name]]:,}"
            raise ScenarioError(problem, f"Only those after {plan.launched:,} can move.", place)
    return [spelt[name] for name in names if name]


def _meeting(condition: str, scenario: Scenario, plan: OldPlan, place: str) -> list[str]:
    models = {model.name: model for model in scenario.spec.models}
    units = Units(
        (order.model, order.color or models[order.model].color, *models[order.model].options, *order.options)
        for order in plan.orders
    )
    numbers = [order.number for order in plan.orders]
    words = set(re.split(r"[\s;()]+", re.sub('"[^"]*"', " ", condition))).difference(units.names, models)
    if strays := sorted(words.intersection(numbers)):
        mend = "List order numbers between commas, and give a condition apart from them."
        raise ScenarioError(f"the order number {shown(strays[0])} stands in a condition", mend, place)
    try:
        unknown = set(names_of(parsed(condition))).difference(units.names, models)
    except InvalidValue as invalid:
        raise ScenarioError(invalid.problem, invalid.mend, place) from None
    if unknown:
        problem = f"there is no order, model, colour or option {listed(map(shown, sorted(unknown)), most=3)}"
        known = numbers if min(unknown)[-1].isdigit() else units.names
        raise ScenarioError(problem, suggest(min(unknown), known), place)
    return [plan.orders[index].number for index in np.flatnonzero(units.meeting(condition))]


def _checked(order: Order, scenario: Scenario, keyword: str, place: str) -> Order:
    model = next(model for model in scenario.spec.models if model.name == order.model)
    first = max(order.earliest or 1, model.earliest or 1)
    last = min(order.latest or first, model.latest or first)
    if first > last:
        if keyword == "hold":
            problem = f"is due by position {last:,}, so it cannot be held until {first:,}"
        else:
            problem = f"may not come before position {first:,}, so it cannot be rushed to {last:,}"
        raise ScenarioError(
            f"the order {shown(order.number)} {problem}", "Change one of the two positions.", place
        )
    return order
