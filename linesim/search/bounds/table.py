"""Each bound, with what it holds for. Where none holds, all that is known of a metric is 0."""

from linesim.common.frozen import derived
from linesim.evaluator.offers import plain_offers, priced_offers
from linesim.scenario.metrics import POLICY_METRICS
from linesim.scenario.scenario import Scenario
from linesim.search.bounds.bound import Bound
from linesim.search.bounds.capacity import (
    downtimes,
    fewest_takeovers,
    least_shedding,
    least_stoppage,
    least_taken_over,
)
from linesim.search.bounds.counting import (
    least_mix_deviation,
    least_purges,
    least_spacing_excess,
    least_usage_deviation,
)
from linesim.search.scope import ANY, EVERYTHING, WITH_HALTS, WITHOUT_HALTS, Scope


def _under(*policies: str) -> Scope:
    return Scope(policies, WITHOUT_HALTS, rules=ANY)


BOUNDS = (
    Bound("stoppage", Scope(["stop"], WITH_HALTS, ANY), least_stoppage),
    Bound("stoppage", Scope(["stop", "andon"], WITH_HALTS, ANY), lambda s: max(downtimes(s))),
    Bound("downtime", Scope(["stop", "andon"], WITH_HALTS, ANY), lambda s: sum(downtimes(s))),
    Bound("stops", _under("stop"), lambda s: float(least_stoppage(s) > 0)),
    Bound(
        "overload",
        _under("forced", "free", "side-by-side"),
        lambda s: least_shedding(s, plain_offers(s.checked_line)),
    ),
    Bound("utility_time", _under("side-by-side"), lambda s: least_shedding(s, priced_offers(s.checked_line))),
    Bound("takeovers", _under("takeover"), fewest_takeovers),
    Bound("overload", _under("takeover"), lambda s: least_taken_over(s, plain_offers(s.checked_line))),
    Bound("utility_time", _under("takeover"), lambda s: least_taken_over(s, priced_offers(s.checked_line))),
    Bound("mix_deviation", EVERYTHING, least_mix_deviation),
    Bound("usage_deviation", EVERYTHING, least_usage_deviation),
    Bound("purges", EVERYTHING, least_purges),
    Bound("spacing_excess", EVERYTHING, least_spacing_excess),
)


def lower_bound(scenario: Scenario, random_times: bool = False) -> tuple[float, ...]:
    """A value for each level of the objective that no feasible sequence can beat."""
    known = [name for name in scenario.objective.metrics if not (random_times and name in POLICY_METRICS)]
    return scenario.objective.values({name: metric_bound(scenario, name) for name in known})


@derived
def metric_bound(scenario: Scenario, metric: str) -> float:
    """On the nominal times."""
    bounds = (bound for bound in BOUNDS if bound.metric == metric and bound.holds_for.covers(scenario))
    return max((bound.value(scenario) for bound in bounds), default=0.0)
