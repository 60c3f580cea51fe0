"""The heading, table and verdict that `linesim balance` prints."""

from linesim.balancing.balancer import CheckedBalance
from linesim.common.errors import argument
from linesim.common.words import Table, counted, figure
from linesim.scenario.metrics import METRICS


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
    return Table("", ["Station", *(["Worker"] if named else []), "Load", "Tasks"], rows)


def balance_verdict(balanced: CheckedBalance) -> str:
    if not balanced.stations:
        problem, mend = why_unbalanced(balanced)
        return f"{problem.capitalize()}. {mend}"
    answer = balanced.to_json()
    cycle_time = f"{figure(answer['cycle_time'])} {balanced.task_list.time_unit}".strip()
    found, least = f"Cycle time {cycle_time}", figure(answer["lower_bound"])
    if result := balanced.sequenced:
        metric = result.scenario.policy_facts.objective
        unit = balanced.task_list.time_unit if METRICS[metric].is_time else ""
        cost = f"{metric.replace('_', ' ').capitalize()} {figure(answer['objective'])} {unit}".strip()
        found = f"{cost} under {result.scenario.policy} at cycle time {cycle_time}"
    elif not balanced.task_list.stations:
        found = f"{counted(len(balanced.stations), 'station')} for cycle time {cycle_time}"
    if balanced.status == "optimal":
        return f"{found}: optimal, proved in {balanced.seconds:.1f} s."
    ended = "Interrupted after" if balanced.interrupted else "Searched for"
    bound = f"; none is below {least} (gap {answer['gap']:.2%})" if balanced.lower_bound else ""
    return f"{found}: feasible{bound}. {ended} {balanced.seconds:.1f} s."


def why_unbalanced(balanced: CheckedBalance) -> tuple[str, str]:
    """Why there is no assignment, and what the user can do about it."""
    zoning = balanced.task_list.zoning
    if balanced.status == "infeasible" and (len(zoning.together) or len(zoning.apart) or zoning.only_at):
        mend = "Loosen together_with, apart_from or only_at, or allow more stations or a longer cycle time."
        return "no assignment keeps all the rules on where tasks may stand", mend
    if balanced.status == "infeasible":
        mend = "Let more workers do the tasks that few can, or remove a predecessor."
        return "no order of the workers suits both their skills and the precedence", mend
    mend = f"Give more time with {argument('time_limit', ...)}."
    return "no assignment was found in time, and none is proved impossible", mend
