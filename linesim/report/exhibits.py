"""The pictures and tables that belong to a rule. The folder, the page and the terminal all ask here."""

from collections.abc import Callable
from typing import NamedTuple

from linesim.common.arrays import Indices
from linesim.common.words import Table
from linesim.report.hiring import hiring_tables, plot_hiring
from linesim.report.sequence_plot import plot_sequence
from linesim.rules import baseline, changeovers, hires, leveling, paint, positions, spacing
from linesim.rules.table import rules_of
from linesim.scenario.scenario import Scenario


class Exhibit(NamedTuple):
    name: str
    """Of its files, without their ending, and of its section on the page."""
    title: str
    plot: Callable[..., object]
    """It takes the scenario, the sequence and `ax`."""
    tables: Callable[[Scenario, Indices], tuple[Table, Table]] | None = None
    """The totals, which `run` prints, and the details, which it writes as CSV."""


SEQUENCE = Exhibit("sequence", "Sequence", plot_sequence)
HIRING = Exhibit("hiring", "Hiring plan", plot_hiring, hiring_tables)

EXHIBITS = {
    spacing.SOFT.name: (SEQUENCE,),
    spacing.HARD.name: (SEQUENCE,),
    hires.FLEXIBLE.name: (SEQUENCE, HIRING),
    paint.PURGES.name: (SEQUENCE,),
    positions.DUE.name: (SEQUENCE,),
    leveling.EVEN_USAGE.name: (SEQUENCE,),
    changeovers.PRICED.name: (SEQUENCE,),
    changeovers.BANNED.name: (SEQUENCE,),
    baseline.MAX_AHEAD.name: (SEQUENCE,),
}
"""A rule without an entry shows by its metrics alone."""


def exhibits_of(scenario: Scenario) -> list[Exhibit]:
    # Without any rule, the sequence is still worth a picture if it has traits to show, or nothing else has.
    traits = (
        any(scenario.colors) or any(scenario.options) or any(o.color or o.options for o in scenario.orders)
    )
    plain = [SEQUENCE] if scenario.line is None or traits else []
    of_rules = (exhibit for rule in rules_of(scenario) for exhibit in EXHIBITS.get(rule.name, ()))
    return list(dict.fromkeys([*plain, *of_rules]))
