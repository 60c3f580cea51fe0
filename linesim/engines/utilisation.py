"""How busy the utility workers of an `andon` line are, and how long workers wait for them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from linesim.common.numbers import rounded
from linesim.results.trace import Trace
from linesim.scenario.line import CheckedTeam

DIGITS = 10


@dataclass(frozen=True)
class Utilisation:
    """How busy the utility workers are, and how long workers wait for them. `Run.helpers` is one."""

    utilisation: list[float]
    """For each utility worker, the share of the run that he works or walks. A call goes to the first free."""
    calls: float
    """Calls for help per run, from the stations that a team serves. `waited` and `lapsed` are per run too."""
    waited: float
    """Calls that found no utility worker free."""
    lapsed: float
    """Calls that no utility worker answered before the operation ended."""
    mean_wait: float
    """The mean time from a call until a utility worker set out, or the call lapsed."""
    longest_wait: float
    """The longest such time."""
    runs: int
    """How many replications these figures cover."""
    teams: dict[str, dict[str, float]] = field(default_factory=dict)
    """For each team by name: its `count`, its mean `utilisation`, the part of that spent `responding`, and
    the calls `answered` per run. A plain number of utility workers is one team."""
    unserved: float = 0
    """Calls per run from stations that no team serves. The other figures leave them out."""


def utilisation_of(traces: Iterable[Trace], teams: tuple[CheckedTeam, ...]) -> Utilisation:
    """Sum up the traces of one or more runs. A run lasts from the first launch until the last unit leaves."""
    count = sum(team.count for team in teams)
    (shares, responding, answered), waits, lapsed, runs = np.zeros((3, count)), [], 0, 0
    served, unserved = [station for team in teams for station in team.stations], 0
    for trace in traces:
        stints, calls, responses, length = trace.stints, trace.calls, trace.responses, trace.leaving.max()
        calls = calls[np.isin(calls["station"], served)]
        unserved += len(trace.calls) - len(calls)
        # A utility worker may still be on his way when the run is over.
        ways = np.bincount(responses["helper"], responses["end"].clip(max=length) - responses["start"], count)
        shares += (np.bincount(stints["helper"], stints["end"] - stints["start"], count) + ways) / length
        responding += ways / length
        answered += np.bincount(responses["helper"], minlength=count)
        waits.append(calls["end"] - calls["start"])
        lapsed += int(np.count_nonzero(~calls["answered"]))
        runs += 1
    wait = np.concatenate(waits)

    def of_team(team: CheckedTeam, first: int) -> dict[str, float]:
        members, each = slice(first, first + team.count), runs * max(team.count, 1)
        return {
            "count": team.count,
            "utilisation": rounded(shares[members].sum() / each, DIGITS),
            "responding": rounded(responding[members].sum() / each, DIGITS),
            "answered": rounded(answered[members].sum() / runs, DIGITS),
        }

    firsts = accumulate((team.count for team in teams), initial=0)
    return Utilisation(
        utilisation=[rounded(share / runs, DIGITS) for share in shares.tolist()],
        calls=rounded(len(wait) / runs, DIGITS),
        waited=rounded(int(np.count_nonzero(wait)) / runs, DIGITS),
        lapsed=rounded(lapsed / runs, DIGITS),
        mean_wait=rounded(wait.sum() / max(len(wait), 1), DIGITS),
        longest_wait=rounded(wait.max(initial=0), DIGITS),
        runs=runs,
        unserved=rounded(unserved / runs, DIGITS),
        teams={team.name: of_team(team, first) for team, first in zip(teams, firsts, strict=False)},
    )
