"""The search terms of `displacement` and `max_ahead`."""

import numpy as np

from linesim.scenario.scenario import Scenario
from linesim.search.terms.copy_positions import distance_term, window_term
from linesim.search.terms.term import Term


def terms(scenario: Scenario, metric: str) -> list[Term]:
    if (places := scenario.rules.places) is None:
        places = np.full(scenario.units, -1, dtype=np.int64)
    if metric == "displacement":
        return [distance_term(scenario, places)]
    first, last = places - scenario.rules.max_ahead, np.full_like(places, scenario.units)
    return [window_term(np.arange(len(scenario.demand)), scenario.demand, first, last)]
