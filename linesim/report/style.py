"""One look for every plot: colours, safe labels, figures that need no display, and saving them.

A plot is a function under `@styled()` that starts with `ax = axes_for(ax, width, height)` and returns
the axes. `save_figure(drawn(plot, ...), path)` writes one without touching pyplot.
"""

import io
import unicodedata
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from numpy.typing import ArrayLike

from linesim.common.errors import ScenarioError
from linesim.formats.file_io import replacing
from linesim.scenario.scenario import Scenario

FORMATS = ("png", "svg", "pdf")
RASTER_FROM = 20_000
"""More shapes than this go into an SVG or PDF as a picture, to keep the file small."""

MAKER = "linesim, with Matplotlib"
"""Written into every plot's metadata, to say what made it."""
INK = "#1f2933"
MUTED = "#66727f"
GRID = "#e1e5ea"
PALE = "#f3f5f7"
ACCENT = "#0072b2"
TROUBLE = "#cc3311"
"""Stops, shed work and broken rules. No model has this colour."""
TROUBLE_TINT = "#f7d2c9"
HELP = "#332288"
"""Utility workers."""
WAITING = "#b9b1dc"
UPSTREAM = "#faefcd"
"""Where a worker reaches beyond his station's entry."""
HALTS = {"stopped": TROUBLE, "down": "#3d4450", "blocked": "#eeaa22", "starved": "#5599dd"}
"""A conveyor that stands still, by cause."""
HALT_TINTS = {"stopped": TROUBLE_TINT, "down": "#bcc0c7", "blocked": "#fbe0a0", "starved": "#cbe1f6"}
RUNNING = "#dfe4e9"
STOCK = "#7cc4ae"
"""Units in a buffer."""

# From Okabe and Ito's and Paul Tol's schemes for colour-blind readers, without their reds.
PALETTE = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#88ccee",
    "#cc79a7",
    "#e8d830",
    "#6b6b1f",
    "#882255",
    "#c9b8f0",
    "#4d4d5c",
    "#a6dfc6",
    "#949ca6",
)
_GOLDEN_STEP = 0.6180339887
_FALLBACK_FONTS = (
    "Noto Sans CJK JP",
    "Noto Sans CJK SC",
    "Microsoft YaHei",
    "Yu Gothic",
    "Malgun Gothic",
    "Hiragino Sans",
    "PingFang SC",
    "Arial Unicode MS",
    "WenQuanYi Zen Hei",
)


def model_colors(count: int) -> list[str]:
    """A colour for each of `count` things: the palette, and then paler and darker copies of it."""
    colors = []
    for number in range(count):
        turn, place = divmod(number, len(PALETTE))
        strength = 0.2 + 0.4 * ((turn + 1) // 2 * _GOLDEN_STEP % 1) if turn else 0
        colors.append(blend(PALETTE[place], "white" if turn % 2 else "black", strength))
    return colors


def colors_by_name(names: Sequence[str]) -> list[str]:
    """A colour of its own for each name, which is the same in every list as far as the palette allows.

    The sum of a name's letters picks it, so that A, B, C or M1, M2, M3 get neighbouring colours. Of names
    that pick the same, the first in the alphabet keeps it, and the others take the next that are free.
    """
    size = len(PALETTE)
    picks = {name: (sum(map(ord, name)) - ord("A")) % size for name in sorted(names)}
    owners = {pick: name for name, pick in reversed(picks.items())}
    for name, pick in picks.items():
        if owners[pick] != name:
            following = ((pick + step) % size for step in range(size))
            owners[next((place for place in following if place not in owners), len(owners))] = name
    shades = model_colors(max(size, len(owners)))
    colors = {name: shades[place] for place, name in owners.items()}
    return [colors[name] for name in names]


def colors_of_models(scenario: Scenario) -> list[str]:
    """A colour per model. Models without demand keep theirs, so that the day's mix changes none."""
    return colors_by_name(scenario.models[: len(scenario.model_demand)])


def blend(color: str, other: str, share: float) -> str:
    """The colour that lies this `share` of the way from `color` to `other`."""
    return to_hex(tuple((1 - share) * np.array(to_rgb(color)) + share * np.array(to_rgb(other))))


def ink_on(color: str) -> str:
    """The text colour that reads best on `color`."""
    red, green, blue = to_rgb(color)
    return INK if 0.299 * red + 0.587 * green + 0.114 * blue > 0.55 else "#ffffff"


def label(text: object, most: int = 40) -> str:
    """A user's text on one line, cut in the middle to `most` characters, and never read as mathematics."""
    line = "".join(" " if unicodedata.category(char) in ("Cc", "Cs") else char for char in str(text))
    if len(line) > most:
        tail = (most - 1) // 3
        line = f"{line[: most - 1 - tail]}…{line[len(line) - tail :]}"
    return line.replace("$", r"\$")


def with_unit(quantity: str, unit: str) -> str:
    """An axis title, such as "Time (s)"."""
    return f"{quantity} ({label(unit, 20)})" if unit else quantity


@cache
def _settings() -> dict[Any, Any]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return {
        "font.family": ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)],
        "font.size": 9,
        "text.usetex": False,
        "text.parse_math": True,
        "text.color": INK,
        "figure.facecolor": "white",
        "figure.constrained_layout.h_pad": 0.12,
        "figure.constrained_layout.w_pad": 0.12,
        "axes.facecolor": "white",
        "axes.edgecolor": MUTED,
        "axes.labelcolor": INK,
        "axes.labelsize": 9,
        "axes.linewidth": 0.6,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlelocation": "left",
        "axes.titlesize": 11,
        "axes.titleweight": "bold",
        "axes.axisbelow": True,
        "axes.prop_cycle": mpl.rcsetup.cycler(color=PALETTE),
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-5, 9),
        "grid.color": GRID,
        "grid.linewidth": 0.6,
        "xtick.color": MUTED,
        "ytick.color": MUTED,
        "xtick.labelcolor": INK,
        "ytick.labelcolor": INK,
        "legend.frameon": False,
        "legend.fontsize": 8.5,
        "hatch.linewidth": 0.8,
        "savefig.bbox": "standard",
        "svg.hashsalt": "linesim",
        "pdf.fonttype": 42,
    }


@contextmanager
def styled() -> Iterator[None]:
    """Apply linesim's Matplotlib settings during a block or a call, and then restore the user's."""
    # rc_context would also undo the interactive mode that a notebook sets with its first figure.
    theirs = {name: mpl.rcParams[name] for name in _settings()}
    try:
        mpl.rcParams.update(_settings())
        with _quiet_glyphs():
            yield
    finally:
        mpl.rcParams.update(theirs)


@contextmanager
def _quiet_glyphs() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", message="Glyph .* missing from|Matplotlib currently does not support"
        )
        yield


class Sheet(Figure):
    """A figure that stays silent about characters that no installed font has, whoever draws it."""

    sized = True
    """False until the first plot on it has set its size."""

    def draw(self, renderer: Any) -> None:
        with _quiet_glyphs():
            super().draw(renderer)

    def get_tightbbox(self, *args: Any, **kwargs: Any) -> Any:
        with _quiet_glyphs():
            return super().get_tightbbox(*args, **kwargs)


@styled()
def new_figure(width: float = 9, height: float = 5) -> Sheet:
    """An empty figure, in inches, that pyplot knows nothing of."""
    figure = Sheet(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure


@styled()
def axes_for(ax: Axes | None, width: float = 9, height: float = 5) -> Axes:
    """The caller's axes, or new ones of this size that `plt.show()` and notebooks will show."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(figsize=(width, height), layout="constrained", FigureClass=Sheet).add_subplot()
    if isinstance(ax.figure, Sheet) and not ax.figure.sized:
        ax.figure.set_size_inches(width, height)
        ax.figure.sized = True
    return ax


@styled()
def drawn(plot: Callable[..., object], *args: Any, **kwargs: Any) -> Figure:
    """The figure of `plot(*args, ax=..., **kwargs)`, made without pyplot, at the plot's own size."""
    figure = new_figure()
    figure.sized = False
    plot(*args, ax=figure.add_subplot(), **kwargs)
    return figure


def titled(ax: Axes, title: str, name: str, subtitle: str) -> None:
    """Set a title with the scenario's name, and a subtitle. The caller escapes that with `label`."""
    ax.set_title(f"{title}: {label(name, 50)}" if name else title, pad=21)
    ax.annotate(subtitle, (0, 1), (0, 8), "axes fraction", "offset points", color=MUTED, gid="subtitle")


def side_legend(ax: Axes, entries: Sequence[tuple[Artist, str]]) -> Legend:
    """A legend to the right of the axes, where it covers no data. The caller escapes the texts."""
    legend = ax.legend(
        [handle for handle, _ in entries],
        ["-"] * len(entries),
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        borderaxespad=0,
        handlelength=1.6,
    )
    # The texts are set afterwards, since Matplotlib drops entries that start with an underscore.
    for text, (_, words) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(words)
    return legend


def draw_bars(
    ax: Axes, name: str, left: ArrayLike, right: ArrayLike, low: ArrayLike, high: ArrayLike, **look: Any
) -> None:
    """Rectangles as one collection, which SVG files and tests find by `name`."""
    left, right, low, high = np.broadcast_arrays(left, right, low, high)
    corners = np.stack([left, low, left, high, right, high, right, low], axis=-1).reshape(-1, 4, 2)
    bars = PolyCollection(corners, gid=name, **{"linewidths": 0, **look})  # type: ignore[arg-type]
    bars.set_rasterized(len(corners) > RASTER_FROM)
    ax.add_collection(bars, autolim=False)


def format_of(path: Path) -> str:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        mend = "End the file's name with .png, .svg or .pdf."
        raise ScenarioError("a plot cannot be saved in this format", mend, str(path))
    return kind


@styled()
def rendered(figure: Figure, kind: str = "png", dpi: int = 150) -> bytes:
    """The figure as a file's content. It holds no date, so the same figure gives the same bytes."""
    dates: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    metadata = {"Software" if kind == "png" else "Creator": MAKER, **dates.get(kind, {})}
    content = io.BytesIO()
    figure.savefig(content, format=kind, dpi=dpi, metadata=metadata)
    return content.getvalue()


def save_figure(figure: Figure, path: Path | str, dpi: int = 150) -> None:
    """Write a PNG, SVG or PDF, by the suffix."""
    content = rendered(figure, format_of(Path(path)), dpi)
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(content)
