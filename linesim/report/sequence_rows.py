"""What each row of the sequence plot holds: models, colours, rules and options."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from matplotlib.colors import CSS4_COLORS

from linesim.common.arrays import Floats, Indices, Ints, Mask
from linesim.common.words import counted
from linesim.report import style
from linesim.report.style import label
from linesim.scenario.conditions import names_of, parsed
from linesim.scenario.rule_measures import rule_parts
from linesim.scenario.scenario import Scenario

_MOST_OPTIONS = 40
_MOST_WRAPPED = 12
"""The most rows of options where the plot wraps, and so has each row several times."""
_MOST_RULES, _MOST_WRAPPED_RULES = 40, 30
_MOST_MODELS = 36
MOST_ROWS_OF_A_KIND = 8
"""A list of more rules than this shows only some, or shares a row."""
_OPTION = "#7f8b98"


@dataclass
class Marks:
    """Markers above some units of the row of models or of colours."""

    row: str
    """`model` or `color`."""
    name: str
    words: str
    """What a marker means, for the legend."""
    at: Mask
    """Per position, whether it has one."""
    marker: str
    """As Matplotlib names it."""
    color: str = style.TROUBLE
    before_unit: bool = False
    """Whether a marker stands between its unit and the one before."""


@dataclass
class Row:
    """A row of the sequence plot, with a cell for each position."""

    title: str
    """The label at its left."""
    kind: str
    """A word that names its bars in an SVG file."""
    shades: Sequence[str]
    """The colours that its cells can have."""
    cells: Ints
    """Per position, an index into `shades`, or −1 for an empty cell."""
    names: Sequence[str] = ()
    """The user's name for each shade, which is written into the cells."""
    keys: Sequence[str] = ()
    """What each shade means, for the legend."""
    is_thin: bool = False
    option: str | None = None
    """The option that it shows, which then gets no other row."""
    broken: Mask | None = None
    """Per position, whether it lies in a window that breaks the rule."""
    marks: list[Marks] = field(default_factory=list)
    curve: Floats | None = None
    """Per position, the height of a bar in place of the cell."""
    limit: tuple[float, str] | None = None
    """The height of a dashed line across the bars, and what it means."""
    is_hard: bool = False
    """Whether its rule may not be broken. If it is, the row is the last to be left out."""
    left_out: int = 0
    """How many further rules of its kind get no row."""

    @property
    def height(self) -> float:
        return 1 if self.is_thin else 1.9 if self.curve is None else 1.6


def rows_of(scenario: Scenario, sequence: Indices, wraps: bool) -> tuple[list[Row], list[str]]:
    """The rows, and in words what finds no room among them."""
    drawn = [each for chart in rule_parts(scenario, "chart") for each in chart(scenario, sequence)]
    of_rules = [each for each in drawn if isinstance(each, Row)]
    marks = [each for each in drawn if isinstance(each, Marks)]
    ruled = [row.option for row in of_rules if row.option]
    free = _free_options(scenario, sequence, set(ruled))
    room = max(0, (_MOST_WRAPPED if wraps else _MOST_OPTIONS) - len(ruled))
    options = [option_row(label(option, 22), has) for option, has in list(free.items())[:room]]
    shown, dropped = _worst_rows(of_rules, _MOST_WRAPPED_RULES if wraps else _MOST_RULES)
    rows = [*_color_rows(scenario, sequence), *shown, *options]
    # Many models are only noise beside the colours and options that define them.
    is_marked = any(each.row == "model" for each in marks)
    if np.count_nonzero(scenario.model_demand) <= _MOST_MODELS or not rows or is_marked:
        shades = style.colors_of_models(scenario)
        rows.insert(0, Row("Model", "model", shades, scenario.bases[sequence], scenario.models))
    for row in rows:
        row.marks += [each for each in marks if each.row == row.kind]
    left_out = []
    if rules := len(dropped) + sum(row.left_out for row in of_rules):
        broken = sum(_trouble(row) > 0 for row in dropped)
        left_out.append(f"{counted(rules, 'more rule')} not shown" + f" ({broken:,} broken)" * bool(broken))
    if len(free) > room:
        left_out.append(f"{counted(len(free) - room, 'more option')} not shown")
    return rows, left_out


def _worst_rows(rows: list[Row], most: int) -> tuple[list[Row], list[Row]]:
    """The rows to show, in their order, and the others. The kinds take turns, each with its worst first."""
    taken: Counter[str] = Counter()
    turns = {}
    for at in sorted(range(len(rows)), key=lambda at: _badness(rows[at]), reverse=True):
        turns[at] = taken[rows[at].kind]
        taken[rows[at].kind] += 1
    ranked = sorted(turns, key=turns.__getitem__)
    return [rows[at] for at in sorted(ranked[:most])], [rows[at] for at in ranked[most:]]


def _badness(row: Row) -> tuple[bool, int, int]:
    return row.is_hard and _trouble(row) > 0, _trouble(row), _cells_in(row, style.HELP)


def _trouble(row: Row) -> int:
    return _cells_in(row, style.TROUBLE)


def _cells_in(row: Row, color: str) -> int:
    return int(np.isin(row.cells, [cell for cell, shade in enumerate(row.shades) if shade == color]).sum())


def option_row(title: str, has: Mask) -> Row:
    """A thin row with a grey cell at each position that `has` marks."""
    return Row(title, "option", (_OPTION,), np.where(has, 0, -1), keys=("Has the option",), is_thin=True)


def _color_rows(scenario: Scenario, sequence: Indices) -> Iterator[Row]:
    colors = [order.color for order in scenario.orders_in(sequence)]
    colors = colors or [scenario.colors[model] for model in sequence.tolist()]
    if not any(colors):
        return
    known = dict.fromkeys([order.color for order in scenario.ordered_units] or scenario.colors)
    numbers = {color: number for number, color in enumerate(known)}
    names = [color or "none" for color in known]
    shades = style.colors_by_name(names)
    true_shades = [name.lower().replace(" ", "") for name in names]
    if all(shade in CSS4_COLORS for shade in true_shades):
        # Softened, to leave red to trouble.
        shades = [style.blend(shade, "white", 0.3) for shade in true_shades]
    yield Row("Colour", "color", shades, np.array([numbers[color] for color in colors]), names)


def _free_options(scenario: Scenario, sequence: Indices, ruled: set[str]) -> dict[str, Mask]:
    """The positions of each option that no rule's row shows. Those that bring the most work come first."""
    carried = [order.options for order in scenario.orders_in(sequence)]
    carried = carried or [scenario.options[model] for model in sequence.tolist()]
    listed = [order.options for order in scenario.ordered_units] or scenario.options
    work: dict[str, float] = defaultdict(float)
    for task in scenario.work:
        for name in set(names_of(parsed(task.when))) if task.when else ():
            work[name] += float(task.time)
    names = dict.fromkeys(option for options in listed for option in options if option not in ruled)
    masks = {
        name: np.zeros(len(sequence), dtype=np.bool_) for name in sorted(names, key=lambda name: -work[name])
    }
    for position, options in enumerate(carried):
        for option in masks.keys() & options:
            masks[option][position] = True
    return masks
