"""Finds fonts for the characters that a plot's own font lacks, such as Chinese, Japanese and Korean ones."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from unicodedata import category

from matplotlib import font_manager
from matplotlib.font_manager import FontEntry, FontProperties, fontManager
from matplotlib.text import Text

_PREFERRED = ("DejaVu Sans", "Noto Sans CJK JP", "Microsoft YaHei", "Yu Gothic", "Malgun", "Hiragino Sans")
_UNSEEN = ("Cc", "Cf", "Zl", "Zp")
"""The Unicode categories of control and formatting characters."""
_MOST_SHOWN = 8


def add_fallback_fonts(texts: Sequence[Text]) -> None:
    """Give the texts further fonts for what their own lack, and warn of characters that no font has."""
    lacking = {
        char: _font_with(char)
        for text in texts
        for char in text.get_text()
        if not char.isascii() and category(char) not in _UNSEEN and not _has(_file_of(text), char)
    }
    families = list(dict.fromkeys(filter(None, lacking.values())))
    bold = {font.name for font in fontManager.ttflist if font.weight in (700, "bold")}
    for text in texts if families else ():
        if text.get_fontweight() == "bold" and not bold.issuperset(families):
            if not lacking.keys() & set(text.get_text()):
                continue
            text.set_fontweight("normal")  # or Matplotlib would log a complaint
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *families])))
    if missing := sorted(char for char, family in lacking.items() if family is None):
        some = " ".join(missing[:_MOST_SHOWN]) + " …" * (len(missing) > _MOST_SHOWN)
        mend = "Install one that has them, such as Noto Sans CJK for Chinese, Japanese and Korean."
        warnings.warn(
            f"No installed font has the characters {some}, so plots show boxes. {mend}", stacklevel=2
        )


def _file_of(text: Text) -> str:
    return font_manager.findfont(text.get_fontproperties())


@cache
def _has(file: str, char: str) -> bool:
    return bool(font_manager.get_font(file).get_char_index(ord(char)))


@cache
def _font_with(char: str) -> str | None:
    """The family of an installed font that has the character."""
    for font in _installed():
        with suppress(OSError, RuntimeError, ValueError):
            # A family may have several files, and it is the regular one that gets drawn.
            if _has(font.fname, char):
                regular = font_manager.findfont(FontProperties(family=[font.name]), fallback_to_default=False)
                if _has(regular, char):
                    return font.name
    return None


def _installed() -> list[FontEntry]:
    """Every font, and the preferred ones first. The Last Resort font has only boxes."""
    _add_new_fonts()
    fonts = (font for font in fontManager.ttflist if not font.name.startswith("Last"))
    return sorted(
        fonts, key=lambda font: ([not font.name.startswith(each) for each in _PREFERRED], font.name)
    )


@cache
def _add_new_fonts() -> None:
    """Matplotlib lists the fonts once after it is installed, and never sees later ones."""
    for file in sorted({*font_manager.findSystemFonts()} - {font.fname for font in fontManager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):
            fontManager.addfont(file)
