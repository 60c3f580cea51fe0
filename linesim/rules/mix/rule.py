"""Registers the mix deviation, which every scenario reports, and `keep_mix`."""

from dataclasses import replace

from linesim.common.numbers import Metric
from linesim.rules.mix.keys import KEY
from linesim.rules.mix.measure import faults, inherited, mix_deviation, mix_distances
from linesim.scenario.rule_record import Rule, register_rule

_DEVIATION = Rule(
    "even mix",
    (Metric("mix_deviation", "Unevenness of the mix", ignores_stations=True),),
    lambda scenario, sequence: [mix_deviation(scenario, sequence)],
    implicit=True,
    sees_all_traits=False,
    pricing_order=40,
    batch="linesim.rules.mix.batch:mix_deviations",
    terms="linesim.rules.mix.terms:deviation_terms",
    bounds="linesim.rules.mix.bounds:BOUNDS",
    exact="linesim.rules.mix.exact:DEVIATION",
)
_OF_VARIANTS = Rule(
    "keep_mix",
    (Metric("mix_excess", "Distance outside the mix", is_constraint=True, ignores_stations=True),),
    lambda scenario, sequence: [mix_distances(scenario, sequence).sum()],
    KEY,
    given=lambda scenario: scenario.rules.keep_mix and not scenario.rules.mixes_variants,
    faults=faults,
    inherited=inherited,
    sees_all_traits=False,
    pricing_order=5,
    terms="linesim.rules.mix.terms:excess_terms",
    allowed_positions="linesim.rules.mix.bounds:allowed_positions",
    hard_rules="linesim.rules.mix.bounds:hard_rules",
    exact="linesim.rules.mix.exact:KEEP_MIX",
    recount="linesim.rules.mix.recount:recount",
)
# It has a name of its own, since several methods can keep only the mix of variants.
_OF_MODELS = replace(
    _OF_VARIANTS,
    name="keep_mix: models",
    given=lambda scenario: scenario.rules.keep_mix and scenario.rules.mixes_variants,
    allowed_positions=None,
)
for _rule in (_DEVIATION, _OF_VARIANTS, _OF_MODELS):
    register_rule(_rule)
