"""The JSON Schema that lets an editor complete and check a scenario file."""

import json
from pathlib import Path
from typing import Any

from pydantic import Field, create_model
from pydantic.json_schema import GenerateJsonSchema

from linesim.scenario.rule_keys import Rules, rules_section
from linesim.scenario.spec import ScenarioSpec

SHIPPED = Path(__file__).with_name("scenario.schema.json")


class _Unshared(GenerateJsonSchema):
    """An older pydantic writes a key's default into the schema of its type, which other keys share."""

    def generate_inner(self, schema: Any) -> dict[str, Any]:
        return dict(super().generate_inner(schema))


def schema_text() -> str:
    rules = rules_section(), Field(default_factory=Rules)
    with_rule_keys = create_model("ScenarioSpec", __base__=ScenarioSpec, rules=rules)
    schema = _untitled(with_rule_keys.model_json_schema(schema_generator=_Unshared))
    # The reader resolves references to files before a scenario is checked.
    schema["properties"]["sequence"]["anyOf"].append({"type": "string"})
    del schema["required"]
    schema["anyOf"] = [{"required": ["models"]}, {"required": ["tables"]}]
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "linesim scenario"}
    return json.dumps(head | schema, indent=1) + "\n"


def _untitled(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _untitled(value) for key, value in node.items() if key != "title"}
    return [_untitled(item) for item in node] if isinstance(node, list) else node
