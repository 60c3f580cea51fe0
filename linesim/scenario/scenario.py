"""A checked scenario: integer ticks and model indices, ready for either engine."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Unpack

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.errors import ScenarioError, shown, suggest
from linesim.common.frozen import Frozen, memo_of, read_only
from linesim.common.notebook import card
from linesim.common.words import counted, figure
from linesim.scenario.build import checked_parts
from linesim.scenario.document import Document
from linesim.scenario.doubts import doubts_about
from linesim.scenario.keys import Keys, Sequenced
from linesim.scenario.line import Line
from linesim.scenario.objective import Objective
from linesim.scenario.orders import OrderedUnit
from linesim.scenario.outages import facts_of
from linesim.scenario.overrides import with_cycle_time, with_window
from linesim.scenario.policies import Policy
from linesim.scenario.read_as import read_as
from linesim.scenario.rules import CheckedRules, counts_displacement
from linesim.scenario.section import document_of, plain_data
from linesim.scenario.sequence import names_from, names_in, sequence_of
from linesim.scenario.shift import ShiftClock
from linesim.scenario.spec import FORMAT_VERSION, Model, Order, Outage, ScenarioSpec, Station, Task, Team
from linesim.scenario.teams import listed_teams, noting_pool
from linesim.scenario.words import heading_of, models_table


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Scenario(Frozen):
    """A line, what is to be built on it, and the rules. It is checked once, and never changes.

    Get one from `load`, or build it from the keys of a scenario file:

        Scenario(
            cycle_time=60,
            stations=[Station("Roof", window=72)],
            models=[Model("Base", demand=3, times=[52]), Model("Lux", demand=1, times=[80])],
        )

    Raises:
        ScenarioError: If a key is unknown, missing or wrong.
    """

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
    bases: Ints  # per model, the one of the file that it is a variant of, or itself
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

    def __init__(self, **keys: Unpack[Keys]) -> None:
        _check_keywords(keys)
        sequence = keys.pop("sequence", None)
        document = document_of(keys)
        if sequence is not None:
            names = names_from(sequence, document.column("orders", "number"))
            document = document.with_keys({"sequence": names})
        self.__setstate__(checked_parts(document))

    def replace(self, **changes: Unpack[Keys]) -> "Scenario":
        """A scenario with some keys changed, checked like a file. This one stays as it is.

        None removes a key. `window` sets every station's, and `cycle_time` the speed of a `conveyor`, as
        the flags do. A new `policy` alone drops from the objective what it does not measure, with a warning.

        Raises:
            ScenarioError: If a key is unknown, or the changed scenario is not valid.
        """
        _check_keywords(changes)
        values: dict[str, Any] = dict(changes)
        if values.get("sequence") is not None:
            values["sequence"] = self._listing(values["sequence"], values)
        overrides = {"cycle_time": with_cycle_time, "window": with_window}
        times = {key: values.pop(key) for key in overrides if values.get(key) is not None}
        document = _changed(self.document, values)
        for key, time in times.items():
            document = overrides[key](document, time)
        before = self.document.data
        changed = [key for key, value in document.data.items() if value is not before.get(key)]
        return assembled(checked_parts(document, changed, self))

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
    def warnings(self) -> tuple[str, ...]:
        """What was guessed on reading it, and what is allowed but unlikely to be meant."""
        return (*self.notes, *doubts_about(self))

    @property
    def read_as(self) -> list[str]:
        """What its tables were read as, in a few lines: stations, models, time unit, what was left out."""
        return read_as(self)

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
        # Per model, a number that is equal where the colour is.
        numbers = {color: number for number, color in enumerate(dict.fromkeys(self.colors))}
        return read_only(np.array([numbers[color] for color in self.colors], dtype=np.int64))

    @cached_property
    def model_demand(self) -> Ints:
        # Per model of the file, with the units of its variants.
        return read_only(np.bincount(self.bases, self.demand).astype(np.int64))

    def names(self, sequence: Indices) -> list[str]:
        return [self.models[model] for model in sequence.tolist()]

    def model_names(self, sequence: Indices) -> list[str]:
        # As people know them: a variant goes by its model's name.
        return [self.models[model] for model in self.bases[sequence].tolist()]

    def orders_in(self, sequence: Indices) -> list[OrderedUnit]:
        # The order at each position; none without an order list.
        waiting: list[list[OrderedUnit]] = [[] for _ in self.models]
        for unit in reversed(self.ordered_units):
            waiting[unit.variant].append(unit)
        return [waiting[model].pop() for model in sequence.tolist()] if self.ordered_units else []

    def order_numbers(self, sequence: Indices) -> list[str] | None:
        return [unit.number for unit in self.orders_in(sequence)] if self.ordered_units else None

    def _listing(self, sequence: Any, changes: Mapping[str, Any]) -> list[str]:
        if "orders" in changes and isinstance(sequence, Sequenced):
            return names_from(sequence, document_of({"orders": changes["orders"]}).column("orders", "number"))
        names = names_in(self, sequence)
        if (
            changes.keys() & {"models", "orders"}
            or not self.ordered_units
            or not set(names) <= set(self.models)
        ):
            return names
        # Interchangeable orders keep the turn that the given sequence gave them.
        return [unit.number for unit in self.orders_in(sequence_of(self, names))]

    def to_json(self) -> dict[str, Any]:
        """The keys that were given, as `save` writes them and `load` takes them. It refers to no file."""
        return json.loads(json.dumps(exact_data(self), default=float))

    def __eq__(self, other: object) -> bool:
        """Two are equal if they give the same keys the same values, wherever they were read from."""
        return self is other or (isinstance(other, Scenario) and self.to_json() == other.to_json())

    def __hash__(self) -> int:
        return hash((self.policy, self.models, self.units))

    def __repr__(self) -> str:
        sizes = {"unit": self.units, "model": len(self.model_demand), "station": len(self.spec.stations)}
        facts = [counted(size, noun) for noun, size in sizes.items() if size]
        return f"<Scenario {self.name!r}: {', '.join(facts)}, {self.policy if self.line else 'rules only'}>"

    def _repr_html_(self) -> str:
        cycle = f"Cycle time {figure(self.cycle_time)} {self.time_unit}".strip() if self.cycle_time else ""
        facts = ". ".join(filter(None, [cycle, f"Objective: {self.objective}."]))
        return card(heading_of(self), facts, *self.read_as, models_table(self), warnings=self.warnings)


def exact_data(scenario: Scenario) -> dict[str, Any]:
    """As `to_json`, but a number that is too long for a float stays a Decimal."""
    data = {"version": FORMAT_VERSION} | plain_data(scenario.spec)
    if len(levels := data.get("objective", [])) == 1:
        data["objective"] = next(iter(levels[0])) if list(levels[0].values()) == [1] else levels[0]
    return data


def build(document: Document, **keywords: Any) -> Scenario:
    """The scenario in a document. Keywords that are not None replace its keys."""
    changes = _given(keywords)
    return assembled(checked_parts(_changed(document, changes) if changes else document, changes))


def revise(scenario: Scenario, **keywords: Any) -> Scenario:
    """`replace` for the keywords of a function: None changes nothing, and a repeated call costs nothing."""
    if not isinstance(scenario, Scenario):
        raise ScenarioError(f"{shown(scenario)} is not a scenario", "Pass it through linesim.load first.")
    changes = _given(keywords)
    if changes.get("policy") == scenario.policy:
        del changes["policy"]
    if not changes:
        return scenario
    if "sequence" in changes and scenario.spec.sequence and scenario.spec.baseline is None:
        revised = scenario.replace(**changes)
        # A keyword gives the sequence to score or start from. The file's own stays the baseline.
        return (
            revised.replace(baseline=scenario.spec.sequence) if counts_displacement(revised.spec) else revised
        )
    if not changes.keys() <= {"policy", "objective", "utility_workers"}:
        return scenario.replace(**changes)
    memo, key = memo_of(scenario), json.dumps(changes, default=str)
    if key not in memo:
        memo[key] = scenario.replace(**changes)
    return memo[key]


def _changed(document: Document, changes: Mapping[str, Any]) -> Document:
    data = document_of(changes).data
    return noting_pool(document, data).with_keys(data)


def assembled(parts: Mapping[str, Any]) -> Scenario:
    scenario = Scenario.__new__(Scenario)
    scenario.__setstate__(parts)
    return scenario


def _given(keywords: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keywords.items() if value is not None}


def _check_keywords(keywords: Mapping[str, Any]) -> None:
    for key in keywords.keys() - Keys.__annotations__.keys():
        raise ScenarioError(f"unknown key {shown(key)}", suggest(key, Keys.__annotations__))
