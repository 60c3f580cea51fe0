"""Registers `max_ahead`, and the displacement that is reported wherever a baseline counts."""

import numpy as np

from linesim.common.numbers import Metric
from linesim.rules.baseline.keys import KEY
from linesim.rules.baseline.measure import faults, inherited, too_far
from linesim.rules.positions.measure import POSITION_EXCESS
from linesim.scenario.checked_rules import counts_displacement
from linesim.scenario.copies import moves_ahead
from linesim.scenario.rule_record import Rule, register_rule

register_rule(
    Rule(
        "max_ahead",
        (POSITION_EXCESS,),
        lambda scenario, sequence: [too_far(scenario, sequence).sum()],
        KEY,
        faults=faults,
        inherited=inherited,
        sees_all_traits=False,
        pricing_order=25,
        terms="linesim.rules.baseline.terms:terms",
        allowed_positions="linesim.rules.baseline.bounds:allowed_positions",
        hard_rules="linesim.rules.baseline.bounds:hard_rules",
        exact="linesim.rules.baseline.exact:MAX_AHEAD",
        chart="linesim.rules.baseline.chart:chart",
        recount="linesim.rules.baseline.recount:recount",
    )
)
register_rule(
    Rule(
        "baseline",
        (
            Metric(
                "displacement",
                "Positions by which units have moved",
                needs_baseline=True,
                ignores_stations=True,
            ),
        ),
        lambda scenario, sequence: [np.abs(moves_ahead(scenario, sequence)).sum()],
        given=lambda scenario: scenario.rules.places is not None or counts_displacement(scenario.spec),
        implicit=True,
        sees_all_traits=False,
        pricing_order=30,
        terms="linesim.rules.baseline.terms:terms",
        exact="linesim.rules.baseline.exact:DISPLACEMENT",
        recount="linesim.rules.baseline.recount:recount",
    )
)
