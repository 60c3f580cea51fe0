"""The changes that gain most, as bars."""

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from linesim.common.words import counted
from linesim.report.advice import MOST_ROWS, change_words, ignores_randomness, objective_words, unit_of
from linesim.report.compare_phrases import rough
from linesim.report.style import (
    GRID,
    INK,
    MUTED,
    PALETTE,
    axes_for,
    blend,
    label,
    side_legend,
    styled,
    titled,
    with_unit,
)
from linesim.scenario.objective import Objective
from linesim.study.advise.changes import BUFFER, LENGTHEN, RELIEVE
from linesim.study.advise.ranking import RankedChanges

KINDS = {
    LENGTHEN: ("Longer window", PALETTE[0]),
    RELIEVE: ("Less work", PALETTE[1]),
    BUFFER: ("Larger buffer", PALETTE[2]),
}


@styled()
def plot_advice(ranking: RankedChanges, ax: Axes | None = None) -> Axes:
    """A bar for each change's gain. For a ranked objective, the first level at which the best one gains."""
    scenario, shown = ranking.scenario, ranking.gaining[:MOST_ROWS]
    ax = axes_for(ax, 9, 1.7 + 0.3 * max(len(shown), 3))
    level = next((level for each in shown for level, gain in enumerate(each.gain) if gain), 0)
    gains, noise = [each.gain[level] for each in shown], ranking.noise[level]
    colors = [blend(KINDS[each.change.kind][1], "white", 0.6 if each.within_noise else 0) for each in shown]
    reaches = [each.estimates[level].high - each.gain[level] if each.estimates else 0 for each in shown]
    errors = [max(0, reach) for reach in reaches] if any(reaches) else None
    bars = ax.barh(range(len(shown)), gains, 0.68, color=colors, xerr=errors, ecolor=INK)
    digits = 4 if ranking.judge.replications else 15
    texts = [
        rough(each.gain[level], digits) + (", within noise" if each.within_noise else "") for each in shown
    ]
    ax.bar_label(bars, texts, padding=4)
    ax.set_yticks(range(len(shown)), [label(change_words(scenario, each.change), 60) for each in shown])
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(max(len(shown), 1) - 0.4, -0.6)
    ax.set_xlim(0, 1.25 * max([noise, *map(sum, zip(gains, reaches, strict=True))]) or 1)
    ax.xaxis.set_major_formatter("{x:,.10g}")
    ax.grid(axis="x")
    kinds = {each.change.kind for each in shown}
    entries = [(Patch(color=color), words) for kind, (words, color) in KINDS.items() if kind in kinds]
    if noise:
        ax.axvspan(0, noise, color=GRID, linewidth=0, zorder=0, gid="noise")
        entries.append((Patch(color=GRID), "The search's noise"))
    if entries:
        side_legend(ax, entries)
    if not shown:
        ax.text(0.5, 0.5, "No gain was found", transform=ax.transAxes, ha="center", color=MUTED)
    name = label(Objective((scenario.objective.levels[level],)), 60).replace("_", " ")
    ax.set_xlabel(with_unit(f"Gain in {name}", unit_of(scenario, slice(level, level + 1))))
    base = f"From {label(objective_words(ranking, ranking.base.rank[1:]))}"
    count = len(ranking.changes) + len(ranking.untried)
    facts = [
        f"{base}, proved optimal" if ranking.base.proved else base,
        f"{len(shown)} of {count:,} changes, each alone",
    ]
    if replications := ranking.judge.replications:
        facts.append(counted(replications, "replication") + (", 95% intervals" if errors else ""))
    elif ignores_randomness(ranking):
        facts.append("randomness left out")
    if ranking.untried:
        facts.append(f"{len(ranking.untried):,} not tried")
    titled(ax, "What to change first", scenario.name, "  ·  ".join(facts))
    return ax
