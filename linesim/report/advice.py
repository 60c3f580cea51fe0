"""What to change first, in words and tables."""

from collections.abc import Sequence

from linesim.common.errors import listed
from linesim.common.words import Table, counted, figure
from linesim.results.evaluation import per_level
from linesim.scenario.metrics import METRICS
from linesim.scenario.scenario import Scenario
from linesim.study.advise.changes import LENGTHEN, RELIEVE, Change
from linesim.study.advise.ranking import Ranked, RankedChanges

MOST_ROWS = 15


def change_words(scenario: Scenario, change: Change) -> str:
    station = scenario.checked_line.stations[change.station]
    time = f"{figure(float(change.amount))} {scenario.time_unit}".strip()
    if change.kind == LENGTHEN:
        return f"Lengthen {station} by {time}"
    if change.kind == RELIEVE:
        return f"Relieve {station} of {time} a unit"
    return f"Add {counted(int(change.amount), 'place')} to the buffer after {station}"


def unit_of(scenario: Scenario, levels: slice = slice(None)) -> str:
    """The time unit, if these levels of the objective are plain times."""
    terms = (term for level in scenario.objective.levels[levels] for term in level.items())
    return scenario.time_unit if all(METRICS[name].is_time and weight == 1 for name, weight in terms) else ""


def objective_words(scenario: Scenario, values: Sequence[float]) -> str:
    """An objective's values, with the time unit if they are plain times."""
    return f"{figure(per_level(tuple(values)))} {unit_of(scenario)}".strip()


def advice_words(ranking: RankedChanges, steps: Sequence[Ranked], steps_wanted: int) -> list[str]:
    scenario, base = ranking.scenario, ranking.base
    if base.rank[0]:
        standing = "and breaks a rule, which no change here can mend"
    elif base.proved:
        standing = "which is proved optimal"
    else:
        standing = f"and none can be below {objective_words(scenario, base.bound)}"
    cost = f"{scenario.objective} {objective_words(scenario, base.rank[1:])}"
    words = [f"On the line as it is, the best sequence found has {cost}, {standing}.", _verdict(ranking)]
    if any(ranking.noise):
        noise = objective_words(scenario, ranking.noise)
        words.append(f"A longer search of the unchanged line gained {noise}, so that much is noise.")
    if steps_wanted > 1 and steps:
        left = objective_words(scenario, steps[-1].found.rank[1:])
        words.append(f"After {counted(len(steps), 'step')} of {steps_wanted:,}, {left} is left.")
    skipped = sum(each.skipped for each in ranking.changes)
    if fruitless := len(ranking.changes) - len(ranking.gaining) - skipped:
        words.append(f"{counted(fruitless, 'trial')} found no gain.")
    if skipped:
        words.append(f"{counted(skipped, 'change')} cannot gain with any sequence, and needed no trial.")
    if ranking.untried:
        words.append(f"The search ended with {counted(len(ranking.untried), 'change')} not tried.")
    return words


def _verdict(ranking: RankedChanges) -> str:
    scenario, gaining = ranking.scenario, ranking.gaining
    if not gaining:
        return "No change that was tried gains anything." if ranking.changes else "No change was tried."
    best = gaining[0]
    gain, left = objective_words(scenario, best.gain), objective_words(scenario, best.found.rank[1:])
    verdict = f"{change_words(scenario, best.change)}: that gains {gain}, and leaves {left}."
    if best.within_noise:
        return f"No gain is clear of the search's noise. The largest: {verdict}"
    equals = [change_words(scenario, each.change) for each in gaining[1:] if each.gain == best.gain]
    return f"{verdict} As good: {listed(equals, most=3)}." if equals else verdict


def refusal_words(ranking: RankedChanges) -> list[str]:
    """Sentences on the changes that cannot be made, with the reasons for the first three."""
    some = list(ranking.refused.items())[:3]
    words = [f"{change_words(ranking.scenario, change)} is left out: {why}." for change, why in some]
    more = len(ranking.refused) - len(some)
    if more:
        words.append(f"So are {more:,} more changes." if more > 1 else "So is one more change.")
    return words


def advice_tables(ranking: RankedChanges, steps: Sequence[Ranked], steps_wanted: int) -> list[Table]:
    gaining, tables = ranking.gaining, []
    if gaining:
        note = f"These are the best of {len(gaining):,} that gain." if len(gaining) > MOST_ROWS else ""
        tables.append(_table(ranking.scenario, "Each change alone", gaining[:MOST_ROWS], note))
    if steps_wanted > 1 and steps:
        tables.append(_table(ranking.scenario, "Step by step, each on top of the last", steps))
    return tables


def _table(scenario: Scenario, title: str, changes: Sequence[Ranked], note: str = "") -> Table:
    rows = [
        [
            change_words(scenario, each.change),
            objective_words(scenario, each.gain),
            objective_words(scenario, each.found.rank[1:]),
            "within noise" if each.within_noise else "optimal" if each.found.proved else "best found",
        ]
        for each in changes
    ]
    return Table(title, ["Change", "Gain", "Leaves", "Result"], rows, note)
