"""Cuts a failing line down to the few units, stations, tasks and rules that still show the fault."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import chain, product
from typing import Any

from linesim.common.arrays import Indices
from linesim.common.errors import ScenarioError
from linesim.formats.load import load
from linesim.scenario.scenario import Scenario, exact_data
from linesim.scenario.sequence import sequence_of

Draft = dict[str, Any]
MOST_SECONDS = 30


def shrink(
    scenario: Scenario, sequence: Indices, faults: list[str], check: Callable[[Scenario], list[str]]
) -> tuple[Draft, list[str]]:
    """A scenario mapping that `check` finds fault with, as small as time allows; and those faults."""
    deadline = time.monotonic() + MOST_SECONDS
    smallest = _as_written(scenario, sequence)
    drafts: Iterator[Draft] = chain([_timing_part(scenario, sequence)], _smaller(smallest))
    while time.monotonic() < deadline and (draft := next(drafts, None)):
        with suppress(ScenarioError):  # a cut may leave stations side by side that the model refuses
            if remaining := check(load(draft)):
                smallest, faults, drafts = draft, remaining, _smaller(draft)
    return smallest, faults


def _as_written(scenario: Scenario, sequence: Indices) -> Draft:
    """The whole scenario with this sequence, and with the baseline that it had."""

    def listed(order: Indices) -> list[str]:
        return scenario.order_numbers(order) or scenario.names(order)

    draft, names = exact_data(scenario), scenario.checked_line.stations
    draft["stations"] = [each | {"name": name} for each, name in zip(draft["stations"], names, strict=True)]
    if baseline := draft.get("baseline") or draft.get("sequence"):
        draft["baseline"] = listed(sequence_of(scenario, baseline))
    return draft | {"sequence": listed(sequence)}


def _timing_part(scenario: Scenario, sequence: Indices) -> Draft:
    """The line and a sequence, with plain times and no rules. Names stay, since the draws go by them."""
    line, written = scenario.checked_line, exact_data(scenario)

    def time_of(ticks: int) -> Decimal:
        return Decimal(int(ticks)) / line.scale

    def row(model: int, side: int) -> list[Any]:
        cells = ([time_of(task[side]) for task in line.tasks_of(model, k)] for k in range(len(line.stations)))
        return [tasks[0] if len(tasks) == 1 else tasks for tasks in cells]

    def station(k: int) -> Draft:
        spread = {"variability": {"distribution": line.distribution[k], "cv": float(line.cv[k])}}
        times = {"window": time_of(line.window[k]), "walk": time_of(line.walk[k])}
        buffer = {"capacity": int(line.capacity[k]), "stock": int(line.stock[k])}
        return {
            "name": line.stations[k],
            **times,
            "workers": int(line.workers[k]),
            **({"beside": line.stations[line.beside[k]]} if line.beside[k] >= 0 else {}),
            **({"reach": time_of(line.reach[k])} if line.reach[k] else {}),
            **({"turns": int(line.turns[k])} if line.turns[k] > 1 else {}),
            **({"buffer": buffer} if line.capacity[k] else {}),
            **_only(written["stations"][k], "breakdowns"),
            **(spread if scenario.varies else {}),
        }

    draft = {
        "cycle_time": time_of(line.cycle),
        "policy": scenario.policy,
        **({"layout": "overlapping"} if line.overlapping else {}),
        **({"end_at_start": True} if line.end_at_start else {}),
        **(_only(written, "utility_workers") if scenario.policy_facts.pooled else {}),
        **_only(written, "outages"),
        "stations": [station(k) for k in range(len(line.stations))],
        "models": [
            {"name": name, "demand": 0, "times": row(model, 0), "utility_times": row(model, 1)}
            for model, name in enumerate(scenario.models)
        ],
    }
    return _with_sequence(draft, scenario.names(sequence))


def _smaller(draft: Draft) -> Iterator[Draft]:
    """The boldest cuts come first."""
    sequence, stations, rules = draft["sequence"], draft["stations"], draft.get("rules", {})
    lists = {
        key: draft[key] for key in ("work", "outages", "utility_workers") if isinstance(draft.get(key), list)
    }
    size = max(len(sequence), len(stations), *map(len, lists.values()))
    while size := size // 2:
        yield from (_without_stations(draft, cut) for cut in _cuts(len(stations), size))
        yield from (_without_units(draft, cut) for cut in _cuts(len(sequence), size))
        for key, items in lists.items():
            yield from (draft | {key: _without(items, cut)} for cut in _cuts(len(items), size))
    for key in ("layout", "end_at_start", "variability", "work", "outages", "baseline", "objective", "shift"):
        if key in draft:
            yield _drop(draft, key)
    for key, rule in rules.items():
        yield draft | {"rules": _drop(rules, key)}
        for cut in _cuts(len(rule) if isinstance(rule, list) else 0, 1):
            yield draft | {"rules": rules | {key: _without(rule, cut)}}
    for part, keys in (
        ("stations", ("variability", "walk", "workers", "beside", "reach", "turns", "buffer", "breakdowns")),
        ("models", ("utility_times", "options", "color")),
        ("orders", ("options", "color")),
    ):
        for key in keys:
            if any(key in each for each in draft.get(part, ())):
                yield draft | {part: [_drop(each, key) for each in draft[part]]}
    if teams := lists.get("utility_workers"):
        yield draft | {"utility_workers": sum(team["count"] for team in teams)}
    for part, keys in (("stations", ("buffer", "breakdowns")), ("utility_workers", ("response", "stations"))):
        items = stations if part == "stations" else teams or []
        for (index, item), key in product(enumerate(items), keys):
            if key in item:
                yield draft | {part: [*items[:index], _drop(item, key), *items[index + 1 :]]}


def _without_units(draft: Draft, cut: slice) -> Draft:
    """An outage stays with its unit, or goes with it."""
    kept = _without(list(range(1, len(draft["sequence"]) + 1)), cut)
    moved = {old: new for new, old in enumerate(kept, 1)}
    smaller = _with_sequence(draft, _without(draft["sequence"], cut))
    if "outages" in draft:
        outages = (each for each in draft["outages"] if each["position"] in moved)
        smaller["outages"] = [each | {"position": moved[each["position"]]} for each in outages]
    return smaller


def _without_stations(draft: Draft, cut: slice) -> Draft:
    """Whatever names them goes too."""
    gone = {station["name"] for station in draft["stations"][cut]}

    def kept(times: Any) -> Any:
        if isinstance(times, Mapping):
            return {name: time for name, time in times.items() if name not in gone}
        return _without(times, cut)

    stations = [
        _drop(each, "beside") if each.get("beside") in gone else each
        for each in _without(draft["stations"], cut)
    ]
    models = [
        {key: kept(value) if key.endswith("times") else value for key, value in model.items()}
        for model in draft["models"]
    ]
    changes: Draft = {"stations": [*stations[:-1], _drop(stations[-1], "buffer")], "models": models}
    for key in draft.keys() & {"work", "outages"}:
        changes[key] = [each for each in draft[key] if each["station"] not in gone]
    if isinstance(teams := draft.get("utility_workers"), list):
        zoned = (
            team | {"stations": [name for name in team["stations"] if name not in gone]}
            if "stations" in team
            else team
            for team in teams
        )
        changes["utility_workers"] = [team for team in zoned if team.get("stations") != []] or 0
    return draft | changes


def _cuts(length: int, size: int) -> Iterator[slice]:
    return (slice(first, first + size) for first in range(0, length, size) if size < length)


def _without(items: list[Any], cut: slice) -> list[Any]:
    return items[: cut.start] + items[cut.stop :]


def _only(mapping: Draft, key: str) -> Draft:
    return {key: mapping[key]} if key in mapping else {}


def _drop(mapping: Draft, unwanted: str) -> Draft:
    return {key: value for key, value in mapping.items() if key != unwanted}


def _with_sequence(draft: Draft, sequence: list[str]) -> Draft:
    """The orders, the demand and the baseline follow it."""
    changes: Draft = {"sequence": sequence}
    demand, left = Counter(sequence), Counter(sequence)
    if "orders" in draft:
        changes["orders"] = [order for order in draft["orders"] if order["number"] in demand]
        demand = Counter(order["model"] for order in changes["orders"])
    if "baseline" in draft:
        changes["baseline"] = []
        for name in draft["baseline"]:
            if left[name] > 0:
                changes["baseline"].append(name)
            left[name] -= 1
    needed = {*demand, *draft.get("rules", {}).get("previous", ())}
    models = [
        model | {"demand": demand[model["name"]]} for model in draft["models"] if model["name"] in needed
    ]
    return draft | {"models": models} | changes
