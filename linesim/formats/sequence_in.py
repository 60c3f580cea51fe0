"""Reads a given sequence: text like `A,B,C`, a file of names or order numbers, a launch list or a result."""

import csv
import io
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linesim.common.errors import ScenarioError, shown
from linesim.formats.cells import allow_long_fields
from linesim.formats.file_io import WORKBOOK_SUFFIXES, read_text
from linesim.formats.result_file import RESULT_VERSION
from linesim.formats.yaml_in import parse_value
from linesim.scenario.build import check_version
from linesim.scenario.document import Document, PlacedList
from linesim.scenario.keys import Sequenced
from linesim.scenario.sequence import names_from

if TYPE_CHECKING:
    from linesim.formats.tables.lists import Listing
    from linesim.formats.tables.reading import Reading

_SUFFIXES = (".csv", ".tsv", ".txt", ".json", ".yaml", ".yml", *WORKBOOK_SUFFIXES)
_STRUCTURED = re.compile(r"\s*[\[{]\s*[\"\w]|^sequence:", re.MULTILINE)


def with_sequence(document: Document, sequence: Any, origin: str) -> Document:
    """The document with this as its given sequence."""
    if isinstance(sequence, str):
        allow_long_fields()
        try:
            rows = list(csv.reader(sequence.splitlines(), skipinitialspace=True))
        except csv.Error:
            raise ScenarioError("this is not a list of names", "Put commas between them.", origin) from None
        sequence = [name.strip() for row in rows for name in row if name.strip()]
    elif isinstance(sequence, Sequenced):
        sequence = names_from(sequence, document.column("orders", "number"))
    elif isinstance(sequence, Iterable):
        sequence = list(sequence)
    return document.with_keys({"sequence": sequence}, origin)


def sequence_text(names: Iterable[str]) -> str:
    """The names as text that `with_sequence` reads back. A name with a comma is quoted."""
    csv.writer(text := io.StringIO()).writerow(names)
    return text.getvalue().removesuffix("\r\n")


def names_file(text: Any, document: Document) -> bool:
    """Whether a sequence is given as a file: a path, or text that names a file and not a model."""
    if not isinstance(text, str):
        return isinstance(text, os.PathLike)
    if text in document.column("models", "name"):
        return False
    return os.path.exists(text) or ("," not in text and text.lower().endswith(_SUFFIXES))  # noqa: PTH110


def listing_of(
    document: Document, sequence: Any, origin: str, columns: Any
) -> tuple[list[str], list[str], list[str]]:
    """The models, order numbers and warnings of a sequence that need not fit the document.

    Any of the three lists may be empty.
    """
    notes: list[str] = []
    if names_file(sequence, document):
        from linesim.formats.tables.reading import Reading

        with (reading := Reading(None, columns)).hinting_at_columns():
            models, numbers = _listing_in_file(document, Path(sequence), reading)
        notes = reading.notes
    elif isinstance(sequence, Sequenced) and (own := getattr(sequence, "order_numbers", None)):
        models, numbers = names_from(sequence, ()), own  # type: ignore[assignment]
    else:
        models, numbers = with_sequence(document, sequence, origin).data["sequence"], PlacedList()
    return names_from(models, ()), names_from(numbers, ()), notes


def with_sequence_file(document: Document, path: Path, reading: "Reading") -> Document:
    return with_listing(document, _listing_in_file(document, path, reading), str(path))


def _listing_in_file(document: Document, path: Path, reading: "Reading") -> "Listing":
    from linesim.formats.tables.gather import read_grids
    from linesim.formats.tables.lists import listing_in

    suffix = path.suffix.lower()
    if suffix in (".json", ".yaml", ".yml") or (suffix == ".txt" and _STRUCTURED.match(read_text(path))):
        return _listing_in_json_or_yaml(path)
    known = {*document.column("models", "name"), *document.column("orders", "number")}
    return listing_in(read_grids(path, reading), known, str(path), reading)


def _listing_in_json_or_yaml(path: Path) -> "Listing":
    from linesim.formats.tables.lists import Listing

    data = parse_value(read_text(path), str(path))
    source = Document(data if isinstance(data, dict) else {"sequence": data}, str(path))
    check_version(source, RESULT_VERSION)
    if not isinstance(names := source.data.get("sequence"), list):
        raise source.error(
            ("sequence",), "there is no list of models", "Name a result.json or a launch list."
        )
    models, numbers = PlacedList(names), PlacedList()
    if "metrics" in source.data:
        numbers += source.column("orders", "number") or source.data.get("order_numbers") or []
        models = PlacedList(source.column("orders", "model") or ([] if numbers else names))
    models.places = numbers.places = dict.fromkeys(range(len(names)), str(path))
    return Listing(models, numbers)


def with_listing(document: Document, listing: "Listing", origin: str = "") -> Document:
    """The document with this sequence: by order number if the scenario has orders, and else by model."""
    ordered = dict(zip(document.column("orders", "number"), document.column("orders", "model"), strict=True))
    by_number = listing.numbers and (ordered or not listing.models)
    for index, (number, model) in enumerate(zip(listing.numbers, listing.models, strict=False)):
        if ordered.get(number, model) != model:
            problem = f"the order {shown(number)} is for {shown(ordered[number])}, not {shown(model)}"
            raise ScenarioError(
                problem, "Move whole rows, or mend the order list.", str(listing.models.places[index])
            )
    names = listing.numbers if by_number else listing.models
    return document.with_keys({"sequence": names}, origin or str(names.places.get(0, "")))
