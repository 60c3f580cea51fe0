"""Prints a simulated run as sentences and tables."""

from typing import TYPE_CHECKING

import numpy as np

from linesim.cli.output import say, say_table
from linesim.cli.print_metrics import say_metrics
from linesim.common.numbers import rounded
from linesim.common.words import counted, figure
from linesim.report.bottleneck import (
    SegmentTimes,
    bottleneck_words,
    segments_of,
    segments_table,
    tells_halts_apart,
)
from linesim.report.utility_names import team_of
from linesim.report.verdict import random_words, staffing_words
from linesim.scenario.scenario_words import heading_of, titled

if TYPE_CHECKING:
    from linesim import Replications, Run, Utilisation

MOST_ROWS = 25


def say_run(run: "Run") -> None:
    scenario, replications = run.scenario, run.replications
    say(heading_of(scenario))
    if replications:
        say(f"{counted(replications.count, 'replication')}, seed {run.seed}")
    elif scenario.line and scenario.line.is_random:
        drawn = random_words(scenario.line)
        say(f"One draw of the {drawn}, seed {run.seed}. --replications 1000 gives means.")
    say()
    if replications and replications.samples:
        say_replications(replications)
        say()
    say_metrics(run, without=replications.samples if replications else ())
    if tells_halts_apart(scenario) and len(segments := segments_of(run)) > 1:
        say()
        say_segments(run, segments)
        for sentence in bottleneck_words(scenario, segments):
            say(sentence)
    for sentence in staffing_words(run):
        say()
        say(sentence)
    if run.helpers:
        say()
        say_utilisation(run, run.helpers)


def say_segments(run: "Run", segments: list[SegmentTimes]) -> None:
    table = segments_table(run.scenario, segments)
    say(f"{table.title}, in the first replication:" if run.replications else f"{table.title}:")
    say_table(table.columns, table.rows[:MOST_ROWS])
    if others := table.rows[MOST_ROWS:]:
        say(f"and {counted(len(others), 'other segment')}")


def say_replications(replications: "Replications") -> None:
    scenario = replications.scenario
    assert scenario.line is not None
    rows = [
        (
            titled(scenario, name),
            _four_digits(mean),
            " to ".join(map(_four_digits, replications.intervals[name]))
            if replications.count > 1
            else "unknown",
            *map(_four_digits, replications.percentiles[name]),
        )
        for name, mean in replications.means.items()
    ]
    say_table(["Metric", "Mean", "95% interval", "5th percentile", "95th percentile"], rows)
    say()
    trouble = "a stop" if scenario.policy_facts.halts else "overload"
    stations = np.flatnonzero(replications.chances)
    if not len(stations):
        say(f"No station had {trouble} in any replication.")
        return
    worst = sorted(stations, key=lambda station: -replications.chances[station])[:MOST_ROWS]
    chances = [
        (scenario.line.stations[station], _percent(replications.chances[station])) for station in worst
    ]
    say_table(["Station", f"Chance of {trouble}"], chances)
    if others := len(replications.chances) - len(worst):
        most = (
            f"at most {_percent(chance)}"
            if (chance := np.sort(replications.chances)[others - 1])
            else "never"
        )
        say(f"{counted(others, 'other station')}: {most}")


def say_utilisation(run: "Run", usage: "Utilisation") -> None:
    shares = usage.utilisation
    if shares:
        listed = range(min(len(shares), MOST_ROWS))
        columns = {
            "Utility worker": [str(worker + 1) for worker in listed],
            "Team": [team_of(run.scenario, worker) for worker in listed],
            "Utilisation": [_percent(shares[worker]) for worker in listed],
        }
        columns = {heading: cells for heading, cells in columns.items() if any(cells)}
        say_table(list(columns), list(zip(*columns.values(), strict=True)))
        if others := shares[MOST_ROWS:]:
            say(f"{counted(len(others), 'other utility worker')}: at most {_percent(max(others))}")
        say()
    if not usage.calls:
        say("Nobody called for help.")
    else:
        calls, waited, lapsed = map(_four_digits, (usage.calls, usage.waited, usage.lapsed))
        mean, longest = (
            f"{_four_digits(wait)} {run.scenario.time_unit}".strip()
            for wait in (usage.mean_wait, usage.longest_wait)
        )
        say(f"Calls for help per run: {calls}, of which {waited} had to wait and {lapsed} got no answer.")
        say(f"Wait for help: {mean} on average, and {longest} at the longest.")
    if run.replications and usage.runs < run.replications.count:
        say(f"The utility workers' figures are from the first {counted(usage.runs, 'replication')}.")


def _four_digits(value: float) -> str:
    """A mean of random runs is not more precise than this."""
    return figure(round(value) if value >= 1000 else rounded(value, 4))


def _percent(share: float) -> str:
    return "<0.1%" if 0 < share < 0.0005 else ">99.9%" if 0.9995 <= share < 1 else f"{share:.1%}"
