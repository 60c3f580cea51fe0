"""What a rule is, and how one is registered. Other packages ask these records, and compare no names."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from typing import Any

from linesim.common.arrays import Indices
from linesim.common.errors import ScenarioError, shown
from linesim.common.numbers import Metric
from linesim.common.registry import Registry
from linesim.scenario.checked_rules import CheckedRules
from linesim.scenario.metrics import CONSTRAINT_METRICS, METRICS
from linesim.scenario.rule_keys import BUILT_IN_RULES, RULE_KEYS, RuleKey, Rules


@dataclass(frozen=True, eq=False)
class Rule:
    """Something that a sequence pays for or must keep to, whatever the policy.

    Only `name`, `metrics` and `measure` are needed. Its functions take the `Scenario` first, and a sequence
    as an array of indices into `scenario.models`. Each part from `batch` on may be given as `"module:name"`,
    and is then imported only when it is needed.
    """

    name: str
    """As messages call it, such as "spacing rules"."""
    metrics: tuple[Metric, ...]
    """What it measures. A sequence breaks the rule where a metric with `is_constraint` is above zero."""
    measure: Callable[[Any, Indices], Iterable[float]]
    """From a sequence to a value for each of its metrics."""
    key: RuleKey | None = None
    """Its key under `rules`."""
    given: Callable[[Any], object] | None = None
    """Whether a scenario has the rule. By default it has if the `key` is in use, and always without a key."""
    binds: Callable[[Any], object] | None = None
    """Whether a rule that is given can be broken. By default it can if it has a constraint metric."""
    implicit: bool = False
    """Whether it is measured without being asked for, so that no warning is due if the objective omits it."""
    faults: Callable[[Any, Indices], Iterable[str]] | None = None
    """From a sequence to a clause for each way in which it breaks the rule, with the positions."""
    stays_broken: bool = False
    """A claim that `faults` also takes the head of a sequence, and that no later unit can mend them."""
    warnings: Callable[[Any], Iterable[str]] | None = None
    """Sentences on what a scenario allows, but its author is unlikely to mean."""
    calls: Callable[[Any, Indices], Iterable[tuple[int, str]]] | None = None
    """From a sequence to the help that the rule calls, for the launch list: a position from 0, and words."""
    pricing_order: int = 100
    """The search prices a move by the lower numbers first, so a rule that is quick to refuse one is low."""

    batch: Any = None
    """For a rule of one metric: a faster `measure`, from rows of sequences to an array of values."""
    terms: Any = None
    """From a metric's name to the `Term`s whose weighted values add up to it.

    Without them, or where it gives None, the search calls `measure` for every move.
    """
    start: Any = None
    """From a level sequence to one that suits the rule, for the search to start from."""
    bounds: Any = ()
    """The `Bound`s that it claims."""
    allowed_positions: Any = None
    """From arrays of models and their copy numbers to each copy's first and last position, all from 0."""
    infeasible: Any = None
    """Sentences that each prove that no sequence keeps the rule."""
    hard_rules: Any = None
    """Its `HardRule`s, which are tried in pairs to find the two that clash."""
    exact: Any = None
    """Its `RuleModel`, for the method `exact`."""
    chart: Any = None
    """From a sequence to the rule's `Row`s and `Marks` in the sequence plot."""
    exhibit: Any = None
    """An `Exhibit`: a picture of its own, and perhaps tables, for the report."""
    recount: Any = None
    """For `validate`: from a `Launched` sequence to pairs of a metric and a part of its value.

    It should count from the rule as it was written, and share no code with `measure`.
    """

    @property
    def cost_metrics(self) -> list[str]:
        """The names of its metrics that are no constraints."""
        return [metric.name for metric in self.metrics if not metric.is_constraint]

    def is_given(self, scenario: Any) -> bool:
        if self.given:
            return bool(self.given(scenario))
        key = self.key
        return key is None or getattr(scenario.spec.rules, key.name, key.default) != key.default

    def constrains(self, scenario: Any) -> bool:
        """Whether some sequence of a scenario that has the rule may break it."""
        return bool(self.binds(scenario)) if self.binds else len(self.cost_metrics) < len(self.metrics)


RULES: Registry[Rule] = Registry("rule", BUILT_IN_RULES)


def register_rule(rule: Rule) -> None:
    """Add a rule to every scenario, command and table from now on.

    Args:
        rule: Its record, a `linesim.extend.Rule`.

    Raises:
        ScenarioError: If its name, its key or one of its metrics is taken. Nothing is registered then.
    """
    if not isinstance(rule, Rule):
        raise ScenarioError(f"{shown(rule)} is not a rule", "Pass a linesim.extend.Rule.")
    RULES.check_free(rule.name)
    # The very same record of a key or a metric may serve several rules.
    metrics = [each for each in rule.metrics if METRICS.without_plugins().get(each.name) is not each]
    for metric in metrics:
        _check_metric(metric)
    if rule.key and RULE_KEYS.without_plugins().get(rule.key.name) is not rule.key:
        _check_key(rule.key.name)
        RULE_KEYS.add(rule.key.name, rule.key)
    for metric in metrics:
        METRICS.add(metric.name, metric)
        if metric.is_constraint:
            CONSTRAINT_METRICS.add(metric.name, metric)
    RULES.add(rule.name, rule)


def _check_metric(metric: Metric) -> None:
    METRICS.check_free(metric.name)
    if not metric.name.isidentifier():
        mend = "Use letters, digits and underscores, like pilot_wait."
        raise ScenarioError(f"{shown(metric.name)} is not a name for a metric", mend)


def _check_key(name: str) -> None:
    is_attribute = any(name in dir(each) for each in (Rules, CheckedRules))
    if not name.isidentifier() or name.startswith("_") or is_attribute or name in _FIELDS:
        raise ScenarioError(f"the rule key name {shown(name)} cannot be used", "Choose another.")


_FIELDS = {field.name for field in fields(CheckedRules)}
