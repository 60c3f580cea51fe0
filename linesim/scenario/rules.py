"""From the rules of a scenario file to checked rules on model indices."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.errors import argument, shown, suggest
from linesim.common.frozen import Frozen
from linesim.rules.changeovers import ChangeoverRule
from linesim.rules.leveling import LevelRule
from linesim.rules.spacing import SpacingRule
from linesim.scenario.conditions import Units
from linesim.scenario.document import Document
from linesim.scenario.sequence import indices_of
from linesim.scenario.spec import Paint, Rules, ScenarioSpec, station_names

MOST_RULES = 1000
LONGEST_SPAN = 100_000
MOST_CYCLES = {"offset": 10_000, "busy": 100}


@dataclass(frozen=True, eq=False)
class CheckedRules(Frozen):
    described: Rules = field(compare=False)
    keep_mix: bool
    frozen: int
    previous: Indices
    spacing: tuple[SpacingRule, ...]
    paint: Paint | None
    earliest: Ints
    """Per model, from 1."""
    latest: Ints
    bounds_positions: bool
    """Whether any model gives `earliest` or `latest`."""
    merged: Indices | None = field(metadata={"usual": None})
    """Per model, the one that it counts as in the mix; None where each counts as itself."""
    level: tuple[LevelRule, ...] = field(metadata={"usual": ()})
    changeovers: tuple[ChangeoverRule, ...] = field(metadata={"usual": ()})
    max_ahead: int | None = field(metadata={"usual": None})
    places: Ints | None = field(metadata={"usual": None})
    """Where displacement counts: each unit's position in the baseline, from 0, or −1 if it is new.

    Units are numbered model by model, and within a model in launch order.
    """

    @property
    def mixes_variants(self) -> bool:
        return self.merged is not None

    @property
    def mix_of(self) -> Indices:
        return np.arange(len(self.earliest), dtype=np.int32) if self.merged is None else self.merged

    def replace(self, **changes: Any) -> Rules:
        """The rules as they were described, with some keys changed: for `Scenario.replace`."""
        return self.described.replace(**changes)

    def of_kind(self, kind: str) -> tuple[SpacingRule, ...]:
        return tuple(rule for rule in self.spacing if rule.kind == kind)


def build_rules(
    spec: ScenarioSpec, document: Document, units: int, bases: Ints, traits: Units, baseline: Indices | None
) -> CheckedRules:
    rules = spec.rules
    if rules.frozen and spec.sequence is None:
        mend = f"Add `sequence: [...]`, or pass {argument('sequence', ...)}."
        raise document.error(("rules", "frozen"), "there is no sequence to freeze", mend)
    if rules.frozen > units:
        problem = f"{rules.frozen} units are frozen, but the sequence has {units}"
        raise document.error(("rules", "frozen"), problem, f"Keep it to {units}.")
    for key in ("spacing", "level", "changeovers"):
        if len(getattr(rules, key)) > MOST_RULES:
            raise document.error(("rules", key), "there are too many rules", f"Keep to {MOST_RULES:,}.")
    for index, model in enumerate(spec.models):
        if model.earliest and model.latest and model.earliest > model.latest:
            problem = f"earliest ({model.earliest}) comes after latest ({model.latest})"
            raise document.error(("models", index, "earliest"), problem, "Swap them.")
    names = [model.name for model in spec.models]
    # With work by option nearly every unit is a variant of its own, whose share of the mix says nothing.
    by_models = rules.keep_mix == "models" or (bool(spec.work) and not rules.keep_mix)
    return CheckedRules(
        described=rules,
        keep_mix=bool(rules.keep_mix),
        frozen=rules.frozen,
        previous=indices_of(rules.previous, names, document, ("rules", "previous")),
        spacing=tuple(_spacing_rule(spec, document, index, traits) for index in range(len(rules.spacing))),
        paint=_paint(spec, document),
        earliest=np.array([model.earliest or 1 for model in spec.models], dtype=np.int64),
        latest=np.array([min(model.latest or units, units) for model in spec.models], dtype=np.int64),
        bounds_positions=any(model.earliest or model.latest for model in spec.models),
        merged=bases.astype(np.int32) if by_models and len(set(bases.tolist())) < len(bases) else None,
        level=tuple(
            LevelRule(each.when, float(each.weight), traits.meeting(each.when)) for each in rules.level
        ),
        changeovers=tuple(
            ChangeoverRule(
                f"{shown(each.from_)} to {shown(each.to)}",
                None if each.cost is None else float(each.cost),
                traits.meeting(each.from_),
                traits.meeting(each.to),
            )
            for each in rules.changeovers
        ),
        max_ahead=rules.max_ahead,
        places=np.argsort(baseline, kind="stable")
        if baseline is not None and counts_displacement(spec)
        else None,
    )


def counts_displacement(spec: ScenarioSpec) -> bool:
    return spec.rules.max_ahead is not None or any("displacement" in level for level in spec.objective or ())


def _spacing_rule(spec: ScenarioSpec, document: Document, index: int, traits: Units) -> SpacingRule:
    rule, path = spec.rules.spacing[index], ("rules", "spacing", index)
    if (rule.option is None) == (rule.when is None):
        problem = "both option and when are given" if rule.when else "this key is missing"
        raise document.error((*path, "option"), problem, "Give either `option: NAME` or `when: CONDITION`.")
    if rule.at_most > rule.in_:
        problem = f"at most {rule.at_most} in {rule.in_} can never be broken"
        raise document.error((*path, "at_most"), problem, "Swap the two numbers, or drop the rule.")
    if rule.in_ > LONGEST_SPAN:
        raise document.error((*path, "in"), "the window is too long", f"Keep it to {LONGEST_SPAN:,} units.")
    for key, most in MOST_CYCLES.items():
        if (getattr(rule, key) or 0) > most:
            raise document.error(
                (*path, key), "this counts cycles, and is too large", f"Keep it to {most:,}."
            )
    return SpacingRule(
        option=rule.option or rule.when or "",
        at_most=rule.at_most,
        span=rule.in_,
        kind=rule.kind,
        weight=float(rule.weight),
        station=_station_number(spec, document, index) if rule.kind == "flexible" else 0,
        offset=None if rule.offset is None else float(rule.offset),
        busy=None if rule.busy is None else float(rule.busy),
        has=traits.meeting(rule.when)
        if rule.when
        else np.array([rule.option in each.options for each in spec.models]),
        is_condition=rule.when is not None,
    )


def _station_number(spec: ScenarioSpec, document: Document, index: int) -> int:
    station, path = spec.rules.spacing[index].station, ("rules", "spacing", index, "station")
    if station is None:
        mend = "Add `station: N`, counted from 1."
        raise document.error(path, "a flexible rule needs the station that calls for help", mend)
    station, names = str(station), station_names(spec)
    if station.isdecimal() and len(station) < 5 and 1 <= int(station) <= (len(names) or 1000):
        return int(station)
    if station in names:
        return names.index(station) + 1
    mend = suggest(station, names) if names else "Give its number, from 1 to 1000."
    raise document.error(path, f"there is no station {shown(station)}", mend)


def _paint(spec: ScenarioSpec, document: Document) -> Paint | None:
    paint = spec.rules.paint
    if paint is None:
        return None
    previous = set(spec.rules.previous)
    for index, model in enumerate(spec.models):
        if model.color is None and (model.demand or model.name in previous):
            raise document.error(
                ("models", index, "color"), "the paint rule needs a colour", "Add `color: ...`."
            )
    return paint
