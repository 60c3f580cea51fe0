"""A stage of the default search, and the loop that runs a list of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from linesim.common.budget import Budget
from linesim.search.problem import Problem

Value = TypeVar("Value")


@dataclass(frozen=True)
class Stage:
    """One step of the default search. A policy may add its own through its field `stages`."""

    name: str
    """As results list it, and as `skip` takes it."""
    run: Callable[["Search", Budget], None]
    """It offers sequences to `search.problem` or raises its bound, within the given budget."""
    applies: Callable[["Search"], bool] = lambda search: True
    """Whether it suits the scenario and the budget."""
    share: Callable[["Search"], float] = lambda search: 1
    """Its fraction of the budget that is left when it begins. What it does not use goes to later stages."""
    proves: bool = False
    """Whether it raises the lower bound. A short annealing run goes before such stages."""
    is_last: bool = False
    """Whether the search ends with it. A policy's stage that does so takes the place of annealing."""


@dataclass
class Search:
    """One pass through a list of stages."""

    problem: Problem
    stages: Sequence[Stage]
    budget: Budget
    """What all the stages share."""
    temperature_scale: float = 1
    """Below 1, annealing makes fewer uphill moves, and so stays nearer to its start."""
    wants_bound: bool = True
    """False if the caller has no use for a bound that is unlikely to end the search."""
    _known: dict[Any, Any] = field(default_factory=dict, init=False)

    def run(self) -> None:
        """Run each stage that applies, until the budget is used up or the best sequence is proved optimal."""
        for stage in self.stages:
            if self.problem.solved or self.budget.exhausted:
                return
            if self.includes(stage):
                with self.problem.stage(stage.name):
                    stage.run(self, self.budget.part(stage.share(self)))
                if stage.is_last:
                    return

    def includes(self, stage: Stage) -> bool:
        """Whether the stage applies and is not skipped. The first answer stands for the whole search."""
        if stage.name in self.problem.parameters.skip or (stage.proves and not self.problem.accepts_bounds):
            return False
        return self.once(stage.applies)

    def once(self, function: Callable[["Search"], Value]) -> Value:
        """`function(self)`, computed only at the first call, so that `applies` and `run` can share it."""
        if function not in self._known:
            self._known[function] = function(self)
        value: Value = self._known[function]
        return value
