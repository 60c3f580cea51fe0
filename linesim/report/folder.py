"""Lists the files that `run` and `optimize` write, each as its name and a function that writes it."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from linesim.engines.simulated_run import Run
from linesim.formats.cells import write_csv
from linesim.formats.staging import Writer
from linesim.report.bottleneck import tells_halts_apart
from linesim.report.convergence import plot_convergence
from linesim.report.distribution import distribution_figure
from linesim.report.exhibits import exhibits_of
from linesim.report.focus import Choice
from linesim.report.gantt import plot_gantt
from linesim.report.manifest import LAUNCH_LISTS
from linesim.report.movement import plot_movement
from linesim.report.page.write import write_report
from linesim.report.stoppage_plot import flow_figure
from linesim.report.style import drawn, save_figure
from linesim.report.verdict import Verdict
from linesim.results.evaluation import Evaluation, Result
from linesim.results.writers import write_launch_list, write_result

RESULT_FILE, PAGE_FILE = "result.json", "report.html"


def data_files(run: Run, answer: Evaluation) -> Iterator[tuple[str, Writer]]:
    """The files that hold the sequence, and the rules' tables. `result.json` holds the `answer`."""
    yield RESULT_FILE, partial(write_result, evaluation=answer)
    for name in LAUNCH_LISTS:
        yield name, partial(write_launch_list, scored=run, trace=run.trace)
    for exhibit in exhibits_of(run.scenario):
        if exhibit.tables:
            _, details = exhibit.tables(run.scenario, run.order)
            yield f"{exhibit.name}.csv", partial(write_csv, header=details.columns, rows=details.rows)


def search_files(result: Result) -> Iterator[tuple[str, Writer]]:
    yield RESULT_FILE, partial(write_result, evaluation=result)
    yield "convergence.png", partial(save_figure, drawn(plot_convergence, result, result.scenario))


def picture_files(
    run: Run, result: Result | None, verdict: Verdict, formats: list[str], **focus: Choice
) -> Iterator[tuple[str, Writer]]:
    """The plots in each of the `formats`, and then the HTML report. `focus` chooses stations and units."""
    scenario = run.scenario
    figures: dict[str, Callable[[], Any]] = {}
    if scenario.line:
        figures["gantt"] = partial(drawn, plot_gantt, run, **focus)
        figures["movement"] = partial(drawn, plot_movement, run, **focus)
    if tells_halts_apart(scenario):
        figures["flow"] = partial(flow_figure, run)
    for exhibit in exhibits_of(scenario):
        figures[exhibit.name] = partial(drawn, exhibit.plot, scenario, run.order)
    if result and result.history:
        figures["convergence"] = partial(drawn, plot_convergence, result, scenario)
    if run.replications and scenario.line:
        figures["distribution"] = partial(distribution_figure, run.replications)
    for name, make in figures.items():
        figure = make()
        for suffix in formats:
            yield f"{name}.{suffix}", partial(save_figure, figure)
    yield PAGE_FILE, lambda path: write_report(path, run, verdict=verdict, result=result)
