"""Calls a command's function, and shows its warnings, progress and result as they come."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from typer import Exit

from linesim.api.listener import Listener, listening
from linesim.cli.output import announcing_compilation, complain, note, say, say_json, warn
from linesim.cli.progress import progress
from linesim.common.errors import WriteError

if TYPE_CHECKING:
    from linesim import Report, Result


@contextmanager
def showing_warnings() -> Iterator[None]:
    with listening(Listener(warn, lambda result: None, note)):
        yield


@contextmanager
def working(
    title: str, tell: Callable[[Any], None], as_json: bool, say_files: Callable[[str], None] = note
) -> Iterator[Callable[[float, str], None]]:
    """Show a progress bar, and give the `progress` callback for it. Print the result even if a file fails.

    `tell` prints the result in words, before the files are written. JSON is printed after them, since it may
    have to say that they went to another folder.
    """
    answers: list[Any] = []
    elsewhere: dict[str, str] = {}
    with announcing_compilation(), ExitStack() as bar:

        def answer(result: Any) -> None:
            bar.close()
            answers.append(result)
            if not as_json:
                tell(result)

        def files(paths: list[Path], diverted: bool) -> None:
            if diverted:
                elsewhere["written_to"] = str(paths[0].parent)
            say_files(f"Wrote {', '.join(path.name for path in paths)} to {paths[0].parent}")

        try:
            with listening(Listener(warn, answer, note, files)):
                yield bar.enter_context(progress(title))
        finally:
            if as_json and answers:
                say_json(answers[0].to_json() | elsewhere)


def note_search(result: "Result | Report", as_json: bool) -> None:
    """Note that the search was interrupted. Beside JSON, also note why no sequence is feasible."""
    if result.interrupted:
        note("Interrupted; keeping the best sequence so far.")
    for reason in result.reasons if as_json else ():
        note(reason)


def run_and_report(
    title: str, work: Callable[..., "Report"], tell: Callable[[Any], None], as_json: bool
) -> None:
    """Do the `work` of run or replan, and exit. If no file can be written, print the sequence."""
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
