"""The run as the page's script reads it. `script/trace.js` undoes each step here."""

import base64
import gzip
import io
import json
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from linesim.report.causes import extras_of
from linesim.report.gantt import FEW_UTILITY_WORKERS
from linesim.report.style import ink_on
from linesim.report.timeline import Timeline
from linesim.report.utility_names import utility_worker_name
from linesim.results.trace import ticks_of
from linesim.results.trace_ticks import Table


def packed_run(view: Timeline) -> str:
    """JSON, gzipped, in Base64: small, and no user's text in it can end the element that holds it."""
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=5, mtime=0) as file:
        # Station by station, so that a long run is never held as one text.
        for number, part in enumerate(chain([_describe(view)], _operations(view))):
            file.write(f"{',' if number else '['}{json.dumps(part, separators=(',', ':'))}".encode())
        file.write(b"]")
    return base64.b64encode(packed.getvalue()).decode()


def _operations(view: Timeline) -> Iterator[dict[str, list[int]]]:
    """Each time is given as its distance from a near one, which is short and repeats often."""
    ticks = ticks_of(view.trace)
    for k, turns in enumerate(view.line.turns.tolist()):
        arrival, start, end, shed = ticks.arrival[:, k], ticks.start[:, k], ticks.end[:, k], ticks.shed[:, k]
        earliest = arrival.copy()
        earliest[turns:] = np.maximum(arrival[turns:], end[:-turns] + view.line.walk[k])
        columns = {
            "arrival": np.diff(arrival, prepend=0),
            "leaving": ticks.leaving[:, k] - arrival,
            "start": start - earliest,
            "end": end - start + shed - ticks.work[:, k],
            "work": ticks.work[:, k],
            "shed": shed,
            "takenOver": ticks.taken_over[:, k].astype(int),
        }
        yield {name: column.tolist() for name, column in columns.items()}


def _describe(view: Timeline) -> dict[str, Any]:
    scenario, line, ticks = view.run.scenario, view.line, ticks_of(view.trace)
    extras = extras_of(scenario)
    conditions = {each.when: each.holds for own in extras for each in own}
    numbers = {when: number for number, when in enumerate(conditions)}
    return {
        "timeUnit": scenario.time_unit,
        "scale": ticks.scale,
        "cycle": view.cycle,
        "overlapping": line.overlapping,
        "models": [
            {"name": name, "color": color, "ink": ink_on(color)}
            for name, color in zip(scenario.models, view.colors, strict=False)
        ],
        "stations": [
            {
                "name": name,
                "entry": entry / line.scale,
                "segment": int(view.trace.segment[station]),
                "reach": line.reach[station] / line.scale,
                "turns": int(line.turns[station]),
                "beside": int(line.beside[station]),
                "extras": [[numbers[each.when], each.time] for each in extras[station]],
                "window": line.window[station] / line.scale,
                "walk": line.walk[station] / line.scale,
                "walkTicks": int(line.walk[station]),
                "workers": int(line.workers[station]),
            }
            for station, (name, entry) in enumerate(zip(line.stations, line.entry, strict=True))
        ],
        "order": view.models.tolist(),
        "numbers": view.numbers,
        "conditions": [
            {"when": when, "bits": base64.b64encode(np.packbits(holds[view.run.order]).tobytes()).decode()}
            for when, holds in conditions.items()
        ],
        "pool": [
            {"worker": worker, "name": utility_worker_name(scenario, worker)}
            for worker in _utility_rows(view)
        ],
        "buffers": [
            {
                "station": station,
                "capacity": int(line.capacity[station]),
                "puts": np.diff(ticks.puts[:, buffer], prepend=0).tolist(),
                "takes": (ticks.takes[:, buffer] - ticks.puts[:, buffer]).tolist(),
            }
            for buffer, station in enumerate(np.flatnonzero(line.capacity).tolist())
        ],
        "focus": {"stations": view.stations, "from": view.begin, "to": view.end},
        "halts": _columns(ticks.halts, "segment", "cause"),
        "stints": _columns(ticks.stints, "helper", parts=1 if ticks.scale >= 1000 else 1000),
        "ways": _columns(ticks.responses[ticks.responses["end"] > ticks.responses["start"]], "helper"),
        "calls": _columns(ticks.calls),
    }


def _utility_rows(view: Timeline) -> list[int]:
    """The utility workers who have a row of their own in the Gantt chart."""
    scenario, trace = view.run.scenario, view.trace
    called = np.union1d(trace.stints["helper"], trace.responses["helper"]).tolist()
    if scenario.policy_facts.pooled:
        return sorted({*called, *range(min(scenario.utility_workers or 0, FEW_UTILITY_WORKERS))})
    return called if len(called) <= FEW_UTILITY_WORKERS else []


def _columns(spans: Table, *more: str, parts: int = 1) -> dict[str, Any]:
    """Times are in so many `parts` of a tick, since a stint may begin between two."""
    start, end = (np.rint(spans[edge] * parts).astype(np.int64) for edge in ("start", "end"))
    columns = {name: spans[name].tolist() for name in ("unit", "station", *more)}
    times = {"start": np.diff(start, prepend=0).tolist(), "end": (end - start).tolist()}
    return {**columns, **times, "parts": parts}
