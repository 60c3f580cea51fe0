"""The top of the page, and its table of figures: everything as text that is ready to print."""

import math
from typing import NamedTuple

from linesim.common.words import Table, counted, figure, gap_words
from linesim.engines.simulated_run import Run
from linesim.report.causes import Cause, cost_name
from linesim.report.cost_words import cost_words
from linesim.report.many_runs import shown_mean
from linesim.report.verdict import Verdict
from linesim.results.evaluation import Result
from linesim.scenario.metrics import CONSTRAINT_METRICS
from linesim.scenario.scenario import Scenario
from linesim.scenario.scenario_words import measure, units_words
from linesim.scenario.throughput import metric_named

_MOST_CAUSES = 5
_MOST_STATIONS = 6


class Card(NamedTuple):
    """A large figure at the top of the page. `look` is its CSS class."""

    title: str
    value: str
    note: str
    look: str = ""


class Share(NamedTuple):
    name: str
    amount: str
    width: float
    """The width of its bar, in percent."""
    look: str


class CostShares(NamedTuple):
    title: str
    shares: list[Share]


def facts_of(scenario: Scenario) -> list[str]:
    """The facts under the page's title."""
    facts = [units_words(scenario), counted(int((scenario.model_demand > 0).sum()), "model")]
    if line := scenario.line:
        cycle = f"cycle {figure(line.cycle / line.scale)} {scenario.time_unit}".strip()
        stations = counted(len(line.stations), "overlapping station" if line.overlapping else "station")
        meaning = scenario.policy_facts.meaning
        facts += [stations, cycle, f"policy {scenario.policy} ({meaning[:1].lower()}{meaning[1:]})"]
        if line.capacity.any():
            facts.insert(3, counted(int(line.timetable.segment[-1]) + 1, "segment"))
        if scenario.policy_facts.pooled:
            facts.append(counted(scenario.utility_workers or 0, "utility worker"))
    return facts


def metrics_table(run: Run, result: Result | None) -> Table:
    """Every metric of the run, and those of the hard rules that the `result` breaks.

    The orders that a replan holds back are no rule of the scenario, so only its result knows whether they
    wait.
    """
    scenario, intervals = run.scenario, run.intervals
    broken = {name: value for name in CONSTRAINT_METRICS if result and (value := result.metrics.get(name))}
    rows = [
        [metric_named(name).meaning, name, measure(scenario, name, value)]
        for name, value in (run.metrics | broken).items()
    ]
    if intervals is None or (run.replications and run.replications.count == 1):
        drawn = ", in one random run" if scenario.line and scenario.line.is_random else ""
        return Table(f"Metrics of this sequence{drawn}", ("Meaning", "Metric", "Value"), rows)
    for row in rows:
        row.append(" to ".join(map(figure, intervals.get(row[1], ()))))
    return Table("Metrics of this sequence", ("Meaning", "Metric", "Mean", "95% interval"), rows)


def teams_table(run: Run) -> Table | None:
    """How busy each team of utility workers is. None if the line has no pool of them."""
    if not (run.helpers and run.helpers.teams):
        return None
    line, helpers, rows, first = run.scenario.checked_line, run.helpers, [], 0
    for team in line.teams:
        load, names = helpers.teams[team.name], [line.stations[station] for station in team.stations]
        busiest = max(helpers.utilisation[first : first + team.count], default=0)
        served = "all" if len(names) == len(line.stations) else ", ".join(names[:_MOST_STATIONS])
        served += (
            f" and {len(names) - _MOST_STATIONS} more"
            if _MOST_STATIONS < len(names) < len(line.stations)
            else ""
        )
        shares = (f"{share:.1%}" for share in (load["utilisation"], load["responding"], busiest))
        name = team.name if run.scenario.teams else "Utility workers"
        rows.append([name, figure(team.count), *shares, figure(round(load["answered"], 1)), served])
        first += team.count
    columns = ("Team", "Workers", "Busy", "On the way", "Busiest worker", "Calls answered", "Stations")
    note = "The time counts from the first launch until the last unit leaves. Busy includes the way."
    note += f" These are means of {helpers.runs:,} runs." if helpers.runs > 1 else ""
    return Table("Load of each team", columns, rows, note)


def cards_of(run: Run, verdict: Verdict) -> list[Card]:
    """The cost before and after, and after a search the bound and the gap."""
    scenario = run.scenario
    before, after = (cost_words(scenario, cost) for cost in (verdict.before, verdict.after))
    ours = (verdict.change, "ours") if verdict.feasible else ("breaks a rule", "broken")
    cards = [
        Card(verdict.before_name, before, str(scenario.objective).replace("_", " ")),
        Card("This sequence", after, *ours),
    ]
    if verdict.bound is not None and verdict.gap is not None and verdict.feasible:
        cards.append(
            Card(
                "Lower bound", cost_words(scenario, verdict.bound), f"no sequence costs less{verdict.assumes}"
            )
        )
        if any(verdict.bound) or not verdict.gap:  # The gap to a bound of 0 is always 100%.
            meaning = "the most that is left to gain" if verdict.gap else "nothing is left to gain"
            cards.append(Card("Gap to the bound", gap_words(verdict.gap), meaning + verdict.assumes))
    return cards


def causes_of(run: Run, verdict: Verdict) -> list[CostShares]:
    """The cost by station, model and option, as rankings with bars."""

    def ranking(metric: str, noun: str, causes: list[Cause]) -> CostShares:
        named = [(name, amount, "") for name, amount in causes]
        if len(named) > _MOST_CAUSES + 1:
            rest = causes[_MOST_CAUSES:]
            named[_MOST_CAUSES:] = [(f"{len(rest)} others", sum(amount for _, amount in rest), "rest")]
        largest = max(amount for _, amount, _ in named)
        # An option's part is an estimate, so it gets only three significant digits.
        digits = max(0, 2 - math.floor(math.log10(largest))) if noun == "option" else 6
        shares = [
            Share(
                name,
                measure(run.scenario, metric, round(shown_mean(amount, verdict.runs), digits)),
                round(100 * amount / largest, 1),
                look,
            )
            for name, amount, look in named
        ]
        name = cost_name(run.scenario, metric)
        return CostShares(f"{f'Mean {name}' if verdict.runs > 1 else name.capitalize()} by {noun}", shares)

    options = verdict.hotspots.options if verdict.hotspots else []
    kinds = {"station": verdict.stations, "model": verdict.models, "option": options}
    metric = verdict.cause_metric
    rankings = [ranking(metric, noun, causes) for noun, causes in kinds.items() if metric and causes]
    return [ranking("downtime", "station", verdict.downtime), *rankings] if verdict.downtime else rankings
