"""The key `paint`."""

from typing import Annotated

from pydantic import Field

from linesim.scenario.fields import (
    Flag,
    PositiveCount,
    one_of,
)
from linesim.scenario.rule_keys import RuleKey
from linesim.scenario.section import Section
from linesim.scenario.table_layout import Column


class Paint(Section):
    """Each change of colour is a purge, and a run of one colour may have a limit."""

    batch_limit: PositiveCount | None = Field(default=None, description="Longest run of one colour")
    on_limit: Annotated[str, *one_of(["change", "purge"])] = "change"
    carry_over: Flag = Field(
        default=True, description="Whether the previous units count towards the first run"
    )


KEY = RuleKey(
    "paint",
    Paint | None,
    settings=(
        Column("Paint", "rules.paint", "flag", note="yes counts each change of colour as a purge"),
        Column(
            "Batch limit",
            "rules.paint.batch_limit",
            "count",
            "paint batch limit",
            note="Longest run of a colour",
        ),
        Column("On limit", "rules.paint.on_limit", "name", "paint on limit", rare=True),
        Column("Carry over", "rules.paint.carry_over", "flag", "paint carry over", rare=True),
    ),
    needs_colors=True,
)
