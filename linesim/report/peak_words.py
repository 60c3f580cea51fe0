"""The most utility workers who work at once, under a policy that has as many as it likes."""

from collections.abc import Sequence

import numpy as np

from linesim.common.words import counted
from linesim.engines.simulated_run import Run
from linesim.scenario.scenario_words import unit_words


def peak_words(runs: Sequence[Run]) -> list[str]:
    """Sentences on the peak, and for a single run on when it first comes."""
    run, peaks = runs[0], [each.utility_workers_needed or 0 for each in runs]
    if not (most := max(peaks)):
        return []
    scenario, line = run.scenario, run.scenario.checked_line
    workers = counted(most, "utility worker")
    if len(runs) > 1:
        spread = f"{min(peaks):,} to " if min(peaks) < most else ""
        sentences = [f"In {len(runs):,} runs, the peak is {spread}{workers} at once."]
    else:
        last = run.trace.stints[np.argmax(run.trace.stints["helper"])]
        place = f"{unit_words(scenario, run.order, int(last['unit']))} is at {line.stations[last['station']]}"
        start = "In one run, the" if line.is_random else "The"
        sentences = [f"{start} peak is {workers} at once, first when {place}."]
    if (people := max(map(most_people, runs))) > most:
        sentences.append(
            f"Each stands for a station's whole crew, which makes up to {people:,} people at once."
        )
    if most > 1:
        sentences.append("Fewer may do if help is timed differently: linesim compare can try each number.")
    return sentences


def most_people(run: Run) -> int:
    """The peak when each stint counts as many people as its station's crew has."""
    stints = run.trace.stints
    crews = run.scenario.checked_line.workers[stints["station"]].astype(np.int64)
    times, changes = np.concatenate([stints["start"], stints["end"]]), np.concatenate([crews, -crews])
    return int(changes[np.lexsort((changes, times))].cumsum().max(initial=0))
