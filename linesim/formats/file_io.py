"""Reads text in any common encoding, and writes files atomically."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from linesim.common.errors import ScenarioError, shown
from linesim.formats.staging import Staging

LARGEST_FILE = 32 * 2**20
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp949", "cp950", "gb18030"]
_OTHER_SCRIPT_RUN = re.compile(rb"[\x80-\xff]{3}|([\x81-\x98].){2}")
# Letters in code page 1250 that are signs or nothing in 1252, and so do not belong within a word.
_CENTRAL_EUROPEAN = re.compile(rb"[\x8d\x8f\x9d]|[\xa3\xa5\xaf\xb3\xb9\xbc\xbe][a-z]|[a-z][\xb9\xbf\x9f]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_STRAY_AS_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_files_read: ContextVar[list[Path] | None] = ContextVar("files_read", default=None)


@contextmanager
def noting_inputs() -> Iterator[list[Path]]:
    """Collect the path of every file read within the block, including those that a scenario refers to."""
    paths: list[Path] = []
    token = _files_read.set(paths)
    try:
        yield paths
    finally:
        _files_read.reset(token)


def read_bytes(path: Path) -> bytes:
    if (inputs := _files_read.get()) is not None:
        inputs.append(path)
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_FILE + 1)
    except (OSError, ValueError) as failure:
        problem = f"cannot read it ({getattr(failure, 'strerror', failure)})"
        raise ScenarioError(problem, "Check the path.", str(path)) from None
    if len(content) > LARGEST_FILE:
        problem = f"the file is larger than the limit of {LARGEST_FILE // 2**20} MB"
        raise ScenarioError(problem, "Split the plan into shifts.", str(path))
    return content


def is_workbook(content: bytes, path: Path) -> bool:
    """Whether the content is an xlsx workbook, whatever the suffix says. Other workbooks are refused."""
    if content.startswith(b"\xd0\xcf\x11\xe0") or path.suffix.lower() in (".ods", ".xlsb"):
        problem = "this workbook is in another format than xlsx, or has a password"
        raise ScenarioError(problem, "Save it as .xlsx without a password, or as CSV.", str(path))
    return content.startswith(b"PK\x03\x04")


def read_text(path: Path) -> str:
    """The file's text with plain line ends, from UTF-8, UTF-16, UTF-32 or a Windows code page."""
    return decode(read_bytes(path), path, [])


def decode(content: bytes, path: Path, notes: list[str]) -> str:
    """The text with plain line ends. If it is not Unicode, `notes` gets a warning that names the guess."""
    try:
        text = content.decode(encoding := _unicode_encoding(content))
    except UnicodeDecodeError:
        text = content.decode("utf-8", "surrogateescape") if encoding == "utf-8" else "\0"
        stray = len(_STRAY_BYTE.findall(text))
        # If most of its non-ASCII characters are valid, it is UTF-8 that another program has edited.
        if len(text) - len(text.encode("ascii", "ignore")) > 2 * stray:
            page, text = "cp1252", text.translate(_STRAY_AS_WESTERN)
        elif stray:
            text = content.decode(page := _code_page(content), "replace")
        if "\0" not in text:
            word = next(word for word in re.split(r'(?a)[\s,;:"{}\[\]]+', text) if not word.isascii())
            mend = f"If {shown(word)} looks wrong, save the file as UTF-8."
            notes.append(f"{path} is not UTF-8, and is read as the Windows code page {page}. {mend}")
    if "\0" in text:
        raise ScenarioError("this is not a text file", "Save it as UTF-8 text.", str(path))
    return re.sub(r"\r{1,2}\n|\r", "\n", text.lstrip("\ufeff").removesuffix("\x1a"))


def _unicode_encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    if content.count(0) > len(content) // 8:
        return "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    return "utf-8"


def _code_page(content: bytes) -> str:
    """Guess the Windows code page. It is the Western one, unless that would give nonsense.

    A statistical guess alone would take a few accents for another language.
    """
    words = [word for word in re.findall(rb"[\x40-\xff]+", content[:1_000_000]) if not word.isascii()]
    sample = b" ".join(dict.fromkeys(words))
    if sum(bool(_OTHER_SCRIPT_RUN.search(word)) for word in words) * 4 >= len(words) > 0:
        from charset_normalizer import from_bytes

        guess = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS, threshold=0.5).best()
        return guess.encoding if guess else "cp1252"
    return "cp1250" if _CENTRAL_EUROPEAN.search(sample) else "cp1252"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path to write to, which takes the place of `path` only once the block has succeeded."""
    with Staging() as staging:
        with staging.drafting(path) as scratch:
            yield scratch
        staging.swap_or_refuse()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
