"""Reads what an Excel number format shows beyond the value: a unit, leading zeros or a clock time."""

import datetime
import re
from decimal import Decimal
from functools import lru_cache

from linesim.formats.yaml_out import numeral
from linesim.scenario.shift import seconds_per

_ZEROS = re.compile(r"(0+)(?:\.(0+))?")
_PIECE = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|General|(.)', re.IGNORECASE)


@lru_cache(1024)
def unit_in(number_format: str) -> str:
    """The word or the currency beside the digits, as in `0.0 "min"`."""
    before, after, digits = "", "", False
    for piece in _PIECE.finditer(number_format):
        if piece[0] == ";":
            break
        if piece[0].lower() in ("0", "#", "?", "general"):
            after, digits = "", True
        elif digits:
            after += "".join(filter(None, piece.groups()))
        else:
            before += "".join(filter(None, piece.groups()))
    if money := re.search("[€£¥$]", before + after):
        return money[0]
    for text in (after, before):
        first = re.search(r"[^\W\d_]+", text)
        if first and (seconds_per(first[0]) or text is after):
            return first[0]
    return {"'": "min", "′": "min", "''": "s", "″": "s"}.get(after.strip(), "")


@lru_cache(1024)
def splits_digits(number_format: str) -> bool:
    r"""Whether the format puts text between the digits, as `0\:00` does by showing 118 as 1:18."""
    pieces = (piece[0] for piece in _PIECE.finditer(number_format.partition(";")[0]))
    shape = "".join(
        "0" if piece in "0#?" else "x" if re.search(r"[:'a-z]", piece) else "" for piece in pieces
    )
    return bool(re.search("0x+0", shape))


def with_zeros(text: str, number_format: str) -> str:
    """The number with the zeros that its format adds, as in 007 or 1.10; empty for any other format."""
    if not (zeros := _ZEROS.fullmatch(number_format)):
        return ""
    whole, _, fraction = text.partition(".")
    return f"{whole.zfill(len(zeros[1]))}.{fraction.ljust(len(zeros[2] or ''), '0')}".removesuffix(".")


def clock_text(value: datetime.time | datetime.timedelta, number_format: str) -> str:
    """A time as its cell shows it. Excel stores a typed 1:05 as 65 minutes, in a format without seconds."""
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    minutes, seconds = divmod(Decimal(str(round(value.total_seconds(), 3))), 60)
    text = f"{int(minutes) // 60}:{int(minutes) % 60:02}"
    if seconds or "s" in re.sub(r'\[\$.*?]|".*?"|\\.', "", number_format.lower()):
        text += f":{'0' if seconds < 10 else ''}{numeral(seconds)}"
    return text
