"""What a program would read from a file that linesim wrote. Tables go by column, so that one may be added."""

import csv
import datetime
import json
import re

import openpyxl
import yaml

MARKS = {".png": b"\x89PNG", ".svg": b"<svg", ".pdf": b"%PDF", ".html": b"<html"}
NUMBER = r"-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?"  # 007 stays text


def contents(path):
    if path.suffix in MARKS:
        return path.suffix if MARKS[path.suffix] in path.read_bytes()[:1000] else "another format"
    if path.suffix == ".xlsx":
        return {sheet.title: columns(sheet.values) for sheet in openpyxl.load_workbook(path)}
    if path.suffix not in (".csv", ".json", ".yaml"):
        return None
    text = path.read_text(encoding="utf-8-sig")
    if path.suffix == ".csv":
        rows = csv.reader(text.splitlines())
        return columns(
            [json.loads(cell) if re.fullmatch(NUMBER, cell) else cell for cell in row] for row in rows
        )
    data = json.loads(text) if path.suffix == ".json" else yaml.safe_load(text)
    return {"properties": dict.fromkeys(data["properties"], True)} if "$schema" in data else data


def schema_keys(schema, part=None):
    """The keys, defaults and choices that a JSON Schema knows, at every depth, however it is laid out."""
    part = schema if part is None else part
    keys = {f"choice {choice}": True for choice in part.get("enum", [])}
    inner = [*part.get("anyOf", []), *part.get("allOf", []), part.get("items")]
    if "$ref" in part:
        inner.append(schema["$defs"][part["$ref"].rpartition("/")[2]])
    for each in filter(None, inner):
        keys |= schema_keys(schema, each)
    if part.get("default") not in (None, [], {}):
        keys["by default"] = part["default"]
    return keys | {key: schema_keys(schema, each) for key, each in part.get("properties", {}).items()}


def columns(rows):
    header, *rows = rows
    return {name: [_cell(name, row[index]) for row in rows] for index, name in enumerate(header)}


def _cell(column, value):
    """Less its wording, which is not promised."""
    if column == "Help":
        return [float(number) for number in re.findall(NUMBER, value or "")]
    if column == "Status":
        return value.partition(":")[0]
    return value.isoformat() if isinstance(value, datetime.time) else value
