"""Warnings about what a scenario allows, but its author is unlikely to mean."""

import unicodedata
from collections.abc import Iterable, Iterator

import numpy as np

from linesim.common.errors import listed, shown, suggest
from linesim.scenario.checked_scenario import CheckedScenario
from linesim.scenario.conditions import names_of, parsed, quoted
from linesim.scenario.document import FieldPath
from linesim.scenario.outages import has_outages
from linesim.scenario.rule_measures import rule_parts
from linesim.scenario.rule_record import RULES
from linesim.scenario.spec import Model, Order, conditions_in

FAR_FROM_CYCLE = 20
MOST_UNKNOWN_NAMES = 10


def doubts_about(scenario: CheckedScenario) -> Iterator[str]:
    line = scenario.line
    longest = np.median(line.times[scenario.demand > 0].max(axis=1)) / line.cycle if line else 0
    if longest > FAR_FROM_CYCLE:
        yield f"Operations take up to {longest:,.0f} cycles. Is the cycle time in the same unit as the times?"
    if 0 < longest < 1 / FAR_FROM_CYCLE and scenario.document.tables:
        yield f"Operations take {longest:.1%} of the cycle. Is the cycle time in the same unit as the times?"
    if scenario.spec.end_at_start and scenario.policy_facts.halts:
        yield f"end_at_start has no effect under the policy {scenario.policy}."
    if has_outages(scenario.spec) and not scenario.policy_facts.halts:
        yield f"Outages and breakdowns are ignored under {scenario.policy}. They need stop or andon."
    if scenario.teams and not scenario.policy_facts.pooled:
        yield f"The teams are ignored under {scenario.policy}. They need andon."
    yield from _about_breakdowns(scenario)
    yield from _about_objective(scenario)
    if scenario.line and scenario.document.tables:
        yield from lookalikes("stations", scenario.line.stations)
    for warnings in rule_parts(scenario, "warnings"):
        yield from warnings(scenario)
    yield from _about_conditions(scenario)


def _about_breakdowns(scenario: CheckedScenario) -> Iterator[str]:
    for index, station in enumerate(scenario.stations):
        if station.breakdowns and station.breakdowns.lasts > station.breakdowns.every:
            place = scenario.document.place(("stations", index, "breakdowns", "lasts"))
            yield f"{place}: the station is down for longer than it runs. Are both times in one unit?"


def _about_objective(scenario: CheckedScenario) -> Iterator[str]:
    """Rules that the objective ignores, and metrics without their rule."""
    for rule in RULES.values():
        if rule.implicit or not (costs := rule.cost_metrics):
            continue
        used, given = [name for name in costs if name in scenario.objective.metrics], rule.is_given(scenario)
        if given and not used:
            yield f"The objective ignores the {rule.name}. Add {costs[0]} to it to make them count."
        if used and not given and scenario.spec.objective:
            yield f"The objective names {used[0]}, which is always 0 without {rule.name}."


def _about_conditions(scenario: CheckedScenario) -> Iterator[str]:
    """Names in conditions that no unit has, and names that need quotes to be read as one."""
    spec = scenario.spec
    if not (conditions := list(conditions_in(spec))):
        return
    units: list[Model | Order] = [*spec.models, *spec.orders]
    known = {model.name for model in spec.models}.union(*(unit.options for unit in units))
    known.update(unit.color for unit in units if unit.color)
    unknown: dict[str, FieldPath] = {}
    for path, written in conditions:
        if written in known and parsed(written) != written:
            mend = f"For that one, write {quoted(written)}; in YAML, inside single quotes."
            yield f"{scenario.document.place(path)}: this is not read as the name {shown(written)}. {mend}"
        for name in names_of(parsed(written)):
            if name not in known:
                unknown.setdefault(name, path)
    for name, path in list(unknown.items())[:MOST_UNKNOWN_NAMES]:
        problem = f"no unit has the model, colour or option {shown(name)}, so that name is false"
        yield f"{scenario.document.place(path)}: {problem}. {suggest(name, sorted(known))}"
    if rest := list(unknown)[MOST_UNKNOWN_NAMES:]:
        yield f"No unit has these names in conditions either: {listed(map(shown, rest))}."


def lookalikes(what: str, names: Iterable[str]) -> list[str]:
    """A warning for the first two names that differ only as Red and RED do."""
    first: dict[str, str] = {}
    for name in dict.fromkeys(names):
        other = first.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if other != name:
            return [f"The {what} {shown(other)} and {shown(name)} count as two. Is one misspelt?"]
    return []
