"""Registers the soft, the hard and the flexible spacing rules."""

from dataclasses import replace

from linesim.common.numbers import Metric
from linesim.rules.spacing import hires, measure
from linesim.rules.spacing.keys import KEY, Spacing, of_kind
from linesim.scenario.rule_record import Rule, register_rule

__all__ = ["Spacing"]

_SOFT = Rule(
    "soft spacing rules",
    (
        Metric("spacing_excess", "Units too many, over all windows", ignores_stations=True),
        Metric(
            "spacing_windows", "Windows with too many units", counts="broken window", ignores_stations=True
        ),
    ),
    measure.soft_costs,
    KEY,
    given=lambda scenario: of_kind(scenario, "soft"),
    warnings=measure.warnings,
    sees_all_traits=False,
    pricing_order=80,
    terms="linesim.rules.spacing.terms:terms",
    bounds="linesim.rules.spacing.bounds:BOUNDS",
    exact="linesim.rules.spacing.exact:MODEL",
    chart="linesim.rules.spacing.chart:chart",
    recount="linesim.rules.spacing.recount:recount",
)
_HARD = replace(
    _SOFT,
    name="hard spacing",
    metrics=(
        Metric(
            "hard_spacing_excess",
            "Units too many under hard rules",
            is_constraint=True,
            ignores_stations=True,
        ),
    ),
    measure=measure.hard_excess,
    given=lambda scenario: of_kind(scenario, "hard"),
    faults=measure.hard_faults,
    inherited=measure.inherited,
    pricing_order=10,
    bounds=(),
    infeasible="linesim.rules.spacing.bounds:infeasible",
    hard_rules="linesim.rules.spacing.bounds:hard_rules",
)
_FLEXIBLE = replace(
    _SOFT,
    name="flexible spacing rules",
    metrics=(Metric("hires", "Utility workers to hire", counts="hire", ignores_stations=True),),
    measure=lambda scenario, sequence: [hires.hiring(scenario, sequence).hires],
    given=lambda scenario: of_kind(scenario, "flexible"),
    help_calls=hires.calls_in_words,
    pricing_order=70,
    terms="linesim.rules.spacing.hires_term:terms",
    bounds=(),
    exhibit="linesim.rules.spacing.hires_exhibit:EXHIBIT",
    recount=None,
)
for _rule in (_SOFT, _HARD, _FLEXIBLE):
    register_rule(_rule)
