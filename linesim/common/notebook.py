"""Builds the HTML that a notebook shows for a scenario or a result, and pandas data frames."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

from linesim.common.words import Table

if TYPE_CHECKING:
    from pandas import DataFrame

MOST_ROWS = 20
MOST_COLUMNS = 25
# The classes keep Jupyter's MathJax from reading a name between dollar signs as a formula.
_PLAIN = "tex2jax_ignore mathjax_ignore"
_CAPTION = "caption-side:top;text-align:left;white-space:nowrap"
_CELL = "padding:0.15em 0.7em;text-align:"


def card(title: str, *parts: str | Table | bytes, warnings: Iterable[str] = ()) -> str:
    """HTML from plain text. A part is a paragraph, a table or a PNG; empty ones are left out."""
    shown = (*parts, *(f"Warning: {warning}" for warning in warnings))
    body = "".join(_part(part) for part in shown if part)
    return f'<div class="{_PLAIN}"><p><strong>{escape(title)}</strong></p>{body}</div>'


def _part(part: str | Table | bytes) -> str:
    if isinstance(part, bytes):
        source = f"data:image/png;base64,{base64.b64encode(part).decode()}"
        return f'<img src="{source}" alt="Plot" style="max-width:min(100%,50em)">'
    if isinstance(part, Table):
        return _table(part)
    return f'<p style="white-space:pre-line">{escape(part)}</p>'


def _table(table: Table) -> str:
    rows = table.rows[:MOST_ROWS]
    columns = range(min(len(table.columns), MOST_COLUMNS))
    of_words = [not n or any(row[n][:1].isalpha() for row in rows) for n in columns]

    def line(tag: str, cells: Sequence[str]) -> str:
        sides = ("left" if of_words[n] else "right" for n in columns)
        each = (f'<{tag} style="{_CELL}{side}">{escape(cells[n])}</{tag}>' for n, side in enumerate(sides))
        return f"<tr>{''.join(each)}</tr>"

    sizes = (("rows", len(rows), len(table.rows)), ("columns", len(columns), len(table.columns)))
    notes = [f"The first {some} of {size:,} {noun}." for noun, some, size in sizes if some < size]
    note = " ".join([*notes, table.note]).strip()
    return (
        '<div style="overflow-x:auto;margin:0.7em 0"><table style="margin:0">'
        f'<caption style="{_CAPTION}">{escape(table.title)}</caption>'
        f"<thead>{line('th', table.columns)}</thead>"
        f"<tbody>{''.join(line('td', row) for row in rows)}</tbody></table></div>"
    ) + (_part(note) if note else "")


def data_frame(data: Mapping[str, Any] | Sequence[Any], columns: Sequence[str] | None = None) -> "DataFrame":
    """A data frame from columns by name, or from rows. Without pandas, the error says how to get it."""
    try:
        from pandas import DataFrame
    except ImportError as missing:
        mend = "Run `pip install pandas`, or install linesim with its extra `pandas`."
        raise ImportError(
            f"to_frame needs pandas, which is not installed. {mend}", name="pandas"
        ) from missing
    return DataFrame(data, columns=None if columns is None else list(columns))
