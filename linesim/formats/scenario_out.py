"""Writes a scenario as one self-contained YAML, JSON or xlsx file."""

import json
import textwrap
from pathlib import Path

from linesim.common.errors import ScenarioError
from linesim.formats.file_io import WORKBOOK_SUFFIXES, write_text
from linesim.formats.yaml_out import yaml_text
from linesim.scenario.scenario import Scenario, exact_data


def write_scenario(path: Path, scenario: Scenario, comment: str = "") -> None:
    """Write the format that the suffix names. Only YAML keeps the `comment`."""
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        from linesim.formats.workbook_out import write_workbook

        return write_workbook(path, scenario)
    if suffix in (".csv", ".tsv", ".mix", *WORKBOOK_SUFFIXES):
        raise ScenarioError(
            f"a scenario cannot be written as {suffix}", "End the name in .yaml, .json or .xlsx.", str(path)
        )
    lines = [] if suffix == ".json" else textwrap.wrap(comment, 100)
    write_text(
        path, "".join(f"# {line}\n" for line in lines) + scenario_text(scenario, as_json=suffix == ".json")
    )


def scenario_text(scenario: Scenario, as_json: bool = False, ascii_only: bool = False) -> str:
    if as_json:
        return json.dumps(scenario.to_json(), indent=1) + "\n"
    return yaml_text(exact_data(scenario), ascii_only=ascii_only)
