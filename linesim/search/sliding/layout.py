"""Which costs the sliding search supports, and how they and a sequence are laid out in its 16-bit rows."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Indices, Int16s, Ints
from linesim.compiled.records import Record, aligned
from linesim.compiled.strips import WIDTH
from linesim.scenario.scenario import Scenario
from linesim.search.costs import Cost
from linesim.search.sliding.board import COLOR, FIRST_RULE, LARGEST_COUNT, MODEL, Board
from linesim.search.terms.term import ColorRuns, Term, Windows

FEWEST_POSITIONS = 2 * WIDTH
LARGEST_GROUP_GAIN = 4
"""The most that a move is assumed to gain in the next lighter group, in counts."""


class _Rule(NamedTuple):
    rule: Any
    """One of `Windows.rules`."""
    weight: float
    per_window: bool
    place: int
    """Of its term among the costs."""


def can_slide(scenario: Scenario, costs: Sequence[Cost]) -> bool:
    """Whether a board can hold all these costs, and 16 bits hold every count and price."""
    terms = [cost.term for cost in costs]
    if any(term.counts is None for term in terms) or sum(term.counts_color_changes for term in terms) > 1:
        return False
    largest, rules = 0, _rules(scenario, costs)
    for rule, _, per_window, _ in rules:
        carriers = int(scenario.demand @ rule.has + rule.has[scenario.rules.previous].sum())
        excess = max(1, min(rule.span, carriers) - rule.at_most)
        largest += rule.span * (max(4, rule.span) if per_window else 4 * excess)
    free = scenario.units - scenario.rules.frozen
    return bool(rules) and free >= FEWEST_POSITIONS and max(largest, len(scenario.models)) < LARGEST_COUNT


def steered_by_excess(scenario: Scenario, costs: Sequence[Cost]) -> list[Cost]:
    """The same costs, but a board prices each broken window by its excess. Empty if no board would."""
    steered = list(costs)
    for place, cost in enumerate(costs):
        term = cost.term
        if isinstance(term, Term) and isinstance(term.counts, Windows) and term.counts.per_window:
            steered[place] = cost._replace(term=replace(term, counts=term.counts._replace(per_window=False)))
    differs = any(new is not old for new, old in zip(steered, costs, strict=True))
    return steered if differs and can_slide(scenario, costs) and can_slide(scenario, steered) else []


def _rules(scenario: Scenario, costs: Sequence[Cost]) -> list[_Rule]:
    """The spacing rules by falling weight. Among equals, those that refuse moves most cheaply come first."""

    def order(each: _Rule) -> tuple[float, float]:
        rule, share = each.rule, float(scenario.demand @ each.rule.has) / scenario.units
        fullness = min(1.0, share * rule.span / max(rule.at_most, 1))
        return -each.weight, -min(share, 1 - share) * fullness**2 / (rule.span + 4)

    rules = (
        _Rule(rule, cost.weight * weight, counts.per_window, place)
        for place, cost in enumerate(costs)
        if isinstance(counts := cost.term.counts, Windows)
        for rule, weight in zip(counts.rules, counts.weights, strict=True)
    )
    return sorted((each for each in rules if each.rule.at_most < each.rule.span), key=order)


class Layout:
    def __init__(self, scenario: Scenario, costs: Sequence[Cost]) -> None:
        rules, counts = _rules(scenario, costs), [cost.term.counts for cost in costs]
        paint = [(cost.weight, place) for place, cost in enumerate(costs) if cost.term.counts_color_changes]
        runs = {place: each for place, each in enumerate(counts) if isinstance(each, ColorRuns)}
        self.limit_terms = [place for place, each in runs.items() if each.is_limit]
        """The places among the costs of the limits on runs."""
        first_color, carried, *_ = next(iter(runs.values()), (-1, 0))
        priced = [(each.weight, each.place) for each in rules] + paint
        weights = sorted({weight for weight, _ in priced}, reverse=True)
        self._steps = np.zeros((len(weights), len(costs)))
        """Groups × terms: the factor from a term's value to its group's count."""
        for weight, place in priced:
            self._steps[weights.index(weight), place] = costs[place].weight / weight
        spans = np.array([each.rule.span for each in rules], dtype=np.int64)
        at_most = np.array([each.rule.at_most for each in rules], dtype=np.int64)
        limit = max((each.limit for each in runs.values()), default=0)
        self.reach = max(int(spans.max(initial=1)), limit)
        """The most positions that one window or run covers."""
        self._make_rows(scenario, rules, bool(paint), first_color)
        board = Board(
            rows=self._rows.ravel()[self._inside.start :],
            stride=self._rows.shape[1],
            scratch=np.zeros(scenario.units + WIDTH, dtype=np.int16),
            rules=len(rules),
            span=spans,
            at_most=at_most,
            ceiling=np.where([each.per_window for each in rules], at_most + 1, spans),
            groups=len(weights),
            first_rule=np.array([sum(each.weight > weight for each in rules) for weight in [*weights, 0]]),
            weight=np.array(weights, dtype=np.float64),
            per_weight=1 / np.array(weights, dtype=np.float64),
            largest_gain=LARGEST_GROUP_GAIN * np.array([*weights[1:], 0.0]),
            above_floor=np.zeros(len(weights), dtype=np.int64),
            above_best=np.zeros(len(weights), dtype=np.int64),
            prices=np.zeros(len(weights) * WIDTH, dtype=np.int16),
            paint_group=weights.index(paint[0][0]) if paint else -1,
            batch_limit=limit,
            carried=carried,
            best=np.zeros(scenario.units + WIDTH, dtype=np.int16),
        )
        self.record = Record(board)
        self.board: Board = self.record.fields

    def _make_rows(
        self, scenario: Scenario, rules: list[_Rule], counts_purges: bool, first_color: int
    ) -> None:
        margin, colors = self.reach + 2 * WIDTH, scenario.color_index
        self._inside = slice(margin, margin + scenario.units)
        self._rows = aligned(np.zeros((FIRST_RULE + len(rules), scenario.units + 2 * margin), dtype=np.int16))
        self._rows[COLOR] = -1
        self._rows[COLOR, margin - 1] = first_color
        has = np.array([each.rule.has for each in rules], dtype=np.int16).reshape(-1, len(colors))
        kinds = np.unique(np.vstack([has, colors * counts_purges]), axis=1, return_inverse=True)[1]
        self._of_model: Int16s = np.vstack([np.arange(len(colors)), colors, kinds.ravel(), has]).astype(
            np.int16
        )
        self._options = np.zeros_like(self._rows[FIRST_RULE:, 1:])
        # Where only full windows count, one blank takes a window below every limit.
        self._options.T[:] = [-each.rule.span * each.per_window for each in rules]
        previous = scenario.rules.previous[-self.reach :]
        self._options[:, margin - len(previous) : margin] = has[:, previous]

    def lay(self, sequence: Indices | Ints, above_floor: Floats) -> None:
        """Put a sequence on the board. `above_floor` has each term's distance from its lower bound."""
        columns = self._of_model[:, sequence]
        self._rows[:FIRST_RULE, self._inside] = columns[:FIRST_RULE]
        self._options[:, self._inside] = columns[FIRST_RULE:]
        np.cumsum(self._options, axis=1, dtype=np.int16, out=self._rows[FIRST_RULE:, 1:])
        self.board.above_floor[:] = np.ceil(self._steps @ above_floor).clip(0)
        self.board.above_best[:] = 0

    @property
    def sequence(self) -> Indices:
        return self._rows[MODEL, self._inside].astype(np.int32)

    @property
    def best(self) -> Indices:
        """The best sequence that the compiled loop has stored."""
        return self.board.best[:-WIDTH].astype(np.int32)
