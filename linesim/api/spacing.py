"""The function `spacing`, which derives spacing rules from a line's times, and its result."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from linesim.api.keywords import documented
from linesim.api.listener import announce_scenarios
from linesim.common.errors import listed
from linesim.common.notebook import card, data_frame
from linesim.common.words import Table, counted, figure
from linesim.formats.load import ColumnsLike, ScenarioLike, load
from linesim.rules.spacing.derive import derive_spacing

if TYPE_CHECKING:
    from pandas import DataFrame

_COLUMNS = ("option", "at_most", "in", "kind", "station", "workers", "with_option", "without", "allowance")


@dataclass(frozen=True, kw_only=True, repr=False)
class DerivedSpacing:
    """Spacing rules that follow from a line's times. `spacing` returns them."""

    spacing: list[dict[str, Any]]
    """The rules, as `rules.spacing` of a scenario takes them."""
    basis: list[dict[str, Any]]
    """For each rule: its `station`, `workers` and `allowance`, and the times `with_option` and `without`."""
    new_options: dict[str, list[str]]
    """Options to add, each with its models, where none yet marks the models that take long at a station."""
    notes: list[str]
    """Why a station has no rule, and what the rules leave out."""
    warnings: list[str] = field(compare=False)
    """The scenario's warnings, and remarks on the arguments."""

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints as JSON."""
        return {name: getattr(self, name) for name in ("spacing", "basis", "new_options", "notes")}

    def to_frame(self) -> "DataFrame":
        """A row per rule, with its basis.

        Raises:
            ImportError: If pandas is not installed.
        """
        return data_frame(self._rows(), _COLUMNS)

    def _rows(self) -> list[list[Any]]:
        pairs = zip(self.spacing, self.basis, strict=True)
        merged = ({"option": rule.get("when")} | rule | basis for rule, basis in pairs)
        return [[each[name] for name in _COLUMNS] for each in merged]

    def __repr__(self) -> str:
        return f"<DerivedSpacing: {counted(len(self.spacing), 'rule')}, {counted(len(self.notes), 'note')}>"

    def _repr_html_(self) -> str:
        rows = [[cell if isinstance(cell, str) else figure(cell) for cell in row] for row in self._rows()]
        added = (
            f"Add {option!r} to the options of: {listed(models)}."
            for option, models in self.new_options.items()
        )
        table = Table("", _COLUMNS, rows) if rows else ""
        return card(counted(len(rows), "spacing rule"), table, *added, *self.notes, warnings=self.warnings)


@documented
def spacing(
    scenario: ScenarioLike,
    *,
    kind: str = "soft",
    crews_as_one: bool = False,
    cycle_time: float | str | None = None,
    window: float | str | None = None,
    columns: ColumnsLike | None = None,
) -> DerivedSpacing:
    """Derive spacing rules from the times.

    Returns:
        The rules, and what they rest on.

    Raises:
        ScenarioError: If the input is wrong, or the scenario has no stations.
    """
    scenario = load(scenario, cycle_time=cycle_time, window=window, columns=columns)
    warnings = announce_scenarios(scenario)
    derived = derive_spacing(scenario, kind, crews_as_one=crews_as_one)
    return DerivedSpacing(
        spacing=[derived.as_written(rule) for rule in derived.rules],
        basis=[derived.basis(rule) for rule in derived.rules],
        new_options=derived.new_options,
        notes=derived.notes,
        warnings=warnings,
    )
