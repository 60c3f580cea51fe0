"""What `run` and `replan` print."""

from collections.abc import Callable
from typing import Any

from typer import Exit

import linesim
from linesim.cli.calling import note_search, working
from linesim.cli.output import complain, note, say, say_table
from linesim.common.errors import WriteError


def reporting(
    title: str, work: Callable[..., "linesim.Report"], tell: Callable[[Any], None], as_json: bool
) -> None:
    """Do the work, which takes a `progress`, and exit. A sequence that no file could take is printed."""
    try:
        with working(title, tell, as_json, note if as_json else say) as show:
            report = work(progress=show)
    except WriteError as failure:
        if not as_json and not failure.result.files:
            from linesim.formats.sequence_in import sequence_text

            say(f"Sequence: {sequence_text(failure.result.order_numbers or failure.result.sequence)}")
        raise
    note_search(report, as_json)
    for mismatch in report.mismatches:
        complain(f"The engines disagree: {mismatch}")
    raise Exit(1 if report.mismatches or not report.feasible else 0)


def tell_report(report: "linesim.Report") -> None:
    from linesim.report.exhibits import exhibits_of
    from linesim.scenario.words import heading_of

    say("\n".join([heading_of(report.scenario), "", *report.summary]))
    for exhibit in exhibits_of(report.scenario):
        if exhibit.tables:
            totals, _ = exhibit.tables(report.scenario, report.order)
            say()
            say_table(totals.columns, totals.rows)
    say()
    if report.unchecked:
        say(f"No cross-check: {report.unchecked}.")
    elif report.engines_agree:
        size = report.trace.work.size
        operations = f"all {size:,} operations" if size > 1 else "the one operation"
        say(f"The simulator and the evaluator agree on {operations}.")
