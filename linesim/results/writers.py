"""Writes result.json and the launch list."""

import json
from pathlib import Path

from linesim.formats.cells import write_csv
from linesim.formats.file_io import write_text
from linesim.formats.result_file import RESULT_VERSION
from linesim.results.evaluation import Evaluation
from linesim.results.launch_list import SHEET, launch_columns
from linesim.results.trace import Trace

PREVIOUS_KEPT = 1000
"""Units from before the sequence that a result hands on, for a rule that looks back past a short day."""


def write_result(path: Path, evaluation: Evaluation) -> None:
    """Write the sequence, its metrics, and what tomorrow's scenario needs to follow on from it."""
    scenario = evaluation.scenario
    orders = scenario.orders_in(evaluation.order)
    models = zip(scenario.models, scenario.colors, scenario.options, strict=True)
    data = {
        "version": RESULT_VERSION,
        "scenario": scenario.name,
        "policy": scenario.policy,
        "time_unit": scenario.time_unit,
        **evaluation.to_json(),
        "models": [{"name": name, "color": color, "options": options} for name, color, options in models],
        "orders": [
            {"number": o.number, "model": o.model, "color": o.color, "options": o.options} for o in orders
        ],
        "previous": scenario.names(scenario.rules.previous[-PREVIOUS_KEPT:]),
    }
    lines = (f" {json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in data.items())
    write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")


def write_launch_list(path: Path, scored: Evaluation, trace: Trace) -> None:
    """Write a workbook if the path ends in .xlsx, and otherwise a CSV file."""
    columns = launch_columns(scored.scenario, scored.order, scored.metrics, trace)
    rows = list(zip(*columns.values(), strict=True))
    if path.suffix.lower() == ".xlsx":
        from linesim.formats.xlsx_out import write_xlsx

        write_xlsx(path, {SHEET: (list(columns), rows)})
    else:
        write_csv(path, list(columns), rows)
