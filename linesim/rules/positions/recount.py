"""The earliest and latest positions, counted from the models and orders as they were written."""

from collections.abc import Iterator

from linesim.scenario.scenario import Scenario
from linesim.scenario.spec import Model, Order
from linesim.study.validate.recount import Launched


def recount(scenario: Scenario, launched: Launched) -> Iterator[tuple[str, float]]:
    for position, unit in enumerate(launched.units, 1):
        bounded: list[Model | Order] = [unit.model, unit.order] if unit.order else [unit.model]
        yield "position_excess", max(0, *((each.earliest or 1) - position for each in bounded))
        yield "position_excess", max(0, *(position - (each.latest or position) for each in bounded))
