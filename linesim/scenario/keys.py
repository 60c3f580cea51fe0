"""The types in which Python callers hand a scenario's keys over."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, TypedDict, runtime_checkable

from linesim.scenario.rule_keys import Rules
from linesim.scenario.spec import Conveyor, Model, Order, Outage, Shift, Station, Task, Team, Variability


@runtime_checkable
class Sequenced(Protocol):
    """Anything that has a sequence, such as a result."""

    @property
    def sequence(self) -> Sequence[str]: ...


SequenceLike = Iterable[Any] | Sequenced
"""Model names or order numbers, as a list or between commas; an array of model indices; or a result."""
ObjectiveLike = str | Mapping[str, float] | Sequence[str | Mapping[str, float]]
"""A metric, a weighted sum of metrics, or a list of either by priority."""
Plain = Mapping[str, Any]
UtilityWorkersLike = int | Sequence[Team | Plain]
"""Their number, or their teams."""


class Keys(TypedDict, total=False):
    """The keys of ScenarioSpec as a Python caller may give them. None leaves a key out."""

    version: int | None
    name: str | None
    time_unit: str | None
    cycle_time: float | str | None
    conveyor: Conveyor | Plain | None
    policy: str | None
    layout: str | None
    end_at_start: bool | None
    window: float | str | None
    stations: Sequence[Station | Plain] | None
    models: Sequence[Model | Plain]
    work: Sequence[Task | Plain] | None
    orders: Sequence[Order | Plain] | None
    sequence: SequenceLike | None
    baseline: Sequence[str] | None
    objective: ObjectiveLike | None
    rules: Rules | Plain | None
    utility_workers: UtilityWorkersLike | None
    outages: Sequence[Outage | Plain] | None
    variability: Variability | Plain | None
    shift: Shift | Plain | None
