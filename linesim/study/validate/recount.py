"""Work by option and an order book's rules, counted afresh from the scenario as it was written.

Both engines take these from the same code, so that comparing them would show no fault there.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import isclose
from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Indices
from linesim.rules.table import sequence_metrics
from linesim.scenario.conditions import Condition, parsed
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import sequence_of
from linesim.scenario.spec import Model, Order, Rules

MOST_OPERATIONS = 20_000
"""Work is added up again for so many at the head of each sequence."""
Tasks = list[tuple[float, float]]
Amounts = Iterator[tuple[str, float]]
"""Parts of metrics, by name."""


class _Unit(NamedTuple):
    model: Model
    order: Order | None
    options: set[str]
    names: set[str | None]
    """Those that hold for it in a condition."""


def has_rules_to_recount(scenario: Scenario) -> bool:
    rules = scenario.spec.rules
    return bool(rules.keep_mix or rules.spacing or rules.level or rules.changeovers) or (
        scenario.rules.places is not None
    )


def against_written_work(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    """The first operation whose tasks are not those that its unit's model and options give it."""
    line, at_station = scenario.checked_line, defaultdict(list)
    for task in scenario.work:
        at_station[task.station].append(task)
    for position, unit in enumerate(_units(scenario, sequence)[: MOST_OPERATIONS // len(line.stations)]):
        for station, name in enumerate(line.stations):
            written = _own_tasks(unit.model, station, name) + [
                (float(task.time), float(task.time if task.utility_time is None else task.utility_time))
                for task in at_station[name]
                if task.when is None or _meets(unit, task.when)
            ]
            used = [(a / line.scale, b / line.scale) for a, b in line.tasks_of(sequence[position], station)]
            if not _same_work(written, used, 1 / line.scale):
                operation = f"the tasks of unit {position + 1} at station {name!r}"
                yield f"{operation} are {written} as written, and {used} in the engines"
                return


def against_written_rules(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    units, rules, counted = (
        _units(scenario, sequence),
        scenario.spec.rules,
        sequence_metrics(scenario, sequence),
    )
    previous = [_previous_unit(scenario, name) for name in rules.previous]
    expected: dict[str, float] = defaultdict(float)
    for name, amount in (
        *_mix(rules, units, sequence),
        *_spacing(rules, previous, units),
        *_level(rules, units),
        *_changeovers(rules, previous[-1:] + units),
        *_positions(scenario, units, sequence),
    ):
        expected[name] += amount
    for name, value in sorted(expected.items()):
        if not isclose(value, seen := counted.get(name, 0), rel_tol=1e-8, abs_tol=1e-8):
            yield f"{name} is {value:.15g} by a plain count, and {seen:.15g} in the engines"


def _units(scenario: Scenario, sequence: Indices) -> list[_Unit]:
    models = {model.name: model for model in scenario.spec.models}
    orders = {order.number: order for order in scenario.orders}
    if numbers := scenario.order_numbers(sequence):
        return [_unit(models[orders[number].model], orders[number]) for number in numbers]
    return [_unit(models[name], None) for name in scenario.names(sequence)]


def _unit(model: Model, order: Order | None) -> _Unit:
    options = {*model.options, *(order.options if order else ())}
    return _Unit(model, order, options, {model.name, (order and order.color) or model.color, *options})


def _previous_unit(scenario: Scenario, name: str) -> _Unit:
    model, index = scenario.model(name), scenario.models.index(name)
    if model.name != name:  # a variant, which has no description of its own
        model = model.model_copy(update={"color": scenario.colors[index], "options": scenario.options[index]})
    return _unit(model, None)


def _meets(unit: _Unit, written: str) -> bool:
    def holds(condition: Condition) -> bool:
        if isinstance(condition, str):
            return condition in unit.names
        found = map(holds, condition.parts)
        return all(found) if condition.word == "and" else any(found) != (condition.word == "not")

    return holds(parsed(written))


def _own_tasks(model: Model, station: int, name: str) -> Tasks:
    def cell(times: Any, otherwise: Any) -> Any:
        return (
            times.get(name, otherwise)
            if isinstance(times, Mapping)
            else times[station]
            if times
            else otherwise
        )

    helped = cell(model.utility_times, own := cell(model.times, 0))
    times, utility_times = (np.array(side, dtype=float, ndmin=1).tolist() for side in (own, helped))
    return list(zip(times if isinstance(helped, tuple) else [sum(times)], utility_times, strict=True))


def _same_work(written: Tasks, used: Tasks, tick: float) -> bool:
    """Tasks of one ratio may have been merged, so sums are compared. The last tells how the ratios differ."""

    def sums(tasks: Tasks) -> list[float]:
        spread = sum(utility**2 / time for time, utility in tasks if time)
        return [sum(time for time, _ in tasks), sum(utility for _, utility in tasks), spread]

    # Times finer than a millionth are rounded, which may change a ratio by any amount.
    is_exact = all(round(time, 6) == time for task in written for time in task)
    pairs = list(zip(sums(written), sums(used), strict=True))[: 3 if is_exact else 2]
    return all(isclose(*pair, abs_tol=0 if is_exact else tick * len(written)) for pair in pairs)


def _mix(rules: Rules, units: list[_Unit], sequence: Indices) -> Amounts:
    if rules.keep_mix:
        kinds = np.array([unit.model.name for unit in units]) if rules.keep_mix == "models" else sequence
        positions = np.arange(1, len(units) + 1)
        for kind, demand in Counter(kinds.tolist()).items():
            count, share = np.cumsum(kinds == kind), positions * demand / len(units)
            yield "mix_excess", np.abs(count - np.clip(count, np.floor(share), np.ceil(share))).sum()


def _spacing(rules: Rules, previous: list[_Unit], units: list[_Unit]) -> Amounts:
    for rule in rules.spacing:
        has = [
            _meets(each, rule.when) if rule.when else rule.option in each.options for each in previous + units
        ]
        # By the unit that each window ends at, from the first of the previous ones.
        excess = np.maximum(np.convolve(has, np.ones(rule.in_)) - rule.at_most, 0)
        if rule.kind == "hard":
            yield "hard_spacing_excess", excess[len(previous) :].sum()
        elif rule.kind == "soft":
            yield "spacing_excess", float(rule.weight) * excess[len(previous) :].sum()
            full = excess[max(len(previous), rule.in_ - 1) : len(has)]
            yield "spacing_windows", float(rule.weight) * np.count_nonzero(full)


def _level(rules: Rules, units: list[_Unit]) -> Amounts:
    for rule in rules.level:
        has = np.array([_meets(unit, rule.when) for unit in units])
        share = np.arange(1, len(units) + 1) * has.mean()
        yield "usage_deviation", float(rule.weight) * np.square(np.cumsum(has) - share).sum()


def _changeovers(rules: Rules, units: list[_Unit]) -> Amounts:
    for rule in rules.changeovers:
        count = sum(
            _meets(first, rule.from_) and _meets(second, rule.to) for first, second in pairwise(units)
        )
        if rule.cost is None:
            yield "banned_changeovers", count
        else:
            yield "changeover_cost", float(rule.cost) * count


def _positions(scenario: Scenario, units: list[_Unit], sequence: Indices) -> Amounts:
    spec, places = scenario.spec, defaultdict[int, deque[int]](deque)
    written = spec.baseline or spec.sequence
    for place, kind in enumerate((sequence_of(scenario, written) if written else sequence).tolist(), 1):
        places[kind].append(place)
    counts_moves = spec.rules.max_ahead is not None or "displacement" in scenario.objective.metrics
    for position, (unit, kind) in enumerate(zip(units, sequence.tolist(), strict=True), 1):
        bounded: list[Model | Order] = [unit.model, *([unit.order] if unit.order else [])]
        yield "position_excess", max(0, *((each.earliest or 1) - position for each in bounded))
        yield "position_excess", max(0, *(position - (each.latest or position) for each in bounded))
        ahead = places[kind].popleft() - position
        if counts_moves:
            yield "displacement", abs(ahead)
        if spec.rules.max_ahead is not None:
            yield "position_excess", max(0, ahead - spec.rules.max_ahead)
