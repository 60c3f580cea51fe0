"""Parses an objective given as one line of text, such as `stoppage:2.3,purges:10`."""

import json
from typing import Any

from linesim.common.errors import ScenarioError, argument
from linesim.formats.yaml_in import parse_value


def objective_in(objective: Any) -> Any:
    """The objective as plain data. Anything but text is returned as it is.

    The text is as in a scenario file, but the outer brackets and the space after a colon are optional.
    """
    if not isinstance(objective, str) or objective.isidentifier():
        return objective
    text = objective.strip().replace(":", ": ").replace("=", ": ")
    if not text.startswith(("{", "[")):
        text = f"{{{text}}}" if ":" in text else f"[{text}]"
    try:
        return json.loads(json.dumps(parse_value(text, argument("objective"))))
    except ScenarioError:
        mend = "Write it like stoppage, '{stoppage: 2.3, purges: 10}' or '[stoppage, purges]'."
        raise ScenarioError(f"{objective!r} is not an objective", mend, argument("objective")) from None
