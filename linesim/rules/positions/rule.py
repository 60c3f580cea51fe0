"""Registers the earliest and latest positions."""

from linesim.rules.positions.measure import POSITION_EXCESS, distances, faults, inherited
from linesim.scenario.rule_record import Rule, register_rule

register_rule(
    Rule(
        "earliest and latest",
        (POSITION_EXCESS,),
        lambda scenario, sequence: [distances(scenario, sequence).sum()],
        given=lambda scenario: scenario.rules.bounds_positions,
        faults=faults,
        inherited=inherited,
        sees_all_traits=False,
        pricing_order=24,
        terms="linesim.rules.positions.terms:terms",
        start="linesim.rules.positions.terms:start",
        allowed_positions="linesim.rules.positions.bounds:allowed_positions",
        hard_rules="linesim.rules.positions.bounds:hard_rules",
        exact="linesim.rules.positions.exact:MODEL",
        chart="linesim.rules.positions.chart:chart",
        recount="linesim.rules.positions.recount:recount",
    )
)
