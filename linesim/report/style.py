"""One look for every plot: colours, safe labels, figures that need no display, and saving them.

A plot is a function under `@styled()` that starts with `ax = axes_for(ax, width, height)` and returns
the axes. `save_figure(drawn(plot, ...), path)` writes one without touching pyplot.

All threads share `rcParams`, so the look is set on each figure instead, and only where the user has left
Matplotlib's default.
"""

import io
import re
import threading
import unicodedata
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import Collection, PolyCollection
from matplotlib.colors import to_hex, to_rgb, to_rgba, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text
from numpy.typing import ArrayLike

from linesim.common.errors import ScenarioError
from linesim.formats.file_io import replacing
from linesim.report.fonts import add_fallback_fonts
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
_COLORS_BY_NAME = 9
"""A name picks among so many of the palette's first colours, which leaves the greys for last."""
_GOLDEN_STEP = 0.6180339887
_FONT_SIZE = 9
_DRAWING = threading.RLock()
"""Neither Matplotlib's text layout nor Python's filter of warnings is safe in threads."""
_unfinished: list[tuple[Axes, set[Artist]]] = []
"""The axes that the current plot draws on, each with what the user had drawn there."""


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
    size = _COLORS_BY_NAME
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


def _is_default(setting: Any) -> bool:
    return bool(mpl.rcParams[setting] == mpl.rcParamsDefault[setting])


def _chosen(setting: Any, ours: Any) -> Any:
    """The user's value of a Matplotlib setting, or ours if they have left it alone."""
    return ours if _is_default(setting) else mpl.rcParams[setting]


def _text_scale() -> float:
    return float(_chosen("font.size", _FONT_SIZE)) / _FONT_SIZE


@contextmanager
def styled() -> Iterator[None]:
    """Draw a plot in a block or a call. At its end, the texts get their fonts and the colours are fitted."""
    with _DRAWING:
        earlier = len(_unfinished)
        try:
            with _quiet_glyphs():
                yield
            for ax, theirs in _unfinished[earlier:]:
                _finish(ax, theirs)
        finally:
            del _unfinished[earlier:]


def _prepare(ax: Axes) -> None:
    """Give new axes our look."""
    size = _FONT_SIZE * _text_scale()
    for side, spine in ax.spines.items():
        spine.set(edgecolor=_chosen("axes.edgecolor", MUTED), linewidth=_chosen("axes.linewidth", 0.6))
        if side in ("top", "right"):
            spine.set_visible(False)
    ax.set_axisbelow(_chosen("axes.axisbelow", True))
    ax.set_prop_cycle(_chosen("axes.prop_cycle", mpl.rcsetup.cycler(color=PALETTE)))
    ax.ticklabel_format(useOffset=False, scilimits=_chosen("axes.formatter.limits", (-5, 9)))
    for axis, tick in ((ax.xaxis, "xtick"), (ax.yaxis, "ytick")):
        axis.label.set(color=_chosen("axes.labelcolor", INK), fontsize=_chosen("axes.labelsize", size))
        axis.set_tick_params(
            which="both",
            color=_chosen(f"{tick}.color", MUTED),
            labelcolor=_chosen(f"{tick}.labelcolor", _chosen(f"{tick}.color", INK)),
            labelsize=_chosen(f"{tick}.labelsize", size),
            grid_color=_chosen("grid.color", GRID),
            grid_linewidth=_chosen("grid.linewidth", 0.6),
        )


def _finish(ax: Axes, theirs: set[Artist]) -> None:
    for axis in (ax.xaxis, ax.yaxis):
        axis.get_ticklabels(which="both")  # This writes the labels, which otherwise wait until drawing.
    texts = [text for text in ax.findobj(Text) if text not in theirs]
    for text in texts:
        text.set(usetex=False, parse_math=True)  # as `label` expects
        if isinstance(ax.figure, Sheet):
            if _is_default("font.size") and text.get_fontsize() == mpl.rcParams["font.size"]:
                text.set_fontsize(_FONT_SIZE)
            if _is_default("text.color") and text.get_color() == mpl.rcParams["text.color"]:
                text.set_color(INK)
    add_fallback_fonts(texts)
    grounds: list[Any] = [ax.get_facecolor(), ax.figure.get_facecolor(), "white"]
    ground = next(to_hex(each) for each in grounds if to_rgba(each)[3])
    if ink_on(ground) != INK:
        _fit_to_dark(set(ax.findobj()) - theirs - {ax.patch}, ground)


def _fit_to_dark(artists: set[Artist], ground: str) -> None:
    """On a dark ground, make the dark lines light and the pale bands dark."""
    swaps = {INK: PALE, PALE: blend(ground, "white", 0.12), GRID: blend(ground, "white", 0.25)}

    def swapped(colors: Any) -> list[Any]:
        return [to_rgba(swaps.get(to_hex(each), to_hex(each)), each[3]) for each in to_rgba_array(colors)]

    for artist in artists:
        if isinstance(artist, Line2D):
            artist.set_color(*swapped(to_rgba(artist.get_color())))
        elif isinstance(artist, Patch):
            artist.set_facecolor(*swapped(artist.get_facecolor()))
        elif isinstance(artist, Collection):
            artist.set(facecolor=swapped(artist.get_facecolor()), edgecolor=swapped(artist.get_edgecolor()))


@contextmanager
def _quiet_glyphs() -> Iterator[None]:
    """`add_fallback_fonts` warns once, where Matplotlib would for each character at each drawing."""
    with _DRAWING, warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", message="Glyph .* missing from|Matplotlib currently does not support"
        )
        yield


class Sheet(Figure):
    """A figure in our look."""

    sized = True
    """False until the first plot on it has set its size."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        pads = {pad: _chosen(f"figure.constrained_layout.{pad}", 0.12) for pad in ("h_pad", "w_pad")}
        self.set_layout_engine("constrained", **pads)

    def add_subplot(self, *args: Any, **kwargs: Any) -> Any:
        _prepare(ax := super().add_subplot(*args, **kwargs))
        return ax

    def draw(self, renderer: Any) -> None:
        with _quiet_glyphs():
            super().draw(renderer)

    def get_tightbbox(self, *args: Any, **kwargs: Any) -> Any:
        with _quiet_glyphs():
            return super().get_tightbbox(*args, **kwargs)


def _inches(width: float, height: float) -> tuple[float, float]:
    """A plot's own size, which grows with the user's font."""
    scale = max(1, _text_scale())
    return width * scale, height * scale


def new_figure(width: float = 9, height: float = 5) -> Sheet:
    """An empty figure, in inches, that pyplot knows nothing of."""
    figure = Sheet(figsize=_inches(width, height))
    FigureCanvasAgg(figure)
    return figure


def axes_for(ax: Axes | None, width: float = 9, height: float = 5) -> Axes:
    """The caller's axes, or new ones that `plt.show()` and notebooks will show.

    New ones have this size, unless the user has set `figure.figsize`.
    """
    if ax is None:
        from matplotlib import pyplot

        size = _chosen("figure.figsize", _inches(width, height))
        ax = pyplot.figure(figsize=size, FigureClass=Sheet).add_subplot()
    elif isinstance(ax.figure, Sheet) and not ax.figure.sized:
        ax.figure.set_size_inches(_inches(width, height))
        ax.figure.sized = True
    if all(ax is not other for other, _ in _unfinished):
        _unfinished.append((ax, {*ax.texts, *ax.lines, *ax.patches, *ax.collections}))
    return ax


def drawn(plot: Callable[..., object], *args: Any, **kwargs: Any) -> Figure:
    """The figure of `plot(*args, ax=..., **kwargs)`, made without pyplot, at the plot's own size."""
    figure = new_figure()
    figure.sized = False
    with styled():
        _unfinished.append((ax := figure.add_subplot(), set()))
        plot(*args, ax=ax, **kwargs)
    return figure


def heading(ax: Axes, title: str, pad: float | None = None) -> None:
    size, weight = _chosen("axes.titlesize", 11 * _text_scale()), _chosen("axes.titleweight", "bold")
    ax.set_title(title, loc=_chosen("axes.titlelocation", "left"), pad=pad, size=size, weight=weight)


def titled(ax: Axes, title: str, name: str, subtitle: str) -> None:
    """Set a title with the scenario's name, and a subtitle. The caller escapes that with `label`."""
    lines = 1 + 1.25 * subtitle.count("\n")
    heading(ax, f"{title}: {label(name, 50)}" if name else title, pad=12 + lines * _FONT_SIZE * _text_scale())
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
        frameon=False,
        fontsize=_chosen("legend.fontsize", 8.5 * _text_scale()),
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
    return _with_counted_ids(content.getvalue()) if kind == "svg" else content.getvalue()


def _with_counted_ids(svg: bytes) -> bytes:
    """Number the random names that Matplotlib gives to clip paths, markers and the like."""
    numbers: dict[bytes, int] = {}
    random_name = rb'( id="|href="#|url\(#)(p|m|h|image|im_image|C\w+?_)([0-9a-f]{10})(?=[")])'
    return re.sub(
        random_name,
        lambda name: b"%s%s%d" % (name[1], name[2], numbers.setdefault(name[3], len(numbers))),
        svg,
    )


def save_figure(figure: Figure, path: Path | str, dpi: int = 150) -> None:
    """Write a PNG, SVG or PDF, by the suffix."""
    content = rendered(figure, format_of(Path(path)), dpi)
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(content)
