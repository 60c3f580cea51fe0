"""Streams the XML files inside an xlsx workbook, and reads its list of sheets, its texts and its styles.

No library does what the tables need. python-calamine gives no number formats, hidden rows or struck cells,
and shows an error or an uncomputed formula as an empty cell. openpyxl builds an object for every style and
empty row, and finds no sheets in a Strict workbook.
"""

import posixpath
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat
from zipfile import ZipFile

from linesim.common.errors import ScenarioError
from linesim.formats.tables.number_formats import BUILT_IN

LARGEST_UNPACKED = 600 * 2**20
LARGEST_PARSED = 48 * 2**20
"""Without the rows and cells that have a style but no value."""
TRUE = ("1", "true")
_CHUNK = 2**20
_EMPTY_CELL = rb'<c r="[^>]{0,99}(?:/>|></c>)'
_EMPTY_CELLS = re.compile(rb"(%s){4,}" % _EMPTY_CELL)
_EMPTY_ROWS = re.compile(rb'(<row r="[^>]{0,400}(?:/>|>(?:%s)*</row>)\s*){2,}' % _EMPTY_CELL)
_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")

Element = tuple[str, str, dict[str, str], str]
"""The parent's tag, and its own tag, attributes and text.

Tags have no namespace here, which is all that sets a Strict workbook apart.
"""


class Style(NamedTuple):
    number_format: str = "General"
    struck: bool = False


class Sheet(NamedTuple):
    title: str
    hidden: bool
    part: str


class Parts:
    """An open workbook. One that would take too long to parse is refused."""

    def __init__(self, archive: ZipFile, source: str) -> None:
        self._archive, self._source = archive, source
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        self._unpacked = self._parsed = 0
        main = next((part for kind, part in self._links("").values() if kind == "officeDocument"), "")
        if not main.endswith(".xml") or "workbook" not in (tags := self._read_main(main)):
            problem = "this is a zip archive or another kind of document, and no xlsx workbook"
            raise ScenarioError(problem, "Unpack it, or save the tables as .xlsx or as CSV.", source)
        self.calculation = tags.get("calcPr", {})
        self.counts_from_1904 = tags.get("workbookPr", {}).get("date1904") in TRUE

    def _read_main(self, main: str) -> dict[str, dict[str, str]]:
        """Read the sheets, texts and styles, and return the attributes of each tag in the main file."""
        links, tags = self._links(main), {}
        self.sheets: list[Sheet] = []
        for _, tag, attributes, _ in self.elements(main):
            tags[tag] = attributes
            if tag == "sheet":
                link = next((value for key, value in attributes.items() if key.endswith(":id")), "")
                kind, part = links.get(link, ("", ""))
                if kind == "worksheet":
                    hidden = attributes.get("state", "visible") != "visible"
                    self.sheets.append(Sheet(unescaped(attributes["name"]), hidden, part))
        by_kind = {kind: part for kind, part in links.values() if part.lower() in self._names}
        self.texts = list(self._texts(by_kind["sharedStrings"])) if "sharedStrings" in by_kind else []
        self.styles = self._styles(by_kind["styles"]) if "styles" in by_kind else {}
        return tags

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each file that this one refers to, by the link's id."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for _, tag, link, _ in (self.elements(listing) if listing.lower() in self._names else ())
            if tag == "Relationship"
        }

    def _texts(self, part: str) -> Iterator[str]:
        runs = []
        for parent, tag, _, text in self.elements(part):
            if tag == "t" and parent != "rPh":  # which says how Japanese text is pronounced
                runs.append(text)
            elif tag == "si":
                yield "".join(runs)
                runs = []

    def _styles(self, part: str) -> dict[int, Style]:
        formats, struck_fonts, fonts, used = dict(BUILT_IN), set(), 0, []
        is_struck = False
        for parent, tag, attributes, _ in self.elements(part):
            if tag == "strike":
                is_struck = attributes.get("val", "1") in TRUE
            elif parent == "fonts":
                if is_struck:
                    struck_fonts.add(fonts)
                fonts, is_struck = fonts + 1, False
            elif parent == "numFmts":
                formats[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
            elif parent == "cellXfs":
                used.append((int(attributes.get("numFmtId", 0)), int(attributes.get("fontId", 0))))
        return {
            index: Style(formats.get(number_format, "General"), font in struck_fonts)
            for index, (number_format, font) in enumerate(used)
        }

    def elements(self, part: str) -> Iterator[Element]:
        """Each element of one file as it ends, so that it comes after those within it."""
        ended: list[Element] = []
        opened: list[tuple[str, dict[str, str]]] = [("", {})]
        texts: list[str] = []

        def start(tag: str, attributes: dict[str, str]) -> None:
            opened.append((tag.rpartition(":")[2], attributes))
            texts.clear()

        def end(_: str) -> None:
            tag, attributes = opened.pop()
            ended.append((opened[-1][0], tag, attributes, "".join(texts)))
            texts.clear()

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = texts.append, _refuse_entities
        for chunk in self._chunks(part):
            parser.Parse(chunk)
            yield from ended
            ended.clear()
        parser.Parse(b"", True)
        yield from ended

    def _chunks(self, part: str) -> Iterator[bytes]:
        """The file in pieces. Of each run of empty rows or cells only the last is kept, for its address."""
        with self._archive.open(self._names.get(part.lower(), part)) as file:
            while chunk := file.read(_CHUNK):
                self._unpacked += len(chunk)
                chunk = _EMPTY_CELLS.sub(rb"\1", _EMPTY_ROWS.sub(rb"\1", chunk))
                self._parsed += len(chunk)
                if self._parsed > LARGEST_PARSED or self._unpacked > LARGEST_UNPACKED:
                    limit = LARGEST_PARSED if self._parsed > LARGEST_PARSED else LARGEST_UNPACKED
                    problem = f"the workbook unpacks to more than the limit of {limit // 2**20} MB"
                    raise ScenarioError(problem, "Copy the tables into a new workbook.", self._source)
                yield chunk


def _refuse_entities(*_: object) -> None:
    raise ValueError("it declares its own XML entities")


def unescaped(text: str) -> str:
    """The text with each character that is stored like `_x000D_`, and with plain line ends."""
    if "_x" in text:
        text = _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")
