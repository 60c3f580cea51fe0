"""Reads what an Excel number format shows beyond the value: a unit, leading zeros or a clock time."""

import datetime
import re
from decimal import Decimal
from functools import lru_cache

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format

from linesim.formats.yaml_out import numeral
from linesim.scenario.shift import seconds_per

BUILT_IN: dict[int, str] = {
    **BUILTIN_FORMATS,
    # East Asian and Thai Excel has more. Some are times in Chinese and dates in Japanese; the value tells.
    **dict.fromkeys((*range(27, 32), 36, 50, 51, 54, 57, 58, *range(71, 75), 77, 81), "yyyy-mm-dd"),
    **dict.fromkeys((32, 33, 34, 35, 52, 53, 55, 56, 76), "h:mm:ss"),
    **dict.fromkeys(range(63, 67), '"$"0'),
    **{67: "0%", 68: "0%", 75: "h:mm", 78: "mm:ss", 79: "[h]:mm:ss", 80: "mm:ss.0"},
}
"""The formats that a workbook names only by their number."""
_UNIT_SIGNS = {
    **dict.fromkeys(("''", "″", "秒", "초", "Sek", "sek"), "s"),
    **dict.fromkeys(("'", "′", "分", "分钟", "分鐘", "분"), "min"),
    **dict.fromkeys(("時間", "小时", "小時", "시간"), "h"),
}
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
    if money := re.search("[€£¥$%]", before + after):
        return money[0]
    for text in (after, before):
        first = re.search(r"[^\W\d_]+", text)
        if first and (seconds_per(first[0]) or text is after):
            return _UNIT_SIGNS.get(first[0], first[0])
    return _UNIT_SIGNS.get(after.strip(), "")


@lru_cache(1024)
def is_percentage(number_format: str) -> bool:
    """Whether the format shows a hundred times the value. A % in quotes does not."""
    return any(piece[4] == "%" for piece in _PIECE.finditer(number_format.partition(";")[0]))


@lru_cache(1024)
def shows_date_or_time(number_format: str) -> str:
    """`duration` if its hours may pass 24, `moment` for any other date or time, and else an empty string."""
    if is_timedelta_format(number_format):
        return "duration"
    return "moment" if is_date_format(number_format) else ""


@lru_cache(1024)
def splits_digits(number_format: str) -> bool:
    r"""Whether the format puts text between the digits, as `0\:00` does by showing 118 as 1:18."""
    pieces = (piece[0] for piece in _PIECE.finditer(number_format.partition(";")[0]))
    shape = "".join(
        "0" if piece in "0#?" else "x" if re.search(r"[:'a-z時时分시분]", piece) else "" for piece in pieces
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
    codes = re.sub(r'\[\$.*?]|".*?"|\\.', "", number_format.lower())
    # A format like [h]:mm or h"h" mm"min" was chosen by hand, and means hours.
    if seconds or "s" in codes or "[" in codes or (codes != "general" and ":" not in codes):
        text += f":{'0' if seconds < 10 else ''}{numeral(seconds)}"
    return text
