"""What a search has proved, and what the proof assumes."""

from collections.abc import Sequence

import numpy as np

from linesim.common.errors import shown
from linesim.common.words import counted, gap_words, joined
from linesim.report.cost_words import cost_words, without_chance
from linesim.results.evaluation import Result
from linesim.scenario.rule_measures import binding_rules


def bound_words(result: Result, limits: Sequence[str] = ()) -> str:
    """What is proved of a feasible result, with all that the proof assumes."""
    bound, given = np.atleast_1d(result.lower_bound).tolist(), _limits_of(result, limits)
    assumed = ", ".join(filter(None, [without_chance(result), given and f"given {given}"]))
    if result.status == "optimal":
        return f"It is optimal{assumed and ' '}{assumed}: no {'such ' if given else ''}sequence costs less."
    if not any(bound):
        return "No lower bound above 0 is known, so a better sequence may exist."
    start = f"{assumed[0].upper()}{assumed[1:]}, no" if assumed else "No"
    least = cost_words(result.scenario, bound)
    return f"{start} sequence costs less than {least}, so the gap is at most {gap_words(result.gap)}."


def unproved_words(result: Result) -> list[str]:
    """A sentence for a search that has found no feasible sequence, and no proof that there is none."""
    if result.status != "unknown":
        return []
    if not (result.evaluations or result.interrupted):
        return ["The search ended before it had tried a sequence. Give it a higher limit."]
    return ["The search found no feasible sequence, but one may exist."]


def _limits_of(result: Result, more: Sequence[str] = ()) -> str:
    """All that narrows the choice of sequences. `more` adds what is no part of the scenario, like holds."""
    if not np.any(result.lower_bound):  # Nothing costs less than 0, whatever the rules.
        return ""
    scenario = result.scenario
    names = [shown(rule.name) for rule in binding_rules(scenario)]
    rules = [f"the rule{'s' if len(names) > 1 else ''} {joined(names)}"] if names else []
    fixed = {"frozen unit": scenario.rules.frozen, "previous unit": len(scenario.rules.previous)}
    return joined([*(counted(count, noun) for noun, count in fixed.items() if count), *more, *rules])


def assumptions_in_short(result: Result) -> str:
    """The assumptions for a caption, with a space in front. Empty if there are none."""
    return "".join(
        f" {each}" for each in (_limits_of(result) and "under the rules", without_chance(result)) if each
    )
