"""A scenario's rules once they are checked, with models as indices."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from linesim.common.arrays import Indices, Ints, Mask
from linesim.common.errors import argument
from linesim.common.frozen import Frozen, FrozenMapping
from linesim.scenario.conditions import Units
from linesim.scenario.document import Document
from linesim.scenario.metrics import METRICS
from linesim.scenario.rule_keys import RULE_KEYS, Rules, keys_in_use, needs_colors
from linesim.scenario.rule_record import RULES
from linesim.scenario.spec import ScenarioSpec

MOST_RULES = 1000
"""Under one key."""


@dataclass(frozen=True, eq=False)
class CheckedRules(Frozen):
    """The facts that all rules share. Each registered key is an attribute too, with its prepared value."""

    described: Rules
    registered: frozenset[str]
    """The names of the rules that it can have: those that were registered when it was built."""
    by_key: Mapping[str, Any]
    frozen: int
    previous: Indices
    earliest: Ints
    """Per model, its first allowed position, from 1."""
    latest: Ints
    bounds_positions: bool
    """Whether any model gives `earliest` or `latest`."""
    merged: Indices | None
    """Per model, the one that it counts as in the mix; None where each counts as itself."""
    places: Ints | None
    """Where a baseline is needed: each unit's position in it, from 0, or −1 if the unit is new.

    Units are numbered model by model, and within a model in launch order.
    """

    def __getattr__(self, key: str) -> Any:
        if key in (prepared := vars(self).get("by_key", {})):
            return prepared[key]
        if key in RULE_KEYS.without_plugins():  # it was registered after the scenario was built
            return RULE_KEYS[key].default
        raise AttributeError(f"the rules have no key {key!r}")

    @property
    def mixes_variants(self) -> bool:
        return self.merged is not None

    @property
    def mix_of(self) -> Indices:
        """Per model, the one that it counts as in the mix."""
        return np.arange(len(self.earliest), dtype=np.int32) if self.merged is None else self.merged

    @property
    def compare_colors(self) -> bool:
        return bool(needs_colors(self.described))

    @property
    def list_entries(self) -> int:
        """How many rules are listed under all keys together, which tells how long measuring takes."""
        return sum(len(value) for _, value in keys_in_use(self.described) if isinstance(value, tuple))

    def replace(self, **changes: Any) -> Rules:
        """The rules as they were described, with some keys changed: for `Scenario.replace`."""
        return self.described.replace(**changes)


class RuleContext:
    """What a `RuleKey` may ask of the scenario while it prepares its value."""

    def __init__(self, spec: ScenarioSpec, document: Document, traits: Units) -> None:
        self.spec, self._document, self._traits = spec, document, traits
        self.key = ""
        """The key that is being prepared."""
        # With work by option, nearly every unit is a variant of its own, whose share of the mix says nothing.
        self.mix_counts_models = bool(spec.work)
        """Whether a model's variants count as one in the mix. A key may change this."""

    def meeting(self, condition: str) -> Mask:
        """For each of `scenario.models`, whether it meets the condition."""
        return self._traits.meeting(condition)

    def error(self, problem: str, mend: str, *path: str | int) -> Exception:
        """The error to raise for a bad value. `path` leads from the key to it, such as `2, "at_most"`."""
        return self._document.error(("rules", self.key, *path), problem, mend)


def build_rules(
    spec: ScenarioSpec,
    document: Document,
    groups: tuple[Ints, Ints],
    traits: Units,
    previous: Indices,
    baseline: Indices | None,
) -> CheckedRules:
    """`spec` lists the variants as models, and `traits` has what conditions see of each.

    `groups` has each variant's model, and what it counts as in a mix that counts variants apart.
    """
    units = sum(model.demand for model in spec.models)
    _check_positions(spec, document, units)
    _check_colors(spec, document)
    context, by_key = RuleContext(spec, document, traits), {}
    for key in RULE_KEYS.values():
        context.key, value = key.name, getattr(spec.rules, key.name, key.default)
        if isinstance(value, tuple) and len(value) > MOST_RULES:
            raise context.error("there are too many rules", f"Keep to {MOST_RULES:,}.")
        by_key[key.name] = key.prepare(value, context) if key.prepare and value != key.default else value
    return CheckedRules(
        described=spec.rules,
        registered=frozenset(RULES),
        by_key=FrozenMapping(by_key),
        frozen=spec.rules.frozen,
        previous=previous,
        earliest=np.array([model.earliest or 1 for model in spec.models], dtype=np.int64),
        latest=np.array([min(model.latest or units, units) for model in spec.models], dtype=np.int64),
        bounds_positions=any(model.earliest or model.latest for model in spec.models),
        merged=as_one(groups[0] if context.mix_counts_models else groups[1]),
        places=np.argsort(baseline, kind="stable")
        if baseline is not None and counts_displacement(spec)
        else None,
    )


def counts_displacement(spec: ScenarioSpec) -> bool:
    """Whether a rule or the objective looks at how far units stand from their places in the baseline."""
    return needs_baseline(dict(spec.rules), (name for level in spec.objective or () for name in level))


def needs_baseline(rules: Mapping[str, Any], metrics: Iterable[str]) -> bool:
    """The same for the keys under `rules`, which need not be checked yet, and the objective's metrics."""
    keys = (key for key in RULE_KEYS.values() if rules.get(key.name) not in (None, key.default))
    return any(key.needs_baseline for key in keys) or any(METRICS[name].needs_baseline for name in metrics)


def as_one(groups: Indices | Ints) -> Indices | None:
    """For `CheckedRules.merged`: each model as the first of its group; None if each is alone."""
    _, firsts, kinds = np.unique(groups, return_index=True, return_inverse=True)
    return None if len(firsts) == len(groups) else firsts[kinds].astype(np.int32)


def _check_positions(spec: ScenarioSpec, document: Document, units: int) -> None:
    frozen = spec.rules.frozen
    if frozen and spec.sequence is None:
        mend = f"Add `sequence: [...]`, or pass {argument('sequence', ...)}."
        raise document.error(("rules", "frozen"), "there is no sequence to freeze", mend)
    if frozen > units:
        problem = f"{frozen} units are frozen, but the sequence has {units}"
        raise document.error(("rules", "frozen"), problem, f"Keep it to {units}.")
    for index, model in enumerate(spec.models):
        if model.earliest and model.latest and model.earliest > model.latest:
            problem = f"earliest ({model.earliest}) comes after latest ({model.latest})"
            raise document.error(("models", index, "earliest"), problem, "Swap them.")


def _check_colors(spec: ScenarioSpec, document: Document) -> None:
    key, previous = needs_colors(spec.rules), set(spec.rules.previous)
    for index, model in enumerate(spec.models):
        if key and model.color is None and (model.demand or model.name in previous):
            problem = f"the {key} rule needs a colour"
            raise document.error(("models", index, "color"), problem, "Add `color: ...`.")
