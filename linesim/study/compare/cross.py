"""Compares objectives: what is lost by sequencing for one when another is the one that counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from linesim.common.arrays import Floats, Indices
from linesim.common.numbers import plain, rounded
from linesim.scenario.altered import with_document
from linesim.scenario.scenario import Scenario, build
from linesim.search.run_method import with_baseline
from linesim.study.compare.effort import Effort
from linesim.study.compare.objectives import ComparedObjective, objectives_of
from linesim.study.compare.paired import sequence_fields
from linesim.study.compare.sample import DIGITS, Sample, keeps_rules, non_dominated, sample_of, scores

TOLERATED_LOSS = 0.05
STRONG_CORRELATION = 0.7
GIVEN = "given"


@dataclass(frozen=True, eq=False)
class CrossRow:
    """One sequence, with its value on each objective."""

    name: str
    """The objective that it is the best for, or GIVEN."""
    sequence: Indices
    values: Floats
    feasible: bool
    optimal: bool = False


@dataclass(frozen=True, eq=False)
class Surrogate:
    """How well another objective stands in for the first."""

    column: int
    """Its index among the objectives."""
    loss: float
    """What its best sequence loses on the first objective."""
    worst_loss: float
    """The largest such loss among the sequences known to tie for its best."""
    correlation: float | None
    verdict: str
    """`safe`, `lucky` (a small loss, but the two hardly move together) or `unsafe`."""
    front: list[CrossRow]
    """The non-dominated sequences between the two."""


@dataclass(frozen=True, eq=False)
class CrossStudy:
    """The best sequence for each objective, scored on all of them."""

    scenario: Scenario
    window: str | None
    objectives: list[ComparedObjective]
    skipped: dict[str, str]
    """Why each objective that does not fit the line was left out."""
    sample: Sample
    rows: list[CrossRow]
    """The best for each objective, then the given sequence."""
    surrogates: list[Surrogate]

    @property
    def best(self) -> Floats:
        return np.array([self.rows[column].values[column] for column in range(len(self.objectives))])

    @property
    def feasible(self) -> bool:
        return self.rows[0].feasible

    def to_json(self) -> dict[str, Any]:
        names, sample = [each.name for each in self.objectives], self.sample

        def named(values: Floats) -> dict[str, float]:
            return {name: rounded(value, DIGITS) for name, value in zip(names, values.tolist(), strict=True)}

        def described(row: CrossRow) -> dict[str, Any]:
            return sequence_fields(self.scenario, row.sequence) | {"metrics": named(row.values)}

        return {
            "window": self.window and plain(float(self.window)),
            "objectives": [
                {"name": each.name, "metric": each.metric, "policy": each.policy} for each in self.objectives
            ],
            "skipped": self.skipped,
            "rows": [
                {"name": row.name, **described(row), "loss": named(row.values - self.best)}
                | {"feasible": row.feasible, "optimal": row.optimal}
                for row in self.rows
            ],
            "scored": {
                "count": len(sample.values),
                "complete": sample.complete,
                "least": named(sample.values.min(axis=0)),
                "most": named(sample.values.max(axis=0)),
                "sum": named(sample.values.sum(axis=0)),
            },
            "stand_ins": [
                {
                    "name": names[each.column],
                    "loss": rounded(each.loss, DIGITS),
                    "worst_loss": rounded(each.worst_loss, DIGITS),
                    "correlation": each.correlation,
                    "verdict": each.verdict,
                    "non_dominated": [described(row) for row in each.front],
                }
                for each in self.surrogates
            ],
        }


def compare_objectives(
    scenario: Scenario,
    effort: Effort,
    asked: Sequence[str] | None = None,
    *,
    samples: int | None = None,
    window: str | None = None,
) -> CrossStudy:
    """Compare the `asked` objectives, of which the first counts.

    `window` is only a label for the study: the scenario already has that window.
    """
    scenario = with_baseline(scenario)
    objectives, skipped = objectives_of(scenario, asked)
    if any(each.scenario.document.orders_apart != scenario.document.orders_apart for each in objectives):
        # Sequences pass between the objectives as indices, so all must have the same variants.
        scenario = build(with_document(scenario, orders_apart=True).document)
        objectives, skipped = objectives_of(scenario, asked)
    count = len(objectives)
    sample = sample_of(scenario, objectives, samples, effort.part(0, count + 1))
    found = [] if scenario.given is None else [scenario.given]
    proved = [sample.complete] * count
    for column, objective in enumerate([] if sample.complete else objectives):
        sequence, proved[column] = effort.part(column + 1, count + 1, objective.name).search(
            objective.scenario
        )
        found.append(sequence)
    known = _prepended(sample, np.array(found, np.int32).reshape(-1, scenario.units), scenario, objectives)

    def row(name: str, index: int, optimal: bool = False) -> CrossRow:
        return CrossRow(
            name, known.sequences[index], known.values[index], bool(known.feasible[index]), optimal
        )

    # Where nothing keeps the rules, the searches' least bad sequences are compared.
    eligible = np.flatnonzero(known.feasible) if known.feasible.any() else np.arange(len(found))[-count:]
    values = known.values[eligible]
    rows = []
    for column, objective in enumerate(objectives):
        # One search may beat another on that one's own objective. Ties go to the first objective.
        winner = np.lexsort([*values.T[::-1], values[:, column]])[0]
        rows.append(row(objective.name, eligible[winner], proved[column]))
    surrogates = []
    for column in range(1, count):
        best = values[:, 0].min()
        tied = values[values[:, column] == values[:, column].min(), 0] - best
        correlation = sample.correlation(0, column)
        verdict = _verdict(best, tied.max(), known.values[:, 0].max() - best, correlation)
        front = [row("", eligible[index]) for index in non_dominated(values[:, 0], values[:, column])]
        surrogates.append(
            Surrogate(
                column, rounded(tied.min(), DIGITS), rounded(tied.max(), DIGITS), correlation, verdict, front
            )
        )
    if scenario.given is not None:
        rows.append(row(GIVEN, 0))
    return CrossStudy(scenario, window, objectives, skipped, sample, rows, surrogates)


def _prepended(
    sample: Sample, sequences: Indices, scenario: Scenario, objectives: Sequence[ComparedObjective]
) -> Sample:
    """The sample with these sequences scored and put first."""
    if not len(sequences):
        return sample
    return Sample(
        np.concatenate([sequences, sample.sequences]),
        np.concatenate([scores(objectives, sequences), sample.values]),
        np.concatenate([keeps_rules(scenario, sequences), sample.feasible]),
        sample.complete,
    )


def _verdict(best: float, loss: float, largest_loss: float, correlation: float | None) -> str:
    if loss > TOLERATED_LOSS * best:
        return "unsafe"
    all_alike = largest_loss <= TOLERATED_LOSS * best
    return "safe" if all_alike or (correlation or 0) >= STRONG_CORRELATION else "lucky"
