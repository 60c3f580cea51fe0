"""The record by which a rule takes part in the search for two rules that clash."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, NamedTuple

from linesim.common.arrays import Indices
from linesim.common.registry import resolved
from linesim.scenario.rule_measures import binding_rules
from linesim.scenario.scenario import Scenario


class Automaton(NamedTuple):
    """A rule that looks back only a few units, and so has few states."""

    start: Hashable
    """Its state after the previous and the frozen units."""
    after: Callable[[Any, int], Hashable | None]
    """From a state and a model to the next state; None if a unit of that model breaks the rule there."""


class HardRule(NamedTuple):
    """One constraint as the user wrote it, such as one entry of a list, ready to be solved on its own."""

    words: str
    """Such as "the paint batch limit of 12"."""
    keys: dict[str, Any]
    """The `rules` of a scenario that has only this constraint."""
    traits: Callable[[int], Iterable[tuple[str, Hashable]]]
    """From a model to its keys and values in that scenario. The key `options` comes once for each option.

    Models with the same traits are merged there. Give a `name` to keep them apart.
    """
    is_broken: Callable[[Indices], object]
    """Whether a sequence breaks it."""
    automaton: Automaton | None = None
    """If both rules of a pair have one, a quicker proof is tried first."""
    adjust: Callable[[Scenario, Indices], Scenario] | None = None
    """Adjusts that scenario where `keys` cannot express the rule. It also gets each model's original."""
    source: Any = None
    """The `Rule.hard_rules` that gave it, which the search fills in."""


def hard_rules_of(scenario: Scenario) -> Iterator[HardRule]:
    for rule in binding_rules(scenario):
        if rule.hard_rules:
            yield from (each._replace(source=rule.hard_rules) for each in resolved(rule.hard_rules)(scenario))
