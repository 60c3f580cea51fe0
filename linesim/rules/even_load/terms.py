"""The search term of the load deviation."""

from linesim.rules.even_load.measure import work_ahead
from linesim.scenario.scenario import Scenario
from linesim.search.terms.deviation import deviation_term
from linesim.search.terms.term import Term


def terms(scenario: Scenario, metric: str) -> list[Term]:
    return [deviation_term(scenario, work_ahead(scenario), scenario.checked_line.scale)]
