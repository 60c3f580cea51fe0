"""Registers the load deviation, which every line with stations reports."""

from linesim.common.numbers import Metric
from linesim.rules.even_load.measure import load_deviation
from linesim.scenario.rule_record import Rule, register_rule

register_rule(
    Rule(
        "even load",
        (Metric("load_deviation", "Unevenness of the work", needs_stations=True),),
        lambda scenario, sequence: [load_deviation(scenario, sequence)],
        given=lambda scenario: scenario.line,
        implicit=True,
        sees_all_traits=False,
        pricing_order=50,
        batch="linesim.rules.even_load.batch:load_deviations",
        terms="linesim.rules.even_load.terms:terms",
        exact="linesim.rules.even_load.exact:MODEL",
    )
)
