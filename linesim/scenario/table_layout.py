"""Records that say where a key of the scenario stands in a workbook."""

from typing import Any, Literal, NamedTuple

Kind = Literal["time", "count", "number", "name", "names", "flag", "condition", "objective", "breaks"]


class Column(NamedTuple):
    """A column of a table, or a row of the sheet Settings."""

    heading: str
    """As a workbook is written."""
    key: str
    """The key that it fills, with dots if it lies within another. Empty in a list of bare names."""
    kind: Kind
    """What its cells hold, such as `count`, `number`, `name`, `flag` or `condition`."""
    also: str = ""
    """Other headings that are read as this one, in lower case and between commas."""
    needed: bool = False
    """Whether every row must fill it. A station must, once it fills another part of the same key."""
    rare: bool = False
    """Whether it is written only where it is used."""
    note: str = ""
    """A hint for whoever fills it in."""
    parse: Any = None
    """A function of the cell and the table's number format, where `kind` does not say how to read a cell."""
    order: int = 100
    """Among the rules' rows of the sheet Settings, those with lower numbers are written first."""

    @property
    def word(self) -> str:
        return self.heading.lower()

    @property
    def role(self) -> str:
        return self.word.replace(" ", "_")

    @property
    def phrases(self) -> str:
        return f"{self.word}, {self.also}"


class ListTable(NamedTuple):
    """A list of the scenario, as a table with a row for each entry."""

    title: str
    """The name of its sheet. A sheet or CSV file of this name is tried as such a table first."""
    key: str
    """The list's key, such as `rules.spacing`."""
    what: str
    """What messages call its entries, such as "spacing rules"."""
    signs: str
    """The headings that tell it from other tables, such as "at_most in". Commas separate alternatives."""
    columns: tuple[Column, ...]
    """In the order in which they are written."""
    rare: bool = False
    """Whether its sheet is written only if it has entries."""
    matrix: str = ""
    """If its three columns may also come as a matrix, the words in a sheet's name that announce one."""


CONDITION_NOTE = 'Models, colours and options, joined like: Estate and not (red or "tow bar")'
WHEN_COLUMN = Column(
    "When",
    "when",
    "condition",
    "condition, conditions, if, only if, only when, applies to, applies if, applies when, option condition, "
    "option rule, code rule, bedingung, wenn, coderegel, quand, condicion, cuando, condizione, quando",
    note=CONDITION_NOTE,
)
WEIGHT_COLUMN = Column("Weight", "weight", "number", "gewicht, poids, peso", note="1 if empty")
