"""The key `level`."""

from collections.abc import Sequence
from dataclasses import dataclass

from linesim.common.arrays import Mask
from linesim.common.frozen import Frozen
from linesim.scenario.checked_rules import RuleContext
from linesim.scenario.conditions import When
from linesim.scenario.fields import Amount
from linesim.scenario.rule_keys import RuleKey
from linesim.scenario.section import Many, Section
from linesim.scenario.table_layout import WEIGHT_COLUMN, WHEN_COLUMN, ListTable


class Level(Section):
    """The units that meet a condition should come at an even rate."""

    when: When
    weight: Amount = 1


@dataclass(frozen=True, eq=False)
class LevelRule(Frozen):
    when: str
    weight: float
    has: Mask
    """Per model, whether it meets the condition."""


def _prepare(written: Sequence[Level], context: RuleContext) -> tuple[LevelRule, ...]:
    return tuple(LevelRule(each.when, float(each.weight), context.meeting(each.when)) for each in written)


_COLUMNS = WHEN_COLUMN._replace(needed=True), WEIGHT_COLUMN
KEY = RuleKey(
    "level",
    Many[Level],
    (),
    "Units that should come at an even rate",
    prepare=_prepare,
    table=ListTable("Level", "rules.level", "level rules", "when weight", _COLUMNS),
    uses_previous=False,
    draw=lambda rng, condition: [{"when": condition(), "weight": weight} for weight in (1, 0.5)],
)
