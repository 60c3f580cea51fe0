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
    mean_segments,
    segments_of,
    segments_table,
    tells_halts_apart,
)
from linesim.report.cost_words import random_words, warm_up_words
from linesim.report.many_runs import many_runs
from linesim.report.peak_words import peak_words
from linesim.report.utility_names import team_of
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
    for sentence in warm_up_words(run.warm_up):
        say(f"{sentence} The rules' metrics and all other figures include it.")
    say()
    if replications and replications.samples:
        say_replications(replications)
        say()
    say_metrics(run, without=replications.means if replications and replications.samples else ())
    if tells_halts_apart(scenario) and len(segments := segments_of(run)) > 1:
        say()
        means = mean_segments(many_runs(run))
        say_segments(run, means if replications else segments)
        for sentence in bottleneck_words(scenario, means):
            say(sentence)
    if sentences := peak_words([run]):
        say("\n".join(["", *sentences]))
    if run.helpers:
        say()
        say_utilisation(run, run.helpers)


def say_segments(run: "Run", segments: list[SegmentTimes]) -> None:
    table = segments_table(run.scenario, segments)
    say(f"{table.title}:")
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
    kind = "a stop for unfinished work" if scenario.policy_facts.halts else trouble
    stations = np.flatnonzero(replications.chances)
    if not len(stations):
        say(f"No station had {kind} in any replication.")
        return
    worst = sorted(stations, key=lambda station: -replications.chances[station])[:MOST_ROWS]
    chances = [
        (scenario.line.stations[station], _percent(replications.chances[station])) for station in worst
    ]
    say_table(["Station", f"Chance of {trouble} in a run"], chances)
    if others := len(replications.chances) - len(worst):
        most = (
            f"at most {_percent(chance)}"
            if (chance := np.sort(replications.chances)[others - 1])
            else "not in any replication"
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
        say(f"Nobody called for help{' at the stations that a team serves' if usage.unserved else ''}.")
    else:
        calls, waited, lapsed = map(_four_digits, (usage.calls, usage.waited, usage.lapsed))
        mean, longest = (
            f"{_four_digits(wait)} {run.scenario.time_unit}".strip()
            for wait in (usage.mean_wait, usage.longest_wait)
        )
        say(f"Calls for help per run: {calls}. Of these, {waited} had to wait, and {lapsed} waited in vain.")
        say(f"Wait until a utility worker sets out or the call lapses: {mean} per call, {longest} at most.")
    if usage.unserved:
        say(f"Not counted, from stations that no team serves: {_four_digits(usage.unserved)} per run.")
    line = run.scenario.checked_line
    if any(line.workers[station] > 1 for team in line.teams if team.count for station in team.stations):
        say("At a station with a crew, one utility worker stands for as many people as the crew has.")
    if run.replications and usage.runs < run.replications.count:
        say(f"The utility workers' figures are from the first {counted(usage.runs, 'replication')}.")


def _four_digits(value: float) -> str:
    """A mean of random runs is not more precise than this."""
    return figure(round(value) if value >= 1000 else rounded(value, 4))


def _percent(share: float) -> str:
    return "<0.1%" if 0 < share < 0.0005 else ">99.9%" if 0.9995 <= share < 1 else f"{share:.1%}"
