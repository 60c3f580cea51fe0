"""The search term for stoppage and stops."""

from linesim.policies.halting.stoppage import stoppage
from linesim.policies.halting.terms import halts, needs_loop, stored_numbers
from linesim.search.terms.policy_terms import PolicyTerms, Request
from linesim.search.terms.term import Term


def _terms(request: Request) -> list[Term]:
    scenario, line, groups, weights = request[:4]
    if needs_loop(scenario):
        return [halts(scenario, weights)]
    per_tick = weights.get("stoppage", 0) / line.scale
    return [stoppage(scenario, line, groups, per_tick, weights.get("stops", 0))]


TERMS = PolicyTerms(_terms, ("stoppage", "stops", "blocked", "starved"), stored_numbers)
