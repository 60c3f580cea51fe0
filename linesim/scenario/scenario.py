"""`Scenario`, and the functions that build one from a document or change one."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Unpack

from linesim.common.errors import ScenarioError, shown, suggest
from linesim.common.frozen import memo_of
from linesim.common.notebook import card
from linesim.common.registry import resolved
from linesim.common.words import counted, figure
from linesim.scenario.build import checked_parts
from linesim.scenario.checked_rules import counts_displacement
from linesim.scenario.checked_scenario import CheckedScenario
from linesim.scenario.document import Document
from linesim.scenario.doubts import doubts_about
from linesim.scenario.keys import Keys, Sequenced
from linesim.scenario.overrides import with_cycle_time, with_window
from linesim.scenario.read_as import read_as
from linesim.scenario.scenario_words import heading_of, models_table
from linesim.scenario.section import document_of, plain_data
from linesim.scenario.sequence import names_from, names_in, sequence_of
from linesim.scenario.spec import FORMAT_VERSION
from linesim.scenario.teams import noting_pool


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Scenario(CheckedScenario):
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

    def __init__(self, **keys: Unpack[Keys]) -> None:
        _check_keywords(keys)
        sequence = keys.pop("sequence", None)
        document = document_of(keys)
        if sequence is not None:
            names = names_from(sequence, document.column("orders", "number"))
            document = document.with_keys({"sequence": names})
        self.__setstate__(checked_parts(document))
        _checked_by_policy(self)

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
        return _checked_by_policy(assembled(checked_parts(document, changed, self)))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What was guessed on reading it, and what is allowed but unlikely to be meant."""
        return (*self.notes, *doubts_about(self))

    @property
    def read_as(self) -> list[str]:
        """What its tables were read as, in a few lines: stations, models, time unit, what was left out."""
        return read_as(self)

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
        # Interchangeable orders stay in the order in which the given sequence had them.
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
    return _checked_by_policy(
        assembled(checked_parts(_changed(document, changes) if changes else document, changes))
    )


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
    """A scenario from its fields, without any check."""
    scenario = Scenario.__new__(Scenario)
    scenario.__setstate__(parts)
    return scenario


def _checked_by_policy(scenario: Scenario) -> Scenario:
    if scenario.line and (check := resolved(scenario.policy_facts.check)):
        check(scenario)
    return scenario


def _given(keywords: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keywords.items() if value is not None}


def _check_keywords(keywords: Mapping[str, Any]) -> None:
    for key in keywords.keys() - Keys.__annotations__.keys():
        raise ScenarioError(f"unknown key {shown(key)}", suggest(key, Keys.__annotations__))
