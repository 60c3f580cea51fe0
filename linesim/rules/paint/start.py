"""A sequence with few purges, for the search to start from."""

import math

import numpy as np

from linesim.common.arrays import Indices
from linesim.rules.paint.measure import open_run
from linesim.scenario.scenario import Scenario


def in_batches(scenario: Scenario, level: Indices) -> Indices:
    """As few runs of colour as the batch limit allows, spread so that no two of one colour meet."""
    paint, frozen = scenario.rules.paint, scenario.rules.frozen
    limit = paint.batch_limit or scenario.units + len(scenario.rules.previous)
    color, run = open_run(scenario)
    for each in scenario.color_index[level[:frozen]].tolist():
        color, run = each, run + 1 if each == color else 1
    waiting: dict[int, list[int]] = {}
    for model in level[frozen:].tolist():
        waiting.setdefault(int(scenario.color_index[model]), []).append(model)

    room = -run % limit if paint.on_limit == "purge" and run else max(0, limit - run)
    sequence = level[:frozen].tolist() + waiting.get(color, [])[:room]
    del waiting.get(color, [])[:room]
    runs = {each: math.ceil(len(models) / limit) for each, models in waiting.items() if models}
    if runs and paint.on_limit == "change":
        _separate_the_commonest(runs, {each: len(waiting[each]) for each in runs}, color)
    while runs:
        color = max(runs, key=lambda each: (each != color, runs[each]))
        size = math.ceil(len(waiting[color]) / runs[color])
        sequence += waiting[color][:size]
        del waiting[color][:size]
        runs[color] -= 1
        if not runs[color]:
            del runs[color]
    return np.array(sequence, dtype=np.int32)


def _separate_the_commonest(runs: dict[int, int], units: dict[int, int], open_color: int) -> None:
    """Split other colours' runs until there are enough to separate those of the commonest colour."""
    commonest = max(runs, key=lambda color: (runs[color], color == open_color))
    missing = 2 * runs[commonest] - (commonest != open_color) - sum(runs.values())
    for color in runs:
        if color != commonest and missing > 0:
            more = min(missing, units[color] - runs[color])
            runs[color] += more
            missing -= more
