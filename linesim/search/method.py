"""The record of a search method, and the registry that `method=` chooses from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from linesim.common.errors import ScenarioError, listed, shown, suggest
from linesim.common.registry import Registry, resolved
from linesim.scenario.fields import InvalidValue
from linesim.scenario.rule_measures import constraints_of
from linesim.scenario.scenario import Scenario
from linesim.search.scope import ANY, Scope


@dataclass(frozen=True)
class Parameter:
    """A setting of a method, which the keyword `parameters` may change."""

    default: Any
    read: Callable[[Any], Any]
    """From the user's text or value to the parameter. It raises InvalidValue."""


@dataclass(frozen=True)
class Method:
    """A search method, and the scenarios that it can take."""

    entry: str | Callable[..., Any]
    """A function, or its `module:name`. It takes a Problem and the parameters, and may return a sequence."""
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    honours: frozenset[str] | None = frozenset()
    """The constraints that it can keep; ANY if it only needs their metrics."""
    needs_stations: bool = False
    needs_evaluator: bool = False
    """Whether it looks inside the line's model, so that scores from the simulator would not do."""
    geometry: frozenset[str] | None = ANY
    """The keys of the line that its own model follows; ANY if it has no model of its own."""
    enumerates: bool = False
    """Whether it falls back on simulating every sequence, under a policy that has no evaluator."""
    keeps_start: bool = True
    """Whether the start counts as found, so that the result is never worse than it."""
    has_stages: bool = False
    """Whether it records its own stages. Otherwise the result lists one, with the method's name."""

    def function(self) -> Callable[..., Any]:
        return resolved(self.entry)

    def check(self, name: str, scenario: Scenario, engine: str, can_evaluate: bool) -> None:
        """Raise ScenarioError if the method does not suit the scenario or the engine."""
        if self.needs_stations and scenario.line is None:
            raise ScenarioError(f"the method {name} needs stations and times", "Use the default method.")
        if self.needs_evaluator and engine == "simulator" and (can_evaluate or not self.enumerates):
            mend = "Use the default method, or the evaluator with a policy that it follows."
            raise ScenarioError(f"the method {name} cannot run on the simulator", mend)
        if lacking := Scope(ANY, self.geometry, ANY).lacks(scenario):
            raise ScenarioError(
                f"the method {name} cannot follow {listed(lacking)}", "Use the default method."
            )
        if self.honours is not ANY and (broken := sorted(constraints_of(scenario) - self.honours)):
            mend = "Use the default method, or drop that from the scenario."
            raise ScenarioError(f"the method {name} cannot honour {listed(broken)}", mend)

    def settings(self, name: str, given: Mapping[str, Any]) -> dict[str, Any]:
        """Every parameter's value: the given one after checking, or else the default."""
        settings = {key: parameter.default for key, parameter in self.parameters.items()}
        for written, value in given.items():
            if (key := written.replace("-", "_")) not in settings:
                mend = suggest(key, settings) if settings else "It takes none."
                raise ScenarioError(f"the method {name} has no parameter {shown(written)}", mend)
            try:
                settings[key] = self.parameters[key].read(value)
            except InvalidValue as invalid:
                raise ScenarioError(invalid.problem, invalid.mend, f"parameter {key}") from None
        return settings


METHODS: Registry[Method] = Registry("method", "linesim.methods.builtin")


def method_named(name: str, place: str = "") -> Method:
    """The registered method, or a ScenarioError at `place` that suggests one."""
    if name not in METHODS:
        raise ScenarioError(f"there is no method {shown(name)}", suggest(name, METHODS), place)
    return METHODS[name]
