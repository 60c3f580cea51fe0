"""The key `changeovers`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from pydantic import Field

from linesim.common.arrays import Mask
from linesim.common.errors import shown
from linesim.common.frozen import Frozen
from linesim.scenario.checked_rules import RuleContext
from linesim.scenario.conditions import When
from linesim.scenario.fields import Amount, Number
from linesim.scenario.rule_keys import RuleKey
from linesim.scenario.section import Many, Section
from linesim.scenario.table_layout import CONDITION_NOTE, Column, ListTable

_MATRIX_TITLES = "changeover setup transition rust wechsel changement cambio"
_BANNED = ("banned", "forbidden", "never")


class Changeover(Section):
    """A unit that meets one condition, followed by one that meets another."""

    from_: When
    to: When
    cost: Amount | None = Field(default=None, description="Of each such pair; without it, the pair is banned")


@dataclass(frozen=True, eq=False)
class ChangeoverRule(Frozen):
    wording: str
    """Such as "'black' to 'white'", for messages."""
    cost: float | None
    """None bans the pair."""
    before: Mask
    """Per model, whether it meets the condition `from`."""
    after: Mask


def _prepare(written: Sequence[Changeover], context: RuleContext) -> tuple[ChangeoverRule, ...]:
    return tuple(
        ChangeoverRule(
            f"{shown(each.from_)} to {shown(each.to)}",
            None if each.cost is None else float(each.cost),
            context.meeting(each.from_),
            context.meeting(each.to),
        )
        for each in written
    )


def _cost(cell: Any, numerals: Any) -> Number | None:
    """The cost in a table's cell, or None if the pair is banned."""
    if cell.text in ("-", "–"):
        raise cell.error("a dash could mean free or banned", "Write 0 if the pair is free, or else banned.")
    return numerals.number(cell) if cell.filled and cell.text.lower() not in _BANNED else None


def _draw(rng: Random, condition: Callable[[], str]) -> list[dict[str, Any]]:
    return [
        {"from": condition(), "to": condition()} | rng.choice([{}, {"cost": 4}, {"cost": 1.5}])
        for _ in range(rng.randint(1, 3))
    ]


_COLUMNS = (
    Column(
        "From",
        "from",
        "condition",
        "from colour, from color, from model, from product, from item, from sku, from variant, von",
        needed=True,
        note=CONDITION_NOTE,
    ),
    Column(
        "To",
        "to",
        "condition",
        "to colour, to color, to model, to product, to item, to sku, to variant, nach",
        needed=True,
        note="The next unit",
    ),
    Column(
        "Cost",
        "cost",
        "number",
        "costs, changeover cost, setup cost, penalty, kosten, cout, coste, costo",
        note="Empty bans the pair",
        parse=_cost,
    ),
)
KEY = RuleKey(
    "changeovers",
    Many[Changeover],
    (),
    "Pairs of neighbours that cost, or are banned",
    prepare=_prepare,
    table=ListTable(
        "Changeovers", "rules.changeovers", "changeovers", "from to", _COLUMNS, matrix=_MATRIX_TITLES
    ),
    draw=_draw,
)
