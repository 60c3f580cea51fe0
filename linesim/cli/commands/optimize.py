"""`linesim optimize`"""

from pathlib import Path
from typing import Annotated, Any

from typer import Exit, Option

import linesim
from linesim.cli import options
from linesim.cli.calling import note_search, working
from linesim.cli.output import say
from linesim.common.words import counted


@options.search_flags
@options.scenario_flags()
def command(
    path: options.ScenarioPath,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write result.json and convergence.png here.")
    ] = None,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    **flags: Any,
) -> None:
    """Search for a better sequence. Ctrl-C keeps the best so far."""
    with working("Searching", _tell, as_json) as show:
        result = linesim.optimize(path, out=out, seed=seed, progress=show, **options.search_keywords(flags))
    note_search(result, as_json)
    raise Exit(0 if result.feasible else 1)


def _tell(result: "linesim.Result") -> None:
    from linesim.cli.metrics import say_metrics
    from linesim.formats.sequence_in import sequence_text
    from linesim.report.verdict import bound_words, moved_words
    from linesim.scenario.words import heading_of

    scenario = result.scenario
    say(heading_of(scenario))
    say(f"Sequence: {sequence_text(result.order_numbers or result.sequence)}\n")
    say_metrics(result)
    say()
    if result.replications:
        say(f"These are means over {counted(result.replications, 'run')} that the search has not seen.")
    if result.feasible:
        say(bound_words(scenario, result))
    elif result.status == "infeasible":
        say(f"No feasible sequence exists. {result.reasons[0]}")
    if scenario.given is not None:
        say(moved_words(scenario, result))
    effort = f"{counted(result.evaluations, 'evaluation')} in {result.seconds:.1f} s"
    say(f"{effort} ({result.method}, seed {result.seed}).")
