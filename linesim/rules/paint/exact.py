"""Paint: every unit belongs to a batch of its colour, and every batch begins with a purge."""

from fractions import Fraction

import numpy as np

from linesim.rules.paint.measure import open_run, painting, units_by_color
from linesim.scenario.scenario import Scenario
from linesim.search.exact.placement import Amount, CostPart, Placement, RuleModel, once, total


@once
def paint_batches(placement: Placement) -> list[CostPart]:
    """Keeps the batch limit, and gives the purges."""
    scenario, model = placement.scenario, placement.model
    paint, previous = scenario.rules.paint, scenario.rules.previous
    limit = paint.batch_limit or placement.units + len(previous)
    in_guns, run = open_run(scenario)
    if run and paint.on_limit == "purge":
        run = (run - 1) % limit + 1
    costs, by_color = [], units_by_color(scenario)
    inherited = set(np.flatnonzero(painting(scenario, scenario.frozen_head).past_limit).tolist())
    for color in np.unique(scenario.color_index[placement.built]).tolist():
        models = np.flatnonzero(scenario.color_index == color).tolist()
        painted, demand = placement.one_of(models), int(scenario.demand[models].sum())
        # With no unit before it, the first batch needs no purge, whatever its colour.
        goes_on = in_guns in (-1, color)
        room = max(0, limit - run) if goes_on else 0
        begins = [placement.flag() for _ in painted]
        for position, begin in enumerate(begins):
            placement.checkpoint()
            before: Amount = painted[position - 1] if position else int(goes_on)
            model.add_implication(begin, painted[position])
            model.add(begin >= painted[position] - before)
            if paint.on_limit == "change":
                model.add(begin <= 1 - before)
            if position >= room and position not in inherited and demand > (room if goes_on else limit):
                model.add(painted[position] <= total(begins[max(0, position - limit + 1) : position + 1]))
        model.add(total(begins) >= -((room - int(by_color[color])) // limit))
        costs.append(CostPart(Fraction(1), total(begins), demand))
    return costs


def _size(scenario: Scenario) -> tuple[int, int]:
    colors = len(set(scenario.colors))
    return 2 * colors, colors * min(scenario.rules.paint.batch_limit or 0, scenario.units)


MODEL = RuleModel(keep=paint_batches, costs={"purges": paint_batches}, size=_size)
