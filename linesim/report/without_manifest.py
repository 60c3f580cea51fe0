"""Recognises linesim's files in an output folder that has no manifest, as earlier releases left them.

Both the name and the content must fit. The names and marks are those of past releases, and never change.
"""

import json
import re
from collections.abc import Collection
from contextlib import suppress
from io import BytesIO
from pathlib import Path

from linesim.report.manifest import LAUNCH_LISTS, ManifestEntry, entries_of, rows_in

_OF_A_RUN = re.compile(
    r"result\.json|sequence\.xlsx|(sequence|hiring|moves)\.csv"
    r"|(gantt|movement|convergence|distribution|flow|sequence|hiring)\.(png|svg|pdf)"
)
_OF_A_COMPARISON = re.compile(
    r"report\.html|(differences|helpers|windows|scatter(-[\d.]+)?"
    "-(stoppage|stops|overload|utility_time|takeovers|idle|blocked|starved|downtime|hires|purges|displacement"
    "|(load|mix|usage)_deviation|(spacing|hard_spacing|batch|mix|position)_excess|spacing_windows"
    r"|changeover_cost|banned_changeovers)(-(stop|forced|free|side-by-side|takeover|andon))?)\.png"
)
_LAUNCH_HEADINGS = {"Position", "Order number", "Model", "Colour", "Options", "Launch time", "Help", "Status"}
_HEADINGS = {
    "hiring.csv": {"Cycles", "Station", "Position", "Order number", "Model", "Option"},
    "moves.csv": {"Order number", "Model", "From", "To", "Change"},
}
# The first release did not name itself in its plots. They have 150 dpi, no date, and this colour of text.
_PNG_RESOLUTION, _TEXT_COLOUR = b"pHYs" + (5906).to_bytes(4) * 2, "1f2933"


def recognised_entries(files: Collection[Path]) -> dict[str, ManifestEntry]:
    """The manifest that these files of one folder would have had. Raises OSError if one cannot be read."""
    entries: dict[str, ManifestEntry] = {}
    for names in (_OF_A_RUN, _OF_A_COMPARISON):
        ours = {path.name: path for path in files if names.fullmatch(path.name) and _has_our_content(path)}
        entries |= entries_of(ours, of_comparison=names is _OF_A_COMPARISON)
    return entries


def _has_our_content(path: Path) -> bool:
    content = path.read_bytes()
    with suppress(Exception):  # The libraries have no single error for a file of another kind.
        if path.name in LAUNCH_LISTS:
            return {"Position", "Model", "Help"} <= set(filter(None, rows_in(path)[0])) <= _LAUNCH_HEADINGS
        if path.name in _HEADINGS:
            return {*rows_in(path)[0], "Order number"} == _HEADINGS[path.name]
        if path.suffix == ".json":
            return json.loads(content).keys() >= {"version", "scenario", "sequence", "metrics", "feasible"}
        if path.suffix == ".html":
            return b'<meta name="generator" content="linesim' in content[:4096]
        return b"linesim, with Matplotlib" in content or _is_plot_of_first_release(path, content)
    return False


def _is_plot_of_first_release(path: Path, content: bytes) -> bool:
    if b"Matplotlib" not in content or path.stem == "flow":  # That release drew no flow plot.
        return False
    if path.suffix == ".pdf":
        return b"/CreationDate" not in content
    if path.suffix == ".svg":
        return b"<dc:date>" not in content and f"#{_TEXT_COLOUR}".encode() in content
    from matplotlib.image import imread

    pixels = (imread(BytesIO(content))[..., :3] * 255).round()
    return _PNG_RESOLUTION in content and bool(
        (pixels == list(bytes.fromhex(_TEXT_COLOUR))).all(axis=-1).any()
    )
