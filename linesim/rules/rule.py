"""What a rule is. Other packages ask these records, and keep their code for a rule in a table by its name."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple

from linesim.common.arrays import Indices
from linesim.common.numbers import Metric

if TYPE_CHECKING:
    from linesim.scenario.scenario import Scenario


class Rule(NamedTuple):
    name: str
    """As messages call it."""
    metrics: tuple[Metric, ...]
    given: Callable[["Scenario"], object]
    """Whether a scenario has the rule, and so reports its metrics."""
    measure: Callable[["Scenario", Indices], Iterable[float]]
    """A value for each of its metrics."""
    faults: Callable[["Scenario", Indices], Iterable[str]] | None = None
    """For a constraint: each way in which a sequence breaks it, in words and with the positions."""
    binds: Callable[["Scenario"], object] | None = None
    """Whether it rules any sequence out. By default it does where it is given and has a constraint metric."""
    implicit: bool = False
    """Whether it is measured without being asked for, so that an objective may ignore it."""

    def constrains(self, scenario: "Scenario") -> bool:
        if self.binds:
            return bool(self.binds(scenario))
        return any(metric.is_constraint for metric in self.metrics) and bool(self.given(scenario))
