"""Gives a command its arguments and flags, from the table in `api/keywords.py`."""

import inspect
import re
from collections.abc import Callable, Collection
from string import Template
from typing import Any

from typer import Argument, Option

from linesim.api.keywords import Keyword, keyword_of
from linesim.scenario.policies import POLICIES

Command = Callable[..., None]
_JSON = Keyword("Print one JSON object and nothing else.", type=bool, spellings=("json",))


def with_flags(command: Command, keywords: list[str]) -> Command:
    """The command with a signature from which Typer reads its arguments and flags.

    The command's positional parameters become arguments, and the `keywords` become flags in that order. If it
    names a keyword as a parameter, it always gets that one, and the flag has that parameter's default or is
    required. The others reach its `**flags` only if the user gives them, so the Python function's defaults
    hold. A parameter `as_json` is the flag `--json`.
    """
    named = inspect.signature(command).parameters
    arguments = [name for name, each in named.items() if each.kind is each.POSITIONAL_OR_KEYWORD]
    parameters = []
    for name in (*arguments, *keywords, *(named.keys() & {"as_json"})):
        keyword = _JSON if name == "as_json" else keyword_of(command.__name__, name)
        default = named[name].default if name in named else None
        if default is inspect.Parameter.empty:
            default = False if keyword.type is bool else ...
        settings: dict[str, Any] = {
            "help": _help(keyword, keywords),
            "metavar": keyword.metavar or None,
            "min": keyword.least,
            "max": keyword.most,
        }
        spellings = [f"--{each}".replace("/", "/--") for each in keyword.spellings] or [_flag(name)]
        declared = (
            Argument(default, **settings) if name in arguments else Option(default, *spellings, **settings)
        )
        kind = inspect.Parameter.KEYWORD_ONLY
        parameters.append(inspect.Parameter(name, kind, default=declared, annotation=keyword.type))

    def call(**values: Any) -> None:
        command(**{name: value for name, value in values.items() if value is not None or name in named})

    call.__name__, call.__doc__ = command.__name__, command.__doc__
    call.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return call


def _flag(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"


def _help(keyword: Keyword, keywords: Collection[str]) -> str:
    note = keyword.shell
    if "$" in note:
        policies = POLICIES.without_plugins()
        pooled = (name for name, policy in policies.items() if policy.pooled)
        note = Template(note).substitute(policies=", ".join(policies), pooled_policies=" or ".join(pooled))
    text = f"{keyword.meaning} {note}".strip()
    if keyword.default:
        text += f"  [default: {keyword.default}]"
    return re.sub("`(.*?)`", lambda code: _flag(code[1]) if code[1] in keywords else code[1], text)
