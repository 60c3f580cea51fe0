"""The tables and closing sentences of `linesim compare`, for the terminal and the page alike."""

from collections.abc import Sequence

from linesim.common.words import Table, counted, joined
from linesim.report.compare_phrases import (
    amount,
    basis,
    interval_words,
    metric_title,
    pairing,
    rough,
    with_interval,
)
from linesim.scenario.metrics import CONSTRAINT_METRICS, METRICS
from linesim.scenario.rule_measures import constraints_of
from linesim.scenario.scenario import Scenario
from linesim.scenario.throughput import JOBS_PER_HOUR
from linesim.study.compare.cross import GIVEN, TOLERATED_LOSS, CrossRow, CrossStudy, Surrogate
from linesim.study.compare.objectives import ComparedObjective
from linesim.study.compare.paired import PairedResult, PairedStudy, differ_in_cycle

MOST_FRONT_ROWS = 8
LONGEST_SEQUENCE_SHOWN = 60
BREAKS_RULES = " (breaks a rule)"


def heading(objective: ComparedObjective) -> str:
    """Such as "overload (s, forced)"."""
    unit = objective.scenario.time_unit if METRICS[objective.metric].is_time else ""
    details = ", ".join(filter(None, [unit, objective.policy]))
    return f"{objective.metric} ({details})" if details else objective.metric


def scored(study: CrossStudy) -> str:
    """The sequences that were scored, such as "all 90 sequences" or "1,000 random sequences"."""
    count = len(study.sample.values)
    if not study.sample.complete:
        return counted(count, "random sequence")
    return f"all {counted(count, 'feasible sequence' if constraints_of(study.scenario) else 'sequence')}"


def correlation(surrogate: Surrogate) -> str:
    return "undefined" if surrogate.correlation is None else f"{surrogate.correlation:.3f}"


def cross_tables(study: CrossStudy) -> list[Table]:
    """Each objective's best sequence under every objective, the sample's spread, and the Pareto fronts."""
    at = f" at a window of {study.window}" if study.window else ""
    headings, values = [heading(each) for each in study.objectives], study.sample.values
    notes = ["In brackets: the loss against the best in the column."]
    for each in study.surrogates:
        if each.worst_loss > each.loss:
            real, other = study.objectives[0].name, study.objectives[each.column].name
            worst = rough(study.best[0] + each.worst_loss)
            notes.append(
                f"Of the sequences that tie for {other}, its row has the least {real}. The most is {worst}."
            )
    if unproved := [row.name for row in study.rows if row.name != GIVEN and not row.optimal]:
        notes.append(f"Best found, not proved optimal: {', '.join(unproved)}.")
    notes += [f"Skipped {name}: {reason}." for name, reason in study.skipped.items()]
    rows = [[row_title(row), *map(_with_loss, row.values, study.best)] for row in study.rows]
    spread = [
        ["Least", *map(rough, values.min(axis=0))],
        ["Mean", *map(rough, values.mean(axis=0))],
        ["Most", *map(rough, values.max(axis=0))],
        [f"Correlation with {study.objectives[0].name}", "", *map(correlation, study.surrogates)],
    ]
    if study.sample.complete:
        spread.insert(3, ["Sum", *map(rough, values.sum(axis=0))])
    broken = int((~study.sample.feasible).sum())
    note = f"{broken:,} of them break a rule." if broken else ""
    return [
        Table(f"Each objective's best sequence{at}", ["Sequence", *headings], rows, "\n".join(notes)),
        Table(f"Over {scored(study)}{at}", ["", *headings], spread, note),
        *(_front_table(study, each, at) for each in study.surrogates if len(each.front) > 1),
    ]


def row_title(row: CrossRow) -> str:
    return ("Given" if row.name == GIVEN else f"Best for {row.name}") + ("" if row.feasible else BREAKS_RULES)


def _front_table(study: CrossStudy, surrogate: Surrogate, at: str) -> Table:
    front, columns = surrogate.front, (0, surrogate.column)
    notes = [] if study.sample.complete else ["Among the searches' results and the random sequences."]
    if len(front) > MOST_FRONT_ROWS:
        notes.append(f"{MOST_FRONT_ROWS} of {len(front)} are shown; the JSON has them all.")
        front = [front[step * (len(front) - 1) // (MOST_FRONT_ROWS - 1)] for step in range(MOST_FRONT_ROWS)]
    rows = []
    for row in front:
        names = ",".join(study.scenario.order_numbers(row.sequence) or study.scenario.names(row.sequence))
        cut = names if len(names) <= LONGEST_SEQUENCE_SHOWN else f"{names[:LONGEST_SEQUENCE_SHOWN]}…"
        rows.append([cut, *(rough(row.values[column]) for column in columns)])
    first, second = (study.objectives[column] for column in columns)
    title = f"Non-dominated between {first.name} and {second.name}{at}"
    return Table(title, ["Sequence", heading(first), heading(second)], rows, " ".join(notes))


def cross_conclusion(studies: Sequence[CrossStudy]) -> str:
    """A line for each surrogate, and for each window if there are several."""
    lines = []
    for study in studies:
        where = f"At a window of {study.window}" if study.window else "On this line"
        if study.feasible:
            lines += [f"{where}, {_surrogate_sentence(study, each)}." for each in study.surrogates]
        else:
            lines.append(
                f"{where}, no sequence was found that keeps the rules; `linesim optimize` names them."
            )
    if any(study.feasible and not study.sample.complete for study in studies):
        lines.append("Not every sequence was scored: a longer search may find better ones, or more that tie.")
    return "\n".join(lines)


def _surrogate_sentence(study: CrossStudy, surrogate: Surrogate) -> str:
    real, other, best = study.objectives[0], study.objectives[surrogate.column], float(study.best[0])
    least, loss, worst = (
        amount(study.scenario, real.metric, value) for value in (best, surrogate.loss, surrogate.worst_loss)
    )
    outcome = f"loses {loss}" if surrogate.loss else "loses nothing"
    if surrogate.worst_loss > surrogate.loss:
        outcome += f" if ties are broken by {real.name}, and up to {worst} if not,"
    outcome += f" against {'the best' if study.rows[0].optimal else 'the best found'}, {least}"
    together = "" if surrogate.correlation is None else f" (correlation {surrogate.correlation:.2f})"
    if surrogate.verdict == "lucky":
        return (
            f"{other.name} is a doubtful surrogate for {real.name}: sequencing for it {outcome}, "
            f"but the two do not move closely together{together}"
        )
    judged = "is a safe" if surrogate.verdict == "safe" else "is not a safe"
    if surrogate.verdict == "unsafe" and surrogate.loss <= TOLERATED_LOSS * best:
        judged = "needs a tie-break as a"
    return f"{other.name} {judged} surrogate for {real.name}: sequencing for it {outcome}{together}"


def paired_tables(study: PairedStudy) -> list[Table]:
    """Each alternative's means, and its differences from the first."""
    first, *others = outcomes = study.outcomes
    reported = dict.fromkeys(
        name for each in outcomes for name in each.samples if name not in CONSTRAINT_METRICS
    )
    means = [
        [
            metric_title(first, name),
            *(with_interval(each.mean(name)) if name in each.samples else "-" for each in outcomes),
        ]
        for name in reported
    ]
    gaps = [
        [
            metric_title(first, name),
            *(with_interval(each.less(first, name), "+") if name in each.samples else "-" for each in others),
        ]
        for name in reported
        if name in first.samples
    ]
    names = [each.name + ("" if each.feasible else BREAKS_RULES) for each in outcomes]
    return [
        Table(basis(study.replications), ["Metric", *names], means),
        Table(f"Difference from {first.name}", ["Metric", *names[1:]], gaps, pairing(study.replications)),
    ]


def paired_conclusion(study: PairedStudy) -> str:
    """A line for each alternative, on whether it is better or worse than the first."""
    first, lines = study.outcomes[0], []
    objective = first.scenario.objective
    if study.metric == study.pace:
        lines.append(f"Their cycle times or numbers of units differ, so output decides, not {study.cost}.")
    elif not study.has_winner:
        lines.append(
            f"Not all of these report {objective}. They are compared on {study.cost}, "
            "which alone does not say which is better."
        )
    if study.metric != study.pace and len({each.scenario.units for each in study.outcomes}) > 1:
        lines.append("Their numbers of units differ, and these figures are totals.")
    if (
        study.metric != study.pace
        and study.pace
        and differ_in_cycle([each.scenario for each in study.outcomes])
    ):
        cycles = joined([f"{_cycle_words(each.scenario)} for {each.name}" for each in study.outcomes])
        lines.append(f"Their cycle times differ ({cycles}), so weigh their costs against their output.")
    for each in study.outcomes[1:]:
        sentences = [_paired_sentence(study, each, study.metric)]
        if study.pace:
            other = study.cost if study.metric == study.pace else study.pace
            own, theirs = (amount(first.scenario, other, one.mean(other).mean, 4) for one in (each, first))
            sentences.append(f"Its {other} is {own} against {theirs}.")
        elif not any(each.less(first, study.metric)):
            later = (name for level in objective.levels[1:] for name in level if name in each.samples)
            differing = [name for name in later if name in first.samples and any(each.less(first, name))]
            sentences += [_paired_sentence(study, each, name) for name in differing]
        sentences += [*_unshared_cost(each, first, study), *_unshared_cost(first, each, study)]
        lines.append(" ".join(sentences))
    return "\n".join(lines)


def _cycle_words(scenario: Scenario) -> str:
    return f"{rough(float(scenario.cycle_time or 0))} {scenario.time_unit}".strip()


def _unshared_cost(one: PairedResult, other: PairedResult, study: PairedStudy) -> list[str]:
    """A sentence on the cost of one's policy, if the other does not report that metric."""
    metric = one.scenario.policy_facts.objective
    if metric not in one.samples or metric in other.samples:
        return []
    size = amount(study.outcomes[0].scenario, metric, one.mean(metric).mean, 4 if study.replications else 6)
    meaning = ", which is work left undone" if metric == "overload" else ""
    return [f"Under {one.scenario.policy}, the {metric} of {one.name} is {size}{meaning}."]


def _paired_sentence(study: PairedStudy, each: PairedResult, metric: str) -> str:
    first = study.outcomes[0]
    own, baseline = (one.name + ("" if one.feasible else BREAKS_RULES) for one in (each, first))
    gap = each.less(first, metric)
    interval = interval_words(*(sorted(map(abs, gap[1:])) if gap.excludes_zero else gap[1:]))
    size = amount(first.scenario, metric, abs(gap.mean), 4 if interval else 6)
    side = "less" if gap.mean < 0 else "more"
    if study.replications == 1 and gap.mean:
        verdict = f"has {size} {side} than {baseline} in one replication, which may be chance"
    elif gap.excludes_zero and not study.has_winner:
        verdict = f"has {size} {side} than {baseline}{interval}"
    elif gap.excludes_zero:
        is_better = (gap.mean > 0) == (metric == JOBS_PER_HOUR)
        verdict = f"is {'better' if is_better else 'worse'} than {baseline} by {size}{interval}"
    elif interval:
        verdict = f"cannot be told apart from {baseline}{interval}; more replications may settle it"
    else:
        verdict = f"equals {baseline}{' in every replication' if study.replications else ''}"
    return f"On {metric}, {own} {verdict}."


def origin_words(scenario: Scenario, proved: bool) -> str:
    """Where a compared scenario's sequence came from."""
    if scenario.given is not None:
        return "the given one"
    found = "optimal" if proved else "the best that the search found"
    return f"{found}{' on the nominal times' if scenario.line and scenario.line.is_random else ''}"


def sequences_words(names: Sequence[str], origins: Sequence[str]) -> list[str]:
    """Where the sequences came from. `origins` has a few words for each name."""
    kinds = {
        origin: [name for name, own in zip(names, origins, strict=True) if own == origin]
        for origin in origins
    }
    return [f"For {joined(group)}, the sequence is {origin}." for origin, group in kinds.items()]


def _with_loss(value: float, best: float) -> str:
    if value == best:
        return rough(value)
    share = f", {(value - best) / best:+,.1%}" if best else ""
    return f"{rough(value)} ({'+' if value > best else ''}{rough(value - best)}{share})"
