"""The pictures and tables that belong to a rule. The folder, the page and the terminal all ask here."""

from collections.abc import Callable
from typing import NamedTuple

from linesim.common.arrays import Indices
from linesim.common.words import Table
from linesim.report.sequence_plot import plot_sequence
from linesim.scenario.rule_measures import rule_parts
from linesim.scenario.scenario import Scenario


class Exhibit(NamedTuple):
    """A picture, and perhaps tables, for the output folder and the report."""

    name: str
    """The name of its files, without their ending."""
    title: str
    """The heading of its section on the page."""
    plot: Callable[..., object]
    """It takes the scenario, the sequence and `ax`."""
    tables: Callable[[Scenario, Indices], tuple[Table, Table]] | None = None
    """The totals, which `run` prints, and the details, which it writes as CSV."""


SEQUENCE = Exhibit("sequence", "Sequence", plot_sequence)


def exhibits_of(scenario: Scenario) -> list[Exhibit]:
    # The sequence gets a picture if it has rules, colours or options to show, or if there is no line to draw.
    traits = (
        any(scenario.colors) or any(scenario.options) or any(o.color or o.options for o in scenario.orders)
    )
    shows_sequence = scenario.line is None or traits or rule_parts(scenario, "chart")
    return ([SEQUENCE] if shows_sequence else []) + rule_parts(scenario, "exhibit")
