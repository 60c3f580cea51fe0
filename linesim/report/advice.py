"""What to change first, in words and tables."""

from collections.abc import Sequence

from linesim.common.errors import listed
from linesim.common.words import Table, counted, figure
from linesim.report.compare_phrases import amount, rough
from linesim.report.cost_words import random_words, warm_up_words
from linesim.scenario.metrics import METRICS
from linesim.scenario.rule_measures import constraints_of
from linesim.scenario.scenario import Scenario
from linesim.study.advise.changes import LENGTHEN, RELIEVE, Change
from linesim.study.advise.ranking import Ranked, RankedChanges, are_apart

MOST_ROWS = 15
MOST_NAMED = 3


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


def objective_words(ranking: RankedChanges, values: Sequence[float]) -> str:
    """An objective's values, with the time unit if they are plain times. Means get four digits."""
    texts = (rough(value, 4) if ranking.judge.replications else figure(value) for value in values)
    return f"{' / '.join(texts)} {unit_of(ranking.scenario)}".strip()


def advice_words(ranking: RankedChanges, steps: Sequence[Ranked], steps_wanted: int) -> list[str]:
    words = [*_basis(ranking), _standing(ranking), _verdict(ranking), *_downtime(ranking)]
    if any(ranking.noise):
        noise = objective_words(ranking, ranking.noise)
        words.append(f"Searching on without any change made a difference of {noise}, so that much is noise.")
    if ranking.gaining and not (ranking.base.proved or ranking.judge.is_needed):
        words.append("A better sequence alone may bring part of these gains.")
    if steps_wanted > 1 and steps:
        left = objective_words(ranking, steps[-1].found.rank[1:])
        words.append(f"After {counted(len(steps), 'step')} of {steps_wanted:,}, {left} is left.")
    gaining = {each.change for each in ranking.gaining}
    if fruitless := [each.change for each in ranking.changes if not (each.skipped or each.change in gaining)]:
        names = _named_if_few(ranking.scenario, fruitless)
        words.append(f"{counted(len(fruitless), 'change')} showed no gain{_on_nominal(ranking)}{names}.")
    if skipped := [each.change for each in ranking.changes if each.skipped]:
        count, names = counted(len(skipped), "change"), _named_if_few(ranking.scenario, skipped)
        words.append(f"{count} cannot gain with any sequence, and needed no trial{names}.")
    if ranking.untried:
        names = _named_if_few(ranking.scenario, ranking.untried)
        words.append(f"The search ended with {counted(len(ranking.untried), 'change')} not tried{names}.")
    return words


def _named_if_few(scenario: Scenario, changes: Sequence[Change]) -> str:
    if len(changes) > MOST_NAMED:
        return ""
    return f": {listed(change_words(scenario, change) for change in changes)}"


def _downtime(ranking: RankedChanges) -> list[str]:
    """A sentence on the downtime, if it is over half as long as the stoppage that is to be cut."""
    scenario, judge = ranking.scenario, ranking.judge
    if "stoppage" not in scenario.objective.metrics or "downtime" not in scenario.policy_facts.metrics:
        return []
    samples = judge.line_samples(scenario, ranking.base.sequence)
    down, stopped = (float(samples[name].mean()) for name in ("downtime", "stoppage"))
    if not 0 < stopped < 2 * down:
        return []
    digits = 4 if judge.replications else 6
    return [
        f"Stations are down for {amount(scenario, 'downtime', down, digits)} in all, beside "
        f"{amount(scenario, 'stoppage', stopped, digits)} of stoppage. No change tried here cuts that "
        "downtime, so fewer or shorter breakdowns and outages may gain more."
    ]


def ignores_randomness(ranking: RankedChanges) -> bool:
    return ranking.scenario.checked_line.is_random and not ranking.judge.replications


def _on_nominal(ranking: RankedChanges) -> str:
    return " on the nominal times" if ignores_randomness(ranking) else ""


def _basis(ranking: RankedChanges) -> list[str]:
    """What the figures rest on, unless they are simply the line's costs."""
    words, count = warm_up_words(ranking.judge.warm_up), ranking.judge.replications
    if count == 1:
        words.append("These figures are from one replication, which cannot tell a gain from chance.")
    elif count:
        words.append(f"These are means of {count:,} replications, the same ones for every change.")
    elif ignores_randomness(ranking):
        drawn = random_words(ranking.scenario.checked_line)
        words.append(f"The line's {drawn} are left out. With them, other changes may gain more.")
    return words


def _standing(ranking: RankedChanges) -> str:
    scenario, base = ranking.scenario, ranking.base
    none = "none that keeps the rules" if constraints_of(scenario) else "none"
    if base.rank[0]:
        standing = ", but it breaks a rule"
    elif base.proved:
        standing = f", which is optimal{_on_nominal(ranking)}: {none} does better"
    elif max(base.bound) > 0:
        standing = f", and {none} can beat {objective_words(ranking, base.bound)}"
    else:
        standing = ""
    cost = f"{scenario.objective} {objective_words(ranking, base.rank[1:])}"
    return f"On the line as it is, the best sequence found has {cost}{standing}."


def _verdict(ranking: RankedChanges) -> str:
    scenario, gaining = ranking.scenario, ranking.gaining
    if not gaining:
        return f"No gain was found{_on_nominal(ranking)}." if ranking.changes else "No change was tried."
    best = gaining[0]
    gain, left = objective_words(ranking, best.gain), objective_words(ranking, best.found.rank[1:])
    interval = f" (95% interval {ends})" if (ends := _interval(best)) else ""
    verdict = f"{change_words(scenario, best.change)}: that gains {gain}{interval}, and leaves {left}."
    if best.within_noise:
        return f"The largest gain is within the noise, and may be luck. {verdict}"
    equals = [
        change_words(scenario, each.change)
        for each in gaining[1:]
        if each.found.rank == best.found.rank or (best.estimates and not are_apart(best.found, each.found))
    ]
    lead = "The replications cannot tell it from" if best.estimates else "As good"
    return f"{verdict} {lead}: {listed(equals, most=MOST_NAMED)}." if equals else verdict


def _interval(each: Ranked) -> str:
    """The 95% interval of the gain at each level, or nothing if there is none."""
    if all(level.low == level.high for level in each.estimates):
        return ""
    return " / ".join(f"{rough(level.low, 4)} to {rough(level.high, 4)}" for level in each.estimates)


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
        tables.append(_table(ranking, "Each change alone", gaining[:MOST_ROWS], note))
    if steps_wanted > 1 and steps:
        tables.append(_table(ranking, "Step by step, each on top of the last", steps))
    return tables


def _table(ranking: RankedChanges, title: str, changes: Sequence[Ranked], note: str = "") -> Table:
    columns = {
        "Change": [change_words(ranking.scenario, each.change) for each in changes],
        "Gain": [objective_words(ranking, each.gain) for each in changes],
        "95% interval": [_interval(each) for each in changes],
        "Leaves": [objective_words(ranking, each.found.rank[1:]) for each in changes],
        "Result": [_result(each) for each in changes],
    }
    columns = {heading: cells for heading, cells in columns.items() if any(cells)}
    return Table(title, list(columns), list(zip(*columns.values(), strict=True)), note)


def _result(each: Ranked) -> str:
    if each.found.rank[0]:
        return "breaks a rule"
    return "within noise" if each.within_noise else "optimal" if each.found.proved else "best found"
