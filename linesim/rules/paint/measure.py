"""The purges in a sequence, and the units past the batch limit."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Indices, Ints, Mask
from linesim.scenario.copies import units_behind, waiting_only
from linesim.scenario.doubts import lookalikes
from linesim.scenario.position_words import by_name, first_order
from linesim.scenario.rule_record import Inherited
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


def run_after_frozen(scenario: Scenario) -> tuple[int, int]:
    """As `open_run`, for the first waiting unit."""
    in_guns, run = open_run(scenario)
    for color in scenario.color_index[scenario.frozen_head].tolist():
        in_guns, run = color, run + 1 if color == in_guns else 1
    return in_guns, run


def units_by_color(scenario: Scenario) -> Ints:
    """Per colour, the units that must fit into its batches: all but the frozen ones past the limit."""
    head, colors = scenario.frozen_head, scenario.color_index
    left = units_behind(scenario, head[painting(scenario, head).past_limit])
    return np.bincount(colors, weights=left).astype(np.int64)


def longest_possible_run(scenario: Scenario) -> int:
    """No run of one colour is longer than this."""
    return int(np.bincount(scenario.color_index, scenario.demand).max()) + open_run(scenario)[1]


def painting(scenario: Scenario, sequence: Indices) -> Painting:
    paint = scenario.rules.paint
    color, carried = open_run(scenario)
    colors, position = scenario.color_index[sequence], np.arange(len(sequence))
    changed = colors != np.concatenate([colors[:1] if color < 0 else [color], colors[:-1]])
    ahead_in_run = position - np.maximum.accumulate(np.where(changed, position, -carried))
    limit = paint.batch_limit or len(sequence) + carried + 1
    if paint.on_limit == "purge":
        return Painting(changed | (ahead_in_run > 0) & (ahead_in_run % limit == 0), np.zeros_like(changed))
    return Painting(changed, ahead_in_run >= limit)


def forced_change_after(scenario: Scenario) -> int | None:
    """The batch limit, where a run of that length must be followed by another colour."""
    paint = scenario.rules.paint
    return paint.batch_limit if paint and paint.on_limit == "change" else None


def faults(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    return _faults(scenario, sequence, waiting_only(scenario, painting(scenario, sequence).past_limit))


def inherited(scenario: Scenario, head: Indices) -> Inherited:
    past_limit = painting(scenario, head).past_limit
    return Inherited(int(past_limit.sum()), _faults(scenario, head, past_limit))


def _faults(scenario: Scenario, sequence: Indices, past_limit: Mask) -> Iterator[str]:
    colors, limit = [scenario.colors[model] for model in sequence.tolist()], scenario.rules.paint.batch_limit
    for color, positions in by_name(past_limit, colors, partial(first_order, scenario, sequence)):
        yield f"the colour {color} runs past the batch limit of {limit} at {positions}"


def warnings(scenario: Scenario) -> list[str]:
    units: list[Model | Order] = [*scenario.spec.models, *scenario.spec.orders]
    return lookalikes("colours", (unit.color for unit in units if unit.color))
