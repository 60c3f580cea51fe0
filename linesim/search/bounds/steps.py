"""What a unit costs one worker alone, and how late it leaves him, for each lateness that he can have."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.compiled.jit import kernel
from linesim.evaluator.offers import Offers, plain_offers
from linesim.evaluator.steps import forced_step, takeover_step
from linesim.scenario.scenario import Scenario
from linesim.scenario.timetable import Timetable
from linesim.search.shedding import lone_workers


class Steps(NamedTuple):
    """Levels of lateness × models. No sequence costs the worker more by these than it truly does."""

    cost: Floats
    """Of starting that model so late."""
    after: Ints
    """The level that this leads to."""
    closing: Floats
    """What it adds if the last unit is that model, and leaves him so late."""


class Detail(NamedTuple):
    models: Ints
    """One of each kind."""
    most_levels: int
    most_prices: int


def shedding_steps(scenario: Scenario, offers: Offers, detail: Detail) -> Iterator[Steps]:
    """A later start never sheds less. So lateness may be rounded down, and waiting for others left out."""
    timetable = scenario.checked_line.timetable
    for k, times, price in lone_workers(scenario, _without_turns(timetable), offers, detail.most_prices)[0]:
        yield _forced(timetable, k, times[detail.models], price, detail.most_levels)


def stopping_steps(scenario: Scenario, detail: Detail) -> Iterator[Steps]:
    """A halt of any cause gains a worker just what shedding as much would. His crew does not count."""
    line = scenario.checked_line
    for k, times, _ in lone_workers(scenario, _without_turns(line.timetable), plain_offers(line), 1)[0]:
        yield _forced(line.timetable, k, times[detail.models], 1, detail.most_levels)


def takeover_steps(scenario: Scenario, prices: Ints, detail: Detail) -> Iterator[Steps]:
    """`prices` has the cost of a takeover, as models × stations.

    Being late can pay here, by a cheap takeover that spares a dear one. So a worker whose lateness must be
    rounded is left out, unless all cost the same and put him back on time. Then he truly has one after each
    of the rounded walk and up to its next, since he is at least as late until he has.
    """
    line, (models, most_levels, _) = scenario.checked_line, detail
    for k in _without_turns(line.timetable):
        steps = _taken_over(line.timetable, k, line.times[models, k], prices[models, k], most_levels)
        if steps and (steps.cost.any() or steps.closing.any()):
            yield steps


def _without_turns(timetable: Timetable) -> list[int]:
    """A worker who takes turns does not build neighbours."""
    return [k for k, stride in enumerate(timetable.stride.tolist()) if stride == 1]


def _forced(timetable: Timetable, k: int, times: Ints, price: float, most_levels: int) -> Steps:
    window, slack, on_arrays = timetable.window[k], timetable.slack[k], forced_step.py_func  # type: ignore[attr-defined]

    def step(late: Ints) -> tuple[Ints, Ints]:
        _, shed, ready, _ = on_arrays(0, late, 0, times, window, slack, 0)
        return shed, ready

    levels, shed, after, _ = _tabulated(step, window - slack, most_levels)
    closing = _past_last_window(timetable, k, levels) * np.ones(len(times))
    return Steps(shed.astype(np.float64) * price, after, closing * price)


def _taken_over(timetable: Timetable, k: int, times: Ints, prices: Ints, most_levels: int) -> Steps | None:
    window, slack, cycle = timetable.window[k], timetable.slack[k], timetable.cycle

    def step(late: Ints) -> tuple[Ints, Ints]:
        end, ready = _takeover_table(late.ravel(), times, window, slack, cycle)
        return (end > window) * prices, ready

    levels, cost, after, exact = _tabulated(step, window - slack, most_levels)
    if not exact and (window - slack > cycle or np.ptp(prices)):
        return None
    # `end_at_start` allows no window so long that a worker who was spared the last unit is still so late.
    closing = (_past_last_window(timetable, k, levels) > 0) * prices
    return Steps(cost.astype(np.float64), after, closing.astype(np.float64))


@kernel
def _takeover_table(levels: Ints, times: Ints, window: int, slack: int, cycle: int) -> tuple[Ints, Ints]:
    end = np.empty((len(levels), len(times)), dtype=np.int64)
    ready = np.empty_like(end)
    for level, late in enumerate(levels):
        for model, time in enumerate(times):
            _, end[level, model], ready[level, model] = takeover_step(0, late, time, window, slack, cycle)
    return end, ready


def _past_last_window(timetable: Timetable, k: int, levels: Ints) -> Ints:
    """A column: by how much a unit that leaves the worker so late has overrun, if it is the last."""
    return np.maximum(0, levels[:, None] - max(0, int(timetable.last_window[k] - timetable.slack[k])))


def _tabulated(
    step: Callable[[Ints], tuple[Ints, Ints]], latest: int, most_levels: int
) -> tuple[Ints, Ints, Ints, bool]:
    """The levels, each step's cost and next level, and whether they are all that occur or an even grid."""
    levels, known = np.zeros(1, dtype=np.int64), 0
    while known < len(levels) <= most_levels:
        known, levels = len(levels), np.union1d(levels, np.maximum(0, step(levels[:, None])[1]))
    if not (exact := len(levels) <= most_levels):
        grain = np.gcd.reduce(levels)
        levels = np.unique(np.arange(most_levels) * (latest // grain) // (most_levels - 1)) * grain
    cost, ready = step(levels[:, None])
    return levels, cost, np.searchsorted(levels, np.maximum(0, ready), side="right") - 1, exact
