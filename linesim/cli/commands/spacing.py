"""`linesim spacing`"""

import json
from typing import Annotated, Any

from typer import Option

import linesim
from linesim.cli import options
from linesim.cli.calling import showing_warnings
from linesim.cli.output import say, say_json
from linesim.common.words import figure


@options.scenario_flags("cycle_time", "window", "columns")
def command(
    path: options.ScenarioPath,
    kind: Annotated[str, Option(metavar="NAME", help="soft, hard or flexible.")] = "soft",
    crews_as_one: Annotated[
        bool,
        Option("--crews-as-one", help="A station's workers share each unit, and do not take units in turn."),
    ] = False,
    as_json: options.Json = False,
    **flags: Any,
) -> None:
    """Derive spacing rules from the times, ready to paste into the scenario."""
    with showing_warnings():
        derived = linesim.spacing(path, kind=kind, crews_as_one=crews_as_one, **flags)
    if as_json:
        say_json(derived.to_json())
        return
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
