"""How the best sequence improved during a search, against the lower bound."""

from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from linesim.common.words import counted, figure, gap_words
from linesim.report.bound_words import assumptions_in_short
from linesim.report.style import ACCENT, INK, MUTED, axes_for, label, side_legend, styled, titled, with_unit
from linesim.results.evaluation import Result
from linesim.scenario.metrics import METRICS
from linesim.scenario.objective import Objective
from linesim.scenario.scenario import Scenario


@styled()
def plot_convergence(result: Result, scenario: Scenario, ax: Axes | None = None) -> Axes:
    """Draw the best objective against search time. A ranked objective shows its first level."""
    ax = axes_for(ax, 8.5, 4)
    bound = result.lower_bound[0] if isinstance(result.lower_bound, list) else result.lower_bound
    floor = ax.axhline(bound, color=INK, linewidth=1, linestyle=(0, (4, 3)), gid="bound")
    entries = [(floor, f"Lower bound: {figure(bound)}")]
    if result.history:
        seconds, values = map(list, zip(*result.history, strict=True))
        end = max(result.seconds, seconds[-1], 1e-3)
        seconds, values = [*seconds, end], [*values, values[-1]]
        (best,) = ax.step(seconds, values, where="post", color=ACCENT, linewidth=1.8, gid="best")
        ax.fill_between(seconds, values, bound, step="post", color=ACCENT, alpha=0.08, linewidth=0)
        ax.plot(seconds[-2], values[-1], "o", color=ACCENT, markeredgecolor="white", clip_on=False, zorder=4)
        entries.insert(0, (best, f"Best found: {figure(values[-1])}"))
        _scale_time(ax, seconds[:-1], end)
    else:
        note = "No feasible sequence was found"
        ax.text(0.5, 0.75, note, transform=ax.transAxes, ha="center", color=MUTED)

    level = scenario.objective.levels[0]
    is_time = all(METRICS[metric].is_time and weight == 1 for metric, weight in level.items())
    name = str(Objective((level,))).replace("_", " ").capitalize() if len(level) == 1 else "Weighted cost"
    ax.set_ylabel(with_unit(name, scenario.time_unit if is_time else ""))
    ax.yaxis.set_major_formatter("{x:,.10g}")
    ax.grid(axis="y")
    standing = {"optimal": "proved optimal", "feasible": f"gap {gap_words(result.gap)}"}.get(result.status)
    facts = [
        f"Method {label(result.method)}",
        counted(result.evaluations, "evaluation"),
        standing and standing + assumptions_in_short(result),
    ]
    titled(ax, "Search", scenario.name, "  ·  ".join(filter(None, facts)))
    side_legend(ax, entries)
    return ax


def _scale_time(ax: Axes, found: list[float], end: float) -> None:
    """Make the time axis logarithmic if most improvements were `found` in the first moments."""
    first = min((second for second in found if second > 0), default=end)
    if len(found) > 2 and found[len(found) // 2] < end / 10 and first < end / 10:
        ax.set_xscale("log")
        ax.set_xlim(max(first, end / 10_000) / 1.5, end)
        ax.xaxis.set_minor_formatter(NullFormatter())
        ax.set_xlabel("Search time (s, logarithmic)")
    else:
        ax.set_xlim(0, end)
        ax.set_xlabel("Search time (s)")
    ax.xaxis.set_major_formatter("{x:,.6g}")
