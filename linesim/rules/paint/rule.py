"""Registers the purges and the batch limit."""

from linesim.common.numbers import Metric
from linesim.rules.paint import measure
from linesim.rules.paint.keys import KEY, Paint
from linesim.scenario.rule_record import Rule, register_rule

__all__ = ["Paint"]

register_rule(
    Rule(
        "paint rules",
        (Metric("purges", "Paint purges", counts="purge", ignores_stations=True),),
        lambda scenario, sequence: [measure.painting(scenario, sequence).purged.sum()],
        KEY,
        warnings=measure.warnings,
        sees_all_traits=False,
        pricing_order=20,
        terms="linesim.rules.paint.terms:terms",
        start="linesim.rules.paint.start:in_batches",
        bounds="linesim.rules.paint.bounds:BOUNDS",
        exact="linesim.rules.paint.exact:MODEL",
        chart="linesim.rules.paint.chart:chart",
    )
)
register_rule(
    Rule(
        "batch_limit",
        (Metric("batch_excess", "Units past the batch limit", is_constraint=True, ignores_stations=True),),
        lambda scenario, sequence: [measure.painting(scenario, sequence).past_limit.sum()],
        KEY,
        binds=measure.forced_change_after,
        faults=measure.faults,
        inherited=measure.inherited,
        sees_all_traits=False,
        pricing_order=20,
        terms="linesim.rules.paint.terms:terms",
        infeasible="linesim.rules.paint.bounds:infeasible",
        hard_rules="linesim.rules.paint.bounds:hard_rules",
        exact="linesim.rules.paint.exact:MODEL",
    )
)
