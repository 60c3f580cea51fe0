"""How a metric spreads over replications, and at which stations trouble is likely."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from linesim.common.arrays import Floats
from linesim.common.errors import ScenarioError, shown, suggest
from linesim.common.words import counted
from linesim.engines.replicate import Replications
from linesim.report import style
from linesim.scenario.metrics import METRICS

MOST_BARS = 40
MOST_STATIONS = 30


@style.styled()
def plot_distribution(replications: Replications, metric: str | None = None, ax: Axes | None = None) -> Axes:
    """A histogram of one metric, by default the policy's own."""
    if not replications.samples:
        raise ScenarioError(
            "nothing varies without stations", "Add stations, times, and `variability` or `breakdowns`."
        )
    metric = metric or next(iter(replications.samples))
    if metric not in replications.samples:
        raise ScenarioError(
            f"the policy has no metric {shown(metric)}", suggest(metric, replications.samples)
        )
    ax = style.axes_for(ax, 9, 3.8)
    scenario, samples, mean = replications.scenario, replications.samples[metric], replications.means[metric]
    counts, edges = np.histogram(samples, _edges(samples))
    shares = counts / len(samples)
    ax.bar(edges[:-1], shares, np.diff(edges), align="edge", color=style.ACCENT, ec="white", lw=0.5)
    (low, high), (fifth, ninety_fifth) = replications.intervals[metric], replications.percentiles[metric]
    entries: list[tuple[Artist, str]] = [(ax.axvline(mean, color=style.INK, lw=1.4), f"Mean: {_short(mean)}")]
    if replications.count > 1:
        band = ax.axvspan(low, high, color=style.PALETTE[1], alpha=0.45, lw=0)
        entries.append((band, f"Its 95% interval:\n{_short(low)} to {_short(high)}"))
        for name, value in (("5th", fifth), ("95th", ninety_fifth)):
            line = ax.axvline(value, color=style.INK, lw=1, ls="--")
            entries.append((line, f"{name} percentile: {_short(value)}"))
    style.side_legend(ax, entries)
    quantity = metric.replace("_", " ").capitalize()
    ax.set_xlabel(style.with_unit(quantity, scenario.time_unit if METRICS[metric].is_time else ""))
    ax.set_ylabel("Share of replications")
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=not METRICS[metric].is_time))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(axis="y")
    subtitle = f"{counted(replications.count, 'replication')} under the policy {scenario.policy}"
    style.titled(ax, quantity, scenario.name, subtitle)
    return ax


@style.styled()
def plot_chances(replications: Replications, ax: Axes | None = None) -> Axes:
    """Each station's chance of a stop or of overload. A long line shows only its worst stations."""
    ax = style.axes_for(ax, 9, 3)
    stations = replications.scenario.line.stations if replications.scenario.line else ()
    worst = np.sort(np.argsort(-replications.chances, kind="stable")[:MOST_STATIONS])
    names = [style.label(stations[station], 18) for station in worst]
    ax.bar(range(len(worst)), replications.chances[worst], 0.7, color=style.TROUBLE)
    crowded = max(map(len, names), default=0) * len(names) > 80
    slant: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    ax.set_xticks(range(len(worst)), names, **slant)
    ax.set(xlabel="Station", ylabel="Share of replications", ylim=(0, 1))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(axis="y")
    subtitle = "At least once in the sequence"
    if len(worst) < len(stations):
        subtitle += f"; the worst {len(worst)} of {len(stations):,} stations"
    trouble = "a stop" if replications.scenario.policy_facts.halts else "overload"
    style.titled(ax, f"Chance of {trouble} at each station", "", subtitle)
    return ax


@style.styled()
def distribution_figure(replications: Replications) -> Figure:
    """Both plots on one sheet, for `save_figure`."""
    figure = style.new_figure(9, 6.6)
    above, below = figure.subplots(2, height_ratios=[3, 2])
    plot_distribution(replications, ax=above)
    plot_chances(replications, ax=below)
    return figure


def _edges(samples: Floats) -> Floats:
    """The histogram's bins. For whole numbers their width is whole, so that each covers as many values."""
    low, high = samples.min(), samples.max()
    bars = int(np.clip(len(samples) ** 0.5 * 1.5, 5, MOST_BARS))
    if low < high and (samples % 1).any():
        return np.linspace(low, high, bars + 1)
    width = np.ceil((high - low + 1) / bars)
    return low - 0.5 + width * np.arange((high - low) // width + 2)


def _short(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
