"""Which model stands at which position: the variables that every other part of the exact model builds on."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import numpy as np
from ortools.sat.python import cp_model

from linesim.common.arrays import Indices, Ints
from linesim.scenario.scenario import Scenario

Part = TypeVar("Part")
Amount = Any
"""A whole number, or a linear expression in the solver's variables."""


class CostPart(NamedTuple):
    """Part of a metric: `price` for each one of `amount`, which lies between 0 and `most`."""

    price: Fraction
    amount: Amount
    most: int


Costs = dict[str, list[CostPart]]
"""Metrics by name."""


def total(amounts: Iterable[Amount]) -> Amount:
    return cp_model.LinearExpr.sum(list(amounts))


class Placement:
    """A CP-SAT model with one choice per position and model. Positions count from 0."""

    def __init__(self, scenario: Scenario, checkpoint: Callable[[], None] = lambda: None) -> None:
        self.scenario, self.units = scenario, scenario.units
        self.model = cp_model.CpModel()
        self.checkpoint = checkpoint
        """Called often during the build, which it may end by raising."""
        self.built: list[int] = np.flatnonzero(scenario.demand).tolist()
        self.stands = [self._choose_one() for _ in range(self.units)]
        """Per position, each built model's literal."""
        self._flags: dict[tuple[int, ...], list[Amount]] = {}
        self._counts: dict[tuple[int, ...], list[Amount]] = {}
        self.excludes_some = False
        self.shared: dict[Any, Any] = {}
        """What the functions marked `once` have built."""
        for model in self.built:
            self.model.add(total(row[model] for row in self.stands) == int(scenario.demand[model]))

    def _choose_one(self) -> dict[int, Amount]:
        self.checkpoint()
        row = {model: self.flag() for model in self.built}
        self.model.add_exactly_one(row.values())
        return row

    def flag(self) -> Amount:
        """A new Boolean variable."""
        return self.model.new_bool_var("")

    def number(self, most: int, least: int = 0, equal: Amount = None) -> Amount:
        """A new integer variable, if wanted equal to an expression."""
        number = self.model.new_int_var(least, most, "")
        if equal is not None:
            self.model.add(number == equal)
        return number

    def largest(self, amounts: Sequence[Amount], most: int, *, exact: bool = True) -> Amount:
        """The largest of `amounts` and 0. Unless `exact`, it is at least that, which does for a cost."""
        if most <= 0:
            return 0
        largest = self.number(most)
        if exact:
            self.model.add_max_equality(largest, [0, *amounts])
        else:
            for amount in amounts:
                self.model.add(largest >= amount)
        return largest

    def value_at(self, position: int, values: Ints) -> Amount:
        """The value, from one per model, of whichever model stands at a position."""
        own = values[self.built]
        least, literals = int(own.min()), list(self.stands[position].values())
        return least + cp_model.LinearExpr.weighted_sum(literals, (own - least).tolist())

    def one_of(self, models: Sequence[int]) -> list[Amount]:
        """Per position, 1 where one of these models stands."""
        key = tuple(model for model in models if self.scenario.demand[model])
        if key not in self._flags:
            self.checkpoint()
            self._flags[key] = [
                row[key[0]] if len(key) == 1 else self.number(1, equal=total(row[model] for model in key))
                for row in self.stands
            ]
        return self._flags[key]

    def counts_so_far(self, models: Sequence[int]) -> list[Amount]:
        """How many of these models stand among the first 0, 1, ... T units."""
        key = tuple(models)
        if key not in self._counts:
            demand = int(self.scenario.demand[list(key)].sum())
            counts: list[Amount] = [0]
            for placed, flag in enumerate(self.one_of(key), 1):
                least = max(0, demand - (self.units - placed))
                counts.append(self.number(min(placed, demand), least, equal=counts[-1] + flag))
            self._counts[key] = counts
        return self._counts[key]

    def literals_of(self, sequence: Indices) -> list[Amount]:
        """The choices that make a sequence, or the head of one."""
        return [row[model] for row, model in zip(self.stands, sequence.tolist(), strict=False)]

    def exclude(self, sequence: Indices) -> None:
        """Leave this sequence out of the model."""
        self.model.add_bool_or(~each for each in self.literals_of(sequence))
        self.excludes_some = True

    def sequence_in(self, solution: Sequence[int]) -> Indices:
        """The sequence in a solution, whose first values are those of the choices."""
        choices = np.fromiter(solution, np.int64, self.units * len(self.built)).reshape(self.units, -1)
        return np.array(self.built, dtype=np.int32)[choices.argmax(axis=1)]


def once(build: Callable[[Placement], Part]) -> Callable[[Placement], Part]:
    """Makes a function run once for each model, if several metrics or constraints share what it builds."""

    def shared(placement: Placement) -> Part:
        if build not in placement.shared:
            placement.shared[build] = build(placement)
        return placement.shared[build]

    return shared


class RuleModel(NamedTuple):
    """A rule's part of the integer model. Several rules may share one."""

    keep: Callable[[Placement], object] | None = None
    """Adds the constraints that keep the rule."""
    costs: Mapping[str, Callable[[Placement], list[CostPart]]] = {}
    """For each metric that is no constraint, what adds its variables and gives its parts."""
    size: Callable[[Scenario], tuple[int, int]] = lambda scenario: (0, 0)
    """Roughly, the variables and the terms in constraints that it adds for each position."""


def size_per_rule(scenario: Scenario, rules: Sized) -> tuple[int, int]:
    """The `RuleModel.size` of a list of rules that each count the units of some models."""
    return 4 * len(rules), int(np.count_nonzero(scenario.demand)) * len(rules)
