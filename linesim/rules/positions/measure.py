"""How far units stand outside their earliest and latest positions."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Indices, Ints, Mask
from linesim.common.numbers import Metric
from linesim.scenario.copies import distances_outside, least_lateness, units_behind, waiting_only
from linesim.scenario.position_words import by_name, kinds_words, unit_names
from linesim.scenario.rule_record import Inherited
from linesim.scenario.scenario import Scenario


def distances(scenario: Scenario, sequence: Indices) -> Ints:
    return distances_outside(scenario.rules.earliest[sequence] - 1, scenario.rules.latest[sequence] - 1)


def faults(scenario: Scenario, sequence: Indices) -> Iterator[str]:
    return _faults(scenario, sequence, waiting_only(scenario, distances(scenario, sequence) > 0))


def inherited(scenario: Scenario, head: Indices) -> Inherited:
    """The frozen units that are out of place, and the waiting ones whose latest position has gone by."""
    latest, launched, outside = scenario.rules.latest, len(head), distances(scenario, head)
    overdue = units_behind(scenario, head) * (latest <= launched)

    def clauses() -> Iterator[str]:
        yield from _faults(scenario, head, outside > 0)
        if overdue.any():
            who = kinds_words(scenario, np.flatnonzero(overdue).tolist())
            yield f"the first {launched:,} positions are launched without {who}, due among them"

    return Inherited(int(outside.sum()) + least_lateness(np.repeat(latest - 1, overdue), launched), clauses())


def _faults(scenario: Scenario, sequence: Indices, misplaced: Mask) -> Iterator[str]:
    noun, names = unit_names(scenario, sequence)
    early = misplaced & (np.arange(1, len(sequence) + 1) < scenario.rules.earliest[sequence])
    for name, positions in by_name(early, names):
        yield f"the {noun} {name} stands at {positions}, before its earliest position"
    for name, positions in by_name(misplaced & ~early, names):
        yield f"the {noun} {name} stands at {positions}, after its latest position"


POSITION_EXCESS = Metric(
    "position_excess", "Positions too early or too late", is_constraint=True, ignores_stations=True
)
"""`max_ahead` adds to it too."""
