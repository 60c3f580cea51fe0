"""What each row of the sequence plot holds: models, colours, rules and options."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from matplotlib.colors import CSS4_COLORS

from linesim.common.arrays import Floats, Indices, Ints, Mask
from linesim.common.words import figure
from linesim.report import style
from linesim.report.style import label, model_colors
from linesim.rules.baseline import moves_ahead
from linesim.rules.changeovers import banned, changes_at, priced
from linesim.rules.hires import calls
from linesim.rules.paint import painting
from linesim.rules.spacing import SpacingRule, window_excess
from linesim.scenario.conditions import names_of, parsed
from linesim.scenario.scenario import Scenario

_MOST_OPTIONS = 40
_MOST_WRAPPED = 12
"""Options and spacing rules where the plot wraps, and so has each row several times."""
_MOST_MODELS = 36
_MOST_OF_A_KIND = 8
_OPTION = "#7f8b98"
_OPTION_SHADES = (_OPTION, style.TROUBLE, style.HELP)
_OPTION_KEYS = ("Has the option", "Has it, in a broken window", "Calls a utility worker")


@dataclass
class Row:
    title: str
    kind: str
    shades: Sequence[str]
    cells: Ints
    """Per position, an index into `shades`, or −1 for an empty cell."""
    names: Sequence[str] = ()
    """Of the shades, as the user named them."""
    keys: Sequence[str] = ()
    """What the shades mean, for the legend."""
    broken: Mask | None = None
    marks: dict[str, Mask] = field(default_factory=dict)
    curve: Floats | None = None
    """Per position, the height of a bar in place of the cell."""
    limit: float | None = None

    @property
    def is_thin(self) -> bool:
        return self.kind in ("option", "changeover")

    @property
    def height(self) -> float:
        return 1 if self.is_thin else 1.9 if self.curve is None else 1.6


def rows_of(scenario: Scenario, sequence: Indices, wraps: bool) -> tuple[list[Row], int]:
    """The rows, and how many options find no room among them."""
    rules, free = scenario.rules, _free_options(scenario, sequence)
    room = max(0, (_MOST_WRAPPED if wraps else _MOST_OPTIONS) - len(rules.spacing))
    rows = [
        *_color_rows(scenario, sequence),
        *(_spacing_row(rule, rules.previous, sequence) for rule in rules.spacing),
        *_changeover_rows(scenario, sequence),
        *_level_rows(scenario, sequence),
        *_ahead_rows(scenario, sequence),
        *(_option_row(label(option, 22), has) for option, has in list(free.items())[:room]),
    ]
    # Many models are only noise beside the colours and options that define them.
    if np.count_nonzero(scenario.model_demand) <= _MOST_MODELS or not rows or rules.bounds_positions:
        rows.insert(0, _model_row(scenario, sequence))
    return rows, max(0, len(free) - room)


def _model_row(scenario: Scenario, sequence: Indices) -> Row:
    position, rules = np.arange(1, len(sequence) + 1), scenario.rules
    marks = {"misplaced": (position < rules.earliest[sequence]) | (position > rules.latest[sequence])}
    shades = style.colors_by_demand(scenario.model_demand)
    return Row("Model", "model", shades, scenario.bases[sequence], scenario.models, marks=marks)


def _color_rows(scenario: Scenario, sequence: Indices) -> Iterator[Row]:
    colors = [order.color for order in scenario.orders_in(sequence)]
    colors = colors or [scenario.colors[model] for model in sequence.tolist()]
    if not any(colors):
        return
    # In the order of the file, so that a colour keeps its shade in every sequence.
    known = dict.fromkeys([order.color for order in scenario.ordered_units] or scenario.colors)
    numbers = {color: number for number, color in enumerate(known)}
    names = [color or "none" for color in known]
    shades = model_colors(len(names))
    true_shades = [name.lower().replace(" ", "") for name in names]
    if all(shade in CSS4_COLORS for shade in true_shades):
        # Softened, to leave red to trouble.
        shades = [style.blend(shade, "white", 0.3) for shade in true_shades]
    row = Row("Colour", "color", shades, np.array([numbers[color] for color in colors]), names)
    if scenario.rules.paint:
        paint = painting(scenario, sequence)
        row.marks = {"purges": paint.purged, "past_limit": paint.past_limit}
    yield row


def _option_row(title: str, has: Mask) -> Row:
    return Row(title, "option", _OPTION_SHADES, np.where(has, 0, -1), keys=_OPTION_KEYS)


def _spacing_row(rule: SpacingRule, previous: Indices, sequence: Indices) -> Row:
    kind = "" if rule.kind == "soft" else f", {rule.kind}"
    row = _option_row(f"{label(rule.option, 28)}: {rule.at_most} in {rule.span}{kind}", rule.has[sequence])
    if rule.kind == "flexible":
        row.cells[[position - 1 for position in calls(rule, previous, sequence) if position > 0]] = 2
    else:
        ended = np.concatenate([[0], np.cumsum(window_excess(rule, previous, sequence) > 0)])
        row.broken = ended[rule.span :] > ended[: len(sequence)]
        row.cells[row.broken & rule.has[sequence]] = 1
    return row


def _changeover_rows(scenario: Scenario, sequence: Indices) -> Iterator[Row]:
    """Each marks the second unit of a pair. Many rules of a kind share one row."""
    shades, keys = (style.INK, style.TROUBLE), ("Changeover with a cost", "Banned changeover")
    for cell, rules in enumerate((priced(scenario), banned(scenario))):
        changes = [changes_at(rule, scenario.rules.previous, sequence) for rule in rules]
        titles = [
            f"{label(rule.wording, 32)}: {'banned' if rule.cost is None else f'costs {figure(rule.cost)}'}"
            for rule in rules
        ]
        if len(rules) > _MOST_OF_A_KIND:
            titles, changes = [f"{keys[cell]}, {len(rules):,} rules"], [np.any(changes, axis=0)]
        for title, at in zip(titles, changes, strict=True):
            yield Row(title, "changeover", shades, np.where(at, cell, -1), keys=keys)


def _level_rows(scenario: Scenario, sequence: Indices) -> Iterator[Row]:
    """How far the count is ahead of its even share; of many rules, for those that cost most."""
    rows, costs = [], []
    for rule in scenario.rules.level:
        counts = np.cumsum(rule.has[sequence])
        curve = counts - counts[-1] * np.arange(1, len(sequence) + 1) / len(sequence)
        title = f"{label(rule.when, 28)}: level, ±{figure(round(float(np.abs(curve).max()), 1))}"
        keys = ("Above or below the even share",)
        rows.append(Row(title, "level", ("#44aa99",), np.zeros_like(counts), keys=keys, curve=curve))
        costs.append(rule.weight * np.square(curve).sum())
    yield from (rows[number] for number in sorted(np.argsort(costs, kind="stable")[::-1][:_MOST_OF_A_KIND]))


def _ahead_rows(scenario: Scenario, sequence: Indices) -> Iterator[Row]:
    if (most := scenario.rules.max_ahead) is not None:
        ahead = moves_ahead(scenario, sequence)
        keys = ("Ahead of its place, or behind", "Too far ahead")
        # A unit may fall far behind, which would flatten the side that has the limit.
        curve = np.maximum(ahead, -max(most, ahead.max(), 1)).astype(np.float64)
        cells = (ahead > most).astype(np.int64)
        title = f"Moved ahead: at most {most:,}"
        yield Row(title, "ahead", ("#aa8f66", style.TROUBLE), cells, keys=keys, curve=curve, limit=most)


def _free_options(scenario: Scenario, sequence: Indices) -> dict[str, Mask]:
    """Where those without a spacing rule stand. The more task time hangs on one, the sooner it comes."""
    carried = [order.options for order in scenario.orders_in(sequence)]
    carried = carried or [scenario.options[model] for model in sequence.tolist()]
    listed = [order.options for order in scenario.ordered_units] or scenario.options
    work: dict[str, float] = defaultdict(float)
    for task in scenario.work:
        for name in set(names_of(parsed(task.when))) if task.when else ():
            work[name] += float(task.time)
    ruled = {rule.option for rule in scenario.rules.spacing}
    names = dict.fromkeys(option for options in listed for option in options if option not in ruled)
    masks = {
        name: np.zeros(len(sequence), dtype=np.bool_) for name in sorted(names, key=lambda name: -work[name])
    }
    for position, options in enumerate(carried):
        for option in masks.keys() & options:
            masks[option][position] = True
    return masks
