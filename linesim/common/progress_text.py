"""The text that a `progress` function gets, which also carries a search's best sequence so far."""

from functools import cached_property
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from linesim.common.arrays import Indices


class _Naming(Protocol):
    """The part of a scenario that names the units of a sequence."""

    def names(self, sequence: "Indices") -> list[str]: ...

    def order_numbers(self, sequence: "Indices") -> list[str] | None: ...


class ProgressText(str):
    """The few words that `progress` gets from `optimize`, `run` and `replan`, with the best sequence so far.

    It is an ordinary string with more attributes. They keep their values when the search goes on. They are
    None outside a search, as when `run` simulates, and all but `stage` are None until a sequence is scored.
    """

    stage: str | None = None
    """The name of the stage that is running."""
    objective: float | list[float] | None = None
    """The cost of `sequence`: one number, or a list for a ranked objective."""
    feasible: bool | None = None
    """Whether `sequence` keeps every rule that must be kept."""
    _best: tuple[_Naming, "Indices"] | None = None

    @cached_property
    def sequence(self) -> list[str] | None:
        """Model names, in launch order."""
        return self._best[0].names(self._best[1]) if self._best else None

    @cached_property
    def order_numbers(self) -> list[str] | None:
        """The order at each position; None without an order list."""
        return self._best[0].order_numbers(self._best[1]) if self._best else None


def with_best(text: ProgressText, scenario: _Naming, sequence: "Indices") -> ProgressText:
    """Attach a sequence to the text. Its names are looked up only if they are asked for."""
    text._best = scenario, sequence
    return text


def with_title(title: str, text: str) -> ProgressText:
    """The text after a title, if there is one, with all that it carries."""
    titled = ProgressText(f"{title}, {text}" if title else text)
    if isinstance(text, ProgressText):
        vars(titled).update(vars(text))
    return titled
