"""The search terms of the even mix."""

from linesim.scenario.copies import mix_band, mix_demand
from linesim.scenario.scenario import Scenario
from linesim.search.terms.copy_positions import copies_of, quadratic_term, window_term
from linesim.search.terms.term import Term


def excess_terms(scenario: Scenario, metric: str) -> list[Term]:
    group, copy = copies_of(demand := mix_demand(scenario))
    return [window_term(scenario.rules.mix_of, demand, *mix_band(copy, demand[group], scenario.units))]


def deviation_terms(scenario: Scenario, metric: str) -> list[Term]:
    """Launching a copy raises its model's count from there on, so its cost is a quadratic in its position."""
    group, copy = copies_of(demand := mix_demand(scenario))
    units = scenario.units
    constant = float(demand @ demand) * ((units + 1) * (2 * units + 1) / (6 * units) - 1)
    return [quadratic_term(scenario.rules.mix_of, demand, -(2 * copy + 1), demand[group] / units, constant)]
