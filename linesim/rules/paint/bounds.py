"""The lower bound on purges, and the batch limit in proofs that no sequence is feasible."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Ints
from linesim.common.errors import shown
from linesim.rules.paint.measure import (
    forced_change_after,
    open_run,
    painting,
    run_after_frozen,
    units_by_color,
)
from linesim.scenario.scenario import Scenario
from linesim.search.bounds.bound import Bound
from linesim.search.hard_rule import Automaton, HardRule
from linesim.search.infeasible import units_have, units_left
from linesim.search.scope import EVERYTHING


def least_purges(scenario: Scenario) -> float:
    """The runs that the batch limit forces, and those needed to separate the runs of the commonest colour."""
    paint, counts = scenario.rules.paint, units_by_color(scenario)
    limit, (color, carried) = paint.batch_limit or 2**40, open_run(scenario)

    def runs(counts: Ints, barred_first: int) -> int:
        each = -(-counts // limit)
        if paint.on_limit == "purge":
            return int(each.sum())
        # Runs of one colour need another between them.
        return int(max(each.sum(), (2 * each - (np.arange(len(each)) != barred_first)).max()))

    if color < 0:
        return float(runs(counts, -1) - 1)
    room = -carried % limit if paint.on_limit == "purge" and carried else max(0, limit - carried)
    counts[color] -= min(room, counts[color])
    return float(runs(counts, color))


BOUNDS = (Bound("purges", EVERYTHING, least_purges),)


def infeasible(scenario: Scenario) -> list[str]:
    """A colour with too many units for the other colours to separate into batches."""
    paint, head, left = scenario.rules.paint, scenario.frozen_head, units_left(scenario)
    if not (forced_change_after(scenario) and left.any()):
        return []
    in_guns, run = run_after_frozen(scenario)
    for color, count in enumerate(np.bincount(scenario.color_index, left).astype(int).tolist()):
        others = int(left.sum()) - count
        first_batch = max(0, paint.batch_limit - run) if color == in_guns else paint.batch_limit
        if count > (room := first_batch + others * paint.batch_limit):
            name = scenario.colors[scenario.color_index.tolist().index(color)]
            behind = " behind the frozen ones" if len(head) else ""
            under_way = f" and a run of {run} under way" if color == in_guns and run else ""
            return [
                f"{units_have(count)} the colour {shown(name)}{behind}, but with {others:,} of other "
                f"colours to separate them{under_way}, the batch limit of {paint.batch_limit} leaves room "
                f"for only {room:,}."
            ]
    return []


def hard_rules(scenario: Scenario) -> Iterator[HardRule]:
    paint, colors = scenario.rules.paint, scenario.color_index

    def after(run: tuple[int, int], model: int) -> tuple[int, int] | None:
        color = int(colors[model])
        length = run[1] + 1 if color == run[0] else 1
        return (color, length) if length <= paint.batch_limit else None

    yield HardRule(
        f"the paint batch limit of {paint.batch_limit}",
        {"paint": {"batch_limit": paint.batch_limit, "carry_over": paint.carry_over}},
        lambda model: [("color", f"c{colors[model]}")],
        lambda sequence: painting(scenario, sequence).past_limit.any(),
        Automaton(run_after_frozen(scenario), after),
    )
