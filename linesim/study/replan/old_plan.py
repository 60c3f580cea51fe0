"""Reads the plan that is being launched, and matches its units with today's orders."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from linesim.common.arguments import whole_number
from linesim.common.arrays import Indices, Ints
from linesim.common.errors import ScenarioError, argument, listed, shown
from linesim.formats.sequence_in import listing_of
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import sequence_of, spellings
from linesim.scenario.spec import Order


class Move(NamedTuple):
    """An order that does not stand where the plan had it. Positions count from 1."""

    order: str
    """Its number. Without an order list it is the model and its copy, such as `Lux #2`."""
    from_: int | None
    """Its position in the plan; None for an order that is new. The JSON calls it `from`."""
    to: int
    """Its position now."""


@dataclass(frozen=True)
class OldPlan:
    """The sequence that `replan` starts from, of which the first `launched` units are on the line."""

    orders: tuple[Order, ...]
    """Today's orders. Without an order list, one is made up for each unit."""
    numbers: tuple[str, ...]
    """The order numbers as planned, including those that have been dropped since."""
    launched: int
    warnings: tuple[str, ...] = ()

    @property
    def positions(self) -> dict[str, int]:
        return {number: position for position, number in enumerate(self.numbers, 1)}

    @property
    def dropped(self) -> list[str]:
        today = {order.number for order in self.orders}
        return [number for number in self.numbers if number not in today]

    @property
    def completed(self) -> list[str]:
        """Today's orders in planned order. New ones take the places of dropped ones, or else come last."""
        planned, dropped = self.positions, set(self.dropped)
        new = (order.number for order in self.orders if order.number not in planned)
        filled = [next(new, None) if number in dropped else number for number in self.numbers]
        return [*(number for number in filled if number is not None), *new]

    def sequence_in(self, scenario: Scenario) -> Indices:
        models = {order.number: order.model for order in self.orders}
        return sequence_of(scenario, [n if scenario.orders else models[n] for n in self.completed])

    def places_in(self, scenario: Scenario, closing_gaps: bool = False) -> Ints:
        """Each unit's index in the plan, or -1 if it is new, in the order of `CheckedRules.places`."""
        dropped = set(self.dropped if closing_gaps else ())
        places = {number: at for at, number in enumerate(n for n in self.numbers if n not in dropped)}
        units = sorted(scenario.ordered_units, key=lambda unit: unit.variant)
        return np.array([places.get(unit.number, -1) for unit in units], dtype=np.int64)

    def moves_to(self, numbers: Sequence[str]) -> list[Move]:
        planned = self.positions
        moves = (Move(number, planned.get(number), to) for to, number in enumerate(numbers, 1))
        return [move for move in moves if move.from_ != move.to]


def plan_of(scenario: Scenario, written: Any, launched: Any, columns: Any = None) -> OldPlan:
    """`written` is a result, a file that holds one or a launch list, or the names themselves."""
    place = argument("plan")
    models, numbers, warnings = listing_of(scenario.document, written, place, columns)
    orders = scenario.orders
    if not orders:
        demands = [name for model in scenario.spec.models for name in [model.name] * model.demand]
        orders = tuple(Order(number, name) for number, name in zip(numbered(demands), demands, strict=True))
        numbers = numbered(models or numbers)
    plan = OldPlan(orders, _as_today(numbers or models, orders), 0)
    if twice := [number for number, times in Counter(plan.numbers).items() if times > 1]:
        mend = "Give a plan with order numbers, such as the result.json that `run` wrote."
        raise ScenarioError(f"{shown(twice[0])} comes more than once", mend, place)
    dropped = set(plan.dropped)
    if len(dropped) == len(plan.numbers):
        raise ScenarioError("none of its units is in this scenario", "Name this scenario's own plan.", place)
    launched = whole_number(launched, "launched", 0, len(plan.numbers))
    if gone := [number for number in plan.numbers[:launched] if number in dropped]:
        problem = f"the scenario lacks {listed(map(shown, gone), most=4)}, of the units that are launched"
        mend = "Keep launched units in the scenario, since they are still on the line."
        raise ScenarioError(problem, mend, argument("launched"))
    if 2 * (new := len(orders) - len(plan.numbers) + len(dropped)) > len(orders):
        warnings.append(f"The plan lacks {new:,} of today's {len(orders):,} units. Is it the whole plan?")
    if (frozen := min(scenario.rules.frozen, len(orders))) > launched:
        warnings.append(f"The plan's first {frozen:,} units stay, since rules.frozen is above {launched:,}.")
    return OldPlan(orders, plan.numbers, max(launched, frozen), tuple(warnings))


def numbered(models: Sequence[str]) -> list[str]:
    """Names for units that have no order number: `Lux #1`, `Base #1`, `Lux #2`."""
    copies: dict[str, Iterator[int]] = defaultdict(lambda: count(1))
    return [f"{model} #{next(copies[model])}" for model in models]


def _as_today(numbers: Sequence[str], orders: Sequence[Order]) -> tuple[str, ...]:
    spelt = spellings([order.number for order in orders])
    return tuple(spelt.get(number, number) for number in numbers)
