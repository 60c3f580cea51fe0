"""The commands, in the order of the help. Each calls the function of the same name and prints its result.

Imports that would slow `linesim --help` down wait inside the commands.
"""

import shlex
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from typer import Exit

import linesim
from linesim.cli.calling import note_search, run_and_report, showing_warnings, working
from linesim.cli.flags import Command
from linesim.cli.output import announcing_compilation, complain, note, say, say_json
from linesim.cli.print_study import (
    say_advice,
    say_balance,
    say_bench,
    say_comparison,
    say_station_loads,
    say_validation,
)
from linesim.common.errors import ScenarioError, blame, shown

COMMANDS: dict[Command, list[str]] = {}
"""Each command, with the keywords that are its flags."""

TABLE = "cycle_time window columns"
SCENARIO = f"policy sequence objective {TABLE} previous utility_workers"
LIMITS = "time_limit patience evaluations jobs"
SEARCH = f"method parameters engine {LIMITS} replications"
PLOTS = "stations units format"


def command(keywords: str) -> Callable[[Command], Command]:
    """List a command with its flags. `flags.with_flags` says how they reach it."""

    def add(function: Command) -> Command:
        COMMANDS[function] = keywords.split()
        return function

    return add


@command("example force")
def init(file: Path | None = None, *, as_json: bool, **flags: Any) -> None:
    """Write a commented starter scenario, or a template workbook."""
    from linesim.formats.starter import has_tasks

    path = linesim.init(file, **flags)
    if as_json:
        say_json({"out": str(path)})
    else:
        verb = "balance" if has_tasks(flags.get("example")) else "run"
        say(f"Wrote {path}. Put your own line in it, or try it:\n\n  linesim {verb} {shlex.quote(str(path))}")


@command(f"out optimize {PLOTS} {SCENARIO} {SEARCH} seed")
def run(scenario: Path, *, as_json: bool, **flags: Any) -> None:
    """Find a sequence if none is given, simulate it, and write a report."""
    from linesim.cli.print_sequence import say_report

    run_and_report("Running", partial(linesim.run, scenario, **_with_parameters(flags)), say_report, as_json)


@command(f"plan launched hold rush tolerance out {PLOTS} {LIMITS} {SCENARIO.replace('sequence', '')} seed")
def replan(scenario: Path, *, plan: str, launched: int, as_json: bool, **flags: Any) -> None:
    """Sequence again in mid-shift, changing the plan little."""
    from linesim.cli.print_sequence import say_replan

    work = partial(linesim.replan, scenario, plan=plan, launched=launched, **flags)
    run_and_report("Replanning", work, say_replan, as_json)


@command(f"{SCENARIO} seed")
def evaluate(scenario: Path, *, as_json: bool, **flags: Any) -> None:
    """Compute a sequence's metrics with the fast evaluator."""
    from linesim.cli.print_metrics import say_metrics
    from linesim.scenario.scenario_words import heading_of

    with announcing_compilation(), showing_warnings():
        evaluation = linesim.evaluate(scenario, **flags)
    if as_json:
        say_json(evaluation.to_json())
    else:
        say(f"{heading_of(evaluation.scenario)}\n")
        say_metrics(evaluation)


@command(f"replications warm_up jobs scheduler trace out {SCENARIO} seed")
def simulate(scenario: Path, *, jobs: int | None = None, as_json: bool, **flags: Any) -> None:
    """Run a sequence down the line, once or many times with random times."""
    from linesim.cli.print_simulation import say_run

    with working("Simulating", say_run, as_json) as progress:
        linesim.simulate(scenario, jobs=jobs, progress=progress, **flags)
    if trace := flags.get("trace"):
        note(f"Wrote {trace}" + (", the trace of the first replication." if "replications" in flags else ""))


@command(f"out {SCENARIO} {SEARCH} seed")
def optimize(scenario: Path, *, as_json: bool, **flags: Any) -> None:
    """Search for a better sequence. Ctrl-C keeps the best so far."""
    from linesim.cli.print_sequence import say_result

    with working("Searching", say_result, as_json) as progress:
        result = linesim.optimize(scenario, progress=progress, **_with_parameters(flags))
    note_search(result, as_json)
    raise Exit(0 if result.feasible else 1)


@command(f"cases out policy sequence {TABLE} utility_workers seed")
def validate(
    scenario: Path | None = None, *, out: Path = Path("linesim-mismatch.yaml"), as_json: bool, **flags: Any
) -> None:
    """Check the evaluator and the simulator against each other."""
    with working("Checking", say_validation, as_json) as progress:
        validation = linesim.validate(scenario, out=out, progress=progress, **flags)
    if not validation.agree:
        tell = note if as_json else say
        tell(f"That line is saved as {out}. {blame()}")
        raise Exit(1)


@command(
    f"objectives windows samples sequence utility_workers replications warm_up {LIMITS} out "
    f"policy {TABLE} previous seed"
)
def compare(scenarios: list[Path], *, as_json: bool, **flags: Any) -> None:
    """Compare objectives and policies, sequences, scenarios, or numbers of utility workers."""
    from linesim.api.compare import NamedSequence
    from linesim.api.destinations import default_folder

    flags.setdefault("out", default_folder(scenarios[0]) / "compare")
    flags["sequence"] = [NamedSequence(text, text) for text in flags.get("sequence", ())] or None
    with working("Comparing", say_comparison, as_json) as progress:
        comparison = linesim.compare(scenarios, progress=progress, **flags)
    raise Exit(0 if comparison.feasible else 1)


@command(f"lengthen relieve buffer steps replications warm_up {LIMITS} scheduler out {SCENARIO} seed")
def advise(scenario: Path, *, as_json: bool, **flags: Any) -> None:
    """Find what to change first: a window, a station's work or a buffer.

    Each change is tried with a new search, and ranked by its gain. If you name none, it tries windows that
    are longer by 10% of the cycle time, work that is shorter by 5% of it, and one more place in each buffer.
    Ctrl-C keeps what was tried.
    """
    from linesim.api.advise import CHART_FILE, JSON_FILE
    from linesim.api.destinations import default_folder

    folder = flags.setdefault("out", f"{default_folder(scenario)}-advice")
    with working("Advising", say_advice, as_json) as progress:
        advice = linesim.advise(scenario, progress=progress, **flags)
    if advice.interrupted:
        note("Interrupted; keeping what was tried.")
    note(f"Wrote {CHART_FILE}, {JSON_FILE} to {folder}")
    raise Exit(0 if advice.feasible else 1)


@command(
    "stations cycle_time out allowance end_at_start policy plot diagram workbook columns "
    "time_limit patience jobs seed"
)
def balance(tasks: Path, *, as_json: bool, **flags: Any) -> None:
    """Assign tasks and workers to stations, for the least cycle time, stations or cost."""
    from linesim.api.balance import balance_in_words

    with working("Balancing", say_balance, as_json) as progress:
        balanced = linesim.balance(tasks, progress=progress, **flags)
    if not balanced.stations:
        complain(balance_in_words(balanced)[-1])
        raise Exit(1)
    tell = note if as_json else say
    if "out" in flags:
        verb = "simulate with this sequence" if balanced.sequence else "sequence"
        tell(f"Wrote {flags['out']}, which `linesim run` will {verb}.")
    for path in filter(None, map(flags.get, ("plot", "diagram", "workbook"))):
        tell(f"Wrote {path}.")


@command(f"methods seeds seed {LIMITS} scheduler engine out policy objective {TABLE}")
def bench(scenarios: list[Path], *, out: Path = Path("plots/bench"), as_json: bool, **flags: Any) -> None:
    """Run methods × instances × seeds, to a CSV, a summary and a box plot.

    The limits are for each run, which gets one core. Repeat the command to resume, or to add to the table.
    """
    from linesim.api.bench import table_path

    try:
        with working("Bench", say_bench, as_json) as progress:
            done = linesim.bench(scenarios, out=out, progress=progress, **flags)
    except KeyboardInterrupt:
        note(f"Interrupted. The finished runs are in {table_path(out)}; repeat the command to resume.")
        raise Exit(130) from None
    if not as_json:
        say(f"Wrote {done.table} and {done.plot}.")
    raise Exit(1 if done.failed or not any(each["feasible"] for each in done.methods) else 0)


@command(f"out {SCENARIO}")
def convert(source: list[Path], *, as_json: bool, **flags: Any) -> None:
    """Turn tables or a benchmark file into one scenario file."""
    from linesim.cli.print_scenario import say_scenario

    with showing_warnings():
        scenario = linesim.convert(source, **flags)
    say_scenario(scenario, len(scenario.spec.models), flags.get("out"), as_json)


@command(
    "out units models stations model_cv station_cv allowance walk hard flexible plain time_limit policy seed"
)
def generate(kind: str = "type-1", file: Path | None = None, *, as_json: bool, **flags: Any) -> None:
    """Make a random scenario, the way one of the papers made its test instances."""
    from linesim.cli.print_scenario import say_scenario

    with announcing_compilation():
        scenario = linesim.generate(kind, file, **flags)
    say_scenario(
        scenario, int((scenario.demand > 0).sum()), flags.get("out"), as_json, seed=flags.get("seed", 0)
    )


@command("out")
def schema(*, out: Path | None = None) -> None:
    """Print the JSON Schema of scenario files, for editors."""
    from linesim.scenario.schema import schema_text

    if out is None:
        print(schema_text(), end="")
    else:
        linesim.schema(out=out)


@command(f"kind crews_as_one {TABLE}")
def spacing(scenario: Path, *, as_json: bool, **flags: Any) -> None:
    """Derive spacing rules from the times, ready to paste into the scenario."""
    from linesim.cli.print_scenario import say_spacing

    with showing_warnings():
        derived = linesim.spacing(scenario, **flags)
    if as_json:
        say_json(derived.to_json())
    else:
        say_spacing(derived)


@command(f"out {TABLE}")
def yamazumi(scenario: Path, *, out: Path = Path("yamazumi.png"), as_json: bool, **flags: Any) -> None:
    """Chart each station's work per model against the cycle time."""
    with showing_warnings():
        chart = linesim.yamazumi(scenario, out=out, **flags)
    if as_json:
        say_json(chart.to_json())
    else:
        say_station_loads(chart)


def _with_parameters(flags: dict[str, Any]) -> dict[str, Any]:
    """The flags, with each `--set NAME=VALUE` read into the mapping `parameters`."""
    parameters = {}
    for setting in flags.get("parameters", ()):
        name, sign, value = setting.partition("=")
        if not sign:
            raise ScenarioError(f"{shown(setting)} has no value", "Write it as NAME=VALUE.", "--set")
        parameters[name.strip()] = value.strip()
    return flags | {"parameters": parameters}
