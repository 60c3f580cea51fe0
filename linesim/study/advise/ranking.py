"""Tries every change on one line, and ranks the changes by their gain."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from linesim.common.arguments import Progress, step_of
from linesim.common.budget import Budget
from linesim.common.errors import ScenarioError
from linesim.common.numbers import rounded
from linesim.engines.statistics import Estimate, mean_of, paired_difference
from linesim.policies.shedding import recurrence as forced
from linesim.scenario.scenario import Scenario
from linesim.study.advise.changes import BUFFER, Change, applied
from linesim.study.advise.futile import is_futile
from linesim.study.advise.judge import Judge
from linesim.study.advise.spread import TrialOutcomes
from linesim.study.advise.trial import Found, Rank, Trial, Tried, run_trial, search_rank

FINALISTS = 7
"""This many of the best unproved changes get a second, longer search, as does the unchanged line."""
# Each of these is a share of the time that is left when its phase begins.
CONTROL_SHARE = 0.1
SCREENING_SHARE = 0.65
MAX_RESCORING_SHARE = 0.15

TrialRunner = Callable[
    [Scenario, Sequence[Trial], TrialOutcomes, Budget, float, int, Callable[[], None]], None
]


class TrialResources(NamedTuple):
    """Where the trials run, and with what seed and limit."""

    run_trials: TrialRunner
    jobs: int
    """Trials at a time."""
    cores: int
    """The cores for a single search on this machine."""
    seed: int
    evaluations: int | None
    patience: float | None = None


class Ranked(NamedTuple):
    """One change, with its best sequence and its gain."""

    change: Change
    found: Found
    gain: tuple[float, ...]
    """At each level of the objective."""
    within_noise: bool
    """Whether the gain is no more than searching alone brought, or its interval includes zero."""
    skipped: bool
    """Whether it needed no trial, because it cannot gain."""
    searched: Found
    """As `found`, but with the search's own rank and not the judge's."""
    estimates: tuple[Estimate, ...] = ()
    """With replications: the gain at each level, with its interval."""


class RankedChanges(NamedTuple):
    scenario: Scenario
    base: Found
    """The best sequence on the unchanged line."""
    noise: tuple[float, ...]
    """How much better that is than the first search's, at each level of the objective."""
    changes: list[Ranked]
    """Best first."""
    refused: dict[Change, str]
    """Why the line does not allow each of these."""
    untried: list[Change]
    judge: Judge

    @property
    def gaining(self) -> list[Ranked]:
        return [each for each in self.changes if each.found.rank < self.base.rank]


class RankingRound:
    """One ranking of all changes on one line. `ranking` is valid even if `run` was interrupted."""

    def __init__(self, scenario: Scenario, start: Found, changes: Sequence[Change], judge: Judge) -> None:
        self._scenario, self._start, self._changes, self._judge = scenario, start, changes, judge
        self._futile: dict[Change, bool] = {}
        """The changes that need no trial. Each is True if it cannot gain on any draw either."""
        self._refused: dict[Change, str] = {}
        self._batches: list[tuple[list[Trial], TrialOutcomes]] = []
        self._rescored: dict[Change, Found] = {}

    def run(self, budget: Budget, resources: TrialResources, progress: Progress | None) -> None:
        """Run the four phases within the budget.

        A control search on the unchanged line measures the noise. Each change gets a short trial. The
        finalists get a longer one. Last, the unchanged line's best sequence is scored with every change.
        """
        due = self._most_promising_first(self._changes_to_try())
        if not due or budget.exhausted:
            return
        rescoring = 0.0
        if not self._start.proved:
            self._run_control(
                budget.part(CONTROL_SHARE), resources, step_of(progress, 0, 0.1, "the line as it is")
            )
            rescoring = len(due) * self._seconds_to_rescore(due[0], budget)
        searching = budget.part(sparing=min(rescoring, MAX_RESCORING_SHARE * budget.seconds_left))
        start, has_final = self._base(), len(due) > 2 * FINALISTS
        screening = [self._trial(change, start, resources, 0) for change in due]
        share, middle = (SCREENING_SHARE, 0.65) if has_final else (1, 0.95)
        if self._judge.replications:  # Judging takes time on top of each search.
            share = SCREENING_SHARE
        self._run_trials(screening, searching, share, resources, step_of(progress, 0.1, middle))
        if has_final and not searching.exhausted:
            shown = step_of(progress, middle, 0.95, "the best again")
            self._run_trials(self._finalists(resources), searching, 1, resources, shown)
        if not np.array_equal(self._base().sequence, start.sequence):
            self._rescore(budget, step_of(progress, 0.95, 1))

    def ranking(self) -> RankedChanges:
        """The changes by their gain, as the judge measures it."""
        ranking, judge = self._as_searched(), self._judge
        if not judge.is_needed:
            return ranking
        start, base = (
            _judged(each._replace(samples=judge.samples(self._scenario, each.sequence)))
            for each in (self._start, ranking.base)
        )
        noise = tuple(map(abs, _gain(start.rank, base.rank)))

        def ranked(each: Ranked) -> Ranked:
            own = base if each.change in self._futile else _judged(each.found)
            gain, estimates = _gain(base.rank, own.rank), gaps(base, own) if judge.replications else ()
            is_clear = tuple(map(abs, gain)) > noise and (not estimates or are_apart(base, own))
            return Ranked(
                each.change, own, gain, not (each.skipped or is_clear), each.skipped, each.found, estimates
            )

        changes = sorted(map(ranked, ranking.changes), key=lambda each: each.found.rank)
        return ranking._replace(base=base, noise=noise, changes=changes)

    def _as_searched(self) -> RankedChanges:
        base, refused = self._base(), dict(self._refused)
        found = dict.fromkeys(self._futile, base)
        for change, outcome in self._outcomes():
            if change and isinstance(outcome, Tried):
                found[change] = self._rescored.get(change, outcome.found)
            elif change and change not in found:
                refused[change] = str(outcome)
        noise = tuple(map(abs, _gain(self._start.rank, base.rank)))

        def ranked(change: Change) -> Ranked:
            own, skipped = found[change], self._futile.get(change, False)
            gain = _gain(base.rank, own.rank)
            is_certain = change in self._futile or (base.proved and own.proved) or own.rank < (0, *base.bound)
            return Ranked(change, own, gain, not is_certain and tuple(map(abs, gain)) <= noise, skipped, own)

        changes = [ranked(change) for change in self._changes if change in found]
        return RankedChanges(
            self._scenario,
            base,
            noise,
            sorted(changes, key=lambda each: each.found.rank),
            {change: refused[change] for change in self._changes if change in refused},
            [change for change in self._changes if change not in found and change not in refused],
            self._judge,
        )

    def _changes_to_try(self) -> list[Change]:
        """The changes that need a trial. The others are recorded as futile or refused."""
        due = []
        for change in self._changes:
            try:
                if is_futile(self._scenario, change, nominal=not self._judge.replications):
                    self._futile[change] = is_futile(self._scenario, change)
                else:
                    due.append(change)
            except ScenarioError as refusal:
                self._refused[change] = refusal.problem
        return due

    def _most_promising_first(self, changes: list[Change]) -> list[Change]:
        """Buffers, then the stations with the most overload, in case the time runs out."""
        line = self._scenario.checked_line
        times = line.times[self._start.sequence]
        unfit = forced.timing(line.timetable, times, times).shed.sum(axis=0)
        return sorted(changes, key=lambda change: (change.kind != BUFFER, -unfit[change.station]))

    def _trial(self, change: Change | None, start: Found, resources: TrialResources, phase: int) -> Trial:
        seed = resources.seed + phase
        return Trial(change, start, seed, resources.evaluations, resources.patience, self._judge)

    def _run_control(self, budget: Budget, resources: TrialResources, progress: Progress | None) -> None:
        trial = self._trial(None, self._start, resources, 1)
        outcome = run_trial(self._scenario, trial, budget.seconds_left, budget, resources.cores, progress)
        self._batches.append(([trial], {0: outcome}))

    def _run_trials(
        self,
        trials: list[Trial],
        budget: Budget,
        share: float,
        resources: TrialResources,
        progress: Progress | None,
    ) -> None:
        outcomes: TrialOutcomes = {}
        self._batches.append((trials, outcomes))

        def report() -> None:
            if progress:
                progress(len(outcomes) / len(trials), f"{len(outcomes):,} of {len(trials):,} trials")

        resources.run_trials(self._scenario, trials, outcomes, budget, share, resources.jobs, report)

    def _finalists(self, resources: TrialResources) -> list[Trial]:
        """The longer trials. The unchanged line gets one too, or extra time would pass for a gain."""
        ranking = self._as_searched()
        best = self._unsettled(ranking)[:FINALISTS]
        starts: dict[Change | None, Found] = {None: ranking.base} if best and not ranking.base.proved else {}
        starts |= {each.change: each.found for each in best}
        return [self._trial(change, start, resources, 2) for change, start in starts.items()]

    def _unsettled(self, ranking: RankedChanges) -> list[Ranked]:
        """The changes for which a better sequence may exist."""
        return [each for each in ranking.changes if not (each.change in self._futile or each.found.proved)]

    def _outcomes(self) -> list[tuple[Change | None, Tried | str]]:
        """In the order of the trials, whichever ended first."""
        return [(trials[at].change, ended[at]) for trials, ended in self._batches for at in sorted(ended)]

    def _base(self) -> Found:
        """The best known sequence on the unchanged line.

        Trials count too: a sequence that is better even without the trial's change is not that change's gain.
        """
        tried = [(change, each) for change, each in self._outcomes() if isinstance(each, Tried)]
        bound = max([self._start.bound, *(each.found.bound for change, each in tried if not change)])
        others = (Found(each.found.sequence, each.unchanged, bound) for _, each in tried)
        return min([self._start._replace(bound=bound), *others], key=lambda each: each.rank)

    def _seconds_to_rescore(self, change: Change, budget: Budget) -> float:
        began = budget.seconds
        try:
            search_rank(applied(self._scenario, change), self._start.sequence, self._judge)
        except ScenarioError:
            return 0
        return budget.seconds - began

    def _rescore(self, budget: Budget, progress: Progress | None) -> None:
        """Score the unchanged line's best sequence with every change, so that luck decides less."""
        ranking = self._as_searched()
        best = ranking.base.sequence
        for each in self._unsettled(ranking):
            if not budget.exhausted:
                changed = applied(self._scenario, each.change)
                if (rank := search_rank(changed, best, self._judge)) < each.found.rank:
                    samples = self._judge.samples(changed, best)
                    self._rescored[each.change] = Found(best, rank, each.found.bound, samples)
                if progress:
                    progress(0, "scoring the best sequence with each change")


def gaps(first: Found, second: Found) -> tuple[Estimate, ...]:
    """At each level, the first one's cost less the second's, draw by draw."""
    assert first.samples is not None and second.samples is not None
    return tuple(map(paired_difference, first.samples, second.samples))


def are_apart(first: Found, second: Found) -> bool:
    """Whether the replications tell the two apart, at the first level where they differ."""
    deciding = next((gap for gap in gaps(first, second) if any(gap)), None)
    assert first.samples is not None
    return first.samples.shape[1] > 1 and deciding is not None and deciding.excludes_zero


def _judged(found: Found) -> Found:
    """With the judge's means as its rank. No bound holds for those."""
    assert found.samples is not None
    means = [rounded(mean_of(level), 12) for level in found.samples]
    return found._replace(rank=(found.rank[0], *means), bound=(-math.inf,) * len(means))


def _gain(before: Rank, after: Rank) -> tuple[float, ...]:
    return tuple(rounded(old - new, 10) for old, new in zip(before[1:], after[1:], strict=True))
