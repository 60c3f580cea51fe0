"""The search terms for `overload`."""

from linesim.policies.shedding import handover
from linesim.policies.shedding.sheddable import work_at_equal_cost
from linesim.policies.shedding.terms import lone_worker_terms, weighted
from linesim.search.terms.policy_terms import PolicyTerms, Request
from linesim.search.terms.term import Term


def _terms(request: Request) -> list[Term]:
    coupled = [group for group in request.groups if len(group) > 1]
    terms = [handover.forced_groups(request.scenario, request.line, coupled)] if coupled else []
    return weighted(
        terms + lone_worker_terms(request, work_at_equal_cost(request.line)), request.weights["overload"]
    )


TERMS = PolicyTerms(_terms, ("overload",))
