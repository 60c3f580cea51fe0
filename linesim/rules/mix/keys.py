"""The key `keep_mix`."""

from typing import Annotated, Any, Literal

from pydantic import PlainValidator, WithJsonSchema

from linesim.scenario.checked_rules import RuleContext
from linesim.scenario.fields import InvalidValue, flag
from linesim.scenario.rule_keys import RuleKey
from linesim.scenario.table_layout import Column


def _keep_mix(value: Any) -> bool | str:
    if str(value).strip().lower() == "models":
        return "models"
    try:
        return flag(value)
    except InvalidValue as invalid:
        raise InvalidValue(invalid.problem, "Write true, false or models.") from None


KeepMix = Annotated[
    bool | Literal["models"], PlainValidator(_keep_mix), WithJsonSchema({"enum": [True, False, "models"]})
]


def _prepare(value: bool | str, context: RuleContext) -> bool:
    context.mix_counts_models = value == "models"
    return True


KEY = RuleKey(
    "keep_mix",
    KeepMix,
    False,
    "Keep every model within one unit of its even share",
    prepare=_prepare,
    settings=(
        Column(
            "Keep mix",
            "rules.keep_mix",
            "name",
            note="models keeps each model near its even share",
            parse="linesim.formats.tables.marks:english_word",
            order=1,
        ),
    ),
    uses_previous=False,
    draw=lambda rng, condition: rng.choice([True, "models", "models"]),
)
