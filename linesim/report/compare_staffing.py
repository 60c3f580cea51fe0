"""The tables and closing sentences on what each utility worker saves."""

from itertools import pairwise

from linesim.common.errors import listed
from linesim.common.words import Table, counted
from linesim.report.compare_phrases import (
    amount,
    basis,
    interval_words,
    metric_title,
    pairing,
    rough,
    with_interval,
)
from linesim.scenario.policies import home_policy
from linesim.scenario.scenario import Scenario
from linesim.scenario.throughput import JOBS_PER_HOUR
from linesim.study.compare.paired import PairedResult
from linesim.study.compare.staffing import ENOUGH_HELP, StaffingStudy
from linesim.study.compare.team_staffing import TeamStudy

MOST_TEAMS_NAMED, MOST_STEPS_NAMED = 20, 8


def staffing_tables(study: StaffingStudy) -> list[Table]:
    first = study.outcomes[0]
    by_number = {each.scenario.utility_workers or 0: each for each in study.outcomes}
    title = f"{basis(study.replications)}, under {first.scenario.policy}"
    return [Table(title, _columns(first), _rows(by_number, study.replications), pairing(study.replications))]


def team_tables(study: TeamStudy) -> list[Table]:
    first, replications = study.fewest, study.replications
    rows = [[team.name, *row] for team in study.teams for row in _rows(team.outcomes, replications)]
    others = (
        "While one team varies, the others have the numbers in the next table. "
        if len(study.teams) > 1 and len(study.counts) > 1
        else ""
    )
    needs = [[team.name, f"{team.given:,}", f"{team.enough:,}"] for team in study.teams]
    needs += [["All", *(f"{each.utility_workers:,}" for each in (first.scenario, study.scenario))]]
    tables = [
        Table(
            f"{basis(replications)}, under {first.scenario.policy}",
            ["Team", *_columns(first)],
            rows,
            f"{others}{pairing(replications)}".strip(),
        )
    ]
    if len(study.counts) > 1:
        tables.append(
            Table("Of the numbers tried", ["Team", "Has", f"For {ENOUGH_HELP:.0%} of the saving"], needs)
        )
    return tables


def team_conclusion(study: TeamStudy) -> str:
    fewest, enough, replications = study.fewest, study.enough, study.replications
    least, most = (f"{number:,} in each team" for number in (study.counts[0], study.counts[-1]))
    lines = [_opening(least, fewest, replications)]
    if enough is not fewest:
        shares = listed((f"{team.enough:,} in {team.name}" for team in study.teams), MOST_TEAMS_NAMED)
        left = _stoppage(enough, replications)
        lines.append(f"{_enough_words(enough)}: {shares}. That leaves {left}.")
        for team in study.teams[:MOST_TEAMS_NAMED]:
            if place := study.counts.index(team.enough):
                fewer = study.counts[place - 1]
                saving = _saving(team.outcomes[fewer], enough, replications)
                lines.append(f"In {team.name}, going from {fewer:,} to {team.enough:,} {saving}.")
        if enough.mean("stoppage").mean and enough is not study.most:
            lines.append(f"With {most}, the stoppage is {_stoppage(study.most, replications)}.")
    elif fewest.mean("stoppage").mean and len(study.counts) > 1:
        lines.append(f"Up to {most} do not shorten that.")
    if study.given is not enough:
        lines.append(f"With the teams as they are, the stoppage is {_stoppage(study.given, replications)}.")
    return "\n".join([*lines, _sequence_words(fewest, replications)])


def staffing_conclusion(study: StaffingStudy) -> str:
    """What each added utility worker saves. Only the user knows whether that is worth the wage."""
    outcomes, replications = study.outcomes, study.replications
    first, last = outcomes[0], outcomes[-1]
    lines = [_opening(first.name, first, replications)]
    steps = list(pairwise(outcomes))
    while steps and not any(steps[-1][0].less(steps[-1][1], "stoppage")):
        steps.pop()
    if len(steps) > MOST_STEPS_NAMED:
        steps[MOST_STEPS_NAMED:] = [(steps[MOST_STEPS_NAMED][0], steps[-1][1])]
    for fewer, more in steps:
        numbers = f"from {fewer.scenario.utility_workers:,} to {more.scenario.utility_workers:,}"
        left = _stoppage(more, replications)
        lines.append(f"Going {numbers} {_saving(fewer, more, replications)}, and leaves {left}.")
    if last is not (steps[-1][1] if steps else first) and last.mean("stoppage").mean:
        lines.append(f"More, up to {last.name}, save nothing.")
    if study.enough is not first:
        saving = first.less(study.enough, "stoppage")
        if saving.excludes_zero and replications != 1:
            lines.append(f"{_enough_words(study.enough)}. Weigh each saving against a worker's cost.")
    return "\n".join([*lines, _sequence_words(first, replications)])


def _opening(staff: str, outcome: PairedResult, replications: int | None) -> str:
    if outcome.mean("stoppage").mean:
        return f"With {staff}, the line stops for {_stoppage(outcome, replications)}."
    return f"With {staff}, the line does not stop{' in any replication' if replications else ''}."


def _enough_words(outcome: PairedResult) -> str:
    return f"At least {ENOUGH_HELP:.0%} of the largest saving found comes with {outcome.name}"


def _saving(fewer: PairedResult, more: PairedResult, replications: int | None) -> str:
    gap = fewer.less(more, "stoppage")
    if not any(gap):
        return "saves nothing"
    if not gap.excludes_zero:
        return f"saves nothing that can be told from chance{interval_words(gap.low, gap.high)}"
    size = amount(more.scenario, "stoppage", abs(gap.mean), 4 if replications else 6)
    return f"{'saves' if gap.mean > 0 else 'adds'} {size}{interval_words(*sorted(map(abs, gap[1:])))}"


def _staffed_sequence(scenario: Scenario) -> str:
    """Which sequence a comparison of utility workers runs."""
    if scenario.given is not None:
        return "the given sequence"
    return f"the best sequence found under {home_policy('stoppage')}"


def _sequence_words(outcome: PairedResult, replications: int | None) -> str:
    scenario = outcome.scenario
    runs = f", over {counted(replications, 'replication')}" if replications else ""
    broken = "" if outcome.feasible else " It breaks a rule."
    return (
        f"This is {_staffed_sequence(scenario)}, run under {scenario.policy}{runs}.{broken} "
        "Another sequence may give other savings."
    )


def _stoppage(outcome: PairedResult, replications: int | None) -> str:
    return amount(outcome.scenario, "stoppage", outcome.mean("stoppage").mean, 4 if replications else 6)


def _other_metrics(outcome: PairedResult) -> list[str]:
    return [name for name in ("stops", "utility_time", JOBS_PER_HOUR) if name in outcome.samples]


def _columns(first: PairedResult) -> list[str]:
    others = (metric_title(first, name) for name in _other_metrics(first))
    return ["Utility workers", metric_title(first, "stoppage"), "Saved against the row above", *others]


def _rows(outcomes: dict[int, PairedResult], replications: int | None) -> list[list[str]]:
    return [
        [
            str(number),
            with_interval(each.mean("stoppage")),
            with_interval(fewer.less(each, "stoppage")) if fewer else "",
            *(rough(each.mean(name).mean, 4 if replications else 6) for name in _other_metrics(each)),
        ]
        for fewer, (number, each) in zip([None, *outcomes.values()], outcomes.items(), strict=False)
    ]
