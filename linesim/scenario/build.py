"""Builds the checked parts of a scenario from a document. `replace` checks only the changed keys again."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.errors import shown
from linesim.scenario.checked_rules import build_rules
from linesim.scenario.checked_scenario import CheckedScenario
from linesim.scenario.conditions import Units
from linesim.scenario.document import Document
from linesim.scenario.fields import plain_number
from linesim.scenario.line import Line
from linesim.scenario.metrics import METRICS
from linesim.scenario.objective import Objective, build_objective, under_policy
from linesim.scenario.orders import OrderedUnit, with_demand, with_variants
from linesim.scenario.outages import breaks_down, check_outages, outages_in_effect
from linesim.scenario.rule_record import RULES
from linesim.scenario.section import parse
from linesim.scenario.sequence import check_demand, indices_of, listed_orders
from linesim.scenario.shift import build_clock
from linesim.scenario.spec import FORMAT_VERSION, ScenarioSpec, station_names
from linesim.scenario.teams import check_teams, headcount, teams_in_effect
from linesim.scenario.ticks import build_line, cycle_time_of, ends_at_start, needs_fine_ticks, varies

MOST_UNITS = 100_000
MOST_STATIONS = 1_000
MOST_OPERATIONS = 10_000_000
MOST_TIMES = 1_000_000
_SPLIT = "Split the plan into shifts, or the line into sections."
_APART_FROM_THE_LINE = {
    "name",
    "time_unit",
    "policy",
    "sequence",
    "baseline",
    "objective",
    "shift",
}


def checked_parts(
    document: Document, changed: Collection[str] = (), earlier: CheckedScenario | None = None
) -> dict[str, Any]:
    """The fields of a Scenario. `changed` names the keys that were replaced after the document was read.

    If the document comes from an `earlier` scenario, only those keys are parsed.
    """
    check_version(document, FORMAT_VERSION)
    _check_lengths(document)
    spec = _updated(earlier.spec, document, changed) if earlier else parse(ScenarioSpec, document)
    notes = list(document.notes)
    if "policy" in changed and "objective" not in changed and spec.objective and spec.stations:
        written = Objective.of(spec.objective)
        if (objective := under_policy(written, spec.policy)) != written:
            notes.append(f"Under {spec.policy}, the objective is {objective}.")
            document = document.with_keys({"objective": list(map(dict, objective.levels))})
            spec = _updated(spec, document, ["objective"])
    line = earlier.line if earlier and _same_line(earlier.spec, spec, changed) else None
    if earlier and earlier.rules.registered != frozenset(RULES):
        line = None  # a new rule may make other variants
    tells_apart = any(METRICS[name].tells_orders_apart for level in spec.objective or () for name in level)
    if tells_apart and spec.orders and not (document.orders_apart or document.invented_orders):
        document, line = replace(document, orders_apart=True), None
    return {"spec": spec, "document": document, "notes": tuple(notes), **_parts(spec, document, line)}


def check_version(document: Document, newest: int) -> None:
    """Refuse a newer file. This comes before the other checks, since such a file may hold unknown keys."""
    version = str(document.data.get("version", "")) if isinstance(document.data, Mapping) else ""
    if version.isdecimal() and len(version) < 9 and int(version) > newest:
        problem = f"the file has format version {version}, and this linesim reads up to {newest}"
        raise document.error(("version",), problem, "Upgrade linesim.")


def check_unique(names: Sequence[str], document: Document, key: str) -> None:
    seen = set()
    for index, name in enumerate(names):
        if name in seen:
            raise document.error((key, index, "name"), f"the name {shown(name)} is used twice", "Rename one.")
        seen.add(name)


def _updated(spec: ScenarioSpec, document: Document, keys: Collection[str]) -> ScenarioSpec:
    some = {key: document.data.get(key) for key in keys}
    fresh = parse(ScenarioSpec, document.only({"models": (), **some}))
    given = (spec.model_fields_set - some.keys()) | (fresh.model_fields_set & some.keys())
    return ScenarioSpec.model_construct(given, **dict(spec) | {key: getattr(fresh, key) for key in keys})


def _same_line(before: ScenarioSpec, after: ScenarioSpec, changed: Collection[str]) -> bool:
    """Whether the line in ticks can be kept after these keys have changed."""
    facts = needs_fine_ticks, ends_at_start, outages_in_effect, breaks_down, teams_in_effect
    alike = all(fact(before) == fact(after) for fact in facts)
    return alike and _APART_FROM_THE_LINE.issuperset(changed)


def _parts(written: ScenarioSpec, document: Document, line: Line | None) -> dict[str, Any]:
    check_unique([model.name for model in written.models], document, "models")
    written = with_demand(written, document)
    units = sum(model.demand for model in written.models)
    _check_size(written, document, units)
    check_unique(station_names(written), document, "stations")
    check_teams(written, document)
    check_outages(written, document, units)
    _check_has_stations(written, document)
    spec, of_models, mix_groups, orders = with_variants(written, document)
    models, bases = tuple(model.name for model in spec.models), np.array(of_models, dtype=np.int64)
    demand = np.array([model.demand for model in spec.models], dtype=np.int64)
    traits = Units(
        (models[base], each.color, *each.options) for base, each in zip(of_models, spec.models, strict=True)
    )
    if spec.stations:
        line = line or build_line(written, document, bases, traits)
    given, turn = _listed("sequence", spec, document, orders, demand)
    baseline = _listed("baseline", spec, document, orders, demand)[0]
    previous = indices_of(spec.rules.previous, models, document, ("rules", "previous"))
    baseline = given if baseline is None else baseline
    rules = build_rules(spec, document, (bases, np.array(mix_groups)), traits, previous, baseline)
    return {
        "name": spec.name or PurePath(document.source).stem or "scenario",
        "time_unit": spec.time_unit or "",
        "policy": spec.policy,
        "models": models,
        "demand": demand,
        "bases": bases,
        "colors": tuple(model.color for model in spec.models),
        "options": tuple(tuple(model.options) for model in spec.models),
        "line": line,
        "rules": rules,
        "objective": build_objective(spec, document),
        "given": given,
        "utility_workers": headcount(spec),
        "varies": varies(spec),
        "ordered_units": turn,
        "clock": build_clock(spec, document),
        "cycle_time": plain_number(cycle_time_of(spec, document))
        if spec.cycle_time or spec.conveyor
        else None,
    }


def _listed(
    key: str, spec: ScenarioSpec, document: Document, orders: tuple[OrderedUnit, ...], demand: Ints
) -> tuple[Indices | None, tuple[OrderedUnit, ...]]:
    """The sequence under a key as model indices, and the orders in the order in which it lists them."""
    names, models = getattr(spec, key), [model.name for model in spec.models]
    if names is None:
        return None, orders
    if names and (launched := listed_orders(names, orders, models, document, key)):
        return np.array([unit.variant for unit in launched], dtype=np.int32), launched
    sequence = indices_of(names, models, document, (key,))
    check_demand(sequence, models, demand, document.place((key,)))
    return sequence, orders


def _check_lengths(document: Document) -> None:
    """Refuse a list that is too long, before the slow check of each of its items."""
    for key, most in (
        ("stations", MOST_STATIONS),
        *((key, MOST_UNITS) for key in ("models", "work", "orders", "outages", "sequence", "baseline")),
    ):
        if isinstance(entries := document.data.get(key), list) and len(entries) > most:
            problem = f"{len(entries):,} entries are more than the limit of {most:,}"
            raise document.error((key,), problem, _SPLIT)


def _check_size(spec: ScenarioSpec, document: Document, units: int) -> None:
    if units == 0:
        raise document.error(("models",), "there is nothing to build", "Give a model a demand above zero.")
    stations = len(spec.stations)
    for key, size, most, what in (
        ("models", units, MOST_UNITS, "units"),
        ("models", units * stations, MOST_OPERATIONS, "operations (units × stations)"),
        ("models", len(spec.models) * stations, MOST_TIMES, "times (models × stations)"),
    ):
        if size > most:
            problem = f"{size:,} {what} are more than the limit of {most:,}"
            raise document.error((key,), problem, _SPLIT)


def _check_has_stations(spec: ScenarioSpec, document: Document) -> None:
    if spec.work and not spec.stations:
        raise document.error(
            ("work",), "there are tasks but no stations", "Add `stations`, with their names."
        )
    for index, model in enumerate(spec.models):
        if model.times and not spec.stations:
            mend = "Add `stations`, one for each time."
            raise document.error(("models", index, "times"), "there are times but no stations", mend)
