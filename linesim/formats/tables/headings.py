"""Gives a heading its role, such as `demand` for `Order Qty` or `Menge`, and finds its time unit."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from linesim.formats.tables.key_places import STATION_COLUMNS
from linesim.scenario.shift import seconds_per


class _Role(NamedTuple):
    """A heading has the role if it is one of `phrases`, or made of `nouns` and any of `beside`."""

    phrases: str
    """In order of preference: if a table has both Model and Type, the earlier one here is used."""
    nouns: str = ""
    beside: str = ""


_NAMING = "id name names code no nr num number nummer key ref label"
# If a heading is none of the phrases, it gets the first role whose words fit.
_ROLES = {
    "cycle_time": _Role(
        "cycle time, cycle, takt, takt time",
        "cycle takt tact taktzeit zykluszeit ciclo ct",
        "time line target temps tiempo tempo",
    ),
    "utility_time": _Role("utility time, utility times", "utility", "time times worker"),
    "window": _Role("window, station window", "window zeitfenster", "station time work length"),
    "walk": _Role("walk, walk time", "walk walking wegzeit", "time back station"),
    "workers": _Role(
        "workers, crew, worker count, operator count",
        "workers operators crew headcount manning werker mitarbeiter operarios operateurs",
        "number num no n count size station assigned anzahl",
    ),
    "per_quantity": _Role(
        "per quantity, per qty, per, per units, per pieces, per pcs, base quantity, base qty, "
        "reference quantity, ref qty, time per quantity, time basis, for quantity, units per cycle, "
        "pieces per cycle, parts per cycle, pcs per cycle, qty per cycle, basismenge, bezugsmenge, "
        "quantite de base, cantidad base"
    ),
    "latest": _Role("due position, due, due pos, due by, latest, latest position"),
    "earliest": _Role("earliest, earliest position"),
    "demand": _Role(
        "demand, quantity, qty, units, count, volume, bedarf, menge, anzahl, demande, quantite, "
        "demanda, cantidad",
        "demand quantity qty units volume pieces pcs bedarf menge anzahl stuck stuckzahl quantita quantidade",
        "order ordered plan planned production required target customer build to model product number num no "
        "n count daily weekly monthly shift day week month auftrags tages bestell soll",
    ),
    "position": _Role(
        "position, pos, sequence, seq, sequence number, sequence no, seq no, launch position, "
        "station order, station index, line order, sort order, process order, build order, launch order",
        "position pos sequence seq reihenfolge sequenz secuencia",
        "station line launch build production process operation op step task routing flow order index in "
        "id no nr num number",
    ),
    "number": _Role(
        "order number, order no, order nr, order num, order id, order, orders, work order, auftrag, "
        "auftragsnummer, vin, serial number, job number, job no, job id, unit id",
        "order workorder po vin serial chassis auftrag auftrags aufnr commande pedido",
        "work production prod sales customer shop fertigungs id code no nr num number nummer key ref",
    ),
    "time": _Role(
        "time, times, processing time, process time, operation time, task time, work time, duration, "
        "seconds, minutes, zeit, temps, tiempo, secs, mins, hours, tmu",
        "time times duration zeit dauer duree duracion tempo smv",
        "process processing proc operation op task work standard std station unit mean avg average nominal "
        "planned run labor labour bearbeitungs vorgabe prozess montage",
    ),
    "predecessors": _Role("", "predecessor predecessors precedence vorganger", "immediate task tasks id ids"),
    "task": _Role("task", "task tasks element activity tatigkeit tache tarea", f"work description {_NAMING}"),
    "station": _Role(
        "station, stations, station name, workstation, workstations, poste, estacion",
        "station stations workstation workcenter workcentre center centre workplace arbeitsplatz arbpl "
        "stazione postazione estacao puesto posto stn ws wc machine resource cell stage",
        f"work line {_NAMING}",
    ),
    # A task beside a station, and otherwise a station.
    "operation": _Role("", "operation operations op process step arbeitsgang vorgang", _NAMING),
    "model": _Role(
        "model, models, model name, modell, modele, modelo, product, products, produkt, variant, "
        "model code, model id, type, item, sku, name",
        "model modell modello product produkt produit producto prodotto produto variant variants variante "
        "sku item article artikel material matnr part style derivative family type typ",
        f"vehicle car {_NAMING}",
    ),
    "color": _Role(
        "color, colour, paint color, paint colour, farbe, couleur",
        "color colour colore",
        "paint body exterior code name id",
    ),
    "options": _Role("options, option, optionen, option codes, option list, features"),
    "setting": _Role("setting, settings, parameter, parameters"),
    "launch": _Role("launch time"),
    "remark": _Role(
        "note, notes, comment, comments, remark, remarks, description, help, status, share, mix",
        "description desc notes status bemerkung beschreibung bezeichnung kommentar",
        "model product variant item material station order operation",
    ),
    "index": _Role("#, no, nr, id, index, row, unnamed 0"),
}
_ROLES |= {column.role: _Role(column.phrases) for column in STATION_COLUMNS if column.role not in _ROLES}
_BY_PHRASE = {
    phrase.replace(" ", ""): (role, rank)
    for role, spelt in _ROLES.items()
    for rank, phrase in enumerate(spelt.phrases.split(", "))
    if phrase
}
_BY_WORDS = [
    (role, spelt.nouns.split(), {*spelt.nouns.split(), *spelt.beside.split(), "of", "per", "de", "di"})
    for role, spelt in _ROLES.items()
]
_VOCABULARY = {word for _, _, allowed in _BY_WORDS for word in allowed}
_STATION_TIMES = [column.role for column in STATION_COLUMNS if column.kind == "time"]
_RANK_OF_WORD_MATCH = 100
NAMING_ROLES = ("model", "station", "operation", "task", "number", "color")
"""A table may well have two columns of these, such as a code and a name."""

_TOTALS = {
    *("total", "totals", "sum", "subtotal", "σ"),
    *("summe", "gesamt", "gesamtzeit", "suma", "somme", "totale"),
}
_WORDS_BESIDE_TOTAL = {"grand", "time", "work", "content", "load", "demand", "units", "orders"}
_BRACKETED = re.compile(r"(.*\S)\s*[(\[]\s*([^()\[\]]{1,12}?)\s*[)\]]", re.DOTALL)
_WORD_START = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_PER_UNIT = re.compile(" (per )?(unit|piece|pc|part)$")
_KINDS_OF_TIME = {"run", "processing", "labor", "labour"}
"""These make a heading one of times if a unit follows, as in `run_hours`."""
_DAYS = ("d", "day", "days")


@lru_cache(4096)
def words(heading: str) -> str:
    """The heading in lower case, without accents or punctuation. `StationID` gives `station id`."""
    letters = unicodedata.normalize("NFKD", _WORD_START.sub(" ", heading[:200]).casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare)) or heading.strip()


def bracketed(heading: str) -> tuple[str, str]:
    """Split off the brackets at a heading's end: `Time (s)` gives `Time` and `s`."""
    found = _BRACKETED.fullmatch(heading.strip()) if len(heading) < 200 else None
    return (found[1], found[2]) if found else (heading, "")


def _split_compound(word: str) -> list[str]:
    """Split a word that joins two known ones, such as `orderqty` or `auftragsmenge`."""
    cuts = () if word in _VOCABULARY else range(2, len(word) - 1)
    pairs = ([word[:cut], word[cut:]] for cut in cuts)
    return next((pair for pair in pairs if _VOCABULARY.issuperset(pair)), [word])


def _words_and_unit(heading: str) -> tuple[list[str], str]:
    """The words of `time_s` or `Time in minutes per unit`, and the unit among them."""
    parts = _PER_UNIT.sub("", words(heading)).split()
    if len(parts) == 1 and " per " in words(heading) and seconds_per(parts[0]):
        return ["time"], parts[0]
    if len(parts) < 2 or not seconds_per(parts[-1]):
        return words(heading).split(), ""
    return parts[: -2 if parts[-2] == "in" else -1], parts[-1]


@lru_cache(4096)
def _role_and_rank(heading: str) -> tuple[str, int]:
    bare = bracketed(heading)[0]
    if not words(bare).endswith(" s") and (found := _BY_PHRASE.get(words(bare).replace(" ", ""))):
        return found
    parts, unit = _words_and_unit(bare)
    if unit and (found := _BY_PHRASE.get("".join(parts))) and found[0] in _STATION_TIMES:
        return found[0], _RANK_OF_WORD_MATCH
    if len(unit) > 2 and parts and _KINDS_OF_TIME.issuperset(parts):
        return "time", _RANK_OF_WORD_MATCH
    parts = [part for word in parts for part in _split_compound(word)]
    for role, nouns, allowed in _BY_WORDS:
        # Model S is a name, and time_s is a time.
        if unit and role not in ("time", "utility_time", "cycle_time", "window", "walk"):
            continue
        if allowed.issuperset(parts) and (ranks := [nouns.index(part) for part in parts if part in nouns]):
            return role, _RANK_OF_WORD_MATCH + (min(ranks) if role in NAMING_ROLES else 0)
    return "", 0


def role_of(heading: str) -> str:
    """The heading's role. It is empty for any other text, such as a station's name."""
    return _role_and_rank(heading[:200])[0]


def rank_of(heading: str) -> int:
    """Of two headings with the same role, the one with the lower rank is preferred."""
    return _role_and_rank(heading[:200])[1]


def mentions(heading: str, role: str) -> bool:
    """Whether one of its words is a noun of the role, whatever the others are."""
    return not set(_ROLES[role].nouns.split()).isdisjoint(words(heading).split())


def mentions_unit(heading: str) -> bool:
    """Whether one of its words is a unit of time."""
    return any(map(seconds_per, words(heading).split()))


def split_unit(heading: str) -> tuple[str, str]:
    """`Doors (s)` gives `Doors` and `s`. `Doors (left)` and `Doors (H)` are whole names with no unit."""
    name, unit = bracketed(heading)
    unit = re.sub(r"^in +|(?: */ *| per )(unit|piece|part|pcs?|ea|Stk?\.?)$", "", unit)
    return (name, unit) if unit and seconds_per(unit) and unit not in ("H", "S") else (heading, "")


def unit_of(heading: str, of_times: bool = False) -> str:
    """The time unit in a heading's brackets or last word, or an empty string.

    A lone S may be part of a name, as in `Lux S`. With `of_times`, the heading is known to be no name.
    """
    if unit := split_unit(heading)[1]:
        return unit
    if not of_times:
        unit = _words_and_unit(heading)[1]
        return unit if len(unit) > 2 or heading.endswith(f"_{unit}") else ""
    if (within := bracketed(heading)[1].lower()) in (*_DAYS, "h", "s"):
        return within
    if (last := words(heading).rpartition(" ")[2]) in _DAYS and words(heading).startswith(
        ("duration", "time")
    ):
        return last
    alone = words(heading) if heading and seconds_per(words(heading)) else ""
    return {"seconds": "s", "minutes": "min"}.get(alone, alone) or _words_and_unit(heading)[1]


def mentions_total(heading: str) -> bool:
    return not _TOTALS.isdisjoint(words(heading).split())


def says_total(heading: str) -> bool:
    """True for `Total` or `Grand total`, but not for a station called `Total check`."""
    rest = set(words(split_unit(heading)[0]).split()) - _TOTALS
    return mentions_total(heading) and rest <= _WORDS_BESIDE_TOTAL
