"""The text that a `progress` function gets, which also carries a search's best sequence so far."""

from collections.abc import Callable
from functools import cached_property

Naming = Callable[[], tuple[list[str], list[str] | None]]
"""It gives a sequence's model names, and its order numbers if there are any."""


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
    _naming: Naming | None = None

    @cached_property
    def sequence(self) -> list[str] | None:
        """Model names, in launch order."""
        return self._naming()[0] if self._naming else None

    @cached_property
    def order_numbers(self) -> list[str] | None:
        """The order at each position; None without an order list."""
        return self._naming()[1] if self._naming else None


def with_sequence(text: ProgressText, naming: Naming) -> ProgressText:
    """A copy of the text that carries a sequence. `naming` is called only if the sequence is asked for."""
    copy = ProgressText(text)
    copy.stage, copy.objective, copy.feasible, copy._naming = (
        text.stage,
        text.objective,
        text.feasible,
        naming,
    )
    return copy


def with_title(title: str, text: str) -> ProgressText:
    """The text after a title, if there is one, with all that it carries."""
    titled = ProgressText(f"{title}, {text}" if title else text)
    if isinstance(text, ProgressText):
        vars(titled).update(vars(text))
    return titled
