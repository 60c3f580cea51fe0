"""What a rule is, and how one is registered. Other packages ask these records, and compare no names."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, get_args

from linesim.common.arrays import Indices
from linesim.common.errors import ScenarioError, shown, suggest
from linesim.common.numbers import Metric
from linesim.common.registry import Registry
from linesim.scenario.metrics import CONSTRAINT_METRICS, METRICS
from linesim.scenario.rule_keys import BUILT_IN_RULES, RULE_KEYS, RuleKey, Rules, keys_in_use
from linesim.scenario.table_layout import Kind


class Inherited(NamedTuple):
    """What the frozen and previous units have done to a rule, which no waiting unit can undo."""

    miss: float
    """Their part of the rule's constraint metric. No sequence has less, and a feasible one has no more."""
    faults: Iterable[str]
    """A clause for each breach, with the positions."""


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
    """Whether a scenario has the rule. By default: if its `key` is set, or if it has no key."""
    binds: Callable[[Any], object] | None = None
    """Whether a rule that is given can be broken. By default it can if it has a constraint metric."""
    implicit: bool = False
    """Whether it is reported without being asked for. An objective may then omit it without a warning."""
    faults: Callable[[Any, Indices], Iterable[str]] | None = None
    """From a sequence to a clause for each way in which it breaks the rule, with the positions."""
    inherited: Callable[[Any, Indices], Inherited] | None = None
    """For a rule with one constraint metric: from the frozen units, perhaps none, to their breaches.

    These bar nothing, so `faults`, `exact` and the proofs must leave them out. Without it every breach bars.
    """
    warnings: Callable[[Any], Iterable[str]] | None = None
    """Sentences on what a scenario allows, but its author is unlikely to mean."""
    help_calls: Callable[[Any, Indices], Iterable[tuple[int, str]]] | None = None
    """From a sequence to the help that the rule calls, for the launch list: a position from 0, and words."""
    sees_all_traits: bool = True
    """Whether it may read any of `scenario.colors` and `scenario.options`, so that all of them make variants.

    Set it to False if the rule looks only at conditions and at what its key declares. Orders that differ
    in nothing else then count as one variant, which makes the search faster.
    """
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


RESERVED_KEYS = {
    *("frozen", "previous", "described", "registered", "by_key", "earliest", "latest", "bounds_positions"),
    *("merged", "places", "mixes_variants", "mix_of", "compare_colors", "list_entries"),
}
"""The attributes that `scenario.rules` has of its own."""
RULES: Registry[Rule] = Registry("rule", BUILT_IN_RULES)


def register_rule(rule: Rule) -> None:
    """Add a rule. Every scenario that is read or built from now on can have it.

    Args:
        rule: Its record, a `linesim.extend.Rule`.

    Raises:
        ScenarioError: If its name, its key or one of its metrics is taken. Nothing is registered then.
    """
    if not isinstance(rule, Rule):
        raise ScenarioError(f"{shown(rule)} is not a rule", "Pass a linesim.extend.Rule.")
    RULES.check_free(rule.name)
    if fault := _fault_of(rule):
        raise ScenarioError(f"the rule {shown(rule.name)} {fault[0]}", fault[1])
    # The very same record of a key or a metric may serve several rules.
    metrics = [each for each in rule.metrics if METRICS.without_plugins().get(each.name) is not each]
    for metric in metrics:
        _check_metric(metric)
    if rule.key and RULE_KEYS.without_plugins().get(rule.key.name) is not rule.key:
        RULE_KEYS.add(rule.key.name, rule.key)
    for metric in metrics:
        METRICS.add(metric.name, metric)
        if metric.is_constraint:
            CONSTRAINT_METRICS.add(metric.name, metric)
    RULES.add(rule.name, rule)


def sees_all_traits(rules: Rules) -> bool:
    """Whether a rule that may apply under these keys needs every colour and option of every order."""
    used = {key for key, _ in keys_in_use(rules)}
    return any(rule.sees_all_traits and (rule.key is None or rule.key in used) for rule in RULES.values())


def _fault_of(rule: Rule) -> tuple[str, str] | None:
    """What is wrong with the record, and the mend."""
    metrics = rule.metrics
    if not (isinstance(metrics, tuple | list) and all(isinstance(each, Metric) for each in metrics)):
        return "has no tuple of metrics", 'Give one like (Metric("gap_cost", "Cost of the gaps"),).'
    if len({metric.name for metric in metrics}) < len(metrics):
        return "names a metric twice", "Remove one."
    if not callable(rule.measure):
        return (
            f"gives its measure as {shown(rule.measure)}",
            "Give a function of the scenario and a sequence.",
        )
    if rule.inherited and sum(metric.is_constraint for metric in metrics) != 1:
        return "gives `inherited`, but has not exactly one constraint metric", "Register a rule for each."
    if not isinstance(rule.key, RuleKey | None):
        return f"gives its key as {shown(rule.key)}", "Give a linesim.extend.RuleKey."
    return _fault_of_key(rule.key) if rule.key else None


def _fault_of_key(key: RuleKey) -> tuple[str, str] | None:
    if not key.name.isidentifier() or hasattr(Rules, key.name) or key.name in RESERVED_KEYS:
        return f"cannot call its key {shown(key.name)}", "Choose another name."
    for name in ("prepare", "options"):
        if not (getattr(key, name) is None or callable(getattr(key, name))):
            return f"gives its key's {name} as {shown(getattr(key, name))}", "Give a function of the value."
    for column in (*key.settings, *(key.table.columns if key.table else ())):
        if column.kind not in get_args(Kind):
            return f"has a column of the kind {shown(column.kind)}", suggest(column.kind, get_args(Kind))
    for path in (each.key for each in (*key.settings, key.table) if each):
        if path.split(".")[:2] != ["rules", key.name]:
            return f"puts a table's values under {shown(path)}", f"Write rules.{key.name}."
    return None


def _check_metric(metric: Metric) -> None:
    METRICS.check_free(metric.name)
    if not metric.name.isidentifier():
        mend = "Use letters, digits and underscores, like pilot_wait."
        raise ScenarioError(f"{shown(metric.name)} is not a name for a metric", mend)
