"""The soft and hard spacing rules, counted from the conditions as they were written."""

from collections.abc import Iterator

import numpy as np

from linesim.scenario.scenario import Scenario
from linesim.study.validate.recount import Launched


def recount(scenario: Scenario, launched: Launched) -> Iterator[tuple[str, float]]:
    previous, units = launched.previous, launched.units
    for rule in scenario.spec.rules.spacing:
        has = [
            each.meets(rule.when) if rule.when else rule.option in each.options for each in previous + units
        ]
        # One entry for each window, by the unit at which it ends, counted from the first previous unit.
        excess = np.maximum(np.convolve(has, np.ones(rule.in_)) - rule.at_most, 0)
        if rule.kind == "hard":
            yield "hard_spacing_excess", excess[len(previous) :].sum()
        elif rule.kind == "soft":
            yield "spacing_excess", float(rule.weight) * excess[len(previous) :].sum()
            full = excess[max(len(previous), rule.in_ - 1) : len(has)]
            yield "spacing_windows", float(rule.weight) * np.count_nonzero(full)
