"""Work by option and an order book's rules, counted afresh from the scenario as it was written.

Both engines take these from the same code, so that comparing them would show no fault there.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import isclose
from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Indices
from linesim.scenario.conditions import Condition, parsed
from linesim.scenario.rule_measures import rule_parts, rules_of, sequence_metrics
from linesim.scenario.scenario import Scenario
from linesim.scenario.spec import Model, Order

MOST_OPERATIONS = 20_000
"""Work is added up again for so many at the head of each sequence."""
Tasks = list[tuple[float, float]]


class WrittenUnit(NamedTuple):
    """A unit as the scenario describes it, before orders are merged into variants."""

    model: Model
    order: Order | None
    options: set[str]
    names: set[str | None]
    """Those that hold for it in a condition."""

    def meets(self, condition: str) -> bool:
        def holds(part: Condition) -> bool:
            if isinstance(part, str):
                return part in self.names
            found = map(holds, part.parts)
            return all(found) if part.word == "and" else any(found) != (part.word == "not")

        return holds(parsed(condition))


class Launched(NamedTuple):
    """A sequence, for a rule's `recount`."""

    sequence: Indices
    """As indices into `scenario.models`."""
    units: list[WrittenUnit]
    """The unit at each position."""
    previous: list[WrittenUnit]
    """The units launched before, oldest first."""


def has_rules_to_recount(scenario: Scenario) -> bool:
    return any(rule.recount for rule in rules_of(scenario))


def against_written_rules(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    """Each metric for which a rule's `recount` differs from its `measure`."""
    previous = [_previous_unit(scenario, name) for name in scenario.spec.rules.previous]
    launched, expected = (
        Launched(sequence, _units(scenario, sequence), previous),
        defaultdict[str, float](float),
    )
    for recount in rule_parts(scenario, "recount"):
        for name, amount in recount(scenario, launched):
            expected[name] += amount
    counted = sequence_metrics(scenario, sequence)
    unchecked = {metric.name for rule in rules_of(scenario) if not rule.recount for metric in rule.metrics}
    for name in sorted((counted.keys() | expected.keys()) - unchecked):
        if not isclose(expected[name], seen := counted.get(name, 0), rel_tol=1e-8, abs_tol=1e-8):
            yield f"{name} is {expected[name]:.15g} by a plain count, and {seen:.15g} in the engines"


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
                if task.when is None or unit.meets(task.when)
            ]
            used = [(a / line.scale, b / line.scale) for a, b in line.tasks_of(sequence[position], station)]
            if not _same_work(written, used, 1 / line.scale):
                operation = f"the tasks of unit {position + 1} at station {name!r}"
                yield f"{operation} are {written} as written, and {used} in the engines"
                return


def _units(scenario: Scenario, sequence: Indices) -> list[WrittenUnit]:
    models = {model.name: model for model in scenario.spec.models}
    orders = {order.number: order for order in scenario.orders}
    if numbers := scenario.order_numbers(sequence):
        return [_unit(models[orders[number].model], orders[number]) for number in numbers]
    return [_unit(models[name], None) for name in scenario.names(sequence)]


def _unit(model: Model, order: Order | None) -> WrittenUnit:
    options = {*model.options, *(order.options if order else ())}
    return WrittenUnit(model, order, options, {model.name, (order and order.color) or model.color, *options})


def _previous_unit(scenario: Scenario, name: str) -> WrittenUnit:
    model, index = scenario.model(name), scenario.models.index(name)
    if model.name != name:  # a variant, which has no description of its own
        model = model.model_copy(update={"color": scenario.colors[index], "options": scenario.options[index]})
    return _unit(model, None)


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
