"""Positions in a sequence, in words."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from linesim.common.arrays import Indices, Ints, Mask
from linesim.common.errors import listed, shown
from linesim.scenario.checked_scenario import CheckedScenario

MOST_NAMED = 8


def unit_names(scenario: CheckedScenario, sequence: Indices) -> tuple[str, list[str]]:
    """What to call the units, and the name at each position: an order's number and model, or the model."""
    if not scenario.ordered_units:
        return "model", scenario.names(sequence)
    return "order", [f"{unit.number} {unit.model}" for unit in scenario.orders_in(sequence)]


def first_order(scenario: CheckedScenario, sequence: Indices, position: int) -> str:
    """Such as ", first with the order 0071 Estate", for the position, from 1. Empty without orders."""
    if not scenario.ordered_units:
        return ""
    return f", first with the order {shown(unit_names(scenario, sequence[:position])[1][-1])}"


def kinds_words(scenario: CheckedScenario, kinds: Iterable[int], most: int = MOST_NAMED) -> str:
    """Some of `scenario.models` in words: their names, or their orders if there is an order list."""
    if not scenario.ordered_units:
        return listed((shown(scenario.models[kind]) for kind in kinds), most=most)
    wanted = set(kinds)
    orders = [shown(f"{o.number} {o.model}") for o in scenario.ordered_units if o.variant in wanted]
    return f"the order{'s' * (len(orders) > 1)} {listed(orders, most=most)}"


def by_name(
    marked: Mask, names: list[str] | list[str | None], about: Callable[[int], str] = lambda position: ""
) -> Iterator[tuple[str, str]]:
    """For each name, the positions in words at which it is marked, followed by `about` the first of them.

    After the first few names, the rest are given together.
    """
    groups: dict[str | None, list[int]] = {}
    for index in np.flatnonzero(marked).tolist():
        groups.setdefault(names[index], []).append(index + 1)
    named = [(shown(name), positions) for name, positions in groups.items()]
    if len(rest := named[MOST_NAMED:]) > 1:
        together = sorted(position for _, positions in rest for position in positions)
        named[MOST_NAMED:] = [(f"{rest[0][0]}, like {len(rest) - 1} more,", together)]
    for name, positions in named:
        yield name, stretches(np.array(positions), np.array(positions)) + about(positions[0])


def stretches(firsts: Ints, lasts: Ints) -> str:
    """Such as "positions 3-5, 9", from sorted first and last positions. Stretches that touch are joined."""
    apart = firsts[1:] > lasts[:-1] + 1
    pairs = list(zip(firsts[np.r_[True, apart]].tolist(), lasts[np.r_[apart, True]].tolist(), strict=True))
    words = listed((first if first == last else f"{first}-{last}" for first, last in pairs), most=MOST_NAMED)
    return f"position {words}" if pairs[0][0] == pairs[-1][1] else f"positions {words}"
