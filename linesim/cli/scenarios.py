"""A scenario that a command has made."""

import sys
from pathlib import Path

from linesim.cli.output import say, say_json
from linesim.common.words import counted
from linesim.formats.scenario_out import scenario_text
from linesim.scenario.scenario import Scenario


def say_scenario(scenario: Scenario, models: int, out: Path | None, as_json: bool, **fields: int) -> None:
    """All of it, or only its size if it went into a file."""
    sizes = {"unit": scenario.units, "model": models, "station": len(scenario.stations)}
    if out is None:
        # Escapes survive a shell that recodes what it redirects, as PowerShell does.
        say(scenario_text(scenario, as_json, ascii_only=not sys.stdout.isatty()).rstrip("\n"))
    elif as_json:
        say_json({"out": str(out), **{f"{noun}s": size for noun, size in sizes.items()}, **fields})
    else:
        say(f"Wrote {out}: {', '.join(counted(size, noun) for noun, size in sizes.items() if size)}.")
