"""The windows of a sequence that hold too many units with an option."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.common.errors import shown, suggest
from linesim.common.numbers import rounded
from linesim.rules.spacing.hires import timing_warnings
from linesim.rules.spacing.keys import SpacingRule, of_kind
from linesim.scenario.doubts import lookalikes
from linesim.scenario.position_words import first_order, stretches
from linesim.scenario.rule_record import Inherited
from linesim.scenario.scenario import Scenario
from linesim.scenario.spec import Model, Order


def window_excess(rule: SpacingRule, previous: Indices, sequence: Indices) -> Ints:
    """Excess of the window that ends at each position from 1 on. The last span − 1 end past the sequence."""
    so_far = np.concatenate([[0], np.cumsum(rule.has[np.concatenate([previous, sequence])])])
    end = len(previous) + np.arange(1, len(sequence) + rule.span)
    count = so_far[np.minimum(end, len(so_far) - 1)] - so_far[np.maximum(end - rule.span, 0)]
    return np.maximum(count - rule.at_most, 0)


def broken_windows(rule: SpacingRule, previous: Indices, sequence: Indices) -> int:
    """How many windows of full length are in excess."""
    first_full = max(0, rule.span - 1 - len(previous))
    return int(np.count_nonzero(window_excess(rule, previous, sequence)[first_full : len(sequence)]))


def soft_costs(scenario: Scenario, sequence: Indices) -> Iterator[float]:
    soft, previous = of_kind(scenario, "soft"), scenario.rules.previous
    yield rounded(sum(rule.weight * window_excess(rule, previous, sequence).sum() for rule in soft))
    yield rounded(sum(rule.weight * broken_windows(rule, previous, sequence) for rule in soft))


def hard_excess(scenario: Scenario, sequence: Indices) -> Iterator[float]:
    rules = scenario.rules
    yield sum(window_excess(rule, rules.previous, sequence).sum() for rule in of_kind(scenario, "hard"))


def hard_faults(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    """The windows to whose excess a waiting unit adds."""
    previous = scenario.rules.previous
    for rule in of_kind(scenario, "hard"):
        added = window_excess(rule, previous, sequence)
        of_head = window_excess(rule, previous, sequence[: scenario.rules.frozen])
        added[: len(of_head)] -= of_head
        yield from _fault(scenario, rule, sequence, added)


def inherited(scenario: Scenario, head: Indices) -> Inherited:
    excess = [
        (rule, window_excess(rule, scenario.rules.previous, head)) for rule in of_kind(scenario, "hard")
    ]
    faults = (fault for rule, own in excess for fault in _fault(scenario, rule, head, own))
    return Inherited(sum(int(own.sum()) for _, own in excess), faults)


def _fault(scenario: Scenario, rule: SpacingRule, sequence: Indices, excess: Ints) -> Iterator[str]:
    if len(ends := np.flatnonzero(excess) + 1):
        broken = f"the hard rule of at most {rule.at_most} {shown(rule.option)} in {rule.span} is broken"
        carriers = np.flatnonzero(rule.has[sequence]) + 1
        first = int(min(ends[0], len(sequence)))
        if not (carriers <= ends[-1]).any():
            yield f"{broken} among the previous units"
            return
        where = stretches(np.clip(ends - rule.span + 1, 1, len(sequence)), np.minimum(ends, len(sequence)))
        counting = (
            ", counting the previous units" if len(scenario.rules.previous) and ends[0] < rule.span else ""
        )
        yield f"{broken} at {where}{counting}{first_order(scenario, sequence, first)}"


def warnings(scenario: Scenario) -> Iterator[str]:
    """Options that no unit has or that are spelt two ways, and calls that are timed wrongly."""
    by_option = [rule for rule in scenario.rules.spacing if not rule.is_condition]
    options = sorted({option for carried in scenario.options for option in carried})
    for rule in by_option:
        if not rule.has.any():
            mend = suggest(rule.option, options) if options else "List it under a model's options."
            yield f"No model has the option {shown(rule.option)} of a spacing rule. {mend}"
    units: list[Model | Order] = [*scenario.spec.models, *scenario.spec.orders]
    carried = (option for unit in units for option in unit.options)
    yield from lookalikes("options", (*(rule.option for rule in by_option), *carried))
    yield from timing_warnings(scenario)
