"""Registers the changeovers that cost, and those that are banned."""

from dataclasses import replace

from linesim.common.numbers import Metric
from linesim.rules.changeovers import measure
from linesim.rules.changeovers.keys import KEY, Changeover
from linesim.scenario.rule_record import Rule, register_rule

__all__ = ["Changeover"]

_PRICED = Rule(
    "changeovers with a cost",
    (Metric("changeover_cost", "Cost of the changeovers", ignores_stations=True),),
    measure.cost,
    KEY,
    given=measure.priced,
    sees_all_traits=False,
    pricing_order=28,
    terms="linesim.rules.changeovers.terms:terms",
    exact="linesim.rules.changeovers.exact:PRICED",
    chart="linesim.rules.changeovers.chart:chart",
    recount="linesim.rules.changeovers.recount:recount",
)
_BANNED = replace(
    _PRICED,
    name="banned changeovers",
    metrics=(
        Metric(
            "banned_changeovers", "Changeovers that are banned", is_constraint=True, ignores_stations=True
        ),
    ),
    measure=measure.banned_count,
    given=measure.banned,
    faults=measure.faults,
    inherited=measure.inherited,
    hard_rules="linesim.rules.changeovers.bounds:hard_rules",
    exact="linesim.rules.changeovers.exact:BANNED",
)
register_rule(_PRICED)
register_rule(_BANNED)
