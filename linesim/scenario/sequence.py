"""Turns a sequence of names into model indices, checked against the demand, and makes a level sequence."""

import heapq
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.errors import ScenarioError, argument, listed, shown, suggest
from linesim.scenario.checked_scenario import CheckedScenario
from linesim.scenario.copies import mix_band, mix_demand
from linesim.scenario.document import Document, FieldPath
from linesim.scenario.fields import same_name
from linesim.scenario.keys import Sequenced, SequenceLike
from linesim.scenario.orders import OrderedUnit


def indices_of(names: Sequence[str], models: Sequence[str], document: Document, path: FieldPath) -> Indices:
    """The index of each name among the models. The names must have been through `same_name`."""
    index = {name: number for number, name in enumerate(models)}
    try:
        return np.array([index[name] for name in names], dtype=np.int32)
    except KeyError as missing:
        name = missing.args[0]
        place = (*path, names.index(name))
        raise document.error(place, f"there is no model {shown(name)}", suggest(name, models)) from None


def check_demand(sequence: Indices, models: Sequence[str], demand: Ints, place: str) -> None:
    counts = np.bincount(sequence, minlength=len(models))
    if wrong := np.flatnonzero(counts != demand).tolist():
        details = (
            f"{counts[model]} of {shown(models[model])} for a demand of {demand[model]}" for model in wrong
        )
        mend = "List each model as often as its demand, or change the demand."
        raise ScenarioError(f"the sequence holds {listed(details, most=4)}", mend, place)


def listed_orders(
    names: Sequence[str],
    orders: Sequence[OrderedUnit],
    models: Sequence[str],
    document: Document,
    key: str = "sequence",
) -> tuple[OrderedUnit, ...] | None:
    """The orders that a sequence stands for, or None where it names the scenario's models as they are."""
    if not orders or (counts := Counter(names)) == Counter(models[order.variant] for order in orders):
        return None
    if counts == Counter(order.model for order in orders):
        waiting: dict[str, list[OrderedUnit]] = {name: [] for name in counts}
        for order in reversed(orders):
            waiting[order.model].append(order)
        return tuple(waiting[name].pop() for name in names)
    by_number = {order.number: order for order in orders}
    by_number = {written: by_number[number] for written, number in spellings(by_number).items()}
    if len(counts.keys() & by_number) <= len(counts.keys() & set(models)):
        return None
    found: dict[str, OrderedUnit] = {}
    for position, name in enumerate(names):
        if name not in by_number:
            problem = f"there is no order {shown(name)}"
            raise document.error((key, position), problem, "Check it against the order list.")
        if by_number[name].number in found:
            problem = f"the order {shown(name)} comes twice"
            raise document.error((key, position), problem, "List each order once.")
        found[by_number[name].number] = by_number[name]
    if missing := [order.number for order in orders if order.number not in found]:
        problem = f"the {key} lacks the orders {listed(missing, most=4)}"
        raise document.error((key,), problem, "List each order once.")
    return tuple(found.values())


def spellings(numbers: Collection[str]) -> dict[str, str]:
    """Each way to write an order number. A spreadsheet drops leading zeros when it saves a CSV file again."""
    bare = Counter(number.lstrip("0") for number in numbers)
    short = {number.lstrip("0"): number for number in numbers if bare[number.lstrip("0")] == 1}
    return short | {number: number for number in numbers}


def sequence_of(scenario: CheckedScenario, sequence: SequenceLike | None) -> Indices:
    """A caller's sequence as model indices. None stands for the scenario's own, or else its order list."""
    if sequence is None:
        if (standing := scenario.standing) is None:
            mend = f"Add `sequence: [...]`, pass {argument('sequence', ...)}, or let `optimize` find one."
            raise scenario.document.error(("sequence",), "no sequence is given", mend)
        return standing
    if _holds_indices(sequence):
        indices = _checked_indices(scenario, sequence)
    else:
        names = names_in(scenario, sequence)
        if orders := listed_orders(names, scenario.ordered_units, scenario.models, Document({})):
            return np.array([unit.variant for unit in orders], dtype=np.int32)
        indices = indices_of(names, scenario.models, Document({}), ("sequence",))
    check_demand(indices, scenario.models, scenario.demand, "sequence")
    return indices


def names_in(scenario: CheckedScenario, sequence: SequenceLike) -> list[str]:
    """The model names or order numbers that a caller's sequence lists, still unchecked."""
    if _holds_indices(sequence):
        return scenario.names(_checked_indices(scenario, sequence))
    return names_from(sequence, (unit.number for unit in scenario.ordered_units))


def names_from(sequence: SequenceLike, numbers: Iterable[str]) -> list[str]:
    """As `names_in`, for a scenario that is not built yet and has orders with these numbers."""
    if _holds_indices(sequence):
        raise ScenarioError("model indices mean nothing yet", "List the models' names.", "sequence")
    names: Any = _launched(sequence, numbers) if isinstance(sequence, Sequenced) else sequence
    if not isinstance(names, Iterable):
        raise ScenarioError(f"{shown(names)} is not a list", "List the models' names.", "sequence")
    return [same_name(name) for name in (names.split(",") if isinstance(names, str) else names)]


def _launched(result: Sequenced, numbers: Iterable[str]) -> Sequence[str]:
    """A result's order numbers if it has the same orders, or else its models' names.

    The names of its variants would mean nothing in another scenario.
    """
    origin: CheckedScenario | None = getattr(result, "scenario", None)
    if origin is None or not getattr(origin, "ordered_units", ()):
        return result.sequence
    orders = origin.orders_in(sequence_of(origin, result.sequence))
    same = set(numbers) == {order.number for order in orders}
    return [order.number if same else order.model for order in orders]


def _holds_indices(sequence: Any) -> bool:
    return isinstance(sequence, np.ndarray) and sequence.dtype.kind in "iu"


def _checked_indices(scenario: CheckedScenario, array: Any) -> Indices:
    if array.ndim != 1 or not ((array >= 0) & (array < len(scenario.models))).all():
        mend = f"Give one row of model indices from 0 to {len(scenario.models) - 1}."
        raise ScenarioError("the array is not a sequence of this scenario", mend, "sequence")
    return np.array(array, dtype=np.int32)


def level_sequence(scenario: CheckedScenario, head: Indices | None = None) -> Indices:
    """A sequence with each model spread evenly behind `head`, by default the frozen units.

    It keeps the mix if that is possible.
    """
    head, mix_of = scenario.frozen_head if head is None else head, scenario.rules.mix_of
    sequence = _spread(scenario.demand, head)
    if scenario.rules.mixes_variants:
        rest, groups = sequence[len(head) :], _spread(mix_demand(scenario), mix_of[head])[len(head) :]
        rest[np.argsort(groups, kind="stable")] = rest[np.argsort(mix_of[rest], kind="stable")]
    return sequence


def _spread(of_models: Ints, head: Indices) -> Indices:
    """The head, followed at each position by the copy whose last position within its share comes first."""
    units, demand, sequence = int(of_models.sum()), of_models.tolist(), head.tolist()
    placed = np.bincount(sequence, minlength=len(demand)).tolist() if sequence else [0] * len(demand)
    waiting: list[tuple[int, int, int]] = []
    due: list[tuple[int, int]] = []

    def offer(model: int) -> None:
        if placed[model] < demand[model]:
            heapq.heappush(waiting, (*mix_band(placed[model], demand[model], units), model))

    for model in range(len(demand)):
        offer(model)
    for position in range(len(sequence), units):
        while waiting and (waiting[0][0] <= position or not due):
            heapq.heappush(due, heapq.heappop(waiting)[1:])
        model = heapq.heappop(due)[1]
        sequence.append(model)
        placed[model] += 1
        offer(model)
    return np.array(sequence, dtype=np.int32)
