"""The search term, which replays the event loop."""

from linesim.policies.halting.terms import PRICED, halts, stored_numbers
from linesim.search.terms.policy_terms import PolicyTerms

TERMS = PolicyTerms(lambda request: [halts(request.scenario, request.weights)], PRICED, stored_numbers)
