"""The box plot of `linesim bench`: each method's gaps to the best result."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from linesim.common.words import counted
from linesim.report import style
from linesim.study.bench.method_summary import gaps_to_best
from linesim.study.bench.runs_csv import BenchRow

MOST_DOTS = 300


@style.styled()
def plot_gaps(rows: Sequence[BenchRow], ax: Axes | None = None) -> Axes:
    """A box per method, the best at the top, over a dot per feasible run."""
    gaps = gaps_to_best(rows)
    methods = sorted(gaps, key=lambda method: np.mean(gaps[method] or np.inf))
    ax = style.axes_for(ax, 9, min(1.5 + 0.42 * len(methods), 30))
    for place, method in enumerate(methods):
        if not gaps[method]:
            ax.text(0, place, "no feasible run", va="center", color=style.MUTED)
            continue
        _box(ax, np.array(gaps[method]), place)
    ax.set_yticks(range(len(methods)), [style.label(method) for method in methods])
    widest = max((gap for each in gaps.values() for gap in each), default=0) or 0.01
    ax.set(xlim=(-0.02 * widest, 1.03 * widest), ylim=(len(methods) - 0.5, -0.5))
    ax.set_xlabel("Gap to the instance's best: (objective − best) / objective")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(axis="x")
    instances, seeds = len({row.instance for row in rows}), len({row.seed for row in rows})
    size = f"{counted(instances, 'instance')} × {counted(seeds, 'seed')}"
    style.titled(ax, "Gap to best by method", "", f"{size}. Dots: feasible runs. Boxes: quartiles and range.")
    return ax


def _box(ax: Axes, gaps: np.ndarray, place: int) -> None:
    least, lower, median, upper, most = np.percentile(gaps, [0, 25, 50, 75, 100])
    ax.hlines(place, least, most, color=style.MUTED, lw=0.9, zorder=1)
    ax.barh(place, upper - lower, 0.6, lower, color=style.PALE, ec=style.MUTED, lw=0.9, zorder=2)
    ax.vlines(median, place - 0.3, place + 0.3, color=style.INK, lw=1.8, zorder=4)
    dots = gaps[:: -(-len(gaps) // MOST_DOTS)]
    scatter = np.random.default_rng(0).uniform(-0.2, 0.2, len(dots))
    ax.scatter(dots, place + scatter, 12, style.ACCENT, alpha=0.6, lw=0, zorder=3)
