"""The function `yamazumi`, which charts each station's load against the cycle time, and its result."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes

from linesim.api.destinations import optional_path
from linesim.api.keywords import documented
from linesim.api.listener import announce_scenarios
from linesim.common.notebook import card, data_frame
from linesim.common.numbers import plain
from linesim.common.words import counted, figure
from linesim.formats.load import ColumnsLike, FilePath, ScenarioLike, load
from linesim.report.style import drawn, format_of, rendered, save_figure
from linesim.report.yamazumi_plot import plot_yamazumi, station_loads
from linesim.scenario.scenario import Scenario

if TYPE_CHECKING:
    from pandas import DataFrame

_COLUMNS = ("name", "lightest", "average", "heaviest")


@dataclass(frozen=True, kw_only=True, repr=False)
class Yamazumi:
    """Each station's work, with the walk, against the cycle time. `yamazumi` returns one."""

    cycle_time: float
    """The time that the average unit must fit."""
    stations: list[dict[str, Any]]
    """For each: its `name`, and the load of the `lightest`, the `average` and the `heaviest` unit."""
    out: str | None
    """The chart's file, if one was written."""
    scenario: Scenario
    """The line that is charted."""
    warnings: list[str] = field(compare=False)
    """The scenario's warnings, and remarks on the arguments."""

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints as JSON."""
        return {"out": self.out, "cycle_time": self.cycle_time, "stations": self.stations}

    def to_frame(self) -> "DataFrame":
        """A row for each of `stations`.

        Raises:
            ImportError: If pandas is not installed.
        """
        return data_frame(self.stations, _COLUMNS)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the chart.

        Args:
            ax: The axes to draw on; by default those of a new figure.

        Returns:
            The axes.
        """
        return plot_yamazumi(self.scenario, ax)

    def __repr__(self) -> str:
        return f"<Yamazumi: {counted(len(self.stations), 'station')}, cycle time {figure(self.cycle_time)}>"

    def _repr_html_(self) -> str:
        return card("Station loads", rendered(drawn(self.plot)), warnings=self.warnings)


@documented
def yamazumi(
    scenario: ScenarioLike,
    *,
    out: FilePath | None = None,
    cycle_time: float | str | None = None,
    window: float | str | None = None,
    columns: ColumnsLike | None = None,
) -> Yamazumi:
    """Chart each station's work per model against the cycle time.

    Returns:
        The loads. A notebook shows them as the chart.

    Raises:
        ScenarioError: If the input is wrong, the scenario has no stations, or the file cannot be written.
    """
    if path := optional_path(out, "out"):
        format_of(path)
    scenario = load(scenario, cycle_time=cycle_time, window=window, columns=columns)
    warnings, loads, line = announce_scenarios(scenario), station_loads(scenario), scenario.checked_line
    built, average = loads[scenario.demand > 0], scenario.demand @ loads / scenario.units
    rows = (
        (name, *(plain(round(each, 9)) for each in (built[:, k].min(), average[k], built[:, k].max())))
        for k, name in enumerate(line.stations)
    )
    if path:
        save_figure(drawn(plot_yamazumi, scenario), path)
    return Yamazumi(
        cycle_time=plain(line.cycle / line.scale),
        stations=[dict(zip(_COLUMNS, row, strict=True)) for row in rows],
        out=str(path) if path else None,
        scenario=scenario,
        warnings=warnings,
    )
