"""The plots of `linesim compare`."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from linesim.common.words import counted
from linesim.report import style
from linesim.report.compare_words import correlation, heading, row_title, scored
from linesim.scenario.metrics import METRICS
from linesim.scenario.throughput import JOBS_PER_HOUR
from linesim.study.compare.cross import GIVEN, CrossStudy, Surrogate
from linesim.study.compare.paired import PairedResult, PairedStudy
from linesim.study.compare.staffing import ENOUGH_HELP, StaffingStudy
from linesim.study.compare.team_staffing import TeamStudy


@style.styled()
def plot_scatter(study: CrossStudy, surrogate: Surrogate, ax: Axes | None = None) -> Axes:
    """The first objective against one surrogate objective, with a dot for each sequence."""
    ax = style.axes_for(ax, 7.5, 4.6)
    column, values = surrogate.column, study.sample.values
    real, other = study.objectives[0], study.objectives[column]
    opacity = float(np.clip(20 / np.sqrt(len(values)), 0.15, 0.8))
    ax.scatter(values[:, column], values[:, 0], 9, style.MUTED, alpha=opacity, linewidths=0, rasterized=True)
    entries: list[tuple[Artist, str]] = [(ax.scatter([], [], 9, style.MUTED), scored(study).capitalize())]
    if len(surrogate.front) > 1:
        front = np.array([row.values for row in surrogate.front])
        (steps,) = ax.plot(front[:, column], front[:, 0], ".-", color=style.INK, lw=1, drawstyle="steps-pre")
        entries.append((steps, "Non-dominated"))
    marked = [(study.rows[0], "o", style.PALETTE[0], 110), (study.rows[column], "D", style.PALETTE[1], 36)]
    marked += [(row, "s", style.PALETTE[2], 44) for row in study.rows if row.name == GIVEN]
    for row, marker, color, size in marked:
        point = ax.scatter(
            row.values[column], row.values[0], size, color, marker=marker, ec="white", zorder=3
        )
        entries.append((point, row_title(row)))
    ax.set(xlabel=style.label(heading(other), 60), ylabel=style.label(heading(real), 60))
    ax.xaxis.set_major_locator(MaxNLocator(6))
    ax.grid()
    window = f", window {study.window}" if study.window else ""
    title = f"{real.name.capitalize()} against {other.name}{window}"
    style.titled(ax, title, "", f"{style.label(study.scenario.name)}: correlation {correlation(surrogate)}")
    style.side_legend(ax, entries)
    return ax


@style.styled()
def plot_windows(studies: Sequence[CrossStudy], ax: Axes | None = None) -> Axes:
    """The first objective's value for each objective's best sequence, against the stations' window."""
    ax = style.axes_for(ax, 7.5, 4.2)
    real, scenario = studies[0].objectives[0], studies[0].scenario
    lines: dict[str, list[tuple[float, float, float]]] = {}
    for study in sorted(studies, key=lambda study: float(study.window or 0)):
        ties = {each.column: each.worst_loss - each.loss for each in study.surrogates}
        for index, row in enumerate(study.rows if study.objectives[0].name == real.name else ()):
            point = (float(study.window or 0), row.values[0], ties.get(index, 0))
            lines.setdefault(row_title(row), []).append(point)
    entries: list[tuple[Artist, str]] = []
    for (name, points), color in zip(lines.items(), style.model_colors(len(lines)), strict=True):
        window, value, tied = np.array(points).T
        width, size = (1.3, 4.5) if entries else (3, 9)
        ax.fill_between(window, value, value + tied, color=color, alpha=0.15, lw=0)
        entries.append((ax.plot(window, value, "o-", color=color, lw=width, ms=size)[0], name))
    ax.set(xlabel=style.with_unit("Window", scenario.time_unit), ylabel=style.label(heading(real), 60))
    ax.grid(axis="y")
    subtitle = "The gap to the thick line is the loss. Shaded: what a badly broken tie can add."
    style.titled(ax, f"{real.name.capitalize()} by station length", scenario.name, subtitle)
    style.side_legend(ax, entries)
    return ax


@style.styled()
def plot_differences(study: PairedStudy, ax: Axes | None = None) -> Axes:
    """Each alternative's difference from the first, with its paired 95% interval."""
    first, *others = study.outcomes
    ax = style.axes_for(ax, 7.5, 1.8 + 0.4 * len(others))
    mean, low, high = np.array([each.less(first, study.metric) for each in others]).T
    ax.axvline(0, color=style.MUTED, lw=1)
    ax.errorbar(
        mean, range(len(others)), xerr=[mean - low, high - mean], fmt="o", color=style.ACCENT, capsize=4
    )
    ax.set_yticks(range(len(others)), [style.label(each.name) for each in others])
    ax.set(
        ylim=(len(others) - 0.5, -0.5),
        xlabel=_axis_title(first, study.metric, f"Difference in {study.metric}"),
    )
    ax.grid(axis="x")
    side = "Right" if study.metric == JOBS_PER_HOUR else "Left"
    reading = f"{side} of zero is better." if study.has_winner else "This alone does not say which is better."
    subtitle = f"{reading} {_error_bar_words(study.replications)}"
    style.titled(ax, f"Against {style.label(first.name)}", "", subtitle)
    return ax


@style.styled()
def plot_staffing(study: StaffingStudy, ax: Axes | None = None) -> Axes:
    """Stoppage against the number of utility workers."""
    ax = style.axes_for(ax, 7.5, 4.2)
    counts = [each.scenario.utility_workers or 0 for each in study.outcomes]
    mean, low, high = np.array([each.mean("stoppage") for each in study.outcomes]).T
    bars = [mean - low, high - mean] if study.replications else None
    ax.errorbar(counts, mean, bars, fmt="o-", color=style.ACCENT, capsize=4, clip_on=False, zorder=3)
    ax.set(
        xlabel="Utility workers",
        ylabel=_axis_title(study.outcomes[0], "stoppage", "Stoppage"),
        ylim=(0, None),
    )
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.grid(axis="y")
    name = study.outcomes[0].scenario.name
    style.titled(ax, "Stoppage by number of utility workers", name, _error_bar_words(study.replications))
    return ax


@style.styled()
def plot_teams(study: TeamStudy, ax: Axes | None = None) -> Axes:
    """Stoppage against the number in each team, with a ring around the number that is enough."""
    ax = style.axes_for(ax, 7.5, 4.2)
    entries: list[tuple[Artist, str]] = []
    # All the lines share one value of the stoppage, so they are shifted a little to keep them apart.
    shifts = (np.arange(len(study.teams)) - (len(study.teams) - 1) / 2) * min(0.06, 0.4 / len(study.teams))
    for team, shift, color in zip(study.teams, shifts, style.model_colors(len(study.teams)), strict=True):
        mean, low, high = np.array([each.mean("stoppage") for each in team.outcomes.values()]).T
        bars = [mean - low, high - mean] if study.replications else None
        drawn = ax.errorbar(
            study.counts + shift, mean, bars, fmt="o-", color=color, ms=4, capsize=3, clip_on=False
        )
        needed = mean[study.counts.index(team.enough)]
        ax.scatter(
            team.enough + shift, needed, 150, "none", edgecolors=color, lw=1.5, clip_on=False, zorder=3
        )
        entries.append((drawn.lines[0], f"{team.name}: {team.enough:,}"))
    ax.set(
        xlabel="Utility workers in the team",
        ylabel=_axis_title(study.fewest, "stoppage", "Stoppage"),
        ylim=(0, None),
    )
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.grid(axis="y")
    others = ", with the other teams at theirs" if len(study.teams) > 1 else ""
    rings = f"Ringed: the number for {ENOUGH_HELP:.0%} of the saving{others}."
    style.titled(
        ax,
        "Stoppage by size of each team",
        study.scenario.name,
        f"{rings}\n{_error_bar_words(study.replications)}",
    )
    style.side_legend(ax, entries)
    return ax


def _axis_title(outcome: PairedResult, metric: str, title: str) -> str:
    return style.with_unit(
        title, outcome.scenario.time_unit if metric in METRICS and METRICS[metric].is_time else ""
    )


def _error_bar_words(replications: int | None) -> str:
    if not replications:
        return "On the nominal times."
    if replications == 1:
        return "One replication."
    return f"Means of {counted(replications, 'replication')}, with 95% intervals."
