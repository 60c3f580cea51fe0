"""Registers the level rules."""

from linesim.common.numbers import Metric
from linesim.rules.level.keys import KEY, Level
from linesim.rules.level.measure import usage_deviation
from linesim.scenario.rule_record import Rule, register_rule

__all__ = ["Level"]

register_rule(
    Rule(
        "level rules",
        (Metric("usage_deviation", "Unevenness of the units that should come level", ignores_stations=True),),
        lambda scenario, sequence: [usage_deviation(scenario, sequence)],
        KEY,
        sees_all_traits=False,
        pricing_order=60,
        terms="linesim.rules.level.terms:terms",
        bounds="linesim.rules.level.bounds:BOUNDS",
        exact="linesim.rules.level.exact:MODEL",
        chart="linesim.rules.level.chart:chart",
        recount="linesim.rules.level.recount:recount",
    )
)
