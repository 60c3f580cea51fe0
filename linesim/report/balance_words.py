"""The heading, table and verdict that `linesim balance` prints."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from linesim.balancing.balancer import CheckedBalance
from linesim.balancing.check_balance import average_load
from linesim.balancing.tasks import TaskList
from linesim.common.errors import argument, listed, names_flags
from linesim.common.words import Table, counted, figure
from linesim.scenario.metrics import METRICS

MEAN_TIMES = (
    "A frequency does not say which units need the task, so each unit of the line gets its mean time. "
    "That hides the peaks, and real units may cost more. To see them, make those units a model of their own."
)


def balance_heading(balanced: CheckedBalance) -> str:
    given = balanced.task_list
    sizes = {"task": len(given.tasks), "model": len(given.models), "station": given.stations}
    return f"{given.name}: {', '.join(counted(size, noun) for noun, size in sizes.items() if size)}"


def balance_table(balanced: CheckedBalance) -> Table:
    """A row for each station. It names the workers only if their times or skills differ."""
    named = bool(balanced.task_list.workers)
    rows = [
        [
            str(k),
            *([str(each["worker"])] if named else []),
            figure(each["load"]),
            ", ".join(map(str, each["tasks"])) or "none",
        ]
        for k, each in enumerate(balanced.to_json()["stations"], 1)
    ]
    load = "Average load" if balanced.task_list.is_mixed else "Load"
    return Table("", ["Station", *(["Worker"] if named else []), load, "Tasks"], rows)


def balance_verdict(balanced: CheckedBalance) -> str:
    if not balanced.stations:
        problem, mend = why_unbalanced(balanced)
        return f"{problem[0].upper()}{problem[1:]}. {mend}"
    given = balanced.task_list
    caveats = [_overrun(balanced), MEAN_TIMES if balanced.sequenced and given.has_frequencies else ""]
    return "\n".join(filter(None, [f"{_found(balanced)}: {_proof(balanced)}", *caveats, _unread(given)]))


def _found(balanced: CheckedBalance) -> str:
    given = balanced.task_list
    assert balanced.cycle_time
    # Rounded up, the cycle time is one that the stations really meet.
    cycle_time = f"{_rounded(balanced.cycle_time, math.ceil)} {given.time_unit}".strip()
    if result := balanced.sequenced:
        metric = result.scenario.policy_facts.objective
        unit = given.time_unit if METRICS[metric].is_time else ""
        cost = f"{metric.replace('_', ' ').capitalize()} {figure(result.metrics[metric])} {unit}".strip()
        line = f"at cycle time {cycle_time}, with windows of {figure(float(given.allowance))} times that"
        return f"{cost} for {counted(len(result.sequence), 'unit')} under {result.scenario.policy} {line}"
    mean = " for the average unit" if given.is_mixed else ""
    if given.stations:
        return f"Cycle time {cycle_time}{mean}"
    return f"{counted(len(balanced.stations), 'station')} at cycle time {cycle_time}{mean}"


def _proof(balanced: CheckedBalance) -> str:
    """What is known about better balances, and under which rules."""
    given, seconds = balanced.task_list, f"{balanced.seconds:.1f} s"
    rules = ["one worker at each station", *(["the precedence"] if len(given.precedence) else [])]
    assumed = ", ".join([*rules, *_restrictions(given)])
    if balanced.status == "optimal":
        proof = "as no cost is below 0." if balanced.sequenced else f"proved in {seconds} (given {assumed})."
        return f"optimal, {proof}"
    words = "feasible for what was read" if given.unread else "feasible"
    if balanced.lower_bound:
        least = _rounded(balanced.lower_bound, math.floor)
        words += f"; none is below {least}" if given.stations else f"; it needs at least {least}"
        gap = f"gap {max(balanced.gap, 0.0001):.2%}; " if balanced.gap else ""
        words += f" ({gap}given {assumed})"
    elif balanced.sequenced and balanced.value:
        words += "; a lower cost may be possible"
    return f"{words}. {'Interrupted after' if balanced.interrupted else 'Searched for'} {seconds}."


def _overrun(balanced: CheckedBalance) -> str:
    """A sentence on the station that most exceeds the cycle time, where the verdict alone would hide it."""
    given, stations = balanced.task_list, balanced.stations
    if balanced.sequenced:
        loads = [average_load(given, station) for station in stations]
        whose, so = "the average unit", "so it falls behind, and a longer run may cost more for each unit"
    else:
        needed = given.full_times[..., given.demand > 0] * np.array(given.frequency, dtype=bool)[:, None]
        ticks = (needed[given.row_of(worker), tasks].sum(axis=0).max() for worker, tasks in stations)
        loads = [Fraction(int(each), given.scale) for each in ticks]
        whose = "a unit that needs all its tasks" if given.has_frequencies else "its heaviest model"
        so = "so the windows and the sequence decide whether it keeps up"
    if (most := max(loads)) <= (balanced.cycle_time or 0):
        return ""
    time = f"{figure(float(most))} {given.time_unit}".strip()
    return f"Station {loads.index(most) + 1} takes {time} for {whose}. That is over the cycle time, {so}."


def _unread(given: TaskList) -> str:
    if not given.unread:
        return ""
    names, (flag, *others) = listed(each.name for each in given.unread), [each.flag for each in given.unread]
    if names_flags():
        flags = " ".join([flag, *others[:11]])
    else:
        flags = f"{flag}, with an entry for each" if others else flag
    return f"Not read, and may change the answer: {names}. To declare that harmless, pass {flags}."


def _restrictions(given: TaskList) -> list[str]:
    """The names of the rules on where tasks may stand, of those that the task list uses."""
    zoning = given.zoning
    counts = {
        "together_with": len(zoning.together),
        "apart_from": len(zoning.apart),
        "only_at": len(zoning.only_at),
        "the workers' skills": not given.able.all(),
    }
    return [name for name, count in counts.items() if count]


def _rounded(time: Fraction, direction: Callable[[Fraction], int]) -> str:
    """The time to as many digits as `figure` shows, rounded up or down."""
    step = Fraction(10) ** (-2 if time >= 10_000 else math.floor(math.log10(time)) - 5)
    return figure(float(direction(time / step) * step))


def why_unbalanced(balanced: CheckedBalance) -> tuple[str, str]:
    """Why there is no assignment, and what the user can do about it."""
    given = balanced.task_list
    if not balanced.settled:
        when = "before the interruption" if balanced.interrupted else "in time"
        mend = (
            "Run it again." if balanced.interrupted else f"Give more time with {argument('time_limit', ...)}."
        )
        return f"no assignment was found {when}, though there may be one", mend
    rules = [*_restrictions(given), *(["the precedence"] if len(given.precedence) else [])]
    mend = "Loosen one of these"
    if not given.stations:
        line, mend = "at this cycle time", f"{mend}; a longer cycle time may also help."
    else:
        line = f"to {counted(given.stations, 'station')}"
        mend += f"; more {'workers' if given.workers else 'stations'} may also help."
    problem = f"no assignment {line} keeps these rules{' as they were read' if given.unread else ''}"
    return f"{problem}: {', '.join(rules)}", f"{mend} {_unread(given)}".strip()
