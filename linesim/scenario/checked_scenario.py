"""The data of a checked scenario: integer ticks and model indices, ready for either engine."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.errors import ScenarioError, shown, suggest
from linesim.common.frozen import Frozen, read_only
from linesim.scenario.checked_rules import CheckedRules
from linesim.scenario.document import Document
from linesim.scenario.line import Line
from linesim.scenario.objective import Objective
from linesim.scenario.orders import OrderedUnit
from linesim.scenario.outages import facts_of
from linesim.scenario.policies import Policy
from linesim.scenario.shift import ShiftClock
from linesim.scenario.spec import Model, Order, Outage, ScenarioSpec, Station, Task, Team
from linesim.scenario.teams import listed_teams


@dataclass(frozen=True, eq=False, repr=False, init=False)
class CheckedScenario(Frozen):
    """The base of `Scenario`. The modules that a `Scenario` calls take this, to avoid circular imports."""

    name: str
    """As given, or else the file's."""
    policy: str
    """What happens when work does not fit."""
    models: tuple[str, ...]
    """The models' names. An array of model indices counts in this order."""
    demand: Ints
    """How many units of each of `models` are built."""
    cycle_time: float | None
    """From one launch to the next."""
    time_unit: str
    """The label of every time; it may be empty."""
    utility_workers: int | None
    """How many there are under `andon`, in all teams together."""

    # The rest serves the other packages, and is no part of the public interface.
    bases: Ints  # per model, the index of the model of which it is a variant, or its own
    colors: tuple[str | None, ...]
    options: tuple[tuple[str, ...], ...]
    line: Line | None  # None where only rules matter
    rules: CheckedRules
    objective: Objective
    given: Indices | None
    varies: bool  # whether `variability` is given, even with a cv of zero, or breakdowns that count
    ordered_units: tuple[OrderedUnit, ...]  # orders of one variant launch in this order
    clock: ShiftClock | None
    spec: ScenarioSpec
    document: Document  # for the places in messages
    notes: tuple[str, ...]

    @property
    def sequence(self) -> list[str] | None:
        """The sequence in use today, as model names."""
        return None if self.given is None else self.names(self.given)

    @cached_property
    def units(self) -> int:
        """How many units the sequence has."""
        return int(self.demand.sum())

    @property
    def stations(self) -> tuple[Station, ...]:
        """The stations, as they were described."""
        return tuple(self.spec.stations)

    @property
    def orders(self) -> tuple[Order, ...]:
        """The order list, as it was described; empty without one."""
        return tuple(self.spec.orders)

    @property
    def work(self) -> tuple[Task, ...]:
        """The tasks with conditions, as they were described."""
        return tuple(self.spec.work)

    @property
    def outages(self) -> tuple[Outage, ...]:
        """The outages, as they were described."""
        return tuple(self.spec.outages)

    @property
    def teams(self) -> tuple[Team, ...]:
        """The teams of utility workers, as they were described; empty if only their number is given."""
        return listed_teams(self.spec)

    def model(self, name: str) -> Model:
        """The model of this name, as it was described.

        Raises:
            ScenarioError: If there is none.
        """
        described = {model.name: model for model in self.spec.models}
        name = next((unit.model for unit in self.ordered_units if self.models[unit.variant] == name), name)
        if name not in described:
            raise ScenarioError(f"there is no model {shown(name)}", suggest(name, described))
        return described[name]

    @cached_property
    def policy_facts(self) -> Policy:
        return facts_of(self.spec)

    @property
    def checked_line(self) -> Line:
        # For code that runs only where there are stations.
        assert self.line is not None
        return self.line

    @property
    def standing(self) -> Indices | None:
        # What is launched if nobody sequences: the given sequence, or else the order list as it stands.
        if self.given is not None:
            return self.given.copy()
        return (
            np.array([unit.variant for unit in self.ordered_units], np.int32) if self.ordered_units else None
        )

    @property
    def frozen_head(self) -> Indices:
        return np.zeros(0, np.int32) if self.given is None else self.given[: self.rules.frozen].copy()

    @cached_property
    def color_index(self) -> Ints:
        # Per model, a number for its colour.
        numbers = {color: number for number, color in enumerate(dict.fromkeys(self.colors))}
        return read_only(np.array([numbers[color] for color in self.colors], dtype=np.int64))

    @cached_property
    def model_demand(self) -> Ints:
        # The demand of each model of the file, its variants included.
        return read_only(np.bincount(self.bases, self.demand).astype(np.int64))

    def names(self, sequence: Indices) -> list[str]:
        return [self.models[model] for model in sequence.tolist()]

    def model_names(self, sequence: Indices) -> list[str]:
        # The names that people know: a variant has the name of its model.
        return [self.models[model] for model in self.bases[sequence].tolist()]

    def orders_in(self, sequence: Indices) -> list[OrderedUnit]:
        # The order at each position; none without an order list.
        waiting: list[list[OrderedUnit]] = [[] for _ in self.models]
        for unit in reversed(self.ordered_units):
            waiting[unit.variant].append(unit)
        return [waiting[model].pop() for model in sequence.tolist()] if self.ordered_units else []

    def order_numbers(self, sequence: Indices) -> list[str] | None:
        return [unit.number for unit in self.orders_in(sequence)] if self.ordered_units else None
