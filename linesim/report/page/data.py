"""Packs a run's chart description for the page. `script/run.js` unpacks it.

Times are packed as ticks, each as its distance from a nearby time. Such numbers are short and often repeat.
"""

import base64
import gzip
import io
import json
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

import numpy as np

from linesim.engines.simulated_run import Run
from linesim.report.causes import extras_of
from linesim.report.chart_description import MARKS, Chart
from linesim.report.hotspots import Spot
from linesim.report.style import HALT_TINTS, HALTS, ink_on
from linesim.report.timeline import Timeline
from linesim.report.utility_names import utility_worker_name
from linesim.results.trace import ticks_of
from linesim.results.trace_ticks import Table

_MOST_HEAT_MAP_ROWS = 30


def packed_orders(run: Run, notes: Mapping[str, str]) -> str:
    """What `script/find.js` searches: the order numbers as launched, and then those that a replan dropped."""
    scenario = run.scenario
    orders = {
        "numbers": list(dict.fromkeys(chain(run.order_numbers or (), notes))),
        "models": scenario.models[: len(scenario.model_demand)],
        "order": scenario.bases[run.order].tolist(),
        "notes": notes,
    }
    return base64.b64encode(gzip.compress(json.dumps(orders).encode(), 5, mtime=0)).decode()


def packed_run(view: Timeline, worst: Spot | None) -> str:
    """The description as gzipped JSON in Base64, so that no user's text can end the element around it.

    `worst` is the stretch that the `view` shows, if the page lists the worst stretches.
    """
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=5, mtime=0) as file:
        # It is written station by station, so that a long run is never held as one text.
        for number, part in enumerate(chain([_describe(view, worst)], _operations(view.chart))):
            file.write(f"{',' if number else '['}{json.dumps(part, separators=(',', ':'))}".encode())
        file.write(b"]")
    return base64.b64encode(packed.getvalue()).decode()


def _operations(chart: Chart) -> Iterator[dict[str, list[Any]]]:
    """For each station, the columns of its operations and its workers' paths."""
    ticks = ticks_of(chart.trace)
    for k, turns in enumerate(chart.line.turns.tolist()):
        arrival, start, end, work = ticks.arrival[:, k], ticks.start[:, k], ticks.end[:, k], ticks.work[:, k]
        earliest = arrival.copy()
        earliest[turns:] = np.maximum(arrival[turns:], end[:-turns] + chart.line.walk[k])
        yield {
            "arrival": _steps(arrival),
            "leaving": (ticks.leaving[:, k] - arrival).tolist(),
            "start": (start - earliest).tolist(),
            "end": (end - np.minimum(start + work, ticks.leaving[:, k])).tolist(),
            "work": work.tolist(),
            "paths": [_steps(units) for units in chart.paths(k)],
        }


def _describe(view: Timeline, worst: Spot | None) -> dict[str, Any]:
    chart, scenario, line, trace = view.chart, view.run.scenario, view.line, view.trace
    ticks, extras = ticks_of(trace), extras_of(scenario)
    conditions = {each.when: each.holds for own in extras for each in own}
    numbers = {when: number for number, when in enumerate(conditions)}
    floor = chart.on_floor(list(range(len(line.stations))))
    columns = {name: getattr(chart, name) for name in ("entry", "window", "reach", "walk", "stretch")}
    columns |= {"turns": line.turns, "workers": line.workers, "segment": trace.segment}
    return {
        "timeUnit": scenario.time_unit,
        "scale": ticks.scale,
        "cycle": chart.cycle,
        "duration": max(trace.leaving.max(), (trace.end + chart.walk).max()),
        "overlapping": line.overlapping,
        "models": [
            {"name": name, "color": color, "ink": ink_on(color)}
            for name, color in zip(scenario.models, chart.colors, strict=False)
        ],
        "marks": {cause: mark._asdict() for cause, mark in MARKS.items()},
        "haltLooks": {
            cause: {"color": color, "ink": ink_on(color), "tint": HALT_TINTS[cause]}
            for cause, color in HALTS.items()
        },
        "stations": [
            {key: column[k].item() for key, column in columns.items()}
            | {
                "name": name,
                "overlapsNext": bool(chart.overlaps_next[k]),
                "notes": chart.notes(k),
                "turnNotes": [chart.notes(k, turn) for turn in range(line.turns[k])],
                "extras": [[numbers[each.when], each.time] for each in extras[k]],
            }
            for k, name in enumerate(line.stations)
        ],
        "floor": floor,
        "order": chart.models.tolist(),
        "numbers": chart.numbers,
        "conditions": [
            {"when": when, "bits": base64.b64encode(np.packbits(holds[view.run.order]).tobytes()).decode()}
            for when, holds in conditions.items()
        ],
        "pool": [{"helper": each, "name": utility_worker_name(scenario, each)} for each in chart.pool()],
        "buffers": [
            {
                "station": station,
                "capacity": int(line.capacity[station]),
                "puts": _steps(ticks.puts[:, buffer]),
                "takes": (ticks.takes[:, buffer] - ticks.puts[:, buffer]).tolist(),
            }
            for buffer, station in enumerate(np.flatnonzero(line.capacity).tolist())
        ],
        "focus": {
            "stations": view.stations,
            "from": view.begin,
            "to": view.end,
            "operation": worst and dict(zip(("unit", "station"), worst.worst, strict=True)),
        },
        "heatMap": {"latest": (trace.start - trace.arrival).max(), "stations": _worst_stations(chart)},
        "events": _spans(chart, chart.events, "segment", "cause", "marked"),
        "stints": _spans(chart, trace.stints, "helper", sharers=chart.sharers),
        "ways": _spans(chart, chart.ways, "helper"),
        "calls": _spans(chart, chart.calls),
    }


def _worst_stations(chart: Chart) -> list[int]:
    """The heat map's rows. Of a long line, the worst by stop time, then by shed work, then by lateness."""
    trace, stations = chart.trace, list(range(len(chart.line.stations)))
    if len(stations) > 1.5 * _MOST_HEAT_MAP_ROWS:
        stopped = np.bincount(
            trace.stops["station"], trace.stops["end"] - trace.stops["start"], len(stations)
        )
        costs = [(trace.start - trace.arrival).sum(axis=0), trace.shed.sum(axis=0), stopped]
        stations = sorted(np.lexsort(np.negative(costs))[:_MOST_HEAT_MAP_ROWS].tolist())
    return chart.on_floor(stations)


def _spans(chart: Chart, spans: Table, *plain: str, **more: np.ndarray) -> dict[str, list[Any]]:
    """A table as columns, by station and unit. The columns named in `plain`, and `more`, go as they are."""
    order, scale = np.lexsort((spans["unit"], spans["station"])), chart.line.scale
    spans, decimals = spans[order], 3 if scale < 1000 else 0  # A stint may begin between two ticks.
    length = np.round((spans["end"] - spans["start"]) * scale, decimals)
    times = {
        "start": length,
        "end": (spans["end"] - chart.trace.end[spans["unit"], spans["station"]]) * scale,
    }
    if "amount" in (spans.dtype.names or ()):
        times["amount"] = spans["amount"] * scale - length
    columns: dict[str, list[Any]] = {name: _steps(spans[name]) for name in ("unit", "station")}
    for name, time in times.items():
        ticks = np.round(time, decimals)
        columns[name] = (ticks if (ticks % 1).any() else ticks.astype(np.int64)).tolist()
    columns |= {name: spans[name].tolist() for name in plain}
    return columns | {name: column[order].tolist() for name, column in more.items()}


def _steps(values: np.ndarray) -> list[int]:
    return np.diff(values, prepend=0).tolist()
