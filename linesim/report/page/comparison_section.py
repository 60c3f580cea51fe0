"""What `linesim compare` adds to the page. All text is plain: the page escapes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from linesim.common.words import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class ComparisonSection:
    conclusion: str
    tables: Sequence[Table] = ()
    figures: Sequence["Figure"] = ()
    """They are embedded as pictures. Each one's title serves as its alternative text."""
    shown: str = ""
    """Which of the things compared the rest of the page is about."""
