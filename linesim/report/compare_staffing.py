"""The tables and closing sentences on how many utility workers a line needs."""

from linesim.common.errors import listed
from linesim.common.words import Table
from linesim.report.compare_phrases import amount, basis, metric_title, pairing, rough, with_interval
from linesim.scenario.policies import home_policy
from linesim.study.compare.paired import PairedResult
from linesim.study.compare.staffing import StaffingStudy
from linesim.study.compare.team_staffing import TeamStudy

MOST_TEAMS_NAMED = 20


def staffing_tables(study: StaffingStudy) -> list[Table]:
    first = study.outcomes[0]
    by_number = {each.scenario.utility_workers or 0: each for each in study.outcomes}
    title = f"{basis(study.replications)}, under {first.scenario.policy}"
    return [
        Table(title, _columns(first), _rows(by_number, study.replications), _note(first, study.replications))
    ]


def team_tables(study: TeamStudy) -> list[Table]:
    first, replications = study.fewest, study.replications
    rows = [[team.name, *row] for team in study.teams for row in _rows(team.outcomes, replications)]
    others = "While one team varies, the others have as many as they need. " if len(study.teams) > 1 else ""
    needs = [[team.name, f"{team.given:,}", f"{team.enough:,}"] for team in study.teams]
    needs += [["All", *(f"{each.utility_workers:,}" for each in (first.scenario, study.scenario))]]
    tables = [
        Table(
            f"{basis(replications)}, under {first.scenario.policy}",
            ["Team", *_columns(first)],
            rows,
            f"{others}{_note(first, replications)}".strip(),
        )
    ]
    if len(study.counts) > 1:
        tables.append(Table("Of the numbers tried", ["Team", "Has", "Needs"], needs))
    return tables


def team_conclusion(study: TeamStudy) -> str:
    fewest, enough = study.fewest, study.enough
    least, most = (f"{number:,} in each team" for number in (study.counts[0], study.counts[-1]))

    def stoppage(outcome: PairedResult) -> str:
        return _stoppage(outcome, study.replications)

    if not fewest.mean("stoppage").mean:
        lines = [f"With {least}, the line never stops."]
    elif enough is fewest:
        more = ", and more utility workers do not shorten that" if len(study.counts) > 1 else ""
        lines = [f"With {least}, the line stops for {stoppage(fewest)}{more}."]
    else:
        shares = listed((f"{team.enough:,} in {team.name}" for team in study.teams), MOST_TEAMS_NAMED)
        stops = bool(enough.mean("stoppage").mean)
        rest = f", and {most} leave {stoppage(study.most)}" if stops and enough is not study.most else ""
        lines = [
            f"This line needs {enough.name}: {shares}.",
            f"The stoppage falls from {stoppage(fewest)} with {least} to {stoppage(enough)}{rest}.",
        ]
        if stops and (full := [team.name for team in study.teams if team.enough == study.counts[-1]]):
            lines.append(f"In {listed(full)}, the last worker added still pays off: try more.")
    if study.given is not enough:
        lines.append(f"With the teams as they are, the stoppage is {stoppage(study.given)}.")
    return "\n".join(lines)


def staffing_conclusion(study: StaffingStudy) -> str:
    first, enough, last = study.outcomes[0], study.enough, study.outcomes[-1]

    def stoppage(outcome: PairedResult) -> str:
        return _stoppage(outcome, study.replications)

    if not first.mean("stoppage").mean:
        return f"With {first.name}, the line never stops."
    if enough is first:
        more = "" if last is first else ", and more utility workers do not shorten that"
        return f"With {first.name}, the line stops for {stoppage(first)}{more}."
    before, after = (f"{stoppage(each)} with {each.name}" for each in (first, enough))
    fall = f"the stoppage falls from {before} to {after}"
    if not enough.mean("stoppage").mean:
        return f"This line needs {enough.name}: {fall}."
    if enough is last:
        return f"Here {fall}, and the last worker added still pays off: try more."
    return f"This line needs {enough.name}: {fall}, and {last.name} leave {stoppage(last)}."


def _stoppage(outcome: PairedResult, replications: int | None) -> str:
    return amount(outcome.scenario, "stoppage", outcome.mean("stoppage").mean, 4 if replications else 6)


def _other_metrics(outcome: PairedResult) -> list[str]:
    return [name for name in ("stops", "utility_time") if name in outcome.samples]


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


def _note(first: PairedResult, replications: int | None) -> str:
    notes = [pairing(replications)]
    if first.scenario.given is None:
        notes.append(f"The sequence is the best found under {home_policy('stoppage')}.")
    if not first.feasible:
        notes.append("The sequence breaks a rule.")
    return " ".join(notes).strip()
