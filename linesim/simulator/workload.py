"""What the simulator is given: one sequence's work on one line."""

from typing import NamedTuple

from linesim.common.arrays import Indices, Ints
from linesim.common.errors import InternalError
from linesim.scenario.line import CheckedTeam, Line
from linesim.scenario.policies import POLICIES, Policy


class PlannedShedding(NamedTuple):
    """Per unit and station: the work to shed on nominal times, and when the operation then ends."""

    shed: Ints
    end: Ints


class Workload(NamedTuple):
    """Times are ticks, in arrays of units × stations."""

    line: Line
    policy: str
    sequence: Indices
    times: Ints
    utility_times: Ints
    outages: Ints
    """A row of unit, station and length for each, drawn breakdowns included."""
    drawn: bool = False
    """Whether the times are random, and so not those that the plan was made for."""
    plan: PlannedShedding | None = None
    teams: tuple[CheckedTeam, ...] = ()
    """The teams of utility workers, under a policy that has a limited number of them."""

    @property
    def facts(self) -> Policy:
        """The policy's record, with the metrics that it reports on this line."""
        line = self.line
        has_outages = bool(len(line.outages) or line.breakdown_chance.any())
        return POLICIES[self.policy].on_line(bool(line.capacity.any()), has_outages)


class PlanError(InternalError):
    """Work could not be done as it was planned. That is a fault of the planner, and never of the input."""

    def __str__(self) -> str:
        return (
            f"The engines disagree: in the evaluator's plan, {self.args[0]}. That is a fault of linesim. "
            "`validate` with the same scenario and sequence finds a small case to report."
        )
