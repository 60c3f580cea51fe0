"""The key `max_ahead`."""

from linesim.scenario.fields import Count
from linesim.scenario.rule_keys import RuleKey
from linesim.scenario.table_layout import Column

KEY = RuleKey(
    "max_ahead",
    Count | None,
    description="How far a unit may stand before its baseline place",
    settings=(
        Column(
            "Max ahead",
            "rules.max_ahead",
            "count",
            note="Most positions that a unit may move forward",
            order=3,
        ),
    ),
    needs_baseline=True,
    uses_previous=False,
    draw=lambda rng, condition: rng.randint(0, 4),
)
