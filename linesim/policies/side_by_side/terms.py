"""The search terms for `utility_time`."""

from linesim.policies.shedding.sheddable import work_at_utility_cost
from linesim.policies.shedding.terms import plan_terms, weighted
from linesim.search.terms.policy_terms import PolicyTerms, Request
from linesim.search.terms.term import Term


def _terms(request: Request) -> list[Term]:
    return weighted(plan_terms(request, work_at_utility_cost(request.line)), request.weights["utility_time"])


TERMS = PolicyTerms(_terms, ("utility_time",))
