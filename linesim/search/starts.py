"""Sequences worth starting from, beside the given one."""

from linesim.common.arrays import Indices
from linesim.scenario.rule_measures import rule_parts
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import level_sequence


def start_sequences(scenario: Scenario) -> list[Indices]:
    """A level sequence, the order list as it stands, and one for each rule that offers a start."""
    level = level_sequence(scenario)
    sequences = [level]
    if scenario.given is None and (order_list := scenario.standing) is not None:
        sequences.append(order_list)
    return sequences + [start(scenario, level) for start in rule_parts(scenario, "start")]
