"""Writes the files of `linesim init`: an example as a scenario, a workbook or a CSV table."""

from pathlib import Path
from typing import Any

from linesim.common.errors import ScenarioError, argument
from linesim.formats.cells import write_csv
from linesim.formats.examples import TASKS, example, examples
from linesim.formats.file_io import WORKBOOK_SUFFIXES, read_text, write_text
from linesim.formats.load import load
from linesim.formats.scenario_out import write_scenario
from linesim.scenario.policies import POLICIES

STARTER = "starter"


def write_starter(path: Path, name: str | None) -> None:
    """Write the example `name`, by default the starter, in the format that the path's suffix names."""
    source, suffix = example(name or STARTER), path.suffix.lower()
    if (suffix == ".json" or (suffix == ".xlsx" and source.stem != STARTER)) and not has_tasks(name):
        write_scenario(path, load(source))
    elif suffix not in (".json", ".csv", *WORKBOOK_SUFFIXES):
        write_text(path, read_text(source))
    elif source.stem != STARTER or suffix not in (".csv", ".xlsx"):
        mend = f"End the name in .yaml; or, without {argument('example', ...)}, in .xlsx or .csv."
        raise ScenarioError(f"this cannot be written as {suffix}", mend, str(path))
    elif suffix == ".csv":
        _write_table(path, load(source).to_json())
    else:
        _write_workbook(path, load(source).to_json())


def has_tasks(name: str | None) -> bool:
    """Whether the example is a task file, and not a scenario."""
    return example(name or STARTER) in examples(TASKS).values()


def _times(data: dict[str, Any]) -> tuple[list[str], list[list[Any]]]:
    header = ["Model", "Demand", *(station["name"] for station in data["stations"])]
    return header, [[model["name"], model["demand"], *model["times"]] for model in data["models"]]


def _write_table(path: Path, data: dict[str, Any]) -> None:
    header, rows = _times(data)
    stations = data["stations"]
    rows += [[key.title(), "", *(station[key] for station in stations)] for key in ("window", "walk")]
    write_csv(path, header, [*rows, ["Cycle time", "", *[data["cycle_time"]] * len(stations)]])


def _write_workbook(path: Path, data: dict[str, Any]) -> None:
    from linesim.formats.xlsx_out import Heading, Sheet, write_xlsx

    stations = [[each["name"], each["window"], each["walk"], 1] for each in data["stations"]]
    policies = [name for name, policy in POLICIES.items() if not policy.pooled]
    settings = [
        ["Time unit", data["time_unit"], "Of every time in this workbook: s, min, h, cmin or TMU"],
        ["Cycle time", data["cycle_time"], "Time from one launch to the next"],
        ["Policy", data["policy"], f"When work does not fit: {', '.join(policies)}"],
        ["Keep mix", "no", "yes keeps every model within one unit of its even share"],
        ["Shift start", "06:00", "Gives the launch list clock times; may be left empty"],
        ["Break", "06:30-06:40", "The whole line pauses; add a row for each break"],
    ]
    number = Heading("Order number", is_text=True)
    sheets: dict[str, Sheet] = {
        "Times": _times(data),
        "Stations": (["Station", "Window", "Walk", "Workers"], stations),
        "Settings": (["Setting", "Value", "Note"], settings),
        "Orders": ([number, "Model", "Colour", "Options", "Due position"], []),
    }
    write_xlsx(path, sheets)
