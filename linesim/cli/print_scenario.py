"""Prints a scenario that a command has made, or spacing rules for one."""

import json
import sys
from pathlib import Path

import linesim
from linesim.cli.output import say, say_json
from linesim.common.words import counted, figure
from linesim.formats.scenario_out import scenario_text
from linesim.scenario.scenario import Scenario


def say_scenario(scenario: Scenario, models: int, out: Path | None, as_json: bool, **fields: int) -> None:
    """Print the whole scenario, or only its size if it went into a file. `fields` are added to the JSON."""
    sizes = {"unit": scenario.units, "model": models, "station": len(scenario.stations)}
    if out is None:
        # Escapes survive a shell that recodes what it redirects, as PowerShell does.
        say(scenario_text(scenario, as_json, ascii_only=not sys.stdout.isatty()).rstrip("\n"))
    elif as_json:
        say_json({"out": str(out), **{f"{noun}s": size for noun, size in sizes.items()}, **fields})
    else:
        say(f"Wrote {out}: {', '.join(counted(size, noun) for noun, size in sizes.items() if size)}.")


def say_spacing(derived: "linesim.DerivedSpacing") -> None:
    """Print the rules as YAML that can be pasted into a scenario, with their reasons as comments."""
    for remark in derived.notes:
        _comment(remark)
    for option, models in derived.new_options.items():
        _comment(f"Add {_quoted(option)} to the options of: {', '.join(models)}")
    if not derived.spacing:
        _comment(
            "No rule follows from the times." if derived.notes else "Every time fits the cycle: no rules."
        )
        return
    say("rules:\n  spacing:")
    for rule, basis in zip(derived.spacing, derived.basis, strict=True):
        names = {key: _quoted(rule[key]) for key in rule.keys() & {"option", "when"}}
        written, workers = rule | names, basis["workers"]
        room = f"{workers} workers in turn" if workers > 1 else f"allowance {figure(basis['allowance'])}"
        times = f"{figure(basis['with_option'])} with the option, {figure(basis['without'])} without"
        _comment(f"{basis['station']}: {times}, {room}", "    ")
        say(f"    - {{{', '.join(f'{key}: {value}' for key, value in written.items())}}}")


def _comment(text: str, indent: str = "") -> None:
    say(f"{indent}# {' '.join(text.splitlines())}")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
