"""The purges in a sequence, and the units past the batch limit."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Indices, Mask
from linesim.scenario.doubts import lookalikes
from linesim.scenario.position_words import by_name, first_order
from linesim.scenario.scenario import Scenario
from linesim.scenario.spec import Model, Order


class Painting(NamedTuple):
    """What happens in the paint shop, per position."""

    purged: Mask
    """Whether a purge comes before the unit."""
    past_limit: Mask


def open_run(scenario: Scenario) -> tuple[int, int]:
    """The colour in the guns at position 1 (−1 for none), and the units that count towards its run."""
    paint, colors = scenario.rules.paint, scenario.color_index[scenario.rules.previous]
    if paint is None or not len(colors):
        return -1, 0
    length = int(np.cumprod(colors[::-1] == colors[-1]).sum())
    return int(colors[-1]), length if paint.carry_over else 0


def longest_possible_run(scenario: Scenario) -> int:
    """No run of one colour is longer than this."""
    return int(np.bincount(scenario.color_index, scenario.demand).max()) + open_run(scenario)[1]


def painting(scenario: Scenario, sequence: Indices) -> Painting:
    paint = scenario.rules.paint
    color, carried = open_run(scenario)
    colors, position = scenario.color_index[sequence], np.arange(len(sequence))
    changed = colors != np.concatenate([[colors[0] if color < 0 else color], colors[:-1]])
    ahead_in_run = position - np.maximum.accumulate(np.where(changed, position, -carried))
    limit = paint.batch_limit or len(sequence) + carried
    if paint.on_limit == "purge":
        return Painting(changed | (ahead_in_run > 0) & (ahead_in_run % limit == 0), np.zeros_like(changed))
    return Painting(changed, ahead_in_run >= limit)


def forced_change_after(scenario: Scenario) -> int | None:
    """The batch limit, where a run of that length must be followed by another colour."""
    paint = scenario.rules.paint
    return paint.batch_limit if paint and paint.on_limit == "change" else None


def faults(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    if len(sequence) and (limit := forced_change_after(scenario)):
        colors = [scenario.colors[model] for model in sequence.tolist()]
        past_limit = painting(scenario, sequence).past_limit
        for color, positions in by_name(past_limit, colors, partial(first_order, scenario, sequence)):
            yield f"the colour {color} runs past the batch limit of {limit} at {positions}"


def warnings(scenario: Scenario) -> list[str]:
    units: list[Model | Order] = [*scenario.spec.models, *scenario.spec.orders]
    return lookalikes("colours", (unit.color for unit in units if unit.color))
