"""Arguments and flags that mean the same in every command."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from linesim.common.errors import ScenarioError, shown
from linesim.scenario.policies import POLICIES

Command = Callable[..., None]
POOLED = " or ".join(name for name, policy in POLICIES.items() if policy.pooled)

ScenarioPath = Annotated[
    Path,
    Argument(
        metavar="SCENARIO",
        help="A scenario file, a table of times, a benchmark file or folder, or example:NAME.",
        show_default=False,
    ),
]
Seed = Annotated[int, Option(min=0, max=2**63 - 1, metavar="N", help="Seed of every random choice.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Jobs = Annotated[int | None, Option(min=1, max=1024, metavar="N", help="Cores to use.  [default: all]")]
TimeLimit = Annotated[float | None, Option(min=0, metavar="SECONDS", help="Time to search.  [default: 5]")]
Evaluations = Annotated[
    int | None, Option(min=0, metavar="N", help="End after this many evaluations, which repeats exactly.")
]
Engine = Annotated[
    str | None, Option(metavar="NAME", help="evaluator or simulator.  [default: the evaluator where it can]")
]
Replications = Annotated[int | None, Option(min=1, metavar="N", help="Runs with random times.")]
Stations = Annotated[
    str | None, Option(metavar="S9,S10|9-11", help="Stations to plot.  [default: those in trouble]")
]
Units = Annotated[
    str | None, Option(metavar="FROM-TO", help="Positions to plot.  [default: the worst stretch]")
]
Formats = Annotated[
    list[str] | None, Option("--format", metavar="svg|pdf", help="Write the plots in this format too.")
]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler to work on.")]


def _scenario(
    policy: Annotated[str | None, Option(metavar="NAME", help=f"One of {', '.join(POLICIES)}.")] = None,
    sequence: Annotated[
        str | None, Option(metavar="A,B,C|FILE", help="Model names or order numbers, or a file of them.")
    ] = None,
    objective: Annotated[
        str | None,
        Option(metavar="TEXT", help="A metric, '{stoppage: 2.3, purges: 10}' or '[stoppage, purges]'."),
    ] = None,
    cycle_time: Annotated[
        str | None, Option(metavar="TIME", help="The cycle time, which a table lacks.")
    ] = None,
    window: Annotated[
        str | None, Option(metavar="TIME", help="Every station's window, which a table lacks.")
    ] = None,
    columns: Annotated[
        list[str] | None,
        Option(
            metavar="HEADING=ROLE",
            help="What a table's column is: model, station, time, demand, ignore and so on. May be repeated.",
        ),
    ] = None,
    previous: Annotated[
        Path | None, Option(metavar="FILE", help="Yesterday's result.json, whose sequence precedes today's.")
    ] = None,
    utility_workers: Annotated[
        int | None, Option(min=0, metavar="N", help=f"How many there are under {POOLED}.")
    ] = None,
) -> None:
    """The flags that replace a scenario's keys."""


def _search(
    method: Annotated[
        str, Option(metavar="NAME", help="default, exact, or a published method; an unknown name lists them.")
    ] = "default",
    settings: Annotated[
        list[str] | None,
        Option("--set", metavar="NAME=VALUE", help="A parameter of the method. May be repeated."),
    ] = None,
    engine: Engine = None,
    time_limit: TimeLimit = None,
    evaluations: Evaluations = None,
    jobs: Jobs = None,
    replications: Annotated[
        int | None,
        Option(min=1, metavar="N", help="Runs with random times. A search minimises their mean."),
    ] = None,
) -> None:
    """The flags of one search."""


def scenario_flags(*only: str, without: tuple[str, ...] = ()) -> Callable[[Command], Command]:
    """Gives a command all of them or some, which it takes as `**flags`."""
    flags = inspect.signature(_scenario).parameters
    return lambda command: _adding(command, [flags[name] for name in only or flags if name not in without])


def search_flags(command: Command) -> Command:
    """The command passes its `**flags` through `search_keywords`."""
    return _adding(command, list(inspect.signature(_search).parameters.values()))


def search_keywords(flags: dict[str, Any]) -> dict[str, Any]:
    parameters = {}
    for setting in flags.pop("settings") or ():
        name, sign, value = setting.partition("=")
        if not sign:
            raise ScenarioError(f"{shown(setting)} has no value", "Write it as NAME=VALUE.", "--set")
        parameters[name.strip()] = value.strip()
    return flags | {"parameters": parameters}


def _adding(command: Command, flags: list[inspect.Parameter]) -> Command:
    """Typer reads a command's flags from its signature. These go ahead of --seed and --json in the help."""
    own = [each for each in inspect.signature(command).parameters.values() if each.kind != each.VAR_KEYWORD]
    together = sorted([*own, *flags], key=lambda each: (each.name == "as_json", each.name == "seed"))
    command.__signature__ = inspect.Signature(together)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in together}
    return command
