"""The keys under a scenario's `rules`. Two are always there, and each registered rule may bring another."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field, create_model

from linesim.common.registry import Registry
from linesim.scenario.fields import Count, Names
from linesim.scenario.section import Section
from linesim.scenario.table_layout import Column, ListTable

BUILT_IN_RULES = "linesim.rules.builtin"


@dataclass(frozen=True, eq=False)
class RuleKey:
    """A key under `rules`, with its place in a workbook. Several rules may share one."""

    name: str
    """As users write it. `scenario.rules` gets an attribute of this name."""
    type: Any
    """What it holds, as an annotation such as `Many[MySection]` or `PositiveCount | None`."""
    default: Any = None
    """Its value where it is left out, such as `()` for a list."""
    description: str | None = None
    """A line for the JSON Schema, which editors show."""
    prepare: Callable[[Any, Any], Any] | None = None
    """From the value and a `RuleContext` to what `scenario.rules` holds. Without it, that is the value.

    This is the place to turn conditions into arrays, and to refuse values that the types let through.
    """
    table: ListTable | None = None
    """For a list: its sheet in a workbook."""
    settings: tuple[Column, ...] = ()
    """For any other value: its rows in the sheet Settings."""
    needs_colors: bool = False
    """Whether the rule compares the units' colours. Every unit must then have one."""
    options: Callable[[Any], Iterable[str]] | None = None
    """A function from the value to the options that it names outside conditions, which then make variants."""
    needs_baseline: bool = False
    """Whether the rule measures a sequence against the baseline, which is the sequence planned before."""
    uses_previous: bool = True
    """Whether the units launched before the sequence can matter to the rule."""
    draw: Any = None
    """For the random lines of `validate`: from a `Random` and a maker of random conditions to a value."""


RULE_KEYS: Registry[RuleKey] = Registry("rule key", BUILT_IN_RULES)


class Rules(Section):
    """What a sequence must keep to, or pays for, apart from the work on the line."""

    frozen: Count = Field(default=0, description="Units at the head of the given sequence that stay")
    previous: Names = Field(default=(), description="Units launched just before the sequence, oldest first")

    def __new__(cls, *first: Any, **keys: Any) -> "Rules":
        """Pydantic fixes a class's fields, so each instance is of a subclass with the registered keys."""
        return super().__new__(rules_section() if cls is Rules else cls)

    if TYPE_CHECKING:

        def __init__(self, **keys: Any) -> None: ...

        def __getattr__(self, key: str) -> Any: ...

    def replace(self, **changes: Any) -> Self:
        """A copy with some keys changed, and checked."""
        return _rules_from(self._given() | changes)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rules_from, (self._given(),)

    def _given(self) -> dict[str, Any]:
        return {name: value for name, value in self if name in self.model_fields_set}


def _rules_from(keys: dict[str, Any]) -> Any:
    return Rules(**keys)


def rules_section() -> type[Rules]:
    """The class that checks `rules`, with a field for each key that is registered by now."""
    return _section_with(tuple(RULE_KEYS.values()))


@cache
def _section_with(keys: tuple[RuleKey, ...]) -> type[Rules]:
    fields: Any = {key.name: (key.type, Field(key.default, description=key.description)) for key in keys}
    return create_model("Rules", __base__=Rules, __doc__=Rules.__doc__, **fields)


def keys_in_use(rules: Rules) -> Iterator[tuple[RuleKey, Any]]:
    """Each registered key that has a value other than its default, with that value."""
    for key in RULE_KEYS.values():
        if (value := getattr(rules, key.name, key.default)) != key.default:
            yield key, value


def needs_colors(rules: Rules) -> str:
    """The name of a key in use that compares colours; empty if there is none."""
    return next((key.name for key, _ in keys_in_use(rules) if key.needs_colors), "")


def options_named(rules: Rules) -> set[str]:
    """The options that the rules name outside conditions."""
    return {option for key, value in keys_in_use(rules) if key.options for option in key.options(value)}
