"""The rule `gaps`: an oven cools down if too many other units pass between two that need it."""

from itertools import pairwise

import numpy as np

from linesim.extend import Column, Count, ListTable, Many, Metric, Rule, RuleKey, Section, When


class Gap(Section):
    """At most so many other units between two that meet a condition."""

    when: When
    at_most: Count


def prepare(written, context):
    """What `scenario.rules.gaps` holds: each rule, with a flag per model for its condition."""
    return tuple((gap, context.meeting(gap.when)) for gap in written)


def too_long(scenario, sequence):
    """For each gap that is too long: its rule, the position behind it, and its units too many."""
    for gap, meets in scenario.rules.gaps:
        for before, after in pairwise(np.flatnonzero(meets[sequence]).tolist()):
            if (excess := after - before - 1 - gap.at_most) > 0:
                yield gap, after, excess


def measure(scenario, sequence):
    return [sum(excess for _, _, excess in too_long(scenario, sequence))]


def faults(scenario, sequence):
    for gap, after, _ in too_long(scenario, sequence):
        yield f"more than {gap.at_most} units pass without {gap.when!r} before position {after + 1}"


COLUMNS = (
    Column("When", "when", "condition", needed=True),
    Column("Longest gap", "at_most", "count", needed=True, note="Other units between two such units"),
)
RULE = Rule(
    "gaps",
    (Metric("gap_excess", "Units too many in the gaps", is_constraint=True),),
    measure,
    RuleKey(
        "gaps",
        Many[Gap],
        default=(),
        prepare=prepare,
        table=ListTable("Gaps", "rules.gaps", "gap rules", "when longest_gap", COLUMNS, rare=True),
        uses_previous=False,
        draw=lambda rng, condition: [{"when": condition(), "at_most": rng.randint(0, 3)}],
    ),
    faults=faults,
    sees_all_traits=False,
    chart="linesim_example.gap_parts:chart",
    recount="linesim_example.gap_parts:recount",
    terms="linesim_example.gap_term:terms",
)
