"""Writes plain data as tidy YAML, with one line per station, model or rule, and no number rounded."""

import numbers
import re
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import yaml

from linesim.formats.file_io import write_text
from linesim.scenario.document import NullWord
from linesim.scenario.spec import FORMAT_VERSION

_TAG = "tag:yaml.org,2002:"
_NEEDS_NO_QUOTES = re.compile(r"[^\W\d_]([\w .+/()-]*[\w.+)])?")
_RESERVED = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"}


def write_yaml(path: Path, mapping: Mapping[str, Any], comment: str = "") -> None:
    """Write a scenario with its format version, under an optional comment."""
    write_text(path, yaml_text(mapping, comment))


def yaml_text(mapping: Mapping[str, Any], comment: str = "", ascii_only: bool = False) -> str:
    rest = {key: value for key, value in mapping.items() if key != "version" and value is not None}
    root = _node({"version": FORMAT_VERSION, **rest}, inline=False)
    heading = "".join(f"# {line}".rstrip() + "\n" for line in comment.splitlines())
    return heading + yaml.serialize(root, Dumper=_Dumper, allow_unicode=not ascii_only, width=110)


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, indentless=False)


def _node(value: Any, inline: bool) -> yaml.Node:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        inline = inline or not any(isinstance(item, Mapping | list | tuple) for item in value.values())
        pairs = [(_scalar(key), _node(item, inline)) for key, item in value.items()]
        return yaml.MappingNode(_TAG + "map", pairs, flow_style=inline)
    if isinstance(value, list | tuple):
        inline = inline or not any(isinstance(item, Mapping) for item in value)
        return yaml.SequenceNode(_TAG + "seq", [_node(item, True) for item in value], flow_style=inline)
    return _scalar(value)


def _scalar(value: Any) -> yaml.ScalarNode:
    if value is None or isinstance(value, NullWord):
        return yaml.ScalarNode(_TAG + "null", str(value or "null"))
    if isinstance(value, bool):
        return yaml.ScalarNode(_TAG + "bool", str(value).lower())
    if isinstance(value, numbers.Number):
        digits = numeral(value)
        return yaml.ScalarNode(_TAG + ("float" if "." in digits else "int"), digits)
    text = str(value)
    is_plain = _NEEDS_NO_QUOTES.fullmatch(text) and text.lower() not in _RESERVED
    return yaml.ScalarNode(_TAG + "str", text, style=None if is_plain else '"')


def numeral(number: Any) -> str:
    """The number as text, with every digit, no exponent and no trailing zeros."""
    digits = format(Decimal(str(number)), "f")
    return digits.rstrip("0").rstrip(".") if "." in digits else digits
