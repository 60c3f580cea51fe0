"""report.html: one file that holds its own style, script, data and pictures."""

import base64
import re
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup
from matplotlib.figure import Figure

from linesim.common.version import __version__
from linesim.common.words import Table, figure
from linesim.engines.simulated_run import Run
from linesim.formats.file_io import write_text
from linesim.report import style
from linesim.report.bottleneck import segments_table
from linesim.report.convergence import plot_convergence
from linesim.report.cost_words import random_words
from linesim.report.exhibits import SEQUENCE, Exhibit, exhibits_of
from linesim.report.focus import focus_of
from linesim.report.hotspots import Spot
from linesim.report.page.comparison_section import ComparisonSection
from linesim.report.page.data import packed_orders, packed_run
from linesim.report.page.hotspot_tables import hotspot_lists
from linesim.report.page.overview import cards_of, causes_of, facts_of, metrics_table, teams_table
from linesim.report.stoppage_plot import flow_figure
from linesim.report.timeline import Timeline
from linesim.report.verdict import Verdict
from linesim.results.evaluation import Result

_SCRIPTS = (
    "segments",
    "run",
    "names",
    "drawing",
    "tips",
    "charts",
    "gantt",
    "movement",
    "heat",
    "floor",
    "replay",
    "status",
    "find",
    "report",
)
"""The files of the page's script, which are joined into one module in this order."""
_MOST_UNITS_LISTED = 10_000
_MOST_STATIONS_SHOWN = 10
_COLORS = {
    "ink": style.INK,
    "muted": style.MUTED,
    "grid": style.GRID,
    "pale": style.PALE,
    "accent": style.ACCENT,
    "trouble": style.TROUBLE,
    "tint": style.TROUBLE_TINT,
    "help": style.HELP,
    "waiting": style.WAITING,
    "upstream": style.UPSTREAM,
    "reach": style.blend(style.UPSTREAM, "#c99700", 0.55),
    "running": style.RUNNING,
    "stock": style.STOCK,
    **style.HALTS,
    **{f"{cause}-tint": tint for cause, tint in style.HALT_TINTS.items()},
}
_FIGURE = re.compile(r"[-+−±≥≤<>(\[ ]*\d.{0,40}|[-–—]?")


class _Picture(NamedTuple):
    source: str
    title: str
    width: int
    height: int


def write_report(
    path: Path | str,
    run: Run,
    *,
    verdict: Verdict,
    result: Result | None = None,
    comparison: ComparisonSection | None = None,
) -> None:
    """Write the page for a run. `result` is the search that found its sequence, if one did."""
    scenario = run.scenario
    exhibits = exhibits_of(scenario)
    numbers, models = run.order_numbers or [""] * scenario.units, scenario.bases[run.order].tolist()
    listed = list(zip(numbers, models, strict=True))[:_MOST_UNITS_LISTED]
    jinja = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    jinja.filters["figure"] = figure
    page = jinja.from_string(_source("report.html.jinja"), {"column_looks": _column_looks}).render(
        version=__version__,
        title=scenario.name or "Assembly line",
        style=Markup(_source("style.css")),
        colors=_COLORS,
        model_colors=style.colors_of_models(scenario),
        used_models=np.flatnonzero(scenario.model_demand).tolist(),
        longest_name=max(
            len(number) + bool(number) + len(scenario.models[model]) for number, model in listed
        ),
        listed=listed,
        scenario=scenario,
        run=run,
        facts=facts_of(scenario),
        verdict=verdict,
        cards=cards_of(run, verdict),
        causes=causes_of(run, verdict),
        hotspots=verdict.hotspots and hotspot_lists(run, verdict.hotspots),
        flow_picture=verdict.segments and _embedded(flow_figure(run)),
        segments=len(verdict.segments) > 1 and segments_table(scenario, verdict.segments),
        changes=verdict.moves,
        metrics=metrics_table(run, result),
        comparison=comparison,
        comparison_pictures=[_embedded(one) for one in comparison.figures] if comparison else [],
        sequence_picture=SEQUENCE in exhibits and _plotted(SEQUENCE.plot, scenario, run.order),
        sections=[_section(exhibit, run) for exhibit in exhibits if exhibit is not SEQUENCE],
        search_picture=result and len(result.history) > 1 and _plotted(plot_convergence, result, scenario),
        teams=teams_table(run),
        orders=run.order_numbers and packed_orders(run, verdict.moves.notes if verdict.moves else {}),
        script=Markup("\n".join(_source(f"script/{name}.js") for name in _SCRIPTS)),
        **_line_parts(run, verdict),
    )
    write_text(Path(path), page)


def _section(exhibit: Exhibit, run: Run) -> dict[str, Any]:
    return {
        "name": exhibit.name,
        "title": exhibit.title,
        "picture": _plotted(exhibit.plot, run.scenario, run.order),
        "tables": exhibit.tables(run.scenario, run.order) if exhibit.tables else (),
    }


def _line_parts(run: Run, verdict: Verdict) -> dict[str, Any]:
    """The template's values for the replay and the charts, which only a scenario with stations has."""
    if run.scenario.line is None:
        return {"view": None}
    worst = verdict.hotspots.stretches[0] if verdict.hotspots and verdict.hotspots.stretches else None
    view = _view_of(run, worst)
    drawn = view.line.is_random and random_words(view.line)
    return {
        "view": view,
        "legend": view.chart.legend,
        "drawn": drawn,
        "trace": packed_run(view, worst),
    }


def _view_of(run: Run, worst: Spot | None) -> Timeline:
    """What the page opens on: the `worst` stretch of its table if it has one, with the stations to blame."""
    if worst is None:
        return Timeline(run, None, None, _MOST_STATIONS_SHOWN)
    units, names = (worst.units.start + 1, worst.units.stop), run.scenario.checked_line.stations
    near = focus_of(run, None, units, _MOST_STATIONS_SHOWN).stations
    shown = {*near, worst.worst[1], names.index(worst.stations[0].name)}
    return Timeline(run, [station + 1 for station in shown], units, _MOST_STATIONS_SHOWN)


def _source(name: str) -> str:
    return files("linesim.report.page").joinpath(name).read_text(encoding="utf-8")


def _plotted(plot: Callable[..., object], *args: Any) -> _Picture:
    return _embedded(style.drawn(plot, *args))


def _embedded(drawing: Figure) -> _Picture:
    titles = [ax.get_title(side) for ax in drawing.axes for side in ("left", "center")]
    title = next(filter(None, [drawing.get_suptitle(), *titles]), "Plot").replace(r"\$", "$")
    content = base64.b64encode(style.rendered(drawing, "png", dpi=160)).decode()
    width, height = (round(100 * inches) for inches in drawing.get_size_inches())
    return _Picture(f"data:image/png;base64,{content}", title, width, height)


def _column_looks(table: Table) -> list[str]:
    """Each column's CSS class. Columns of figures are aligned to the right."""
    columns = [[str(row[n]) for row in table.rows if n < len(row)] for n in range(len(table.columns))]
    return ["figures" if n and all(map(_FIGURE.fullmatch, cells)) else "" for n, cells in enumerate(columns)]
